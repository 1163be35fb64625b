// The exact order of items by profit per weight.
#pragma once

#include <algorithm>
#include <vector>

#include "support/integers.hpp"

namespace haversack {

// A ratio of two converted integers is off by less than 2^-51. Ratios this far apart are in their true order.
constexpr double kRatioMargin = 1 + 0x1p-49;

template <class T>
struct Item {
  T profit, weight;
  double ratio;
  i64 position;

  Item() = default;
  Item(T profit, T weight, i64 position)
      : profit(profit), weight(weight), ratio(double(profit) / double(weight)), position(position) {}
};

// A strict total order, so that no answer depends on the sorting algorithm. Needs positive weights.
template <class T>
bool more_efficient(const Item<T>& a, const Item<T>& b) {
  if (a.ratio > b.ratio * kRatioMargin) return true;
  if (b.ratio > a.ratio * kRatioMargin) return false;
  if (product_less(b.profit, a.weight, a.profit, b.weight)) return true;
  return !product_less(a.profit, b.weight, b.profit, a.weight) && a.position < b.position;
}

// Makes exact an order that is already sorted by floating-point ratio. O(n) unless many ratios nearly tie.
template <class T>
void settle_near_ties(std::span<const T> profits, std::span<const T> weights, std::span<i64> order) {
  std::vector<Item<T>> run;
  size_t end = 0;
  const auto flush = [&] {
    if (!std::ranges::is_sorted(run, more_efficient<T>)) {
      std::ranges::sort(run, more_efficient<T>);
      for (size_t i = 0; i < run.size(); ++i) order[end - run.size() + i] = run[i].position;
    }
    run.clear();
  };
  for (; end < order.size(); ++end) {
    const Item<T> item(profits[order[end]], weights[order[end]], order[end]);
    if (!run.empty() && run.back().ratio > item.ratio * kRatioMargin) flush();
    run.push_back(item);
  }
  flush();
}

}  // namespace haversack
