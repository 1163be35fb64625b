// The LP relaxation of a program with few rows, by the dual simplex method with long steps. O(n * rows) a pivot.
//
// Nothing here has to be exact: it only proposes prices, and vertex.hpp turns any prices into a true bound.
#pragma once

#include "knapsack/line_search.hpp"

namespace haversack {

// Variable i is item i, and variable n + r the total of row r. The basis lists the variables whose gain the
// prices make zero. A group with two or more members there is *tied*, and has a row and a price of its own.
// Every other group simply takes its best members (generalised upper bounds; Dantzig and Van Slyke, 1967).
class Simplex {
 public:
  std::vector<size_t> basis;
  std::vector<double> shares;
  std::vector<double> prices, jittered_prices;  // of the rows, for the values and for the jittered ones
  std::vector<double> edges;                    // for each basic variable, the change of prices that costs it 1

  // Pivots follow the jittered values, which have no ties.
  Simplex(const Program& program, std::span<const double> jittered)
      : shares(program.items()),
        prices(program.rows.size()),
        jittered_prices(prices),
        program_(program),
        jittered_(jittered),
        gains_(program.items()),
        rates_(program.items()),
        line_(program) {}

  // Starts from the totals of all rows, or from a basis for other limits with the totals of any new rows added.
  // `depth` is above any total of the values. A program without a solution gets prices whose bound is below -depth.
  void solve(std::vector<size_t> start, double depth, Pulse& pulse) {
    basis = std::move(start);
    std::vector<size_t> previous = basis;
    for (size_t pivots = 0; invert(); ++pivots) {
      place_nonbasic(pulse);
      const auto [slot, excess] = place_basic(pulse);
      if (!excess || pivots == kPivotsPerRow * (rows() + 1)) return;
      const LineSearch::Stop stop = search_line(slot, excess, pulse);
      if (stop.variable == LineSearch::kNone) {
        const double step = 4 * depth * stop.step;  // the bound started below `depth`
        for (size_t row = 0; row < rows(); ++row) prices[row] += step * direction_[row];
        return;
      }
      previous = basis;
      exchange(slot, stop);
      pulse.tick(kPivotOverhead + basis.size() * basis.size() * basis.size() / 8);
    }
    basis = previous;  // rounding made the last pivot a singular one
  }

 private:
  static constexpr size_t kPivotsPerRow = 16, kPivotOverhead = 200;
  static constexpr double kTolerance = 1e-7, kLeastPivot = 1e-11;

  size_t items() const { return program_.items(); }
  size_t rows() const { return program_.rows.size(); }

  // Gauss-Jordan elimination of "every basic gain is zero". The weight goes last: counts are small integers, so
  // the differences of weights that it then meets are exact. False if the basis is singular.
  bool invert() {
    tied_.clear();
    for (const size_t variable : basis)
      if (program_.is_grouped(variable) && !std::ranges::count(tied_, program_.group_of(variable)))
        tied_.push_back(program_.group_of(variable));
    const size_t size = basis.size(), width = 2 * size + 2;
    if (size != rows() + tied_.size()) return false;
    matrix_.assign(size * width, 0);
    const auto line = [&](size_t index) { return matrix_.data() + index * width; };
    for (size_t slot = 0; slot < size; ++slot) {
      const size_t variable = basis[slot];
      line(slot)[size + slot] = 1;
      if (variable >= items()) {
        line(slot)[variable - items()] = -1;
        continue;
      }
      for (size_t row = 0; row < rows(); ++row) line(slot)[row] = program_.rows[row][variable];
      if (program_.is_grouped(variable))
        line(slot)[rows() + (std::ranges::find(tied_, program_.group_of(variable)) - tied_.begin())] = 1;
      line(slot)[2 * size] = program_.values[variable];
      line(slot)[2 * size + 1] = jittered_[variable];
    }
    for (size_t column = size; column-- > 0;) {
      size_t best = column;
      for (size_t other = 0; other < column; ++other)
        if (std::abs(line(other)[column]) > std::abs(line(best)[column])) best = other;
      const double pivot = line(best)[column];
      if (!(std::abs(pivot) > kLeastPivot)) return false;
      if (best != column) std::swap_ranges(line(best), line(best + 1), line(column));
      for (size_t i = 0; i < width; ++i) line(column)[i] /= pivot;
      for (size_t other = 0; other < size; ++other) {
        const double factor = other == column ? 0 : line(other)[column];
        for (size_t i = 0; factor && i < width; ++i) line(other)[i] -= factor * line(column)[i];
      }
    }
    edges.resize(size * rows());
    for (size_t row = 0; row < rows(); ++row) {
      prices[row] = line(row)[2 * size];
      jittered_prices[row] = jittered_price(row);
      for (size_t slot = 0; slot < size; ++slot) edges[slot * rows() + row] = inverse(row, slot);
    }
    return true;
  }

  // Rows from rows() on are those of the tied groups.
  double inverse(size_t row, size_t slot) const {
    return matrix_[row * (2 * basis.size() + 2) + basis.size() + slot];
  }
  double jittered_price(size_t row) const { return matrix_[(row + 1) * (2 * basis.size() + 2) - 1]; }

