// Lagrangian bounds on what the flips that are still undecided can add to a state. O(flips * rows) a plane.
#pragma once

#include "knapsack/program.hpp"

namespace haversack {

// Changes to a base selection, each of which is made or not. All numbers are differences from the base.
//
// A selection must keep `room`, and each row's total from its low to its high. A flip with a nonzero `step` adds
// that many copies to a group, and a group's steps must sum to zero. A group's flips are adjacent, and its last
// has `closes` set, as has every flip that stands alone.
template <class T>
struct Flips {
  std::span<const T> profits, weights;
  std::span<const i64> steps;
  std::span<const bool> closes;
  std::span<const i64> tallies;  // flip by flip, one for each row
  std::span<const i64> lows, highs;
  T room;

  size_t size() const { return profits.size(); }
  size_t rows() const { return lows.size(); }
  const i64* tally(size_t flip) const { return tallies.data() + flip * rows(); }
};

// A plane is a price for weight, which is not negative, and one for each row. A flip *gains* its profit less the
// price of what it uses. Whatever the prices, the later flips add to a state's profit at most
//
//     their positive gains + weight price * room left + row prices * what the rows have left.
//
// A group's steps get a price too, which costs nothing since they sum to zero. A state that is balanced in its
// group has been tried as it is, so it also pays the *toll*: the least loss of one more flip.
template <class T>
class Planes {
 public:
  static constexpr size_t kBatch = 8, kMost = 32;
  const size_t count;  // whole batches; the last plane is repeated to fill one

  // `prices` has the planes one after the other, each starting with its price for weight.
  Planes(const Flips<T>& flips, std::span<const double> prices, Allowance& allowance, Pulse& pulse)
      : count((prices.size() / (flips.rows() + 1) + kBatch - 1) / kBatch * kBatch),
        flips_(flips),
        prices_((flips.rows() + 1) * count),
        remainders_(allowance),
        tolls_(allowance),
        group_prices_(allowance) {
    const size_t columns = flips.rows() + 1, given = prices.size() / columns;
    for (size_t column = 0; column < columns; ++column)
      for (size_t plane = 0; plane < count; ++plane)
        prices_[column * count + plane] = prices[std::min(plane, given - 1) * columns + column];
    for (Buffer<double>* table : {&remainders_, &tolls_, &group_prices_})
      table->allocate((flips.size() + 1) * count);
    vectorised([&](auto) { price_flips(); });
    price_groups(given, pulse);
    vectorised([&](auto) { accumulate(); });
    pulse.tick(flips.size() * count * (columns + 4) / 32);
  }

  const double* weight_prices() const { return prices_.data(); }

  // For each plane, the terms of the bound that do not depend on a state's weight and profit. The state has
  // decided the flips before `next`, and has these totals for the rows, followed by its steps in the open group.
  void offsets(size_t next, const i64* totals, double* __restrict out) const {
    const double balance = double(totals[flips_.rows()]), pays_toll = balance >= 0;
    const size_t at = next * count;
    for (size_t plane = 0; plane < count; ++plane)
      out[plane] = remainders_[at + plane] - pays_toll * tolls_[at + plane] - balance * group_prices_[at + plane];
    for (size_t row = 0; row < flips_.rows(); ++row) {
      const double low = double(flips_.lows[row] - totals[row]), high = double(flips_.highs[row] - totals[row]);
      const double* const prices = prices_.data() + (row + 1) * count;
      for (size_t plane = 0; plane < count; ++plane)
        out[plane] += std::max(prices[plane] * low, prices[plane] * high);
    }
  }

 private:
  static constexpr double kRoundUp = 1 + 0x1p-51;  // lifts a sum past its own rounding error
  static constexpr double kNoFlipLeft = 0x1p1000;  // as a toll; finite, so that zero times it is zero

  // Leaves each flip's gains in its line of `remainders_`, and the size of all terms in the last line.
  void price_flips() {
    double profits = 0;
    std::vector<double> sizes(flips_.rows() + 1, 0);
    sizes[0] = std::abs(to_double(flips_.room));
    for (size_t row = 0; row < flips_.rows(); ++row)
      sizes[row + 1] = std::max(std::abs(double(flips_.lows[row])), std::abs(double(flips_.highs[row])));
    for (size_t flip = 0; flip < flips_.size(); ++flip) {
      double* const gains = &remainders_[flip * count];
      std::fill_n(gains, count, to_double(flips_.profits[flip]));
      profits += std::abs(gains[0]);
      for (size_t column = 0; column < sizes.size(); ++column) {
        const double used = column ? double(flips_.tally(flip)[column - 1]) : to_double(flips_.weights[flip]);
        sizes[column] += std::abs(used);
        HAVERSACK_INDEPENDENT
        for (size_t plane = 0; plane < count; ++plane) gains[plane] -= prices_[column * count + plane] * used;
      }
    }
    double* const size = &remainders_[flips_.size() * count];
    std::fill_n(size, count, profits);
    for (size_t column = 0; column < sizes.size(); ++column)
      for (size_t plane = 0; plane < count; ++plane)
        size[plane] += std::abs(prices_[column * count + plane]) * sizes[column];
  }

  // A group's price is the gain of the best copy that its best choice leaves out.
  void price_groups(size_t given, Pulse& pulse) {
    std::fill_n(group_prices_.begin(), (flips_.size() + 1) * count, 0);
    std::vector<double> copies(flips_.size()), taken(flips_.size());
    Chooser chooser;
    for (size_t first = 0, last; first < flips_.size(); first = last) {
      double held = 0, moved = 0;
      for (last = first; last == first || !flips_.closes[last - 1]; ++last) {
        copies[last] = std::abs(double(flips_.steps[last]));
        held += flips_.steps[last] < 0 ? copies[last] : 0;
        moved += copies[last];
      }
      for (size_t plane = 0; plane < count && moved; ++plane) {
        double price = group_prices_[first * count + given - 1];
        if (plane < given) {
          const auto per_copy = [&](size_t flip) { return remainders_[flip * count + plane] / flips_.steps[flip]; };
          const Margin margin = chooser.choose(first, last, held, per_copy, copies.data(), taken.data(), pulse);
          price = std::isfinite(margin.next) ? margin.next : margin.last;
        }
        for (size_t flip = first; flip < last; ++flip) group_prices_[flip * count + plane] = price;
        remainders_[flips_.size() * count + plane] += std::abs(price) * moved;
      }
    }
  }

  // Sums the positive gains from the end, on top of a margin for all rounding errors. Every change to a group
  // gives up a copy, so its flips that add copies need no toll.
  void accumulate() {
    const size_t end = flips_.size() * count;
    for (size_t plane = 0; plane < count; ++plane) {
      remainders_[end + plane] *= 4 * kRounding;
      tolls_[end + plane] = kNoFlipLeft;
    }
    for (size_t flip = flips_.size(); flip-- > 0;) {
      const double step = double(flips_.steps[flip]), exempt = step > 0 ? kNoFlipLeft : 0;
      HAVERSACK_INDEPENDENT
      for (size_t at = flip * count; at < (flip + 1) * count; ++at) {
        const double gain = remainders_[at] - step * group_prices_[at];
        tolls_[at] = std::min(std::max(-gain, exempt), tolls_[at + count]);
        remainders_[at] = (remainders_[at + count] + std::max(gain, 0.0)) * kRoundUp;
      }
    }
  }

  const Flips<T>& flips_;
  std::vector<double> prices_;                        // by column, then by plane
  Buffer<double> remainders_, tolls_, group_prices_;  // by flip, then by plane
};

}  // namespace haversack
