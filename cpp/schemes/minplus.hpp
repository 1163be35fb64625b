// Blocked (min,+) product of two nondecreasing sequences, restricted to a band of pairs.
#pragma once

#include <algorithm>
#include <atomic>
#include <vector>

#include "schemes/cells.hpp"
#include "support/crew.hpp"
#include "support/dispatch.hpp"
#include "support/integers.hpp"
#include "support/pulse.hpp"

namespace haversack {

struct Band {
  Band(i64 reach, bool by_hulls, int tolerance) : reach(reach), by_hulls(by_hulls), tolerance(tolerance) {}

  i64 reach;      // pairs (i, j) with |i - j| above this may be skipped unproven
  bool by_hulls;  // skip pairs that the convex hulls rule out
  int tolerance;  // 1: a pair for cell k is also ruled out when it is no lighter than cell k - 1
};

// out[k] = min of f[i] + g[k - i], and `infinity` where that is less. O(|f| |g|) without a band.
// W is unsigned; entries are below `infinity`, which is at most half of W's range (less, below 128 bits).
template <class W>
class MinPlus {
 public:
  std::atomic<size_t> pairs = 0;
  std::atomic<bool> proven = true;  // no pair was skipped on `reach` alone

  MinPlus(std::span<const W> f, std::span<const W> g, W infinity, Band band)
      : rows_(f.size()), columns_(g.size()), infinity_(infinity), band_(band), f_(padded(f)), g_(padded(g)) {
    if (band.by_hulls) trace_hulls(f, g);
  }

  // Gives up, leaving `out` unfinished, once `pairs` exceeds `most_pairs`.
  void run(std::span<W> out, size_t most_pairs, int threads, Pulse& pulse) {
    // Blocks overlap by one cell, so that each can apply the tolerance on its own.
    const i64 size = out.size(), blocks = (size + kTile - 2) / (kTile - 1);
    std::vector<W> overlaps(blocks);
    std::atomic<i64> next = 0;
    const auto work = [&](Pulse* own) {
      for (i64 block = next.fetch_add(1); block < blocks && pairs <= most_pairs; block = next.fetch_add(1)) {
        const i64 first = block * (kTile - 1), count = std::min(kTile, size - first);
        W best[kTile];
        const size_t done = vectorised([&](auto bytes) { return solve_block<bytes>(first, count, best); });
        overlaps[block] = best[0];
        std::copy(best + 1, best + count, out.begin() + first + 1);
        pairs += done;
        if (own) own->tick(done / kPairsPerStep);
      }
    };
    {
      Crew crew([&] { next = blocks; });
      for (int i = 1; i < threads; ++i) crew.start([&] { work(nullptr); });
      work(&pulse);
    }
    out[0] = f_[kPad] + g_[kPad];
    for (i64 block = 0; block < blocks; ++block)
      out[block * (kTile - 1)] = std::min(out[block * (kTile - 1)], overlaps[block]);
    for (i64 k = size - 1; k > 0; --k) out[k - 1] = std::min(out[k - 1], out[k]);
  }

  // The pairs in one of `every` blocks of the first `size` cells. Stops counting past `most_pairs`.
  size_t sampled_pairs(i64 size, i64 every, size_t most_pairs, Pulse& pulse) {
    const i64 stride = every * (kTile - 1);
    for (i64 first = std::min(stride, size) / 2; first < size && pairs <= most_pairs; first += stride) {
      const i64 count = std::min(kTile, size - first);
      W best[kTile];
      const size_t done = vectorised([&](auto bytes) { return solve_block<bytes>(first, count, best); });
      pairs += done;
      pulse.tick(done / kPairsPerStep);
    }
    return pairs;
  }

 private:
  // The same for every instruction set, so that the band, and with it the answer, is too.
  static constexpr i64 kTile = 64, kPad = 2 * kTile;
  static constexpr size_t kPairsPerStep = 16;  // of the pulse

  Cells<W> padded(std::span<const W> values) const {
    Cells<W> result(values.size() + 2 * kPad);
    std::fill_n(result.begin(), kPad, infinity_);
    std::ranges::copy(values, result.begin() + kPad);
    std::fill_n(result.end() - kPad, kPad, infinity_);
    return result;
  }

  // Whether the slope from a to b in x is below the slope from c to d in y.
  static bool flatter(std::span<const W> x, i64 a, i64 b, std::span<const W> y, i64 c, i64 d) {
    using T = std::conditional_t<sizeof(W) == 16, i128, i64>;
    return product_less(T(x[b] - x[a]), T(d - c), T(y[d] - y[c]), T(b - a));
  }

