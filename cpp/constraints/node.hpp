// One node of a branch and bound: its LP over the columns that are still free, and the dual simplex method on it.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "support/dispatch.hpp"
#include "support/integers.hpp"

namespace haversack::constraints {

constexpr size_t kLanes = 4;

inline size_t padded(size_t size) { return (size + kLanes - 1) / kLanes * kLanes; }

// out = the sum of factors[k] * (line k), for `count` lines that lie `stride` apart. Reads and writes whole
// vectors.
inline void combine(const double* factors, size_t count, const double* lines, size_t stride, size_t size,
                    double* out) {
  using V = Vector<double, 8 * kLanes>;
  size_t at = 0;
  for (; at + kLanes < size; at += 2 * kLanes) {
    V first{}, second{};
    for (size_t k = 0; k < count; ++k) {
      first += factors[k] * *(const V*)(lines + k * stride + at);
      second += factors[k] * *(const V*)(lines + k * stride + at + kLanes);
    }
    *(V*)(out + at) = first;
    *(V*)(out + at + kLanes) = second;
  }
  if (at >= size) return;
  V last{};
  for (size_t k = 0; k < count; ++k) last += factors[k] * *(const V*)(lines + k * stride + at);
  *(V*)(out + at) = last;
}

// Maximise constant + profit @ x, where matrix @ x = rhs and low <= x <= high. Each row has a slack column.
// The first `rows` columns are the basis, and each of the others stands at one of its ends.
struct Node {
  // The lines of the table after those of the matrix. A column's name is its place in the root's first order.
  enum Field { kProfit, kLow, kHigh, kValue, kGain, kName, kFields };

  size_t rows = 0, columns = 0, stride = 0;
  std::vector<double> table;
  std::vector<double> dense;  // the columns of the basis's inverse; then rhs, residual and prices
  double constant = 0;
  size_t roundings = 0;  // that rhs and the constant have been through

  double* line(size_t row) { return table.data() + row * stride; }
  double* field(Field field) { return line(rows + field); }
  double* inverse(size_t column) { return dense.data() + column * padded(rows); }
  double* rhs() { return inverse(rows); }
  double* residual() { return inverse(rows + 1); }  // what the columns outside the basis leave of rhs
  double* prices() { return inverse(rows + 2); }

  void shape(size_t new_rows, size_t new_columns) {
    rows = new_rows;
    columns = new_columns;
    stride = padded(columns) + kLanes;
    table.resize(std::max(table.size(), (rows + kFields) * stride));
    dense.resize((rows + 3) * padded(rows));
  }

  // Becomes the first so many columns of another node.
  void copy(Node& other, size_t first_columns) {
    using V = Vector<double, 8 * kLanes>;
    shape(other.rows, first_columns);
    for (size_t row = 0; row < rows + kFields; ++row) {
      const double* const from = other.line(row);
      double* const to = line(row);
      for (size_t at = 0; at < stride; at += kLanes) *(V*)(to + at) = *(const V*)(from + at);
    }
    dense = other.dense;
    constant = other.constant;
    roundings = other.roundings;
  }

  // Moves a column's value into rhs and the constant, or with the sign -1 back out of them.
  void fold(size_t column, double sign) {
    const double value = sign * field(kValue)[column];
    if (value == 0) return;
    for (size_t row = 0; row < rows; ++row) rhs()[row] -= line(row)[column] * value;
    constant += field(kProfit)[column] * value;
    roundings += 2;
  }

  // For a column outside the basis.
  void move(size_t column, double value) {
    const double change = value - field(kValue)[column];
    field(kValue)[column] = value;
    for (size_t row = 0; row < rows; ++row) residual()[row] -= line(row)[column] * change;
  }
};

// Finds prices, and the bound that they give. Only `bound` has to be right: it holds for any prices at all.
class DualSimplex {
 public:
  size_t work = 0;

  // The sizes are at least the sum of the absolute values of all terms, in the profit and in each row.
  DualSimplex(size_t columns, double profit_size, std::vector<double> row_sizes)
      : profit_size_(profit_size),
        row_sizes_(std::move(row_sizes)),
        rates_(padded(columns) + 2 * kLanes),
        ratios_(rates_),
        spare_gains_(rates_),
        direction_(padded(row_sizes_.size())),
        trial_(direction_),
        entering_(direction_),
        basic_(direction_) {}

  // A bound on the node. It is the LP's, unless that is below `needed`. `estimate` is the bound of the present
  // prices, or more. Unless the bound is below `needed`, the values and gains are then those of the last prices.
  double solve(Node& node, double estimate, double needed) {
    for (size_t pivots = 0; pivots < kPivotsPerRow * (node.rows + 1); ++pivots) {
      const auto [slot, excess] = worst_basic(node);
      if (excess == 0) break;
      const Step step = long_step(node, slot, excess, estimate, needed);
      for (size_t row = 0; row < node.rows; ++row) trial_[row] = node.prices()[row] + step.length * direction_[row];
      if (estimate < needed)
        if (const double proven = bound(node, trial_.data(), spare_gains_.data()); proven < needed) return proven;
      if (!step.column) break;
      pivot(node, slot, excess, step);
    }
    worst_basic(node);
    std::copy_n(basic_.data(), node.rows, node.field(Node::kValue));
    return bound(node, node.prices(), node.field(Node::kGain));
  }

