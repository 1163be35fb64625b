// Karmarkar and Karp's differencing for many parts. O(n log n), plus O(parts) a merge.
#pragma once

#include <algorithm>
#include <vector>

#include "support/pulse.hpp"

namespace haversack {

// Joins the two partial splits with the widest spread, largest subset with smallest, until one is left.
// Values come largest first. If `batched`, each run of `parts` values starts out as one partial split, which
// keeps the parts' sizes within one.
template <class T>
void difference_many(std::span<const T> values, size_t parts, bool batched, std::span<i64> owners, Pulse& pulse) {
  using Subset = std::pair<T, i64>;         // its sum, and one member
  using Split = std::pair<T, size_t>;       // its spread, and its index
  std::vector<std::vector<Subset>> splits;  // the non-empty subsets, largest first
  std::vector<Split> heap;
  std::vector<std::pair<i64, i64>> joined;
  const auto push = [&](size_t index) {
    const auto& subsets = splits[index];
    heap.emplace_back(subsets[0].first - (subsets.size() == parts ? subsets.back().first : 0), index);
    std::ranges::push_heap(heap);
  };
  size_t next = 0;
  const auto start_split = [&](size_t count) {
    auto& subsets = splits.emplace_back();
    const size_t end = std::min(next + count, values.size());
    for (; next < end; ++next) subsets.emplace_back(values[next], next);
    return splits.size() - 1;
  };
  const auto take_widest = [&] {
    if (heap.empty() || (next < values.size() && values[next] > heap[0].first)) return start_split(1);
    std::ranges::pop_heap(heap);
    const size_t index = heap.back().second;
    heap.pop_back();
    return index;
  };
  while (batched && next < values.size()) push(start_split(parts));
  while (heap.size() + values.size() - next > 1) {
    size_t first = take_widest();
    size_t second = take_widest();
    if (splits[first].size() < splits[second].size()) std::swap(first, second);
    auto& into = splits[first];
    const auto from = std::move(splits[second]);
    const size_t old_size = into.size(), empty = std::min(parts - old_size, from.size());
    into.insert(into.end(), from.begin(), from.begin() + empty);
    for (size_t i = empty; i < from.size(); ++i) {
      into[parts - 1 - i].first += from[i].first;
      joined.emplace_back(into[parts - 1 - i].second, from[i].second);
    }
    const auto changed = into.begin() + std::min(old_size, parts - from.size());
    if (changed + 1 == into.end()) {
      const auto place = std::upper_bound(into.begin(), changed, *changed, std::greater{});
      pulse.tick((changed - place) / 4);
      std::rotate(place, changed, into.end());
    } else {
      std::sort(changed, into.end(), std::greater{});
      std::inplace_merge(into.begin(), changed, into.end(), std::greater{});
    }
    push(first);
    pulse.tick(24 + 8 * from.size());
  }
  const auto& subsets = splits[take_widest()];
  for (size_t part = 0; part < subsets.size(); ++part) owners[subsets[part].second] = part;
  for (auto pair = joined.rbegin(); pair != joined.rend(); ++pair) owners[pair->second] = owners[pair->first];
}

}  // namespace haversack