  // The corners of the lower hull. `floor` receives the hull's height at every cell, rounded down.
  std::vector<i64> hull(std::span<const W> x, Cells<W>& floor) const {
    std::vector<i64> corners;
    for (i64 i = 0; i < i64(x.size()); ++i) {
      while (corners.size() > 1 && !flatter(x, corners.end()[-2], corners.back(), x, corners.back(), i))
        corners.pop_back();
      corners.push_back(i);
    }
    floor = padded(x);
    for (size_t c = 1; c < corners.size(); ++c) {
      const i64 from = corners[c - 1], length = corners[c] - from;
      if (length == 1) continue;
      const W rise = x[corners[c]] - x[from], whole = rise / W(length);
      const i64 part = rise % W(length);
      i64 carried = 0;
      for (i64 i = 1; i < length; ++i) {
        carried += part;
        floor[kPad + from + i] = floor[kPad + from + i - 1] + whole + (carried >= length);
        if (carried >= length) carried -= length;
      }
    }
    return corners;
  }

  // Along a diagonal the hulls' sum is convex. centres_[k] is the row where it is least.
  void trace_hulls(std::span<const W> f, std::span<const W> g) {
    const auto a = hull(f, f_hull_), b = hull(g, g_hull_);
    centres_.reserve(rows_ + columns_);
    centres_.push_back(0);
    for (size_t i = 1, j = 1; i < a.size() || j < b.size();) {
      const bool down = j == b.size() || (i < a.size() && flatter(f, a[i - 1], a[i], g, b[j - 1], b[j]));
      const i64 length = down ? a[i] - a[i - 1] : b[j] - b[j - 1];
      for (i64 step = 0; step < length; ++step) centres_.push_back(centres_.back() + down);
      i += down;
      j += !down;
    }
  }

  // kTile rows against kTile diagonals. Rows a vector apart share loads: 7 serve 16 add-and-mins.
  template <int Bytes>
  void tile(i64 row, i64 diagonal, W* best) const {
    const W *f = &f_[kPad + row], *g = &g_[kPad + diagonal - row];
    if constexpr (sizeof(W) == 16) {
      for (i64 i = 0; i < std::min(kTile, rows_ - row); ++i)
        for (i64 k = 0; k < kTile; ++k) best[k] = std::min(best[k], f[i] + g[k - i]);
    } else {
      using V = Vector<W, Bytes>;
      constexpr i64 kLanes = Bytes / sizeof(W);
      for (i64 k = 0; k < kTile; k += 4 * kLanes) {
        V least[4];
        for (int t = 0; t < 4; ++t) least[t] = *(const V*)(best + k + t * kLanes);
        for (i64 base = 0; base < kTile; base += 4 * kLanes) {
#pragma GCC unroll 1
          for (i64 i = base; i < base + kLanes; ++i) {
#pragma GCC unroll 16
            for (int n = 0; n < 16; ++n) {
              const int s = n / 4, t = n % 4;
              const V sum = *(const V*)(g + k - i + (t - s) * kLanes) + f[i + s * kLanes], old = least[t];
              least[t] = sum < old ? sum : old;
            }
          }
        }
        for (int t = 0; t < 4; ++t) *(V*)(best + k + t * kLanes) = least[t];
      }
    }
  }

  // Whether no pair in `row` or further from the centres can improve the block.
  bool ruled_out(i64 row, i64 first, i64 count, const W* best) const {
    if (!band_.by_hulls) return false;
    const W height = f_hull_[kPad + row], *across = &g_hull_[kPad + first - row];
    W open = 0;
    for (i64 k = 1; k < count; ++k) open |= height + across[k] < best[k - band_.tolerance];
    return !open;
  }

  template <int Bytes>
  size_t solve_block(i64 first, i64 count, W* best) {
    std::fill_n(best, kTile, infinity_);
    const i64 last = first + count - 1;
    const i64 begin = std::max<i64>(0, first - columns_ + 1), end = std::min(rows_, last + 1);
    const i64 low = std::clamp((first - band_.reach) / 2, begin, end - 1);
    const i64 high = std::clamp((last + band_.reach) / 2 + 1, low + 1, end);
    const i64 top = band_.by_hulls ? centres_[first] : low, bottom = band_.by_hulls ? centres_[last] : low;
    i64 from = std::clamp(top, low, high - 1), to = from;
    size_t tiles = 0;
    const auto closed_below = [&] { return to >= end || (to > bottom && ruled_out(to, first, count, best)); };
    const auto closed_above = [&] {
      return from <= begin || (from <= top && ruled_out(from - 1, first, count, best));
    };
    for (bool moved = true; moved;) {
      moved = false;
      if (to < high && !closed_below()) {
        tile<Bytes>(to, first, best);
        to += kTile;
        ++tiles;
        moved = true;
      }
      if (from > low && !closed_above()) {
        from = std::max(begin, from - kTile);
        tile<Bytes>(from, first, best);
        ++tiles;
        moved = true;
      }
    }
    if (!closed_below() || !closed_above()) proven = false;
    return tiles * kTile * kTile;
  }

  const i64 rows_, columns_;
  const W infinity_;
  const Band band_;
  const Cells<W> f_, g_;
  Cells<W> f_hull_, g_hull_;
  Cells<i64> centres_;
};

}  // namespace haversack
