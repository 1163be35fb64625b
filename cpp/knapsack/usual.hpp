// The usual arguments of a knapsack, checked and scaled in one pass. Anything else is left to Python. O(n).
#pragma once

#include <optional>
#include <vector>

#include "numbers/scaling.hpp"
#include "support/dispatch.hpp"

namespace haversack {

constexpr i64 kFewCopies = 1024;  // more of one item are worth Python's reduction

// At least the total of one copy each, if no profit is negative and every weight is positive.
inline std::optional<u128> total_if_positive(std::span<const i64> profits, std::span<const i64> weights) {
  const u64 bits = vectorised([=](auto) {
    u64 bits = 0;
    for (const i64 profit : profits) bits |= u64(profit);
    for (const i64 weight : weights) bits |= u64(weight) | (u64(weight) - 1);
    return bits;
  });
  return bits >> 62 ? std::nullopt : std::optional(u128{bits} * weights.size());
}

// Cuts counts down to the copies that fit. Returns the largest, or nothing if one is negative or stays large.
inline std::optional<i64> fit_counts(std::span<i64> counts, std::span<const i64> weights, i128 capacity) {
  i64 largest = 1;
  for (size_t i = 0; i < counts.size(); ++i) {
    if (counts[i] < 0) return std::nullopt;
    if (i128{counts[i]} * weights[i] > capacity)
      counts[i] = i64(u64(std::min<i128>(capacity, kLargest<i64>)) / u64(weights[i]));
    largest = std::max(largest, counts[i]);
  }
  return largest <= kFewCopies && capacity < kLargest<i64> ? std::optional(largest) : std::nullopt;
}

// Float profits as whole multiples of 10^exponent. Those that are not positive become 0. Digits that lie more than
// `kDigits` below the top of the largest are rounded up, so an optimum without such an item is the true one.
struct ScaledProfits {
  static constexpr int kDigits = 30;
  static constexpr size_t kMostItems = 1 << 14;  // so that the total of all copies fits 128 bits

  std::vector<i128> profits;
  std::vector<i64> rounded;  // the positions of those that were
  int exponent = 0;
  i128 total = 0;

  // False if a value is not finite, or too large to be worth this.
  bool scale(std::span<const double> values) {
    Decimals decimals;
    decimals.reserve(values.size());
    double largest = 0;
    for (const double value : values) {
      if (!(std::abs(value) < kSafeLimit)) return false;
      decimals.add(std::max(value, 0.0));
      largest = std::max(largest, value);
    }
    if (values.size() > kMostItems || !(largest > 1 / kSafeLimit)) return false;
    const int top = int(std::floor(std::log10(largest))) + 1;  // may be off by one, for which there is room
    exponent = std::min(std::max(decimals.exponent(), top - kDigits), 0);
    i128 powers[kDigits + 2] = {1};
    for (int zeros = 1; zeros < kDigits + 2; ++zeros) powers[zeros] = 10 * powers[zeros - 1];
    profits.resize(values.size());
    for (size_t i = 0; i < values.size(); ++i) {
      const i64 digits = decimals.digits(i);
      const int zeros = digits ? int(decimals.zeros(i)) + decimals.exponent() - exponent : 0;
      if (zeros < 0) rounded.push_back(i);
      profits[i] = zeros >= 0 ? digits * powers[zeros] : digits / powers[std::min(-zeros, kDigits)] + 1;
      total += profits[i];
    }
    return true;
  }
};

}  // namespace haversack
