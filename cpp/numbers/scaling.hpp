// Floats and decimal text to integers. A float stands for its shortest decimal form. O(n).
#pragma once

#include <algorithm>
#include <charconv>
#include <climits>
#include <cmath>
#include <optional>
#include <vector>

#include "support/integers.hpp"

namespace haversack {

constexpr int kSafeDigits = 15;  // a double tells apart all decimals of this many digits
constexpr double kSafeLimit = 1e15;

// Writes the values times 10^places to `out`, for the least number of places that makes them all integers,
// and returns it. Gives up past 15 digits, where two decimals can share a double.
inline std::optional<int> scale_short_decimals(std::span<const double> values, std::span<i64> out) {
  const auto scales = [&](size_t i, double power) {
    const double scaled = values[i] * power;
    if (!(std::abs(scaled) < kSafeLimit)) return false;
    out[i] = i64(scaled + std::copysign(0.5, scaled));
    return double(out[i]) / power == values[i];
  };
  int places = 0;
  double power = 1;
  size_t last_rise = 0;
  for (size_t i = 0; i < values.size(); ++i) {
    while (!scales(i, power)) {
      if (places == kSafeDigits) return std::nullopt;
      ++places;
      power *= 10;
      last_rise = i;
    }
  }
  for (size_t i = 0; i < last_rise; ++i)
    if (!scales(i, power)) return std::nullopt;
  return places;
}

// Numbers spelled as a sign, up to 18 digits around a point, and an exponent, brought to one scale.
class Decimals {
 public:
  size_t size() const { return digits_.size(); }

  void reserve(size_t count) {
    digits_.reserve(count);
    exponents_.reserve(count);
  }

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
      if (*at < '0' || *at > '9' || digits >= kFullDigits || count > kLongestText) return false;
      digits = digits * 10 + (*at - '0');
      places += places >= 0;
      ++count;
    }
    if (at != end) {
      at += 1 + (at + 2 < end && at[1] == '+' && at[2] != '-');
      const auto [stop, error] = std::from_chars(at, end, exponent);
      if (stop != end || error != std::errc{} || exponent > kLargestExponent || exponent < -kLargestExponent)
        return false;
    }
    exponent -= std::max(places, 0);
    while (digits && digits % 10 == 0 && exponent < 0) {
      digits /= 10;
      ++exponent;
    }
    push(negative ? -digits : digits, exponent);
    return count > 0;
  }

  // Adds the shortest decimal form of a float or a double. Returns false if it is not finite.
  template <class Float>
  bool add(Float value) {
    if (!std::isfinite(value)) return false;
    // The text is d[.ddd]e+dd[d], with no zero at the end of the digits, so it needs no checks.
    char text[32];
    const char* const end = std::to_chars(text, std::end(text), std::abs(value), std::chars_format::scientific).ptr;
    const char* const mark = end[-4] == 'e' ? end - 4 : end - 5;
    i64 digits = text[0] - '0';
    int places = 0;
    for (const char* at = text + 2; at < mark; ++at) {
      digits = digits * 10 + (*at - '0');
      ++places;
    }
    int power = 0;
    for (const char* at = mark + 2; at < end; ++at) power = power * 10 + (*at - '0');
    push(value < 0 ? -digits : digits, (mark[1] == '-' ? -power : power) - places);
    return true;
  }

  // On the common scale, number i is these digits and then this many zeros.
  i64 digits(size_t i) const { return digits_[i]; }
  size_t zeros(size_t i) const { return digits_[i] ? exponents_[i] - least_ : 0; }

  // Writes integers such that each number is its integer times 10^exponent(). False if one does not fit.
  bool rescale(std::span<i64> integers) const {
    for (size_t i = 0; i < size(); ++i) {
      integers[i] = digits_[i];
      for (int exponent = exponents_[i]; exponent > least_ && digits_[i] != 0; --exponent) {
        if (integers[i] > kLargest<i64> / 10 || integers[i] < -kLargest<i64> / 10) return false;
        integers[i] *= 10;
      }
    }
    return true;
  }

  int exponent() const { return least_ == INT_MAX ? 0 : least_; }

 private:
  void push(i64 digits, int exponent) {
    digits_.push_back(digits);
    exponents_.push_back(exponent);
    if (digits) least_ = std::min(least_, exponent);
  }

  static constexpr i64 kFullDigits = 100'000'000'000'000'000;  // one more digit might overflow
  static constexpr int kLongestText = 40, kLargestExponent = 330;

  std::vector<i64> digits_;
  std::vector<int16_t> exponents_;
  int least_ = INT_MAX;
};

}  // namespace haversack
