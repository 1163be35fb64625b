// Dynamic programming over undominated states, outward from the break item (after Pisinger's minimal core).
#pragma once

#include <cmath>
#include <limits>
#include <optional>
#include <tuple>
#include <vector>

#include "knapsack/selection.hpp"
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
    bound = std::min(bound, base_ + whole(loss_.relaxed));
    const size_t stop = pulse.steps() + work;
    while (pulse.steps() < stop && state_count() < most_states) {
      if (finished() || bound - base_ - slack <= to_beat_) break;
      adding_ = !adding_;
      Side& side = adding_ ? right_ : left_;
      const Entry* const item = peek(side, pulse);
      if (!item) {
        const bool items_left = peek(adding_ ? left_ : right_, pulse);
        if (!items_left) finished_ = true;
        continue;
      }
      side.ready += side.direction;
      const size_t before = state_count();
      step(item->position, side.direction, pulse);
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
    const T enough = std::min(bound - base_, whole(loss_.relaxed)) - slack_;
    const size_t stride = size() / count + 1;
    for (size_t i = 0; i < size() && to_beat_ < enough; i += stride) {
      pulse.tick(1);
      const bool hopeful = (loss_.bound(ratios_[i], weights_[i]) >= needed_) & (ratios_[i] > 0);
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
    return vectorised([&, loss = loss_, needed = needed_](auto) {
      T heaviest = 0;
      for (size_t i = 0; i < size(); ++i) {
        const bool open = (loss.bound(ratios_[i], weights_[i]) >= needed) & (ratios_[i] > 0);
        heaviest = std::max(heaviest, weights_[i] & -T(open));
      }
      return heaviest;
    });
  }

  // Whether the next item on either side is as efficient as the break item, so that no bound will fall soon.
  bool has_ties() const { return rates_.filling == loss_.rate || rates_.shedding == loss_.rate; }

  // No selection is worth more than this and the best one known.
  T bound() const {
    const T relaxed = whole(loss_.relaxed), ignored = to_beat_ + std::min(relaxed - to_beat_, slack_);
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
    vectorised([&, loss = loss_](auto) {
      for (size_t i = 0; i < taken.size(); ++i) {
        const bool open = (loss.bound(ratios_[i], weights_[i]) >= needed) & (ratios_[i] > 0);
        free[i] = open;
        taken[i] = (open ? 0 : kInBase) & roles_[i];
      }
    });
  }

 private:
  using Entry = Candidate<T>;
  enum : uint8_t { kInBase = 1, kInCore = 2 };
  // The items on one side of the core: a sorted stretch, then unsorted ranges, the nearest last. Those with a
  // ratio from `low`, exclusive, to `high` have not been listed yet.
  struct Side {
    int direction;
    Buffer<Entry> outer;
    double low = 0, high = 0;
    Entry *ready = nullptr, *ready_end = nullptr;
    std::vector<std::pair<Entry*, Entry*>> ranges = {};
  };
  struct TableMark {
    size_t steps;
    T weight;
  };
  // The LP bound on selections that differ from the break solution in one item.
  struct Loss {
    double rate = 0, relaxed = 0;
    double bound(double ratio, T weight) const {
      return relaxed - std::abs(ratio - rate) * to_double(weight) * (1 - kRounding);
    }
  };
  static constexpr size_t kSortedAtOnce = 12;  // entries; a longer range is split first
  static constexpr size_t kFirstPairing = 48;  // states
  static constexpr size_t kPartnersPerState = 2, kTellingSteps = 12;
  static constexpr int kSpareSamples = 2;      // by which the first listed range is widened on each side
  static constexpr size_t kUsualRanges = 16;   // reserved at once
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
    double* const ratios = ratios_.make_room(size());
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
    std::tie(right_.high, left_.low) = bracket_break<T>({ratios, size()}, weights, capacity, kSpareSamples, pulse);
    left_.high = kInfinity;
    in_stretches(size(), pulse, [=, this, high = left_.low](size_t first, size_t last) {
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
    list(inner_, right_.high, left_.low, -kInfinity, pulse);
    left_.ranges.reserve(kUsualRanges);
    right_.ranges.reserve(kUsualRanges);
    order_.reserve(Trail::kUsualSteps);
    const Entry* const partial = find_break(
        inner_.begin(), inner_.end(), room_, pulse,
        [&](Entry* from, Entry* to, bool fits) { (fits ? left_ : right_).ranges.emplace_back(from, to); });
    for (const Entry* item = inner_.begin(); item != partial; ++item) {
      base_ += profits[item->position];
      roles[item->position] = kInBase;
    }
    if (partial != inner_.end()) {
      loss_ = {partial->ratio, double(room_) * partial->ratio};
      states_.start();
    }
    finished_ = partial == inner_.end();
    loaded_ = true;
  }

  // Lists the items with a ratio above `low`, up to `high`, whose change leaves a bound of at least `needed`.
  void list(Buffer<Entry>& entries, double low, double high, double needed, Pulse& pulse) {
    uint8_t* const marks = marks_.make_room(size() + kMarksPerWord);
    std::fill_n(marks + size(), kMarksPerWord, 0);
    const double* const ratios = ratios_.begin();
    size_t count = 0;
    in_stretches(size(), pulse, [=, &count, weights = weights_.data(), loss = loss_](size_t first, size_t last) {
      uint32_t marked = 0;
      for (size_t i = first; i < last; ++i) {
        const bool mark = (ratios[i] > low) & (ratios[i] <= high) & (loss.bound(ratios[i], weights[i]) >= needed);
        marks[i] = mark;
        marked += mark;
      }
      count += marked;
    });
    Entry* out = entries.make_room(count);
    entries.size = count;
    each_marked(marks, size(), [&](size_t i) {
      *out = {ratios[i], weights_[i], i};
      ++out;
      pulse.tick(1);
    });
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
    if (order_.empty()) return loss_.relaxed;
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

  // The next item of a side that could matter, or null. Lists and sorts only as far as that takes.
  Entry* peek(Side& side, Pulse& pulse) {
    for (;;) {
      for (; side.ready != side.ready_end; side.ready += side.direction) {
        Entry* const item = side.ready - (side.direction < 0);
        if (loss_.bound(item->ratio, item->weight) >= needed_) return item;
      }
      if (side.ranges.empty()) {
        if (side.low >= side.high) return nullptr;
        list(side.outer, side.low, side.high, needed_, pulse);
        side.ranges.emplace_back(side.outer.begin(), side.outer.end());
        side.low = side.high;
      }
      sort_nearest(side, pulse);
    }
  }

  // Makes the nearest few items of a side's nearest range its sorted stretch.
  void sort_nearest(Side& side, Pulse& pulse) {
    auto [first, last] = side.ranges.back();
    side.ranges.pop_back();
    // A range of equal ratios needs no order, however long it is.
    bool level = is_level(first, last);
    if (!level) {
      T weight = 0;
      last = gather(first, last, weight, pulse, [loss = loss_, needed = needed_](const Entry& item) {
        return loss.bound(item.ratio, item.weight) >= needed;
      });
    }
    while (!level && size_t(last - first) > kSortedAtOnce) {
      Entry* const middle = split(first, last, pulse).first;
      if (middle == last) {
        level = true;
      } else if (side.direction > 0) {
        side.ranges.emplace_back(middle, last);
        last = middle;
      } else {
        side.ranges.emplace_back(first, middle);
        first = middle;
      }
    }
    for (Entry* next = first; !level && next != last; ++next)
      for (Entry* at = next; at != first && at[-1].ratio < at->ratio; --at) std::swap(at[-1], *at);
    side.ready = side.direction > 0 ? first : last;
    side.ready_end = side.direction > 0 ? last : first;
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
    const Entry *const left = peek(left_, pulse), *const right = peek(right_, pulse);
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
  Buffer<double> ratios_{allowance};  // 0 for an item that is ignored
  Buffer<double> bounds_{allowance};
  Buffer<uint8_t> roles_{allowance}, marks_{allowance};
  Buffer<Entry> inner_{allowance};
  StateList<T, true> states_{allowance}, flipping_{allowance}, spare_{allowance};
  std::optional<Table<T, int32_t>> small_table_;
  std::optional<Table<T, T>> table_;
  Trail trail_{allowance};
  Side left_{-1, Buffer<Entry>(allowance)}, right_{1, Buffer<Entry>(allowance)};
  std::vector<size_t> order_;      // the item of each step
  T room_, total_ = 0, base_ = 0;  // the capacity that the break solution leaves, and its profit
  T best_ = 0, to_beat_ = 0, slack_ = 0, heaviest_ = 0;
  Trail::Mark best_mark_;
  std::optional<TableMark> best_cell_;  // in place of the mark, if the best was found in the table
  size_t listed_steps_ = 0;
  size_t best_partner_ = kNoPartner, pairing_from_ = kFirstPairing;
  Loss loss_;
  Rates rates_{};
  double margin_ = 0, needed_ = 0;
  bool loaded_ = false, finished_ = false, adding_ = false;
};

}  // namespace haversack
