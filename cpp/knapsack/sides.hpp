// The items on either side of the break item, nearest in efficiency first. They are listed and sorted only as far
// as they are asked for.
#pragma once

#include <limits>
#include <tuple>
#include <vector>

#include "knapsack/selection.hpp"

namespace haversack {

// A direction is -1 for the more efficient items, which the break solution takes, and 1 for the others.
template <class T>
class Sides {
 public:
  using Entry = Candidate<T>;

  // The LP bound on selections that differ from the break solution in one item, less that solution's profit.
  struct Loss {
    double rate = 0, relaxed = 0;
    double bound(double ratio, T weight) const {
      return relaxed - std::abs(ratio - rate) * to_double(weight) * (1 - kRounding);
    }
  };

  Buffer<double> ratios;  // the owner fills them in, with 0 for an item that is ignored
  Loss loss;

  Sides(std::span<const T> weights, Allowance& allowance)
      : ratios(allowance),
        weights_(weights),
        marks_(allowance),
        inner_(allowance),
        left_{-1, Buffer<Entry>(allowance)},
        right_{1, Buffer<Entry>(allowance)} {}

  // A ratio near the break item's. All the items above it fit together.
  double bracket(T capacity, Pulse& pulse) {
    std::tie(right_.high, left_.low) =
        bracket_break<T>({ratios.begin(), weights_.size()}, weights_.data(), capacity, kSpareSamples, pulse);
    left_.high = kInfinity;
    return left_.low;
  }

  // Given the `room` that those leave, calls `take(position)` for the rest of the break solution, and reduces the
  // room. Returns false if there is no break item, since all fit.
  template <class Take>
  bool divide(T& room, Pulse& pulse, Take take) {
    list(inner_, right_.high, left_.low, -kInfinity, pulse);
    left_.ranges.reserve(kUsualRanges);
    right_.ranges.reserve(kUsualRanges);
    const Entry* const partial = find_break(
        inner_.begin(), inner_.end(), room, pulse,
        [&](Entry* from, Entry* to, bool fits) { (fits ? left_ : right_).ranges.emplace_back(from, to); });
    for (const Entry* item = inner_.begin(); item != partial; ++item) take(item->position);
    if (partial != inner_.end()) loss = {partial->ratio, double(room) * partial->ratio};
    return partial != inner_.end();
  }

  // The next item whose change leaves a bound of at least `needed`, or null. `needed` must never fall.
  const Entry* peek(int direction, double needed, Pulse& pulse) {
    Side& side = direction < 0 ? left_ : right_;
    for (;;) {
      for (; side.ready != side.ready_end; side.ready += direction) {
        const Entry* const item = side.ready - (direction < 0);
        if (loss.bound(item->ratio, item->weight) >= needed) return item;
      }
      if (side.ranges.empty()) {
        if (side.low >= side.high) return nullptr;
        list(side.outer, side.low, side.high, needed, pulse);
        side.ranges.emplace_back(side.outer.begin(), side.outer.end());
        side.low = side.high;
      }
      sort_nearest(side, needed, pulse);
    }
  }

  // Goes past the item that `peek` gave.
  void pop(int direction) { (direction < 0 ? left_ : right_).ready += direction; }

 private:
  // A sorted stretch, then unsorted ranges, the nearest last. The items with a ratio from `low`, exclusive, to
  // `high` have not been listed yet.
  struct Side {
    int direction;
    Buffer<Entry> outer;
    double low = 0, high = 0;
    Entry *ready = nullptr, *ready_end = nullptr;
    std::vector<std::pair<Entry*, Entry*>> ranges = {};
  };
  static constexpr size_t kSortedAtOnce = 12;  // entries; a longer range is split first
  static constexpr int kSpareSamples = 2;      // by which the first listed range is widened on each side
  static constexpr size_t kUsualRanges = 16;   // reserved at once
  static constexpr double kInfinity = std::numeric_limits<double>::infinity();

  // Lists the items with a ratio above `low`, up to `high`, whose change leaves a bound of at least `needed`.
  void list(Buffer<Entry>& entries, double low, double high, double needed, Pulse& pulse) {
    const size_t size = weights_.size();
    uint8_t* const marks = marks_.make_room(size + kMarksPerWord);
    std::fill_n(marks + size, kMarksPerWord, 0);
    size_t count = 0;
    in_stretches(
        size, pulse,
        [=, &count, ratios = ratios.begin(), weights = weights_.data(), loss = loss](size_t first, size_t last) {
          uint32_t marked = 0;
          for (size_t i = first; i < last; ++i) {
            const bool mark =
                (ratios[i] > low) & (ratios[i] <= high) & (loss.bound(ratios[i], weights[i]) >= needed);
            marks[i] = mark;
            marked += mark;
          }
          count += marked;
        });
    Entry* out = entries.make_room(count);
    entries.size = count;
    each_marked(marks, size, [&](size_t i) {
      *out = {ratios[i], weights_[i], i};
      ++out;
      pulse.tick(1);
    });
  }

  // Makes the nearest few items of a side's nearest range its sorted stretch.
  void sort_nearest(Side& side, double needed, Pulse& pulse) {
    auto [first, last] = side.ranges.back();
    side.ranges.pop_back();
    // A range of equal ratios needs no order, however long it is.
    bool level = is_level(first, last);
    if (!level) {
      T weight = 0;
      last = gather(first, last, weight, pulse, [loss = loss, needed](const Entry& item) {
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

  const std::span<const T> weights_;
  Buffer<uint8_t> marks_;
  Buffer<Entry> inner_;
  Side left_, right_;
};

}  // namespace haversack
