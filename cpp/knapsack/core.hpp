// Dynamic programming over undominated states, outward from the break item (after Pisinger's minimal core).
#pragma once

#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include "knapsack/sides.hpp"
#include "knapsack/state_list.hpp"
#include "knapsack/table.hpp"
#include "knapsack/trail.hpp"

namespace haversack {

// Weights are positive, and items without profit are ignored. States are changes to the break solution. They are
// kept in a list, and in a table from when they are dense. Ratios and bounds are floating point, and every
// comparison that discards something allows `margin_` for their error.
template <class T>
class Core {
 public:
  Allowance allowance;

  Core(std::span<const T> profits, std::span<const T> weights, T capacity)
      : profits_(profits), weights_(weights), room_(capacity) {}

  // Adds items to the core until `work` is spent, there are `most_states` states, or the search is over.
  // A selection worth `known` exists and none is worth more than `bound`; gains up to `slack` may be ignored.
  void advance(T known, T slack, T bound, size_t work, size_t most_states, Pulse& pulse) {
    if (!loaded_) load(pulse);
    slack_ = slack;
    aim_past(std::max(known - base_, best_));
    bound = std::min(bound, base_ + whole(sides_.loss.relaxed));
    const size_t stop = pulse.steps() + work;
    while (pulse.steps() < stop && state_count() < most_states) {
      if (finished() || bound - base_ - slack <= to_beat_) break;
      direction_ = -direction_;
      const Entry* const item = sides_.peek(direction_, needed_, pulse);
      if (!item) {
        finished_ = !sides_.peek(-direction_, needed_, pulse);
        continue;
      }
      sides_.pop(direction_);
      const size_t before = state_count();
      step(item->position, direction_, pulse);
      // Where bounds prune little, the way out is to hit the bound.
      if (const size_t count = state_count(); count >= pairing_from_ && count > grown(before)) {
        pairing_from_ = grown(count);
        pair(kPartnersPerState * count, bound, pulse);
      }
    }
  }

  // Tries about `count` items from outside the core, each with the state that suits it best, until one meets
  // the bound.
  void pair(size_t count, T bound, Pulse& pulse) {
    const T enough = std::min(bound - base_, whole(sides_.loss.relaxed)) - slack_;
    const size_t stride = size() / count + 1;
    for (size_t i = 0; i < size() && to_beat_ < enough; i += stride) {
      pulse.tick(1);
      const double ratio = sides_.ratios[i];
      const bool hopeful = (sides_.loss.bound(ratio, weights_[i]) >= needed_) && ratio > 0;
      if (!hopeful || roles_[i] & kInCore) continue;
      const int direction = roles_[i] & kInBase ? -1 : 1;
      try_states(room_ - direction * weights_[i], direction * profits_[i], i);
      pulse.tick(3);
    }
  }

  bool finished() const { return finished_; }
  bool is_tabled() const { return small_table_ || table_; }
  // A table counts as the list that would cost as much.
  size_t state_count() const {
    if (!is_tabled()) return states_.size;
    return with_table(*this, [&](const auto& table) { return table.size(); }) / cells_per_state() + 1;
  }
  T value() const { return base_ + best_; }

  // The lightest over the heaviest of the first items in the core.
  double likeness() const {
    T lightest = kLargest<T>, heaviest = 1;
    for (size_t step = 0; step < std::min(order_.size(), kTellingSteps); ++step) {
      lightest = std::min(lightest, weights_[order_[step]]);
      heaviest = std::max(heaviest, weights_[order_[step]]);
    }
    return to_double(lightest) / to_double(heaviest);
  }

  // The weight of the heaviest item that reduced costs do not fix.
  T heaviest_free() const {
    return vectorised([&, loss = sides_.loss, needed = needed_](auto) {
      T heaviest = 0;
      for (size_t i = 0; i < size(); ++i) {
        const bool open = (loss.bound(sides_.ratios[i], weights_[i]) >= needed) & (sides_.ratios[i] > 0);
        heaviest = std::max(heaviest, weights_[i] & -T(open));
      }
      return heaviest;
    });
  }