  // Calls `single(first, last, row)` for the items that stand alone, with the row 0, and for each tied group.
  // Calls `whole(group)` for the other groups.
  template <class Single, class Whole>
  void each_stretch(Single single, Whole whole) const {
    single(0, program_.starts[0], 0);
    for (size_t group = 0; group < program_.groups(); ++group) {
      const size_t tie = std::ranges::find(tied_, group) - tied_.begin();
      if (tie < tied_.size()) {
        single(program_.starts[group], program_.starts[group + 1], rows() + tie);
      } else {
        whole(group);
      }
    }
  }

  // Takes what gains at the present prices.
  void place_nonbasic(Pulse& pulse) {
    double *const gains = gains_.data(), *const taken = shares.data();
    const double* const uppers = program_.uppers.data();
    program_.charge(jittered_, jittered_prices.data(), gains, pulse);
    each_stretch(
        [&](size_t start, size_t end, size_t row) {
          const double price = row ? jittered_price(row) : 0;
          in_stretches(end - start, pulse, [=](size_t first, size_t last) {
            HAVERSACK_INDEPENDENT
            for (size_t i = start + first; i < start + last; ++i) {
              const double upper = uppers[i];
              gains[i] -= price;
              taken[i] = gains[i] > 0 ? upper : 0;
            }
          });
        },
        [&](size_t group) {
          chooser_.choose(
              program_.starts[group], program_.starts[group + 1], double(program_.sizes[group]),
              [=](size_t i) { return gains[i]; }, uppers, taken, pulse);
        });
    for (const size_t variable : basis)
      if (variable < items()) shares[variable] = 0;
  }

  // Gives the basic variables the values that the rows need. Returns the slot of the one that is furthest out of
  // its range, and by how much it is above or, if negative, below; 0 at the optimum.
  std::pair<size_t, double> place_basic(Pulse& pulse) {
    std::vector<double> missing(basis.size());
    const double* const taken = shares.data();
    for (size_t row = 0; row < rows(); ++row) {
      const double* const column = program_.rows[row].data();
      const double limit = jittered_prices[row] > 0 ? program_.highs[row] : program_.lows[row];
      missing[row] = (std::ranges::count(basis, items() + row) ? 0 : limit) -
                     sum_by_lanes<double>(items(), pulse, [=](size_t i) { return column[i] * taken[i]; });
    }
    for (size_t tie = 0; tie < tied_.size(); ++tie) {
      const size_t group = tied_[tie];
      missing[rows() + tie] =
          double(program_.sizes[group]) -
          std::accumulate(taken + program_.starts[group], taken + program_.starts[group + 1], 0.0);
    }
    std::pair<size_t, double> worst{0, 0};
    for (size_t slot = 0; slot < basis.size(); ++slot) {
      const size_t variable = basis[slot];
      double value = 0;
      for (size_t row = 0; row < basis.size(); ++row) value += inverse(row, slot) * missing[row];
      const double within = variable < items() ? std::clamp(value, 0.0, program_.uppers[variable])
                                               : std::clamp(value, program_.lows[variable - items()],
                                                            program_.highs[variable - items()]);
      if (variable < items()) shares[variable] = within;
      if (std::abs(value - within) > std::max(kTolerance, std::abs(worst.second))) worst = {slot, value - within};
    }
    return worst;
  }

  // Moves the prices so that the variable in `slot` gains if it is above its range, and loses if it is below.
  LineSearch::Stop search_line(size_t slot, double excess, Pulse& pulse) {
    direction_.resize(basis.size());
    for (size_t row = 0; row < basis.size(); ++row) direction_[row] = (excess > 0 ? -1 : 1) * inverse(row, slot);
    program_.charge({}, direction_.data(), rates_.data(), pulse);
    line_.clear();
    each_stretch(
        [&](size_t first, size_t last, size_t row) {
          line_.add_singles(first, {gains_.data() + first, last - first}, rates_.data() + first,
                            row ? direction_[row] : 0, program_.uppers.data() + first, pulse);
        },
        [&](size_t group) { line_.add_group(group); });
    // The total of a row gains its price.
    std::vector<double> ranges(rows());
    for (size_t row = 0; row < rows(); ++row) ranges[row] = program_.highs[row] - program_.lows[row];
    line_.add_singles(items(), jittered_prices, direction_.data(), 0, ranges.data(), pulse);
    for (const size_t variable : basis) line_.remove_single(variable);
    if (program_.groups()) near_ = shares;
    return line_.run(std::abs(excess) - kTolerance / 2, gains_.data(), rates_.data(), near_.data(), pulse);
  }

  void exchange(size_t slot, LineSearch::Stop stop) {
    const size_t leaving = std::exchange(basis[slot], stop.variable);
    if (stop.rival != LineSearch::kNone) basis.push_back(stop.rival);
    if (!program_.is_grouped(leaving)) return;
    const auto is_sibling = [&](size_t variable) {
      return program_.is_grouped(variable) && program_.group_of(variable) == program_.group_of(leaving);
    };
    if (std::ranges::count_if(basis, is_sibling) == 1) std::erase_if(basis, is_sibling);
  }

  const Program& program_;
  const std::span<const double> jittered_;
  std::vector<double> gains_, rates_, near_, matrix_, direction_;
  std::vector<size_t> tied_;
  Chooser chooser_;
  LineSearch line_;
};

}  // namespace haversack
