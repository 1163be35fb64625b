// Eight 64-bit lanes in an AVX-512 register. lanes_avx2.hpp says what each operation does.
#pragma once

#include <immintrin.h>

#include "support/dispatch.hpp"
#include "support/integers.hpp"

namespace haversack::avx512 {

using Lanes = __m512i;
constexpr size_t kLanes = 8;
constexpr __mmask8 kAll = 0xff;  // GCC warns of uninitialised values in the forms without a mask

HAVERSACK_AVX512 inline Lanes load(const void* from) { return _mm512_loadu_si512(from); }
HAVERSACK_AVX512 inline void store(void* to, Lanes values) { _mm512_storeu_si512(to, values); }
HAVERSACK_AVX512 inline Lanes repeated(i64 value) { return _mm512_set1_epi64(value); }
HAVERSACK_AVX512 inline Lanes lane_numbers() { return Lanes{0, 1, 2, 3, 4, 5, 6, 7}; }
HAVERSACK_AVX512 inline i64 first_lane(Lanes values) { return values[0]; }

HAVERSACK_AVX512 inline Lanes plus(Lanes a, Lanes b) { return _mm512_add_epi64(a, b); }
HAVERSACK_AVX512 inline Lanes bit_or(Lanes a, Lanes b) { return a | b; }
HAVERSACK_AVX512 inline Lanes shifted_up(Lanes a, int bits) { return _mm512_maskz_slli_epi64(kAll, a, bits); }
HAVERSACK_AVX512 inline Lanes shifted_down(Lanes a, int bits) { return _mm512_maskz_srli_epi64(kAll, a, bits); }
HAVERSACK_AVX512 inline Lanes larger(Lanes a, Lanes b) { return a > b ? a : b; }
HAVERSACK_AVX512 inline Lanes lesser(Lanes a, Lanes b) { return a < b ? a : b; }

HAVERSACK_AVX512 inline unsigned above(Lanes a, Lanes b) { return _mm512_cmpgt_epi64_mask(a, b); }
HAVERSACK_AVX512 inline unsigned equal(Lanes a, Lanes b) { return _mm512_cmpeq_epi64_mask(a, b); }
HAVERSACK_AVX512 inline unsigned at_least(const i64* scores, i64 least) {
  return _mm512_cmpge_epi64_mask(load(scores), repeated(least));
}
HAVERSACK_AVX512 inline unsigned at_least(const double* scores, double least) {
  return _mm512_cmp_pd_mask(_mm512_loadu_pd(scores), _mm512_set1_pd(least), _CMP_GE_OQ);
}

HAVERSACK_AVX512 inline Lanes permuted(Lanes values, Lanes sources) {
  return _mm512_maskz_permutexvar_epi64(kAll, sources, values);
}
HAVERSACK_AVX512 inline Lanes picked(Lanes low, Lanes high, Lanes keys) {
  return _mm512_permutex2var_epi64(low, keys, high);
}
HAVERSACK_AVX512 inline Lanes reversed(Lanes values) { return permuted(values, 7 - lane_numbers()); }
HAVERSACK_AVX512 inline Lanes last_repeated(Lanes values) { return permuted(values, repeated(7)); }
HAVERSACK_AVX512 inline Lanes preceded(Lanes earlier, Lanes values) {
  return picked(earlier, values, lane_numbers() + 7);
}
HAVERSACK_AVX512 inline Lanes packed(unsigned chosen, Lanes values) {
  return _mm512_maskz_compress_epi64(chosen, values);
}

HAVERSACK_AVX512 inline Lanes running_maximum(Lanes values) {
  values = larger(values, permuted(values, Lanes{0, 0, 1, 2, 3, 4, 5, 6}));
  values = larger(values, permuted(values, Lanes{0, 1, 0, 1, 2, 3, 4, 5}));
  return larger(values, permuted(values, Lanes{0, 1, 2, 3, 0, 1, 2, 3}));
}

// Puts in order each pair of lanes that are `distance` apart. `upper` marks the later lane of each pair.
HAVERSACK_AVX512 inline Lanes ordered_pairs(Lanes keys, int distance, __mmask8 upper) {
  const Lanes partners = permuted(keys, lane_numbers() ^ distance);
  return _mm512_mask_max_epi64(lesser(keys, partners), upper, keys, partners);
}

HAVERSACK_AVX512 inline Lanes least_keys(Lanes rising, Lanes falling) {
  Lanes keys = lesser(rising, falling);
  keys = ordered_pairs(keys, 4, 0b1111'0000);
  keys = ordered_pairs(keys, 2, 0b1100'1100);
  return ordered_pairs(keys, 1, 0b1010'1010);
}

}  // namespace haversack::avx512