  // Whether the next item on either side is as efficient as the break item, so that no bound will fall soon.
  bool has_ties() const { return rates_.filling == sides_.loss.rate || rates_.shedding == sides_.loss.rate; }

  // No selection is worth more than this and the best one known.
  T bound() const {
    const T relaxed = whole(sides_.loss.relaxed), ignored = to_beat_ + std::min(relaxed - to_beat_, slack_);
    return base_ + std::max(ignored, finished_ ? 0 : std::min(whole(highest_bound()), relaxed));
  }

  // One byte an item: 1 if the best selection takes it.
  std::vector<uint8_t> chosen() const {
    std::vector<uint8_t> taken(roles_.begin(), roles_.begin() + size());
    for (const size_t position : order_) taken[position] &= kInBase;
    Trail::Mark mark = best_mark_;
    if (best_cell_) {
      const T weight = with_table(*this, [&](const auto& table) {
        const size_t* const items = order_.data() + listed_steps_;
        return table.trace(best_cell_->steps, best_cell_->weight, [&](size_t step) { taken[items[step]] ^= 1; });
      });
      mark = trail_.mark(states_.tags[states_.count_within(weight) - 1]);
    }
    trail_.trace(mark, [&](size_t step, u64) { taken[order_[step]] ^= 1; });
    if (best_partner_ < size()) taken[best_partner_] ^= 1;
    return taken;
  }

  // Marks the items that, by reduced cost, every selection worth more than `goal` takes, and those that it
  // may take or leave. The others it leaves.
  void fix(T goal, std::span<uint8_t> taken, std::span<uint8_t> free) const {
    const double needed = to_double(goal - base_) + 1 - margin_;
    vectorised([&, loss = sides_.loss](auto) {
      for (size_t i = 0; i < taken.size(); ++i) {
        const bool open = (loss.bound(sides_.ratios[i], weights_[i]) >= needed) & (sides_.ratios[i] > 0);
        free[i] = open;
        taken[i] = (open ? 0 : kInBase) & roles_[i];
      }
    });
  }

 private:
  using Entry = Candidate<T>;
  enum : uint8_t { kInBase = 1, kInCore = 2 };
  struct TableMark {
    size_t steps;
    T weight;
  };
  static constexpr size_t kFirstPairing = 48;  // states
  static constexpr size_t kPartnersPerState = 2, kTellingSteps = 12;
  static constexpr size_t kStepOverhead = 24;  // work
  // While fewer than one state in so many flips, the list hardly changes, and is pruned only every few steps.
  static constexpr size_t kFewFlips = 8, kStepsPerPruning = 4;
  // A table takes over where it needs at most this many cells for each state, unless it would outgrow the cache.
  static constexpr size_t kSmallCellsPerState = 16, kCellsPerState = 8;
  static constexpr size_t kLeastTableStates = 32, kMostTableStates = 1 << 14;
  static constexpr size_t kNoPartner = ~size_t{0};
  static constexpr double kInfinity = std::numeric_limits<double>::infinity();

  size_t size() const { return profits_.size(); }

  // The growth of the list, in one step and since the last pairing, that calls for another.
  static size_t grown(size_t states) { return states * 3 / 2; }

