// The LP optimum of a knapsack in floating point. Expected O(n).
#pragma once

#include "knapsack/selection.hpp"

namespace haversack {

struct Filling {
  double rate, value, count;  // the break item's ratio, and the shares' totals
};

// Maximises the values less `price` times the counts. Sizes are positive.
inline Filling fill_fractionally(std::span<const double> values, std::span<const double> sizes,
                                 std::span<const double> counts, double price, double room,
                                 std::span<double> shares, Pulse& pulse) {
  const size_t size = values.size();
  in_stretches(size, pulse, [=](size_t first, size_t last) {
    for (size_t i = first; i < last; ++i) shares[i] = std::max(values[i] - price * counts[i], 0.0) / sizes[i];
  });
  const auto [low, high] = bracket_break<double>(shares, sizes.data(), room, 0, pulse);
  std::vector<uint8_t> marks(size + kMarksPerWord);
  in_stretches(size, pulse, [=, low = low, high = high, mark = marks.data()](size_t first, size_t last) {
    for (size_t i = first; i < last; ++i) mark[i] = (shares[i] > low) & (shares[i] <= high);
  });
  std::vector<Candidate<double>> items;
  items.reserve(std::min<size_t>(size, kBracketAbove));
  each_marked(marks.data(), size, [&](size_t i) { items.push_back({shares[i], sizes[i], i}); });
  in_stretches(size, pulse, [=, high = high](size_t first, size_t last) {
    for (size_t i = first; i < last; ++i) shares[i] = shares[i] > high ? 1 : 0;
  });
  const auto total = [&](std::span<const double> column) {
    return sum_by_lanes<double>(size, pulse, [=](size_t i) { return column[i] * shares[i]; });
  };
  room -= total(sizes);
  auto* const end = items.data() + items.size();
  const auto* const partial = find_break(items.data(), end, room, pulse, [](auto...) {});
  for (const auto* item = items.data(); item != partial; ++item) shares[item->position] = 1;
  if (partial != end) shares[partial->position] = std::clamp(room / partial->weight, 0.0, 1.0);
  return {partial != end ? partial->ratio : low, total(values), total(counts)};
}

}  // namespace haversack
