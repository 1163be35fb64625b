// Meet in the middle on four lists, in Schroeppel and Shamir's memory of about the lists' own size.
#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "support/pulse.hpp"

namespace haversack {

// Lists are ascending, distinct, non-negative and start at 0. A left sum is a + b and a right sum c + d. In
// place of heaps, both sides are produced a band of values at a time and joined by hashing, at a few
// nanoseconds a sum. O(|a| |b| + |c| |d|).
template <class T>
class Meeting {
 public:
  T best, left = -1;  // the best total up to the target, and its left sum once `known` is beaten

  Meeting(std::span<const T> a, std::span<const T> b, std::span<const T> c, std::span<const T> d, T target, T known,
          T enough, Pulse& pulse)
      : best(known), target_(target), pulse_(pulse) {
    // The room that a right sum leaves is (target - c - largest d) + (largest d - d), ascending like a + b.
    std::vector<T> bases, mirrored;
    for (const T value : c) bases.push_back(target - value - d.back());
    for (size_t i = d.size(); i-- > 0;) mirrored.push_back(d.back() - d[i]);
    const size_t pairs = std::max(a.size() * b.size(), c.size() * d.size());
    const size_t band =
        std::min(pairs, kSumsPerBase * std::max(a.size(), c.size()) + std::min(pairs / kLeastBands, kCachedSums));
    Stream lefts(a, b, band), rooms(bases, mirrored, band);
    filter_.resize(std::bit_ceil(band));
    hash_shift_ = 64 - std::countr_zero(64 * filter_.size());

    T width = target / T(pairs / band) + 1;
    for (T start = 0; best < enough;) {
      const T end = width > target - start ? target : start + width - 1;
      const bool fits = lefts.read(end, pulse) && rooms.read(end, pulse);
      if (!fits) {
        width = (std::min(width, target - start + 1) + 1) / 2;
        continue;
      }
      lefts.commit();
      rooms.commit();
      const size_t count = std::max(lefts.count, rooms.count);
      join({lefts.sums.data(), lefts.count}, {rooms.sums.data(), rooms.count});
      if (end == target) break;
      start = end + 1;
      // A band under a quarter full doubles, and one under three quarters grows by a quarter.
      if (4 * count < 3 * band && width < target / 2) width += 4 * count < band ? width : width / 4;
    }
  }

 private:
  // A band holds a few sums for each base, so that looking at every base is cheap, and more while the cache allows.
  static constexpr size_t kSumsPerBase = 8, kLeastBands = 16, kCachedSums = 1 << 13;
  static constexpr int kCellBits = 3;                       // a cell of the filter is 2^3 gaps wide, or more
  static constexpr u64 kOtherScatter = 0xc2b2ae3d27d4eb4f;  // so that the two sifts' false hits differ

  // The non-negative sums of a base and a step, read in ascending bands.
  struct Stream {
    std::span<const T> bases, steps;
    std::vector<uint32_t> at, next;
    std::vector<T> sums;
    size_t count = 0, most;

    Stream(std::span<const T> bases, std::span<const T> steps, size_t band)
        : bases(bases), steps(steps), next(bases.size()), sums(2 * band + steps.size() + 1), most(2 * band) {
      for (const T base : bases) at.push_back(std::ranges::lower_bound(steps, -base) - steps.begin());
    }

    // Lists the unread sums up to `end`. False if they are too many.
    bool read(T end, Pulse& pulse) {
      T* out = sums.data();
      for (size_t i = 0; i < bases.size(); ++i) {
        const T base = bases[i];
        size_t j = at[i];
        for (; j < steps.size() && base + steps[j] <= end; ++j) {
          *out = base + steps[j];
          ++out;
        }
        next[i] = j;
        if (size_t(out - sums.data()) > most) break;
      }
      count = out - sums.data();
      pulse.tick(count + bases.size());
      return count <= most;
    }

    void commit() { at.swap(next); }
  };

  // Keeps the `probes` whose cell is that of a mark or of the mark plus `reach`, and a few others.
  std::span<T> sift(std::span<const T> marks, T reach, std::span<T> probes, int shift) {
    const auto slot = [&](T value) {
      const T cell = value >> shift;
      return (u64(cell) ^ u64(u128(cell) >> 64)) * (reach > 0 ? kScatter : kOtherScatter) >> hash_shift_;
    };
    std::ranges::fill(filter_, 0);
    for (const T mark : marks) {
      const u64 own = slot(mark);
      filter_[own / 64] |= u64{1} << own % 64;
      const T far = reach > 0 ? mark + std::min(reach, target_ - mark) : std::max<T>(mark + reach, 0);
      if ((far ^ mark) >> shift) filter_[slot(far) / 64] |= u64{1} << slot(far) % 64;
    }
    size_t kept = 0;
    for (const T probe : probes) {
      probes[kept] = probe;
      kept += filter_[slot(probe) / 64] >> slot(probe) % 64 & 1;
    }
    return probes.first(kept);
  }

  void meet(T sum, T room) {
    if (sum >= 0 && target_ - (room - sum) > best) {
      best = target_ - (room - sum);
      left = sum;
    }
  }

  void join(std::span<T> lefts, std::span<T> rooms) {
    // The largest left sum of earlier bands suits this band's smallest room best.
    if (!rooms.empty()) meet(carried_, std::ranges::min(rooms));
    if (!lefts.empty()) carried_ = std::ranges::max(lefts);
    // Only a pair closer than the present gap matters. Cells are a few times that, so few marks span two.
    const T gap = target_ - best;
    int shift = 0;
    while (shift < int(8 * sizeof(T)) - 2 && (gap >> shift) > 0) ++shift;
    if (gap > 0 && shift + kCellBits < int(8 * sizeof(T)) - 2) {
      rooms = sift(lefts, gap, rooms, shift + kCellBits);
      lefts = sift(rooms, -gap, lefts, shift + kCellBits);
    }
    std::ranges::sort(lefts);
    std::ranges::sort(rooms);
    pulse_.tick(12 * (lefts.size() + rooms.size()) + filter_.size() / 8);
    size_t below = 0;
    for (const T room : rooms) {
      while (below < lefts.size() && lefts[below] <= room) ++below;
      if (below) meet(lefts[below - 1], room);
    }
  }

  const T target_;
  Pulse& pulse_;
  T carried_ = -1;
  std::vector<u64> filter_;
  int hash_shift_;
};

}  // namespace haversack
