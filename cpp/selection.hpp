// Finding the break item without sorting. Expected O(n).
#pragma once

#include <algorithm>

#include "integers.hpp"
#include "pulse.hpp"

namespace haversack {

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
    const size_t count = std::min<size_t>(last - first, 1 << 16);
    for (Candidate<T>* const stop = first + count; first != stop; ++first) {
      const Candidate<T> candidate = *first;
      const bool passes = test(candidate);
      *first = *end, *end = candidate;
      sum += candidate.weight * T(passes);
      end += passes;
    }
    pulse.tick(count / 4);
  }
  total += sum;
  return end;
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
  if (const size_t ninth = size / 9; size > 90) {
    // The offset breaks up patterns in the input that would make every pivot a poor one.
    const size_t offset = (size * 0x9e3779b97f4a7c15 >> 32) % ninth;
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
  while (last - first > 1) {
    const auto [middle, weight] = split(first, last, pulse);
    if (middle == last) break;
    if (weight <= room) {
      room -= weight;
      set_aside(first, middle, true), first = middle;
    } else {
      set_aside(middle, last, false), last = middle;
    }
  }
  Candidate<T>* item = first;
  for (; item != last && item->weight <= room; ++item) room -= item->weight;
  set_aside(first, item, true), set_aside(item, last, false);
  return item;
}

}  // namespace haversack