  void load(Pulse& pulse) {
    double* const ratios = sides_.ratios.make_room(size());
    uint8_t* const roles = roles_.make_room(size());
    const T *const profits = profits_.data(), *const weights = weights_.data(), capacity = room_;
    in_stretches(size(), pulse, [=, this](size_t first, size_t last) {
      T total = 0, heaviest = heaviest_;
      for (size_t i = first; i < last; ++i) {
        const T useful = -T((weights[i] <= capacity) & (profits[i] > 0)), profit = profits[i] & useful;
        ratios[i] = to_double(profit) / to_double(weights[i]);
        total += profit;
        heaviest = std::max(heaviest, weights[i] & useful);
      }
      total_ += total;
      heaviest_ = heaviest;
    });
    // A ratio is off by less than 2^-50, which also bounds the harm of ordering by it.
    margin_ = to_double(total_) * 2 * kRounding;
    const double high = sides_.bracket(capacity, pulse);
    in_stretches(size(), pulse, [=, this](size_t first, size_t last) {
      T profit = 0, weight = 0;
      for (size_t i = first; i < last; ++i) {
        const T mask = -T(ratios[i] > high);
        roles[i] = mask & kInBase;
        profit += profits[i] & mask;
        weight += weights[i] & mask;
      }
      base_ += profit;
      room_ -= weight;
    });
    order_.reserve(Trail::kUsualSteps);
    finished_ = !sides_.divide(room_, pulse, [&](size_t item) {
      base_ += profits[item];
      roles[item] = kInBase;
    });
    if (!finished_) states_.start();
    loaded_ = true;
  }

  T whole(double gain) const {
    if (gain <= 0 && margin_ + gain < 1) return 0;
    return gain + margin_ < double(total_ - base_) ? std::min(T(gain + margin_), total_ - base_) : total_ - base_;
  }

  void aim_past(T profit) {
    to_beat_ = std::max(to_beat_, profit);
    needed_ = to_double(to_beat_) + to_double(slack_) + 1 - margin_;
  }

  // Keeps the best state within `room`, if with the partner's `gain` it beats the best so far.
  void try_states(T room, T gain, size_t partner) {
    if (is_tabled()) {
      with_table(*this, [&](const auto& table) {
        if (room < table.lightest() || table.best_within(room) + gain <= best_) return;
        best_cell_ = {table.steps(), std::min(room, table.lightest() + T(table.size() - 1))};
        improve(table.best_within(room) + gain, partner);
      });
    } else if (const size_t fitting = states_.count_within(room);
               fitting && states_.profits[fitting - 1] + gain > best_) {
      best_mark_ = trail_.mark(states_.tags[fitting - 1]);
      improve(states_.profits[fitting - 1] + gain, partner);
    }
  }

  void improve(T profit, size_t partner) {
    best_ = profit;
    best_partner_ = partner;
    aim_past(profit);
  }

  double highest_bound() const {
    if (order_.empty()) return sides_.loss.relaxed;
    if (is_tabled())
      return with_table(*this, [&](const auto& table) { return table.highest(rates_, 0, table.size()); });
    double highest = 0;
    for (size_t i = 0; i < states_.size; ++i)
      highest = std::max(highest, rates_.bound(states_.profits[i], states_.weights[i]));
    return highest;
  }

  bool has_small_profits() const { return total_ < kLargest<int32_t>; }
  size_t cells_per_state() const { return has_small_profits() ? kSmallCellsPerState : kCellsPerState; }

  template <class Self, class Use>
  static auto with_table(Self& self, Use use) {
    return self.small_table_ ? use(*self.small_table_) : use(*self.table_);
  }

  // The list stays as it is, since the table's choices lead back to it.
  void start_table_if_dense() {
    if (states_.size < kLeastTableStates) return;
    const T window = states_.weights[states_.size - 1] - states_.weights[0];
    const T most = std::min(states_.size, kMostTableStates) * cells_per_state();
    if (window > most - heaviest_) return;
    const auto start = [&](auto& table) {
      typename std::remove_reference_t<decltype(table)>::value_type started(allowance);
      started.start(states_.weights, states_.profits, states_.size);
      table.emplace(std::move(started));
    };
    has_small_profits() ? start(small_table_) : start(table_);
    listed_steps_ = order_.size();
  }

