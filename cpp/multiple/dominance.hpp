// The weight of the items that dominate each item.
#pragma once

#include <span>
#include <vector>

#include "support/integers.hpp"

namespace haversack::multiple {

// For each item, the total load of the earlier items with a lower rank. Ranks are distinct, from 0 up to the number
// of items. A Fenwick tree makes it O(n log n).
template <class T>
std::vector<T> loads_ahead(std::span<const T> loads, std::span<const i64> ranks) {
  std::vector<T> tree(loads.size() + 1), totals(loads.size());
  for (size_t item = 0; item < loads.size(); ++item) {
    for (size_t node = ranks[item]; node > 0; node -= node & -node) totals[item] += tree[node];
    for (size_t node = ranks[item] + 1; node < tree.size(); node += node & -node) tree[node] += loads[item];
  }
  return totals;
}

}  // namespace haversack::multiple
