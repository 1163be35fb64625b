// Floats and decimal text to integers. A float stands for its shortest decimal form. O(n).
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

// Numbers spelled as a sign, up to 18 digits around a point, and an exponent, brought to one scale.
class Decimals {
 public:
  std::vector<i128> integers;

  // Returns false if the text is anything else.
  bool add(const char* at, const char* end) {
    const bool negative = at != end && *at == '-';
    i64 digits = 0;
    int exponent = 0, places = -1, count = 0;
    for (at += negative; at != end && (*at | 32) != 'e'; ++at) {
      if (*at == '.' && places < 0) {
        places = 0;
        continue;
      }
      if (*at < '0' || *at > '9' || digits >= 100'000'000'000'000'000) return false;
      digits = digits * 10 + (*at - '0'), places += places >= 0, ++count;
    }
    if (at != end) {
      at += 1 + (at + 2 < end && at[1] == '+' && at[2] != '-');
      const auto [stop, error] = std::from_chars(at, end, exponent);
      if (stop != end || error != std::errc{} || exponent > 330 || exponent < -330) return false;
    }
    for (exponent -= std::max(places, 0); digits && digits % 10 == 0 && exponent < 0; digits /= 10) ++exponent;
    integers.push_back(negative ? -digits : digits), exponents_.push_back(exponent);
    if (digits) least_ = std::min(least_, exponent);
    return count > 0;
  }

  // Rescales so that each number is its integer times 10 to the returned power. Gives up past 127 bits.
  std::optional<int> finish() {
    for (size_t i = 0; i < integers.size(); ++i)
      for (int exponent = exponents_[i]; exponent > least_ && integers[i] != 0; --exponent)
        if (__builtin_mul_overflow(integers[i], 10, &integers[i])) return std::nullopt;
    return least_ == INT_MAX ? 0 : least_;
  }

 private:
  std::vector<int> exponents_;
  int least_ = INT_MAX;
};

}  // namespace haversack
