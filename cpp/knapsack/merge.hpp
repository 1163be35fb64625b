// Merging a list of states with its shifted copy, one state at a time. O(states).
#pragma once

#include <algorithm>

#include "support/integers.hpp"

namespace haversack {

// The widest vector, in states. Every form of the merge looks at its blur once a block, so all give one list.
constexpr size_t kBlock = 8;

// Which low bits of profit to ignore: a fixed number, or all but the leading `precision` if that is more.
struct Blur {
  int bits = 0, precision = 127;

  template <class T>
  T mask(T profit) const {
    return (T{1} << std::max(bits, profit > 0 ? bit_length(profit) - precision : 0)) - 1;
  }
};

// The columns of a list. Weights and profits both ascend strictly. `tags` is null in a list that has none.
template <class T>
struct States {
  size_t size = 0;
  T *weights = nullptr, *profits = nullptr;
  u64* tags = nullptr;
};

// A merge in progress. The first `copies` states of `originals`, which may be `from` itself, are copied, with
// the item's weight, profit and tag added.
//
// States are read lightest first. One is *fresh* if its profit, blurred, is above all those read before. A
// fresh state is written, and *replaces* the one before if that was fresh too and weighs the same. Without
// tags, a written state's profit is the highest read until the next is written.
template <class T>
struct Merge {
  States<T> from, originals, to;
  size_t copies;
  T item_weight, item_profit;
  u64 item_tag;
  Blur blur;
  size_t old = 0, copy = 0;  // the next state to read as it is, and the next to copy
  T richest = -kLargest<T>, last_weight = 0;
  bool last_fresh = false;
};

// Reads `steps` more states, without a branch on their numbers. Must start at a whole block.
template <bool kTagged, class T>
void merge_one_by_one(Merge<T>& progress, size_t steps) {
  Merge<T> m = progress;  // in registers
  const States<T>& from = m.from;
  const States<T>& originals = m.originals;
  States<T>& to = m.to;
  T blurred = 0;
  for (; steps > 0; --steps) {
    if ((m.old + m.copy) % kBlock == 0) blurred = m.blur.mask(m.richest);
    const bool copied = m.old == from.size ||
                        (m.copy < m.copies && originals.weights[m.copy] + m.item_weight < from.weights[m.old]);
    const auto next = [&](const auto* column, const auto* original) {
      return *(copied ? original + m.copy : column + m.old);
    };
    const T weight = next(from.weights, originals.weights) + (m.item_weight & -T(copied));
    const T profit = next(from.profits, originals.profits) + (m.item_profit & -T(copied));
    const bool fresh = profit > (m.richest | blurred);
    const bool replaces = fresh & m.last_fresh & (weight == m.last_weight);
    if (!kTagged) (to.profits - 1)[to.size] = m.richest;
    to.size -= replaces;
    to.weights[to.size] = weight;
    if (kTagged) {
      to.profits[to.size] = profit;
      to.tags[to.size] = next(from.tags, originals.tags) | (m.item_tag & -u64(copied));
    }
    to.size += fresh;
    m.copy += copied;
    m.old += !copied;
    m.richest = std::max(m.richest, profit);
    m.last_weight = weight;
    m.last_fresh = fresh;
  }
  progress = m;
}

// The vector forms sort keys: a weight, raised by `kKeyOffset`, above the bits that say which lane it came from.
// For weights within `kKeyReach` of zero, and `kSentinel` past the end of a list, every key is a positive
// integer that is also the bits of a normal double.
constexpr int kSourceBits = 4;
constexpr i64 kKeyReach = i64{1} << 56, kSentinel = 3 * kKeyReach, kKeyOffset = 3 * kKeyReach;

}  // namespace haversack