  // Lets every state flip the item, and drops those that cannot beat the incumbent.
  void step(size_t item, int direction, Pulse& pulse) {
    const T weight = direction * weights_[item], profit = direction * profits_[item];
    order_.push_back(item);
    roles_[item] |= kInCore;
    is_tabled() ? step_table(weight, profit, pulse) : step_list(weight, profit, pulse);
    pulse.tick(kStepOverhead);
  }

  void step_table(T weight, T profit, Pulse& pulse) {
    with_table(*this, [&](auto& table) {
      table.add(weight, profit, pulse);
      try_states(room_, 0, kNoPartner);
      set_rates(pulse);
      table.trim(rates_, needed_);
      finished_ = !table.size();
    });
  }

  // Far from the break item, few states can afford a flip. So those are picked out before the merge.
  void step_list(T weight, T profit, Pulse& pulse) {
    set_rates(pulse);
    const u64 bit = trail_.open(1, states_.size, [&](size_t i) -> u64& { return states_.tags[i]; });
    flipping_.choose_from(states_, bounds_after(weight, profit, pulse), needed_);
    if (flipping_.size * kFewFlips > states_.size || order_.size() % kStepsPerPruning == 0)
      states_.compact(bounds_after(0, 0, pulse), needed_);
    states_.add(flipping_, weight, profit, bit, spare_, pulse);
    try_states(room_, 0, kNoPartner);
    finished_ = !states_.size;
    start_table_if_dense();
  }

  // The bound of each state after such a change. The next call overwrites them.
  const double* bounds_after(T weight, T profit, Pulse& pulse) {
    double* const bounds = bounds_.make_room(states_.size + kBlock);
    Rates rates = rates_;
    rates.room -= weight;
    // Whole blocks, so that short lists are vectorised too. The states past the end are ignored.
    in_stretches((states_.size + kBlock - 1) / kBlock * kBlock, pulse,
                 [=, profits = states_.profits, weights = states_.weights](size_t first, size_t last) {
                   HAVERSACK_INDEPENDENT
                   for (size_t i = first; i < last; ++i)
                     bounds[i] = rates.bound(T(Unsigned<T>(profits[i]) + Unsigned<T>(profit)), weights[i]);
                 });
    return bounds;
  }

  void set_rates(Pulse& pulse) {
    const Entry *const left = sides_.peek(-1, needed_, pulse), *const right = sides_.peek(1, needed_, pulse);
    rates_ = {right ? right->ratio : 0, left ? left->ratio : kInfinity, room_};
  }

  // The bound of a state: room left fills at best at the next rate, and excess goes at best at the last.
  struct Rates {
    double filling, shedding;
    T room;
    double bound(T profit, T weight) const {
      return beyond(to_double(profit), to_double(T(Unsigned<T>(room) - Unsigned<T>(weight))));
    }
    double beyond(double profit, double left) const {
      const double sheds = shedding, fills = filling;
      return profit + left * (left < 0 ? sheds : fills);
    }
  };

  const std::span<const T> profits_, weights_;
  Sides<T> sides_{weights_, allowance};
  Buffer<double> bounds_{allowance};
  Buffer<uint8_t> roles_{allowance};
  StateList<T, true> states_{allowance}, flipping_{allowance}, spare_{allowance};
  std::optional<Table<T, int32_t>> small_table_;
  std::optional<Table<T, T>> table_;
  Trail trail_{allowance};
  std::vector<size_t> order_;      // the item of each step
  T room_, total_ = 0, base_ = 0;  // the capacity that the break solution leaves, and its profit
  T best_ = 0, to_beat_ = 0, slack_ = 0, heaviest_ = 0;
  Trail::Mark best_mark_;
  std::optional<TableMark> best_cell_;  // in place of the mark, if the best was found in the table
  size_t listed_steps_ = 0;
  size_t best_partner_ = kNoPartner, pairing_from_ = kFirstPairing;
  Rates rates_{};
  double margin_ = 0, needed_ = 0;
  bool loaded_ = false, finished_ = false;
  int direction_ = -1;  // of the last step
};

}  // namespace haversack
