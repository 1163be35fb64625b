// Karmarkar and Karp's differencing, for two parts. O(n log n).
#pragma once

#include <algorithm>
#include <vector>

#include "support/pulse.hpp"

namespace haversack {

// Replaces the two largest numbers by their difference until `keep` are left, which are returned. Values come
// largest first. sides[i] becomes 2j if value i counts positively in leftover j, and 2j + 1 if negatively.
template <class T>
std::vector<T> difference(std::span<const T> values, size_t keep, std::span<i64> sides, Pulse& pulse) {
  using Node = std::pair<T, i64>;
  std::vector<Node> heap;
  std::vector<std::pair<i64, i64>> opposed;
  size_t next = 0;
  const auto take_largest = [&] {
    if (heap.empty() || (next < values.size() && values[next] >= heap[0].first)) {
      const Node node{values[next], next};
      ++next;
      return node;
    }
    std::ranges::pop_heap(heap);
    const Node node = heap.back();
    heap.pop_back();
    return node;
  };
  for (size_t left = values.size(); left > keep; --left) {
    const Node first = take_largest();
    const Node second = take_largest();
    opposed.emplace_back(first.second, second.second);
    heap.emplace_back(first.first - second.first, first.second);
    std::ranges::push_heap(heap);
    pulse.tick(32);
  }
  std::vector<T> leftovers(values.size() - opposed.size());
  for (size_t j = 0; j < leftovers.size(); ++j) {
    const Node node = take_largest();
    leftovers[j] = node.first;
    sides[node.second] = 2 * j;
  }
  for (auto pair = opposed.rbegin(); pair != opposed.rend(); ++pair) sides[pair->second] = sides[pair->first] ^ 1;
  return leftovers;
}

}  // namespace haversack