  // The Lagrangian bound, raised by the most that rounding can have taken from it. Writes the gains.
  double bound(Node& node, const double* prices, double* gains) {
    const double *const low = node.field(Node::kLow), *const high = node.field(Node::kHigh);
    const double* const profit = node.field(Node::kProfit);
    combine(prices, node.rows, node.line(0), node.stride, node.columns, gains);
    double* const terms = ratios_.data();
    HAVERSACK_INDEPENDENT
    for (size_t j = 0; j < padded(node.columns); ++j) {
      gains[j] = profit[j] - gains[j];
      terms[j] = std::max(gains[j] * low[j], gains[j] * high[j]);
    }
    double total = node.constant, size = profit_size_;
    for (size_t j = 0; j < node.columns; ++j) total += terms[j];
    for (size_t row = 0; row < node.rows; ++row) {
      total += prices[row] * node.rhs()[row];
      size += std::abs(prices[row]) * row_sizes_[row];
    }
    work += (node.rows + 8) * node.columns;
    // Each rounding errs by 2^-53 of at most `size`. A price that is not finite gives no bound.
    total += size * 0x1p-52 * double(node.roundings + node.columns + 2 * node.rows + kOtherRoundings);
    return std::isnan(total) ? INFINITY : total;
  }

 private:
  static constexpr size_t kPivotsPerRow = 12, kOtherRoundings = 16;
  static constexpr double kTolerance = 1e-9, kLeastPivot = 1e-9;

  struct Step {
    double length;
    size_t column;  // that enters the basis, or 0 if none can
  };

  // The basic column that is furthest out of its range, and by how much it is above or, if negative, below.
  std::pair<size_t, double> worst_basic(Node& node) {
    combine(node.residual(), node.rows, node.inverse(0), padded(node.rows), node.rows, basic_.data());
    const double *const low = node.field(Node::kLow), *const high = node.field(Node::kHigh);
    size_t worst = 0;
    double most = 0;
    for (size_t slot = 0; slot < node.rows; ++slot) {
      const double out = std::max(basic_[slot] - high[slot], low[slot] - basic_[slot]);
      worst = out > most ? slot : worst;
      most = std::max(out, most);
    }
    return {worst, most <= kTolerance ? 0 : basic_[worst] > high[worst] ? most : -most};
  }

  // Moves the prices so that the column in `slot` wants the end that it has passed. Each column whose gain changes
  // sign goes to its other end, until one would more than make up the excess. Lowers the estimate to match.
  Step long_step(Node& node, size_t slot, double excess, double& estimate, double needed) {
    const size_t rows = node.rows, count = node.columns - rows;
    const double *const low = node.field(Node::kLow) + rows, *const high = node.field(Node::kHigh) + rows;
    const double *const value = node.field(Node::kValue) + rows, *const gain = node.field(Node::kGain) + rows;
    double *const rates = rates_.data(), *const ratios = ratios_.data();
    for (size_t row = 0; row < rows; ++row) direction_[row] = (excess > 0 ? -1 : 1) * node.inverse(row)[slot];
    combine(direction_.data(), rows, node.line(0) + rows, node.stride, count, rates);
    HAVERSACK_INDEPENDENT
    for (size_t j = 0; j < padded(count); ++j) {
      const double side = value[j] == low[j] ? -1 : 1, rate = side * rates[j];
      const double ratio = std::max(side * gain[j], 0.0) / rate;
      ratios[j] = (rate > kLeastPivot) & (low[j] < high[j]) ? ratio : INFINITY;
    }
    work += (rows + 8) * (count + 3 * rows);
    for (double slope = std::abs(excess), length = 0;;) {
      size_t next = 0;
      double least = INFINITY;
      for (size_t j = 0; j < count; ++j) {
        next = ratios[j] < least ? j : next;
        least = std::min(ratios[j], least);
      }
      work += 4 * count;
      if (least == INFINITY) {
        // Nothing makes up the excess, so the bound falls without end.
        length += 2 * (std::abs(estimate - needed) + kTolerance * profit_size_ + 1) / slope;
        estimate = -INFINITY;
        return {length, 0};
      }
      estimate -= slope * (least - length);
      length = least;
      slope -= std::abs(rates[next]) * (high[next] - low[next]);
      if (slope <= kTolerance || estimate < needed) return {length, rows + next};
      node.move(rows + next, value[next] == low[next] ? high[next] : low[next]);
      ratios[next] = INFINITY;
    }
  }

  void pivot(Node& node, size_t slot, double excess, Step step) {
    const size_t rows = node.rows;
    double* const gain = node.field(Node::kGain);
    std::copy_n(trial_.data(), rows, node.prices());
    HAVERSACK_INDEPENDENT
    for (size_t j = 0; j < padded(node.columns - rows); ++j) gain[rows + j] -= step.length * rates_[j];
    gain[slot] = excess > 0 ? step.length : -step.length;

    for (size_t row = 0; row < rows; ++row) trial_[row] = node.line(row)[step.column];
    combine(trial_.data(), rows, node.inverse(0), padded(rows), rows, entering_.data());
    const double scale = 1 / entering_[slot];
    entering_[slot] -= 1;
    for (size_t column = 0; column < rows; ++column) {
      using V = Vector<double, 8 * kLanes>;
      double* const own = node.inverse(column);
      const double factor = own[slot] * scale;
      for (size_t at = 0; at < rows; at += kLanes) *(V*)(own + at) -= factor * *(const V*)(entering_.data() + at);
    }

    node.move(step.column, 0);
    for (size_t row = 0; row < rows + Node::kFields; ++row)
      std::swap(node.line(row)[slot], node.line(row)[step.column]);
    node.field(Node::kValue)[step.column] = 0;
    node.move(step.column, node.field(excess > 0 ? Node::kHigh : Node::kLow)[step.column]);
  }

  double profit_size_;
  std::vector<double> row_sizes_, rates_, ratios_, spare_gains_, direction_, trial_, entering_, basic_;
};

}  // namespace haversack::constraints
