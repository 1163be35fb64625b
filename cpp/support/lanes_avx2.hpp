// Four 64-bit lanes in an AVX2 register. lanes_avx512.hpp and lanes_neon.hpp have the same operations.
//
// A comparison returns one bit for each lane, the first lane's lowest.
#pragma once

#include <immintrin.h>

#include <array>

#include "support/dispatch.hpp"
#include "support/integers.hpp"

namespace haversack::avx2 {

using Lanes = __m256i;
constexpr size_t kLanes = 4;

HAVERSACK_AVX2 inline Lanes load(const void* from) { return _mm256_loadu_si256(static_cast<const Lanes*>(from)); }
HAVERSACK_AVX2 inline void store(void* to, Lanes values) { _mm256_storeu_si256(static_cast<Lanes*>(to), values); }
HAVERSACK_AVX2 inline Lanes repeated(i64 value) { return _mm256_set1_epi64x(value); }
HAVERSACK_AVX2 inline Lanes lane_numbers() { return _mm256_setr_epi64x(0, 1, 2, 3); }
HAVERSACK_AVX2 inline i64 first_lane(Lanes values) { return values[0]; }

HAVERSACK_AVX2 inline Lanes plus(Lanes a, Lanes b) { return _mm256_add_epi64(a, b); }
HAVERSACK_AVX2 inline Lanes bit_or(Lanes a, Lanes b) { return _mm256_or_si256(a, b); }
HAVERSACK_AVX2 inline Lanes shifted_up(Lanes values, int bits) { return _mm256_slli_epi64(values, bits); }
// Fills with zeros.
HAVERSACK_AVX2 inline Lanes shifted_down(Lanes values, int bits) { return _mm256_srli_epi64(values, bits); }

// Each lane from `yes` if the top bit of `where` is set there, and otherwise from `no`.
HAVERSACK_AVX2 inline Lanes blend(Lanes where, Lanes yes, Lanes no) {
  return Lanes(_mm256_blendv_pd(__m256d(no), __m256d(yes), __m256d(where)));
}
HAVERSACK_AVX2 inline Lanes larger(Lanes a, Lanes b) { return blend(_mm256_cmpgt_epi64(a, b), a, b); }

HAVERSACK_AVX2 inline unsigned above(Lanes a, Lanes b) {
  return _mm256_movemask_pd(__m256d(_mm256_cmpgt_epi64(a, b)));
}
HAVERSACK_AVX2 inline unsigned equal(Lanes a, Lanes b) {
  return _mm256_movemask_pd(__m256d(_mm256_cmpeq_epi64(a, b)));
}
HAVERSACK_AVX2 inline unsigned at_least(const i64* scores, i64 least) {
  return above(repeated(least), load(scores)) ^ 0b1111;
}
HAVERSACK_AVX2 inline unsigned at_least(const double* scores, double least) {
  return _mm256_movemask_pd(_mm256_cmp_pd(_mm256_loadu_pd(scores), _mm256_set1_pd(least), _CMP_GE_OQ));
}

HAVERSACK_AVX2 inline Lanes reversed(Lanes values) { return _mm256_permute4x64_epi64(values, 0b00'01'10'11); }
HAVERSACK_AVX2 inline Lanes last_repeated(Lanes values) { return _mm256_permute4x64_epi64(values, 0b11'11'11'11); }

// The last lane of `earlier`, then all but the last of `values`.
HAVERSACK_AVX2 inline Lanes preceded(Lanes earlier, Lanes values) {
  return _mm256_alignr_epi8(values, _mm256_permute2x128_si256(earlier, values, 0x21), 8);
}

// In each lane, the largest value up to there.
HAVERSACK_AVX2 inline Lanes running_maximum(Lanes values) {
  values = larger(values, _mm256_unpacklo_epi64(values, values));
  return larger(values, _mm256_permute4x64_epi64(values, 0b01'01'01'00));
}

// The lesser of two keys in each lane, sorted. `rising` ascends and `falling` descends, so those are bitonic.
// AVX2 has no 64-bit minimum, but keys are the bits of positive doubles, which have the same order.
HAVERSACK_AVX2 inline Lanes least_keys(Lanes rising, Lanes falling) {
  __m256d keys = _mm256_min_pd(__m256d(rising), __m256d(falling));
  __m256d partners = _mm256_permute2f128_pd(keys, keys, 1);
  keys = _mm256_blend_pd(_mm256_min_pd(keys, partners), _mm256_max_pd(keys, partners), 0b1100);
  partners = _mm256_permute_pd(keys, 0b0101);
  return Lanes(_mm256_blend_pd(_mm256_min_pd(keys, partners), _mm256_max_pd(keys, partners), 0b1010));
}

// The lanes of `low` and `high`, side by side, that the lowest bits of the keys name.
HAVERSACK_AVX2 inline Lanes picked(Lanes low, Lanes high, Lanes keys) {
  // The permutation moves 32-bit halves: lane k is the halves 2k and 2k + 1.
  const Lanes doubled = _mm256_shuffle_epi32(plus(keys, keys), 0b10'10'00'00);
  const Lanes halves = bit_or(doubled, repeated(i64{1} << 32));
  return blend(shifted_up(keys, 61), _mm256_permutevar8x32_epi32(high, halves),
               _mm256_permutevar8x32_epi32(low, halves));
}

// For each set of lanes, the permutation of halves that moves them to the front.
inline constexpr auto kPackings = [] {
  std::array<std::array<int, 2 * kLanes>, 1 << kLanes> packings{};
  for (size_t chosen = 0; chosen < packings.size(); ++chosen) {
    size_t filled = 0;
    for (size_t half = 0; half < 2 * kLanes; ++half) {
      packings[chosen][filled] = half;
      filled += chosen >> half / 2 & 1;
    }
  }
  return packings;
}();

// The chosen lanes, moved to the front. The rest are arbitrary.
HAVERSACK_AVX2 inline Lanes packed(unsigned chosen, Lanes values) {
  return _mm256_permutevar8x32_epi32(values, load(&kPackings[chosen]));
}

}  // namespace haversack::avx2
