// Two-dimensional prefix sums and maxima, by a Fenwick tree. O(n log n).
#pragma once

#include <cmath>
#include <vector>

#include "support/integers.hpp"
#include "support/pulse.hpp"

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

// For each query q, the item of the greatest score among the first ends[q] whose size is at most rooms[q], or -1.
// `ends` ascend, and `ordered` has the sizes in ascending order.
inline std::vector<i64> best_of_earlier_and_smaller(std::span<const double> sizes, std::span<const double> ordered,
                                                    std::span<const double> scores, std::span<const i64> ends,
                                                    std::span<const double> rooms, Pulse& pulse) {
  struct Best {
    double score = -INFINITY;
    i64 item = -1;
  };
  constexpr size_t kStepWork = 16;
  std::vector<Best> tree(ordered.size() + 1);
  std::vector<i64> found(ends.size());
  i64 item = 0;
  for (size_t query = 0; query < ends.size(); ++query) {
    for (; item < ends[query]; ++item) {
      // A node covers those below it, so once one has a better item, all further ones do.
      size_t node = count_up_to(ordered, sizes[item]);
      for (; node < tree.size() && tree[node].score < scores[item]; node += node & -node)
        tree[node] = {scores[item], item};
      pulse.tick(kStepWork);
    }
    Best best;
    for (size_t node = count_up_to(ordered, rooms[query]); node > 0; node &= node - 1)
      best = tree[node].score > best.score ? tree[node] : best;
    found[query] = best.item;
    pulse.tick(kStepWork);
  }
  return found;
}

}  // namespace haversack
