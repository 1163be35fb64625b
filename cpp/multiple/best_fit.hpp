// Adding items to the room that several knapsacks have left.
#pragma once

#include <algorithm>
#include <set>
#include <vector>

#include "support/integers.hpp"

namespace haversack::multiple {

// Entry e puts `copies[e]` of `items[e]` into `knapsacks[e]`.
struct Entries {
  std::vector<i64> knapsacks, items, copies;
};

template <class T>
struct Room {
  mutable T size;
  i64 knapsack;

  bool operator<(const Room& other) const {
    return size != other.size ? size < other.size : knapsack < other.knapsack;
  }
};

// Each item in turn goes into the tightest room that takes it, as long as it has copies. Weights are positive.
// O((items + entries) * log rooms).
template <class T>
Entries best_fit(std::span<const T> weights, std::span<const i64> counts, std::span<const T> rooms) {
  std::set<Room<T>> by_size;
  for (size_t knapsack = 0; knapsack < rooms.size(); ++knapsack) by_size.insert({rooms[knapsack], i64(knapsack)});
  const T lightest = weights.empty() ? 0 : std::ranges::min(weights);
  Entries entries;
  for (auto* column : {&entries.knapsacks, &entries.items, &entries.copies}) column->reserve(weights.size());
  for (size_t item = 0; item < weights.size(); ++item) {
    for (i64 left = counts[item]; left > 0;) {
      const auto room = by_size.lower_bound({weights[item], 0});
      if (room == by_size.end()) break;
      const i64 copies = left == 1 ? 1 : i64(std::min<T>(left, room->size / weights[item]));
      entries.knapsacks.push_back(room->knapsack);
      entries.items.push_back(item);
      entries.copies.push_back(copies);
      left -= copies;
      const Room<T> rest{room->size - weights[item] * copies, room->knapsack};
      // Every earlier room is smaller than this item, so a room that could take it again keeps its place.
      if (rest.size >= weights[item]) {
        room->size = rest.size;
      } else {
        by_size.erase(room);
        if (rest.size >= lightest) by_size.insert(rest);
      }
    }
  }
  return entries;
}

}  // namespace haversack::multiple
