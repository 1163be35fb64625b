// Finding the break item without sorting. Expected O(n).
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <numeric>
#include <vector>

#include "support/buffer.hpp"
#include "support/dispatch.hpp"
#include "support/pulse.hpp"

namespace haversack {

constexpr size_t kNintherAbove = 90;   // candidates; the pivot of more is a median of three medians
constexpr size_t kBracketAbove = 128;  // items; more are first narrowed down by a sample
constexpr size_t kSampleSize = 256, kLeastSampleStride = 16;
constexpr size_t kMarksPerWord = 8;

// How many partial sums `sum_by_lanes` keeps.
template <class T>
constexpr size_t kSumLanes = std::is_floating_point_v<T> ? 16 : 1;

template <class T>
struct Candidate {
  double ratio;
  T weight;
  size_t position;
};

// Moves the candidates that pass `test` to the front, without a branch on the outcome. Returns their end
// and adds their weight to `total`.
template <class T, class Test>
Candidate<T>* gather(Candidate<T>* first, Candidate<T>* last, T& total, Pulse& pulse, Test test) {
  Candidate<T>* end = first;
  T sum = 0;
  while (first != last) {
    const size_t count = std::min<size_t>(last - first, kStepsPerTick);
    for (Candidate<T>* const stop = first + count; first != stop; ++first) {
      const Candidate<T> candidate = *first;
      const bool passes = test(candidate);
      *first = *end;
      *end = candidate;
      sum += candidate.weight * T(passes);
      end += passes;
    }
    pulse.tick(count / 4);
  }
  total += sum;
  return end;
}

template <class T>
bool is_level(const Candidate<T>* first, const Candidate<T>* last) {
  return std::all_of(first, last, [=](const Candidate<T>& each) { return each.ratio == first->ratio; });
}

// Rearranges a range into a front whose ratios are no less than the rest's, and returns where the rest
// begins and the front's weight. Returns `last` only if all ratios are equal.
template <class T>
std::pair<Candidate<T>*, T> split(Candidate<T>* first, Candidate<T>* last, Pulse& pulse) {
  const size_t size = last - first;
  const auto median = [&](size_t start, size_t stride) {
    const double a = first[start].ratio, b = first[start + stride].ratio, c = first[start + 2 * stride].ratio;
    return std::max(std::min(a, b), std::min(std::max(a, b), c));
  };
  double pivot = median(0, (size - 1) / 2);
  if (size > kNintherAbove) {
    const size_t ninth = size / 9;
    // The offset breaks up patterns in the input that would make every pivot a poor one.
    const size_t offset = (size * kScatter >> 32) % ninth;
    const double a = median(offset, 3 * ninth), b = median(offset + ninth, 3 * ninth);
    pivot = std::clamp(median(offset + 2 * ninth, 3 * ninth), std::min(a, b), std::max(a, b));
  }
  T weight = 0;
  auto* middle = gather(first, last, weight, pulse, [=](const auto& each) { return each.ratio > pivot; });
  if (middle == first)
    middle = gather(first, last, weight, pulse, [=](const auto& each) { return each.ratio >= pivot; });
  return {middle, weight};
}

// Rearranges the candidates so that those before the returned one are the most efficient and fit `room`,
// which is reduced by their weight. `set_aside(first, last, fits)` hears of each range that is settled,
// outermost first. Returns `last` if all fit.
template <class T, class SetAside>
Candidate<T>* find_break(Candidate<T>* first, Candidate<T>* last, T& room, Pulse& pulse, SetAside set_aside) {
  while (!is_level(first, last)) {
    const auto [middle, weight] = split(first, last, pulse);
    if (weight <= room) {
      room -= weight;
      set_aside(first, middle, true);
      first = middle;
    } else {
      set_aside(middle, last, false);
      last = middle;
    }
  }
  Candidate<T>* item = first;
  for (; item != last && item->weight <= room; ++item) room -= item->weight;
  set_aside(first, item, true);
  set_aside(item, last, false);
  return item;
}

// Runs `body(first, last)`, vectorised, over stretches of [0, size) short enough to keep the pulse.
template <class Body>
void in_stretches(size_t size, Pulse& pulse, Body body) {
  for (size_t first = 0; first < size; first += kStepsPerTick) {
    const size_t last = std::min(size, first + kStepsPerTick);
    vectorised([=](auto) { body(first, last); });
    pulse.tick((last - first) / 8);
  }
}

// The sum of `term(i)` below `size`. Fixed lanes let a floating-point sum vectorise, and keep it the same for
// every instruction set.
template <class T, class Term>
T sum_by_lanes(size_t size, Pulse& pulse, Term term) {
  T total = 0;
  in_stretches(size, pulse, [&total, term](size_t first, size_t last) {
    constexpr size_t kLanes = kSumLanes<T>;
    T sums[kLanes] = {};
    for (; first + kLanes <= last; first += kLanes) {
#pragma GCC unroll 1
      for (size_t lane = 0; lane < kLanes; ++lane) sums[lane] += term(first + lane);
    }
    for (; first < last; ++first) sums[0] += term(first);
    total += std::accumulate(sums, sums + kLanes, T{0});
  });
  return total;
}

// Calls `visit(i)` for each nonzero byte, quickly where they are few. Bytes are 0 or 1, and padded to a word.
template <class Visit>
void each_marked(const uint8_t* marks, size_t size, Visit visit) {
  for (size_t first = 0; first < size; first += kMarksPerWord) {
    u64 word;
    std::memcpy(&word, marks + first, kMarksPerWord);
    for (; word; word &= word - 1) visit(first + std::countr_zero(word) / 8);
  }
}

// Two ratios with a few dozen items between them, among which is the break item: the items above `high` fit,
// and those above `low` do not (or `low` is 0). Bisects a sample, weighing the items above each pivot, then
// moves both ends out by `spare` of its members. Ratios are not negative.
template <class T>
std::pair<double, double> bracket_break(std::span<const double> ratios, const T* weights, T room, int spare,
                                        Pulse& pulse) {
  double low = 0, high = INFINITY;
  if (ratios.size() <= kBracketAbove) return {low, high};
  const size_t stride = std::max<size_t>(ratios.size() / kSampleSize, kLeastSampleStride);
  std::vector<double> all(ratios.size() / stride);
  // The place within each stride varies, so that a period in the input cannot bias the sample.
  for (size_t i = 0; i < all.size(); ++i) all[i] = ratios[i * stride + i * 7 % stride];
  std::vector<double> sample = all;
  while (!sample.empty()) {
    const double a = sample[0], b = sample[sample.size() / 2];
    const double pivot = std::clamp(sample.back(), std::min(a, b), std::max(a, b));
    const T above = sum_by_lanes<T>(ratios.size(), pulse, [=](size_t i) {
      const T weight = weights[i];
      return ratios[i] > pivot ? weight : 0;
    });
    if (above <= room) {
      high = pivot;
    } else {
      low = pivot;
    }
    size_t kept = 0;
    for (const double ratio : sample) {
      sample[kept] = ratio;
      kept += (ratio > low) & (ratio < high);
    }
    sample.resize(kept);
  }
  for (; spare > 0; --spare) {
    double below = 0, above = INFINITY;
    for (const double ratio : all) {
      below = std::max(below, ratio < low ? ratio : 0);
      above = std::min(above, ratio > high ? ratio : above);
    }
    low = below;
    high = above;
  }
  return {low, high};
}

}  // namespace haversack
