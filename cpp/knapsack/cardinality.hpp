// Bounds from the count of items, for the opening (after Martello and Toth, 1997). Expected O(n), and a core's
// work.
#pragma once

#include "knapsack/bundles.hpp"
#include "knapsack/core.hpp"
#include "knapsack/simplex.hpp"

namespace haversack {

// A selection has at most k copies, or at least k + 1. Adding any multiple of that limit, of the right sign, to
// "weight <= capacity" gives one constraint that all selections on that side keep: a *surrogate* knapsack, whose
// bound is theirs too. The LP only suggests k and the multiples.
class CountBound {
 public:
  i64 value, bound;            // no selection is worth more than both
  std::vector<uint8_t> taken;  // behind the value, if a surrogate's answer was feasible and beat the core's

  // Looks only at the items that `core` has not fixed.
  CountBound(const Core<i64>& core, const Bundles<i64>& items, i64 capacity, size_t work, size_t memory,
             Pulse& pulse)
      : value(core.value()), bound(value), room_(capacity), work_(work), allowance_(memory), pulse_(pulse) {
    gather_free(core, items);
    const size_t size = positions_.size;
    if (room_ < 0) return;
    Buffer<double> columns(allowance_);
    columns.allocate(5 * size);
    const auto column = [&](size_t index) { return std::span(columns.begin() + index * size, size); };
    const std::span values = column(0), jittered = column(1), loads = column(2), tallies = column(3),
                    ones = column(4);
    vectorised([&](auto) {
      HAVERSACK_INDEPENDENT
      for (size_t i = 0; i < size; ++i) {
        values[i] = double(profits_[i]);
        jittered[i] = values[i] * (1 + double(int32_t(uint32_t(i * i + 1) * uint32_t(kScatter >> 32))) * kJitter);
        loads[i] = double(weights_[i]);
        tallies[i] = double(copies_[i]);
        ones[i] = 1;
      }
    });
    const auto total = [&](auto term) { return sum_by_lanes<double>(size, pulse, term); };
    const double depth = total([=](size_t i) { return values[i]; }) + 1;
    all_weight_ = total([=](size_t i) { return loads[i]; }) + 1;
    all_copies_ = total([=](size_t i) { return tallies[i]; }) + 1;

    const i64 end = size;
    Program program{values,
                    ones,
                    {&end, 1},
                    {},
                    {loads, tallies},
                    {-kFarBelow * all_weight_, -1},
                    {double(room_), all_copies_}};
    Simplex lp(program, jittered);
    lp.solve({size, size + 1}, depth, pulse);
    const std::vector<size_t> root = lp.basis;
    const double count =
        std::floor(total([=, shares = lp.shares.data()](size_t i) { return tallies[i] * shares[i]; }));
    for (const bool fewer : {true, false}) {
      program.lows[1] = fewer ? -1 : count + 1;
      program.highs[1] = fewer ? count : all_copies_;
      lp.solve(root, depth, pulse);
      const double multiple =
          lp.prices[1] / std::max(lp.prices[0], std::abs(lp.prices[1]) / all_weight_ + kLeastPrice);
      search(fewer ? std::max(multiple, 0.0) : std::min(multiple, 0.0), i64(count) + !fewer);
    }
  }

 private:
  static constexpr double kJitter = 0x1p-61, kFarBelow = 1024, kLeastPrice = 0x1p-200;
  // Weights are scaled up until the multiple is at least this, since it is rounded to a whole weight.
  static constexpr double kLeastMultiple = 64;
  static constexpr size_t kFirstLook = 500, kMostStates = 1 << 16;

  void gather_free(const Core<i64>& core, const Bundles<i64>& items) {
    const size_t size = items.profits.size();
    std::vector<uint8_t> free(size + kMarksPerWord);
    fixed_.resize(size);
    core.fix(value, fixed_, free);
    const auto total = [&](const i64* column) {
      return sum_by_lanes<i64>(size, pulse_,
                               [=, marks = fixed_.data()](size_t i) { return column[i] & -i64(marks[i]); });
    };
    base_ = total(items.profits.data());
    room_ -= total(items.weights.data());
    const size_t count = vectorised([&](auto) { return std::ranges::count(free, 1); });
    for (Buffer<i64>* column : {&positions_, &profits_, &weights_, &copies_, &own_profits_, &own_weights_})
      column->allocate(count);
    each_marked(free.data(), size, [&](size_t i) {
      positions_.push_back(i);
      profits_.push_back(items.profits[i]);
      weights_.push_back(items.weights[i]);
      copies_.push_back(items.copies(i));
    });
    pulse_.tick(count);
  }

  // Bounds the selections with `multiple * copies <= multiple * limit`.
  void search(double multiple, i64 limit) {
    const i64 fineness = multiple ? i64(std::min(kLeastMultiple / std::abs(multiple), kLeastMultiple)) + 1 : 1;
    if (!(double(fineness) * (double(room_) + all_weight_ + (std::abs(multiple) + 1) * all_copies_) < 0x1p60)) {
      bound = kLargest<i64>;
      return;
    }
    // The core takes positive weights, so what weighs nothing or less is taken beforehand.
    const i64 charge = std::llround(double(fineness) * multiple);
    const size_t size = positions_.size;
    const auto [room, base] = vectorised([&](auto) {
      i64 room = fineness * room_ + charge * limit, base = base_;
      HAVERSACK_INDEPENDENT
      for (size_t i = 0; i < size; ++i) {
        const i64 weight = fineness * weights_[i] + charge * copies_[i], given = -i64(weight <= 0);
        own_profits_[i] = profits_[i] & ~given;
        own_weights_[i] = std::max<i64>(weight, 1);
        base += profits_[i] & given;
        room -= weight & given;
      }
      return std::pair{room, base};
    });
    pulse_.tick(size / 4);
    if (room < 0) return;
    Core<i64> core({own_profits_.begin(), size}, {own_weights_.begin(), size}, room);
    core.allowance.limit = allowance_.limit - allowance_.used;
    core.advance(value - base, 0, kLargest<i64>, kFirstLook, kMostStates, pulse_);
    // Where profits are the surrogate's weights, its answers have any count, and are seldom feasible.
    if (!core.finished() && !core.has_ties())
      core.advance(value - base, 0, kLargest<i64>, work_, kMostStates, pulse_);
    bound = std::max(bound, base + core.bound());
    if (base + core.value() > value) keep_if_feasible(core.chosen(), base + core.value());
  }

  void keep_if_feasible(std::vector<uint8_t> chosen, i64 profit) {
    i64 weight = 0;
    for (size_t i = 0; i < chosen.size(); ++i) {
      chosen[i] |= own_profits_[i] == 0;
      weight += weights_[i] * chosen[i];
    }
    if (weight > room_) return;
    value = profit;
    taken = fixed_;
    for (size_t i = 0; i < chosen.size(); ++i) taken[positions_[i]] = chosen[i];
  }

  i64 room_, base_ = 0;  // what the fixed items leave, and their profit
  const size_t work_;
  Allowance allowance_;
  Pulse& pulse_;
  std::vector<uint8_t> fixed_;
  Buffer<i64> positions_{allowance_}, profits_{allowance_}, weights_{allowance_}, copies_{allowance_};
  Buffer<i64> own_profits_{allowance_}, own_weights_{allowance_};  // of a surrogate
  double all_weight_ = 0, all_copies_ = 0;                         // one above the free items' totals
};

}  // namespace haversack
