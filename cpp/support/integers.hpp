// The two integer widths. A kernel is a template over one of them.
//
// Python passes i64 when the absolute values of a column sum to less than 2^62, and i128 when they sum to
// less than 2^127. So any subset's total fits either type, but twice a total may overflow i128.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>

namespace haversack {

using i64 = std::int64_t;
using u64 = std::uint64_t;
using i128 = __int128;
using u128 = unsigned __int128;
using std::size_t;

template <class T>
using Unsigned = std::conditional_t<sizeof(T) == 16, u128, std::conditional_t<sizeof(T) == 8, u64, uint32_t>>;

template <class T>
constexpr T kLargest = static_cast<T>(~Unsigned<T>{0} >> 1);

// 2^64 over the golden ratio. Multiplying by it spreads neighbouring integers evenly over the high bits.
constexpr u64 kScatter = 0x9e3779b97f4a7c15;

// Covers the rounding of a few conversions, products and sums of doubles, as a share of the terms' total size.
constexpr double kRounding = 0x1p-48;

inline double to_double(std::int32_t number) { return number; }

// Equal to `double(number)`, but AVX2 can vectorise this. Each half becomes the low bits of a power of two.
inline double to_double(i64 number) {
  const u64 raised = u64(number) + (u64{1} << 63);
  const double high = std::bit_cast<double>(std::bit_cast<u64>(0x1p84) | raised >> 32);
  const double low = std::bit_cast<double>(std::bit_cast<u64>(0x1p52) | (raised & 0xffffffff));
  return (high - (0x1p84 + 0x1p63 + 0x1p52)) + low;
}

// Off by less than 2^-51. The compiler's own conversion of 128 bits is a slow call.
inline double to_double(i128 number) {
  const i64 low = i64(number), high = i64(number >> 64);
  if (high >> 53 != high >> 63) return double(number);
  return double(high + (low < 0)) * 0x1p64 + double(low);
}

inline int bit_length(i64 number) { return std::bit_width(u64(number)); }
inline int bit_length(i128 number) {
  return number >> 64 ? 64 + bit_length(i64(number >> 64)) : bit_length(i64(number));
}

// How many of some ascending numbers are at most `limit`. It has no branch to mispredict.
template <class T>
size_t count_up_to(std::span<const T> numbers, T limit) {
  size_t low = 0;
  for (size_t left = numbers.size(); left > 1; left -= left / 2)
    low += numbers[low + left / 2] <= limit ? left / 2 : 0;
  return low + (!numbers.empty() && numbers[low] <= limit);
}

// Whether a * b < c * d, exactly. All four are non-negative.
inline bool product_less(i64 a, i64 b, i64 c, i64 d) { return i128{a} * b < i128{c} * d; }

inline bool product_less(i128 a, i128 b, i128 c, i128 d) {
  const auto high_half = [](u128 x, u128 y) {
    const u128 x0 = u64(x), x1 = x >> 64, y0 = u64(y), y1 = y >> 64;
    const u128 middle = x1 * y0 + (x0 * y0 >> 64);
    return x1 * y1 + (middle >> 64) + ((x0 * y1 + u64(middle)) >> 64);
  };
  const u128 left = high_half(a, b), right = high_half(c, d);
  return left != right ? left < right : u128(a) * u128(b) < u128(c) * u128(d);
}

}  // namespace haversack
