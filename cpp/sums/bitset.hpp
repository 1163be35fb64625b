// Sets of sums as bitsets: bit s of a little-endian array of words says whether s is in the set.
#pragma once

#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

#include "support/dispatch.hpp"
#include "support/integers.hpp"
#include "support/pulse.hpp"

namespace haversack {

// target |= source << shift, cut to the target's length. The two may be the same words. O(source words).
inline void or_shifted(std::span<u64> target, std::span<const u64> source, size_t shift, Pulse& pulse) {
  const size_t skip = shift / 64, left = shift % 64;
  if (skip >= target.size()) return;
  u64* const to = target.data() + skip;
  const u64* const from = source.data();
  const size_t room = target.size() - skip;
  size_t end = std::min(source.size(), room);
  // Two shifts, because one of 64 bits is undefined.
  if (end < room) to[end] |= from[end - 1] >> 1 >> (63 - left);
  constexpr size_t kWordsPerTick = 1 << 18;
  while (end > 1) {
    const size_t stop = end - std::min(end - 1, kWordsPerTick);
    vectorised([=](auto bytes) {
      using V = Vector<u64, bytes>;
      constexpr size_t kLanes = bytes / 8;
      size_t at = end;
      for (; at >= stop + kLanes; at -= kLanes) {
        const u64* const words = from + at - kLanes;
        *(V*)(to + at - kLanes) |= *(const V*)words << left | *(const V*)(words - 1) >> 1 >> (63 - left);
      }
      for (; at > stop; --at) to[at - 1] |= from[at - 1] << left | from[at - 2] >> 1 >> (63 - left);
    });
    pulse.tick((end - stop) / 4 + 1);
    end = stop;
  }
  to[0] |= from[0] << left;
}

// Fills zeroed words with the subset sums of the values, as far as they fit. O(values * words).
inline void subset_sums(std::span<u64> words, std::span<const i64> values, Pulse& pulse) {
  words[0] = 1;
  size_t total = 0;
  for (const i64 value : values) {
    or_shifted(words, words.first(std::min(words.size(), total / 64 + 1)), value, pulse);
    total += value;
  }
}

// Some s in `first` with target - s in `second`, or -1.
inline i64 find_split(std::span<const u64> first, std::span<const u64> second, size_t target, Pulse& pulse) {
  const size_t end = std::min(first.size(), target / 64 + 1), reach = 64 * second.size();
  const size_t begin = target < reach ? 0 : (target - reach) / 64;
  // Sums are densest in the middle, so start there.
  const size_t middle = (begin + end) / 2;
  for (size_t step = 0; begin + step < end; ++step) {
    const size_t word = step % 2 ? middle - step / 2 - 1 : middle + step / 2;
    for (u64 bits = first[word]; bits; bits &= bits - 1) {
      const size_t sum = 64 * word + std::countr_zero(bits), rest = target - sum;
      if (rest < reach && second[rest / 64] >> rest % 64 & 1) return sum;
    }
    pulse.tick(4);
  }
  return -1;
}

// Calls `visit(first, last)` for each block of consecutive members within a word, in ascending order.
template <class Visit>
void each_block(std::span<const u64> words, Pulse& pulse, Visit visit) {
  for (size_t word = 0; word < words.size(); ++word) {
    pulse.tick(4);
    for (u64 bits = words[word]; bits;) {
      const int low = std::countr_zero(bits), ones = std::countr_one(bits >> low);
      visit(i64(64 * word + low), i64(64 * word + low + ones - 1));
      bits &= bits + (u64{1} << low);  // clears the lowest block of ones
    }
  }
}

// The first and last member of the longest stretch whose neighbours are at most `gap` apart.
inline std::pair<i64, i64> longest_run(std::span<const u64> words, i64 gap, Pulse& pulse) {
  std::pair<i64, i64> best;
  i64 start = 0, end = 0;
  each_block(words, pulse, [&](i64 first, i64 last) {
    if (first - end > gap) start = first;
    end = last;
    if (end - start > best.second - best.first) best = {start, end};
  });
  return best;
}

// The union of [s * step, s * step + width] over members s, as the ends of disjoint intervals. The width is
// the lesser of `widest` and (step - 1) * (s / smallest). Throws std::bad_alloc past `limit` intervals.
inline std::vector<i64> widened(std::span<const u64> words, i64 step, i64 smallest, i64 widest, size_t limit,
                                Pulse& pulse) {
  std::vector<i64> ends;
  each_block(words, pulse, [&](i64 first, i64 last) {
    if (ends.empty() || first * step > ends.back() + 1) {
      if (ends.size() >= 2 * limit) throw std::bad_alloc();
      ends.insert(ends.end(), 2, first * step);
    }
    ends.back() = last * step + std::min(widest, last / smallest * (step - 1));
  });
  return ends;
}

}  // namespace haversack
