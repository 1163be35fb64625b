// Dynamic programming over undominated states, outward from the break item (after Pisinger's minimal core).
#pragma once

#include <cmath>
#include <limits>
#include <vector>

#include "selection.hpp"
#include "trail.hpp"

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
    for (work += pulse.steps(); pulse.steps() < work && states_.size < most_states;) {
      if (finished() || bound - base_ - slack <= to_beat_) break;
      Side& side = (adding_ = !adding_) ? right_ : left_;
      if (Entry* const item = peek(side, pulse)) {
        side.ready += side.direction;
        step(*item, side, pulse);
      } else if (!peek(adding_ ? left_ : right_, pulse)) {
        states_.size = 0;
      }
    }
  }

  // Tries each of up to `count` items on either side of the core with the state that suits it best.
  void pair(size_t count, Pulse& pulse) {
    for (const Side* side : {&left_, &right_}) {
      const auto outside =
          side->direction > 0 ? std::span(break_, items_.end()) : std::span(items_.begin(), break_);
      for (size_t i = 0; i < outside.size() && states_.size; i += outside.size() / count + 1) {
        if (outside[i].ratio < 0) continue;
        const T limit = room_ - side->direction * outside[i].weight;
        const State* state = states_.begin();
        for (size_t size = states_.size; size > 1; size -= size / 2)
          state += state[size / 2].weight <= limit ? size / 2 : 0;
        const T profit = state->profit + side->direction * profits_[outside[i].position];
        if (state->weight <= limit && profit > best_) improve(profit, state->tag, &outside[i]);
        pulse.tick(8);
      }
    }
  }

  bool finished() const { return loaded_ && states_.size == 0; }
  T value() const { return base_ + best_; }

  // No selection is worth more than this and the best one known.
  T bound() const {
    const T discarded = to_beat_ + std::min(whole(discarded_) - to_beat_, slack_);
    return base_ + std::max(discarded, states_.size ? whole(open_) : 0);
  }

  // One byte an item: 1 if the best selection takes it.
  std::vector<char> chosen() const {
    std::vector<char> taken(profits_.size());
    for (const auto* item = items_.begin(); item != break_; ++item) taken[item->position] = 1;
    trail_.trace(best_mark_, [&](size_t step, u64) { taken[order_[step]] ^= 1; });
    if (best_partner_ < taken.size()) taken[best_partner_] ^= 1;
    return taken;
  }

  // Sorts the items by reduced cost into those that every selection worth more than `goal` takes, and those
  // that it may take or leave. The others it leaves.
  void fix(T goal, std::vector<i64>& taken, std::vector<i64>& free) const {
    constexpr char kLeft = 0, kTaken = 1, kFree = 2;
    std::vector<char> fate(profits_.size(), kLeft);
    const double needed = double(goal - base_) + 1 - margin_;
    for (const auto& item : items_) fate[item.position] = flipped_bound(item) >= needed ? kFree : &item < break_;
    taken.resize(fate.size() + 1), free.resize(fate.size() + 1);
    size_t takes = 0, frees = 0;
    for (size_t i = 0; i < fate.size(); ++i)
      taken[takes] = free[frees] = i, takes += fate[i] == kTaken, frees += fate[i] == kFree;
    taken.resize(takes), free.resize(frees);
  }

 private:
  using Entry = Candidate<T>;
  struct State {
    T weight, profit;
    u64 tag;
  };
  // The items on one side of the core: a sorted stretch, then unsorted ranges, the nearest last.
  struct Side {
    int direction;
    Entry *ready = nullptr, *ready_end = nullptr;
    std::vector<std::pair<Entry*, Entry*>> ranges = {};
  };
  static constexpr size_t kSortedAtOnce = 12;
  static constexpr double kInfinity = std::numeric_limits<double>::infinity();

  void load(Pulse& pulse) {
    items_.allocate(profits_.size());
    Entry* last = items_.begin();
    for (size_t i = 0; i < profits_.size(); ++i) {
      *last = {double(profits_[i]) / double(weights_[i]), weights_[i], i};
      last += weights_[i] <= room_;
      total_ += profits_[i] & -T(weights_[i] <= room_);
      if (i % 4096 == 4095) pulse.tick(2048);
    }
    items_.size = last - items_.begin();
    // A ratio is off by less than 2^-51, which also bounds the harm of ordering by it.
    margin_ = double(total_) * 0x1p-48;
    left_.ranges.reserve(32), right_.ranges.reserve(32), order_.reserve(32);
    break_ = find_break(items_.begin(), last, room_, pulse, [&](Entry* from, Entry* to, bool fits) {
      (fits ? left_ : right_).ranges.emplace_back(from, to);
    });
    for (const Entry* item = items_.begin(); item != break_; ++item) base_ += profits_[item->position];
    if (break_ != last) {
      rate_ = break_->ratio, open_ = relaxed_ = double(room_) * rate_;
      *states_.make_room(1) = {0, 0, 0}, states_.size = 1;
    }
    loaded_ = true;
  }

  T whole(double gain) const {
    if (gain <= 0 && margin_ + gain < 1) return 0;
    return gain + margin_ < double(total_ - base_) ? std::min(T(gain + margin_), total_ - base_) : total_ - base_;
  }

  void aim_past(T profit) {
    to_beat_ = std::max(to_beat_, profit);
    needed_ = double(to_beat_) + double(slack_) + 1 - margin_;
  }

  void improve(T profit, u64 tag, const Entry* partner) {
    best_ = profit, best_mark_ = trail_.mark(tag), best_partner_ = partner ? partner->position : ~size_t{0};
    aim_past(profit);
  }

  // The LP bound on selections that differ from the break solution in this item.
  double flipped_bound(const Entry& item) const {
    return relaxed_ - std::abs(std::abs(item.ratio) - rate_) * double(item.weight) * (1 - 0x1p-48);
  }

  // The next item of a side that could matter, or null. Sorts only as far as that takes.
  Entry* peek(Side& side, Pulse& pulse) {
    for (;;) {
      for (; side.ready != side.ready_end; side.ready += side.direction) {
        Entry* const item = side.ready - (side.direction < 0);
        if (flipped_bound(*item) >= needed_) return item;
        discarded_ = std::max(discarded_, flipped_bound(*item));
      }
      if (side.ranges.empty()) return nullptr;
      auto [first, last] = side.ranges.back();
      side.ranges.pop_back();
      T weight = 0;
      double least = kInfinity, most = 0, discarded = discarded_;
      last = gather(first, last, weight, pulse, [&](const Entry& item) {
        const double bound = flipped_bound(item);
        discarded = std::max(discarded, bound < needed_ ? bound : 0);
        least = std::min(least, item.ratio), most = std::max(most, item.ratio);
        return bound >= needed_;
      });
      discarded_ = discarded;
      while (least < most && size_t(last - first) > kSortedAtOnce) {
        Entry* const middle = split(first, last, pulse).first;
        if (middle == last)
          least = most;
        else if (side.direction > 0)
          side.ranges.emplace_back(middle, last), last = middle;
        else
          side.ranges.emplace_back(first, middle), first = middle;
      }
      for (Entry* next = first; least < most && next != last; ++next)
        for (Entry* at = next; at != first && at[-1].ratio < at->ratio; --at) std::swap(at[-1], *at);
      side.ready = side.direction > 0 ? first : last, side.ready_end = side.direction > 0 ? last : first;
    }
  }

  // Merges the states with their copies that flip the item, dropping the dominated and the hopeless.
  void step(Entry& item, const Side& side, Pulse& pulse) {
    const T dw = side.direction * item.weight, dp = side.direction * profits_[item.position];
    const Entry *left = peek(left_, pulse), *right = peek(right_, pulse);
    const double rates[] = {right ? right->ratio : 0, left ? left->ratio : kInfinity};
    State* out = spare_.make_room(2 * states_.size + 2);
    const u64 bit = trail_.open(1, states_);
    order_.push_back(item.position);
    item.ratio *= -1;  // marks it as part of the core

    const State *old = states_.begin(), *flipped = old, *const end = states_.end();
    const T room = room_;
    T richest = -kLargest<T>, best = best_;
    double open = 0, discarded = discarded_, needed = needed_;
    const auto emit = [&](T weight, T profit, u64 tag) {
      const double bound = double(profit) + double(room - weight) * rates[weight > room];
      if (__builtin_expect((weight <= room) & (profit > best), 0))
        improve(best = profit, tag, nullptr), needed = needed_;
      *out = {weight, profit, tag};
      out += (profit > richest) & (bound >= needed);
      richest = std::max(richest, profit);
      open = std::max(open, bound);
      if (slack_) discarded = std::max(discarded, bound < needed ? bound : 0);
    };
    while (old != end && flipped != end) {
      const size_t count = std::min<size_t>({size_t(end - old), size_t(end - flipped), 1 << 16});
      for (size_t i = 0; i < count; ++i) {
        const T weight = flipped->weight + dw, profit = flipped->profit + dp;
        const bool flip = (weight < old->weight) | ((weight == old->weight) & (profit > old->profit));
        const T mask = -T(flip);
        const State* const source = flip ? flipped : old;
        emit(source->weight + (dw & mask), source->profit + (dp & mask), source->tag | (bit & u64(mask)));
        flipped += flip, old += !flip;
      }
      pulse.tick(count);
    }
    for (; old != end; ++old, pulse.tick(1)) emit(old->weight, old->profit, old->tag);
    for (; flipped != end; ++flipped, pulse.tick(1))
      emit(flipped->weight + dw, flipped->profit + dp, flipped->tag | bit);
    spare_.size = out - spare_.begin();
    states_.swap(spare_);
    open_ = std::min(open_, open), discarded_ = discarded;
    pulse.tick(16);
  }

  const std::span<const T> profits_, weights_;
  Buffer<Entry> items_{allowance};
  Buffer<State> states_{allowance}, spare_{allowance};
  Trail trail_{allowance};
  Side left_{-1}, right_{1};
  std::vector<size_t> order_;  // the item of each step
  Entry* break_ = nullptr;
  T room_, total_ = 0, base_ = 0;  // the capacity that the break solution leaves, and its profit
  T best_ = 0, to_beat_ = 0, slack_ = 0;
  Trail::Mark best_mark_;
  size_t best_partner_ = ~size_t{0};
  double rate_ = 0, relaxed_ = 0, margin_ = 0, needed_ = 0, open_ = 0, discarded_ = 0;
  bool loaded_ = false, adding_ = false;
};

}  // namespace haversack
