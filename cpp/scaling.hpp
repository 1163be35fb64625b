// Floats to integers, each float standing for its shortest decimal form. O(n).
#pragma once

#include <algorithm>
#include <charconv>
#include <climits>
#include <cmath>
#include <optional>
#include <vector>

#include "integers.hpp"

namespace haversack {

// Writes the values times 10^places to `out`, for the least number of places that makes them all integers,
// and returns it. Gives up past 15 digits, where two decimals can share a double.
inline std::optional<int> scale_short_decimals(std::span<const double> values, std::span<i64> out) {
  const auto scales = [&](size_t i, double power) {
    const double scaled = values[i] * power;
    if (!(std::abs(scaled) < 1e15)) return false;
    out[i] = i64(scaled + std::copysign(0.5, scaled));
    return double(out[i]) / power == values[i];
  };
  int places = 0;
  double power = 1;
  size_t last_rise = 0;
  for (size_t i = 0; i < values.size(); ++i) {
    for (; !scales(i, power); power *= 10, last_rise = i)
      if (++places > 15) return std::nullopt;
  }
  for (size_t i = 0; i < last_rise; ++i)
    if (!scales(i, power)) return std::nullopt;
  return places;
}

// Writes integers to `out` such that value = integer * 10^exponent, and returns the exponent. Gives up when
// a value is not finite or an integer would not fit.
template <class Float>
std::optional<int> scale_any_decimals(std::span<const Float> values, std::vector<i128>& out) {
  std::vector<int> exponents(values.size());
  out.assign(values.size(), 0);
  int least = INT_MAX;
  for (size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i])) return std::nullopt;
    if (values[i] == 0) continue;
    char text[32];
    const char* end = std::to_chars(text, text + 32, std::abs(values[i]), std::chars_format::scientific).ptr;
    const char* at = text;
    i64 digits = 0;
    int places = -1;
    for (; *at != 'e'; ++at)
      if (*at != '.') digits = digits * 10 + (*at - '0'), ++places;
    std::from_chars(at + 1 + (at[1] == '+'), end, exponents[i]);
    least = std::min(least, exponents[i] -= places);
    out[i] = values[i] < 0 ? -digits : digits;
  }
  for (size_t i = 0; i < values.size(); ++i)
    for (int exponent = exponents[i]; out[i] != 0 && exponent > least; --exponent)
      if (__builtin_mul_overflow(out[i], 10, &out[i])) return std::nullopt;
  return least == INT_MAX ? 0 : least;
}

}  // namespace haversack
