// Four 64-bit lanes in two NEON registers. lanes_avx2.hpp says what each operation does.
#pragma once

#include <arm_neon.h>

#include <array>

#include "support/integers.hpp"

namespace haversack::neon {

using Pair = int64x2_t;
struct Lanes {
  Pair low, high;
};
constexpr size_t kLanes = 4;

inline Lanes load(const void* from) {
  return {vld1q_s64(static_cast<const i64*>(from)), vld1q_s64(static_cast<const i64*>(from) + 2)};
}
inline void store(void* to, Lanes values) {
  vst1q_s64(static_cast<i64*>(to), values.low);
  vst1q_s64(static_cast<i64*>(to) + 2, values.high);
}
inline Lanes repeated(i64 value) { return {vdupq_n_s64(value), vdupq_n_s64(value)}; }
inline Lanes lane_numbers() { return {Pair{0, 1}, Pair{2, 3}}; }
inline i64 first_lane(Lanes values) { return values.low[0]; }

inline Lanes plus(Lanes a, Lanes b) {
  return {Pair(uint64x2_t(a.low) + uint64x2_t(b.low)), Pair(uint64x2_t(a.high) + uint64x2_t(b.high))};
}
inline Lanes bit_or(Lanes a, Lanes b) { return {a.low | b.low, a.high | b.high}; }
inline Lanes shifted_up(Lanes values, int bits) {
  return {Pair(uint64x2_t(values.low) << bits), Pair(uint64x2_t(values.high) << bits)};
}
inline Lanes shifted_down(Lanes values, int bits) {
  return {Pair(uint64x2_t(values.low) >> bits), Pair(uint64x2_t(values.high) >> bits)};
}
inline Pair larger(Pair a, Pair b) { return vbslq_s64(vcgtq_s64(a, b), a, b); }
inline Pair lesser(Pair a, Pair b) { return vbslq_s64(vcgtq_s64(a, b), b, a); }
inline Lanes larger(Lanes a, Lanes b) { return {larger(a.low, b.low), larger(a.high, b.high)}; }

inline unsigned lane_bits(uint64x2_t low, uint64x2_t high) {
  return vaddvq_u32(vuzp1q_u32(uint32x4_t(low), uint32x4_t(high)) & uint32x4_t{1, 2, 4, 8});
}
inline unsigned above(Lanes a, Lanes b) { return lane_bits(vcgtq_s64(a.low, b.low), vcgtq_s64(a.high, b.high)); }
inline unsigned equal(Lanes a, Lanes b) { return lane_bits(vceqq_s64(a.low, b.low), vceqq_s64(a.high, b.high)); }
inline unsigned at_least(const i64* scores, i64 least) { return above(repeated(least), load(scores)) ^ 0b1111; }
inline unsigned at_least(const double* scores, double least) {
  const float64x2_t limit = vdupq_n_f64(least);
  return lane_bits(vcgeq_f64(vld1q_f64(scores), limit), vcgeq_f64(vld1q_f64(scores + 2), limit));
}

inline Lanes reversed(Lanes values) {
  return {vextq_s64(values.high, values.high, 1), vextq_s64(values.low, values.low, 1)};
}
inline Lanes last_repeated(Lanes values) {
  const Pair last = vdupq_laneq_s64(values.high, 1);
  return {last, last};
}
inline Lanes preceded(Lanes earlier, Lanes values) {
  return {vextq_s64(earlier.high, values.low, 1), vextq_s64(values.low, values.high, 1)};
}

inline Lanes running_maximum(Lanes values) {
  const Pair low = larger(values.low, vdupq_laneq_s64(values.low, 0));
  const Pair high = larger(values.high, vdupq_laneq_s64(values.high, 0));
  return {low, larger(high, vdupq_laneq_s64(low, 1))};
}

inline Lanes least_keys(Lanes rising, Lanes falling) {
  const Lanes keys{lesser(rising.low, falling.low), lesser(rising.high, falling.high)};
  const Pair front = lesser(keys.low, keys.high), back = larger(keys.low, keys.high);
  const Pair firsts = vzip1q_s64(front, back), seconds = vzip2q_s64(front, back);
  const Pair even = lesser(firsts, seconds), odd = larger(firsts, seconds);
  return {vzip1q_s64(even, odd), vzip2q_s64(even, odd)};
}

// Table look-ups move bytes: lane k is the bytes 8k to 8k + 7.
inline uint8x16_t bytes_of_lanes(Pair keys) {
  constexpr uint8x16_t kLowestBytes{0, 0, 0, 0, 0, 0, 0, 0, 8, 8, 8, 8, 8, 8, 8, 8};
  constexpr uint8x16_t kOffsets{0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 2, 3, 4, 5, 6, 7};
  return vshlq_n_u8(vqtbl1q_u8(uint8x16_t(keys), kLowestBytes) & vdupq_n_u8(2 * kLanes - 1), 3) | kOffsets;
}

inline Lanes picked(Lanes low, Lanes high, Lanes keys) {
  const uint8x16x4_t table{
      {uint8x16_t(low.low), uint8x16_t(low.high), uint8x16_t(high.low), uint8x16_t(high.high)}};
  return {Pair(vqtbl4q_u8(table, bytes_of_lanes(keys.low))), Pair(vqtbl4q_u8(table, bytes_of_lanes(keys.high)))};
}

// For each set of lanes, the permutation of bytes that moves them to the front.
inline constexpr auto kPackings = [] {
  std::array<std::array<uint8_t, 8 * kLanes>, 1 << kLanes> packings{};
  for (size_t chosen = 0; chosen < packings.size(); ++chosen) {
    size_t filled = 0;
    for (size_t byte = 0; byte < 8 * kLanes; ++byte) {
      packings[chosen][filled] = byte;
      filled += chosen >> byte / 8 & 1;
    }
  }
  return packings;
}();

inline Lanes packed(unsigned chosen, Lanes values) {
  const uint8x16x2_t table{{uint8x16_t(values.low), uint8x16_t(values.high)}};
  const uint8_t* const sources = kPackings[chosen].data();
  return {Pair(vqtbl2q_u8(table, vld1q_u8(sources))), Pair(vqtbl2q_u8(table, vld1q_u8(sources + 16)))};
}

}  // namespace haversack::neon
