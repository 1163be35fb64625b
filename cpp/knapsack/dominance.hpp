// Two-dimensional prefix sums, by a Fenwick tree. O(n log n).
#pragma once

#include <vector>

#include "support/integers.hpp"

namespace haversack {

// For each i, the sum of values[j] over j <= i with ranks[j] <= ranks[i]. Ranks are from 0 to n - 1.
template <class T>
std::vector<T> sums_of_earlier_and_lower(std::span<const T> values, std::span<const i64> ranks) {
  std::vector<T> tree(values.size() + 1), sums(values.size());
  for (size_t i = 0; i < values.size(); ++i) {
    for (size_t node = ranks[i] + 1; node < tree.size(); node += node & -node) tree[node] += values[i];
    for (size_t node = ranks[i] + 1; node > 0; node &= node - 1) sums[i] += tree[node];
  }
  return sums;
}

}  // namespace haversack
