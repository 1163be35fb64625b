// Copies of items as bundles of 1, 2, 4, ... and a remainder, of which some subset makes up any number. O(bundles).
#pragma once

#include <algorithm>
#include <vector>

#include "support/integers.hpp"

namespace haversack {

// Without counts, the bundles are the items themselves. Weights are positive. Copies that cannot fit, or that
// have no profit, are left out.
template <class T>
class Bundles {
 public:
  std::span<const T> profits, weights;

  Bundles(std::span<const T> item_profits, std::span<const T> item_weights, std::span<const i64> counts, T capacity)
      : profits(item_profits), weights(item_weights), counted_(!counts.empty()) {
    if (!counted_) return;
    size_t most = 0;
    for (const i64 count : counts) most += bit_length(count);
    owners_.reserve(most);
    profits_.reserve(most);
    weights_.reserve(most);
    for (size_t item = 0; item < counts.size(); ++item) {
      const T weight = item_weights[item];
      i64 left = item_profits[item] > 0 ? counts[item] : 0;
      if (weight * left > capacity) left = i64(capacity / weight);
      for (i64 power = 1; left > 0; power *= 2) {
        const i64 size = std::min(power, left);
        owners_.push_back({item, size});
        profits_.push_back(item_profits[item] * size);
        weights_.push_back(weight * size);
        left -= size;
      }
    }
    profits = profits_;
    weights = weights_;
  }
  Bundles(const Bundles&) = delete;  // the spans may point into it

  i64 copies(size_t bundle) const { return counted_ ? owners_[bundle].copies : 1; }

  // Writes how many copies of each item the bundles hold whose mark is 1. The others' is 0.
  template <class Count>
  void count(const uint8_t* marks, std::span<Count> copies) const {
    if (!counted_) {
      std::copy_n(marks, copies.size(), copies.begin());
      return;
    }
    std::ranges::fill(copies, 0);
    for (size_t i = 0; i < owners_.size(); ++i) copies[owners_[i].item] += owners_[i].copies * marks[i];
  }

 private:
  struct Owner {
    size_t item;
    i64 copies;
  };

  const bool counted_;
  std::vector<Owner> owners_;
  std::vector<T> profits_, weights_;
};

}  // namespace haversack
