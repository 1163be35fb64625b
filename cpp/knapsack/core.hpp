// Dynamic programming over undominated states, outward from the break item (after Pisinger's minimal core).
#pragma once

#include <cmath>
#include <limits>
#include <tuple>
#include <vector>

#include "knapsack/selection.hpp"
#include "knapsack/state_list.hpp"
#include "knapsack/trail.hpp"

namespace haversack {

// Profits and weights are positive. States are changes to the break solution. Ratios and bounds are floating
// point, and every comparison that discards something allows `margin_` for their error.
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
    while (pulse.steps() < stop && states_.size < most_states) {
      if (finished() || bound - base_ - slack <= to_beat_) break;
      adding_ = !adding_;
      Side& side = adding_ ? right_ : left_;
      const Entry* const item = peek(side, pulse);
      if (!item) {
        const bool items_left = peek(adding_ ? left_ : right_, pulse);
        if (!items_left) states_.size = 0;
        continue;
      }
      side.ready += side.direction;
      const size_t before = states_.size;
      step(item->position, side.direction, pulse);
      // Where bounds prune little, the way out is to hit the bound.
      if (states_.size >= pairing_from_ && states_.size > grown(before)) {
        pairing_from_ = grown(states_.size);
        pair(kPartnersPerState * states_.size, bound, pulse);
      }
    }
  }

  // Tries about `count` items from outside the core, each with the state that suits it best, until one meets
  // the bound.
  void pair(size_t count, T bound, Pulse& pulse) {
    const T enough = std::min(bound - base_, whole(loss_.relaxed)) - slack_;
    const size_t stride = size() / count + 1;
    for (size_t i = 0; i < size() && to_beat_ < enough; i += stride) {
      pulse.tick(4);
      if (roles_[i] & kInCore || ratios_[i] == 0) continue;
      const int direction = roles_[i] & kInBase ? -1 : 1;
      const size_t fitting = states_.count_within(room_ - direction * weights_[i]);
      if (fitting && states_.profits[fitting - 1] + direction * profits_[i] > best_)
        improve(states_.profits[fitting - 1] + direction * profits_[i], states_.tags[fitting - 1], i);
    }
  }

  bool finished() const { return loaded_ && states_.size == 0; }
  size_t state_count() const { return states_.size; }
  T value() const { return base_ + best_; }

  // No selection is worth more than this and the best one known.
  T bound() const {
    double open = order_.empty() && states_.size ? loss_.relaxed : 0;
    for (size_t i = 0; i < states_.size && !order_.empty(); ++i)
      open = std::max(open, rates_.bound(states_.profits[i], states_.weights[i]));
    const T relaxed = whole(loss_.relaxed), ignored = to_beat_ + std::min(relaxed - to_beat_, slack_);
    return base_ + std::max(ignored, states_.size ? std::min(whole(open), relaxed) : 0);
  }

  // One byte an item: 1 if the best selection takes it.
  std::vector<uint8_t> chosen() const {
    std::vector<uint8_t> taken(roles_.begin(), roles_.begin() + size());
    for (const size_t position : order_) taken[position] &= kInBase;
    trail_.trace(best_mark_, [&](size_t step, u64) { taken[order_[step]] ^= 1; });
    if (best_partner_ < size()) taken[best_partner_] ^= 1;
    return taken;
  }

  // Marks the items that, by reduced cost, every selection worth more than `goal` takes, and those that it
  // may take or leave. The others it leaves.
  void fix(T goal, std::span<bool> taken, std::span<bool> free) const {
    const double needed = double(goal - base_) + 1 - margin_;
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
  // The LP bound on selections that differ from the break solution in one item.
  struct Loss {
    double rate = 0, relaxed = 0;
    double bound(double ratio, T weight) const {
      return relaxed - std::abs(ratio - rate) * double(weight) * (1 - kRounding);
    }
  };
  static constexpr size_t kSortedAtOnce = 12;  // entries; a longer range is split first
  static constexpr size_t kFirstPairing = 48;  // states
  static constexpr size_t kPartnersPerState = 2;
  static constexpr int kSpareSamples = 2;      // by which the first listed range is widened on each side
  static constexpr size_t kUsualRanges = 16;   // reserved at once
  static constexpr size_t kStepOverhead = 24;  // work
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
      T total = 0;
      for (size_t i = first; i < last; ++i) {
        const T profit = profits[i] & -T(weights[i] <= capacity);
        ratios[i] = double(profit) / double(weights[i]);
        total += profit;
      }
      total_ += total;
    });
    // A ratio is off by less than 2^-51, which also bounds the harm of ordering by it.
    margin_ = double(total_) * kRounding;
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
    needed_ = double(to_beat_) + double(slack_) + 1 - margin_;
  }

  void improve(T profit, u64 tag, size_t partner) {
    best_ = profit;
    best_mark_ = trail_.mark(tag);
    best_partner_ = partner;
    aim_past(profit);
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

  // Merges the states with their copies that flip the item, then drops those that cannot beat the incumbent.
  void step(size_t item, int direction, Pulse& pulse) {
    const u64 bit = trail_.open(1, states_.size, [&](size_t i) -> u64& { return states_.tags[i]; });
    order_.push_back(item);
    roles_[item] |= kInCore;
    states_.add(direction * weights_[item], direction * profits_[item], bit, states_.size, {}, spare_, pulse);
    const size_t fitting = states_.count_within(room_);
    if (fitting && states_.profits[fitting - 1] > best_)
      improve(states_.profits[fitting - 1], states_.tags[fitting - 1], kNoPartner);
    set_rates(pulse);
    double* const bounds = bounds_.make_room(states_.size + kBlock);
    // Whole blocks, so that short lists are vectorised too. The states past the end are ignored.
    in_stretches(
        (states_.size + kBlock - 1) / kBlock * kBlock, pulse,
        [=, rates = rates_, profits = states_.profits, weights = states_.weights](size_t first, size_t last) {
          HAVERSACK_INDEPENDENT
          for (size_t i = first; i < last; ++i) bounds[i] = rates.bound(profits[i], weights[i]);
        });
    states_.compact(bounds, needed_);
    pulse.tick(kStepOverhead);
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
      const double left = double(T(Unsigned<T>(room) - Unsigned<T>(weight)));
      const double sheds = shedding, fills = filling;
      return double(profit) + left * (left < 0 ? sheds : fills);
    }
  };

  const std::span<const T> profits_, weights_;
  Buffer<double> ratios_{allowance};  // 0 for an item that is too heavy
  Buffer<double> bounds_{allowance};
  Buffer<uint8_t> roles_{allowance}, marks_{allowance};
  Buffer<Entry> inner_{allowance};
  StateList<T, true> states_{allowance}, spare_{allowance};
  Trail trail_{allowance};
  Side left_{-1, Buffer<Entry>(allowance)}, right_{1, Buffer<Entry>(allowance)};
  std::vector<size_t> order_;      // the item of each step
  T room_, total_ = 0, base_ = 0;  // the capacity that the break solution leaves, and its profit
  T best_ = 0, to_beat_ = 0, slack_ = 0;
  Trail::Mark best_mark_;
  size_t best_partner_ = kNoPartner, pairing_from_ = kFirstPairing;
  Loss loss_;
  Rates rates_{};
  double margin_ = 0, needed_ = 0;
  bool loaded_ = false, adding_ = false;
};

}  // namespace haversack
