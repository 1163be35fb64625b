// A list of undominated (weight, profit) states, and the two linear passes over it: merge and compact.
#pragma once

#include <bit>

#include "buffer.hpp"
#include "dispatch.hpp"
#include "pulse.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace haversack {

#ifdef __x86_64__
using Lanes = Vector<i64, 64>;

// The lanes that the indices name, of one vector or of two side by side.
HAVERSACK_AVX512 inline Lanes pick(Lanes values, Lanes indices) {
  return Lanes(_mm512_maskz_permutexvar_epi64(0xff, __m512i(indices), __m512i(values)));
}
HAVERSACK_AVX512 inline Lanes pick(Lanes low, Lanes high, Lanes indices) {
  return Lanes(_mm512_permutex2var_epi64(__m512i(low), __m512i(indices), __m512i(high)));
}
#endif

// Which low bits of profit to ignore: a fixed number, or all but the leading `precision` if that is more.
struct Blur {
  int bits = 0, precision = 127;

  template <class T>
  T mask(T profit) const {
    return (T{1} << std::max(bits, profit > 0 ? bit_length(profit) - precision : 0)) - 1;
  }
};

// Weights and profits both ascend strictly. Of states whose profits differ only in blurred bits, a tagged
// list keeps the lightest. A list without tags is a relaxation: it keeps (least weight, greatest profit).
template <class T, bool kTagged>
class StateList {
 public:
  size_t size = 0;
  T *weights = nullptr, *profits = nullptr;
  u64* tags = nullptr;

  explicit StateList(Allowance& allowance) : numbers_(allowance), tag_store_(allowance) {}

  // Earlier contents are lost. Vector loops may touch a block before the start and two past the end.
  void make_room(size_t count) {
    const size_t span = count + 4 * kBlock;
    weights = numbers_.make_room(2 * span) + kBlock, profits = weights + span;
    if (kTagged) tags = tag_store_.make_room(span) + kBlock;
    size = 0;
  }

  void start() {
    make_room(1);
    weights[0] = profits[0] = 0, size = 1;
    if (kTagged) tags[0] = 0;
  }

  // How many states weigh at most `limit`.
  size_t count_within(T limit) const {
    size_t low = 0;
    for (size_t left = size; left > 1; left -= left / 2) low += weights[low + left / 2] <= limit ? left / 2 : 0;
    return low + (size && weights[low] <= limit);
  }

  // Merges in copies of the first `count` states, shifted by (dw, dp) and tagged with `bit`. Copies of the
  // other states must be heavier than every state.
  void add(T dw, T dp, u64 bit, size_t count, Blur blur, StateList& spare, Pulse& pulse) {
    if (!count) return;
    spare.make_room(size + count);
    Merge merge{*this, spare, dw, dp, bit, count, blur};
    bool wide_vectors = false;
#ifdef __x86_64__
    if constexpr (sizeof(T) == 8) {
      const T reach = std::max(-weights[0], weights[size - 1]);
      wide_vectors = instruction_set == InstructionSet::avx512 && std::max({reach, dw, -dw}) < kSentinel / 4;
      if (wide_vectors) std::fill_n(weights + size, kBlock, kSentinel);
    }
#endif
    for (size_t left = size + count, part; left; left -= part) {
      part = std::min<size_t>(left, 1 << 16);
      wide_vectors ? merge.by_vectors(part) : merge.one_by_one(part);
      pulse.tick(part + 16);
    }
    spare.size = merge.out;
    if (!kTagged) spare.profits[merge.out - 1] = merge.richest;
    swap(spare);
  }

  // Keeps the states whose score is at least `least`. Scores must be readable a block past the end.
  template <class Score>
  void compact(const Score* scores, Score least) {
#ifdef __x86_64__
    if constexpr (sizeof(T) == 8)
      if (instruction_set == InstructionSet::avx512) return compact_by_vectors(scores, least);
#endif
    size_t kept = 0;
    for (size_t i = 0, end = size; i < end; kept += scores[i++] >= least) {
      weights[kept] = weights[i], profits[kept] = profits[i];
      if (kTagged) tags[kept] = tags[i];
    }
    size = kept;
  }

  void swap(StateList& other) {
    numbers_.swap(other.numbers_), tag_store_.swap(other.tag_store_), std::swap(size, other.size);
    std::swap(weights, other.weights), std::swap(profits, other.profits), std::swap(tags, other.tags);
  }

  static constexpr size_t kBlock = 8;

 private:
  static constexpr i64 kSentinel = i64{1} << 58;  // leaves four bits of a key to say where it came from

  // Both forms read the merged order a block at a time, and give the same list.
  struct Merge {
    const StateList& from;
    StateList& to;
    const T dw, dp;
    const u64 bit;
    const size_t count;
    const Blur blur;
    size_t old = 0, copy = 0, out = 0;
    T richest = -kLargest<T>, last_weight = 0;
    bool last_fresh = false;

    void one_by_one(size_t steps) {
      Merge m = *this;  // in registers
      const T *const weights = from.weights, *const profits = from.profits;
      T *const out_weights = to.weights, *const out_profits = to.profits;
      const size_t size = from.size;
      for (T mask = 0; steps--;) {
        if ((m.old + m.copy) % kBlock == 0) mask = blur.mask(m.richest);
        const bool shifted = m.old == size || (m.copy < count && weights[m.copy] + dw < weights[m.old]);
        const size_t source = shifted ? m.copy : m.old;
        const T weight = weights[source] + (dw & -T(shifted)), profit = profits[source] + (dp & -T(shifted));
        const bool fresh = profit > (m.richest | mask), replaces = fresh & m.last_fresh & (weight == m.last_weight);
        if (!kTagged) out_profits[m.out - 1] = m.richest;
        m.out -= replaces;
        out_weights[m.out] = weight;
        if (kTagged) out_profits[m.out] = profit, to.tags[m.out] = from.tags[source] | (bit & -u64(shifted));
        m.out += fresh, m.copy += shifted, m.old += !shifted;
        m.richest = std::max(m.richest, profit), m.last_weight = weight, m.last_fresh = fresh;
      }
      old = m.old, copy = m.copy, out = m.out;
      richest = m.richest, last_weight = m.last_weight, last_fresh = m.last_fresh;
    }

#ifdef __x86_64__
    // The lesser of eight states and eight reversed copies, lane by lane, are the next eight in bitonic order.
    HAVERSACK_AVX512 void by_vectors(size_t steps) {
      if constexpr (sizeof(T) == 8) {
        using V = Lanes;
        using M = __m512i;
        const V lanes{0, 1, 2, 3, 4, 5, 6, 7}, copy_keys = lanes + (8 + 16 * dw);
        const i64 *const weights = from.weights, *const profits = from.profits, *const tags = (i64*)from.tags;
        i64 *const out_weights = to.weights, *const out_profits = to.profits, *const out_tags = (i64*)to.tags;
        const i64 gain = dp, tag_bit = bit;
        const Blur own_blur = blur;
        V carried = V{} + richest, earlier_weights = V{} + last_weight, mask = V{} + own_blur.mask<i64>(0);
        size_t i = old, j = copy, k = out;
        unsigned was_fresh = last_fresh;
        for (size_t taken; steps; steps -= taken) {
          taken = std::min(steps, kBlock);
          const V a = *(V*)(weights + i) * 16 + lanes, b = pick(*(V*)(weights + j) * 16 + copy_keys, 7 - lanes);
          const size_t copies = std::popcount(unsigned{_mm512_cmplt_epi64_mask(M(b), M(a))});
          V keys = a < b ? a : b;
          for (const auto& [distance, upper] : {std::pair{4, 0xf0}, {2, 0xcc}, {1, 0xaa}}) {
            const V other = pick(keys, lanes ^ distance), least = keys < other ? keys : other;
            keys = V(_mm512_mask_max_epi64(M(least), upper, M(keys), M(other)));
          }
          const V weight = keys >> 4;
          const V profit = pick(V(*(V*)(profits + i)), *(V*)(profits + j) + gain, keys);
          const __mmask8 real = (1u << taken) - 1;
          V most = V(_mm512_mask_max_epi64(M(carried), real, M(profit), M(carried)));
          for (const V back : {V{0, 0, 1, 2, 3, 4, 5, 6}, V{0, 1, 0, 1, 2, 3, 4, 5}, V{0, 1, 2, 3, 0, 1, 2, 3}}) {
            const V other = pick(most, back);
            most = most > other ? most : other;
          }
          if (own_blur.precision < 64) mask = V{} + own_blur.mask(carried[0]);
          const V before = pick(carried, most, lanes + 7);
          const unsigned fresh = _mm512_mask_cmpgt_epi64_mask(real, M(profit), M(before | mask));
          const unsigned tied = _mm512_cmpeq_epi64_mask(M(weight), M(pick(earlier_weights, weight, lanes + 7)));
          const unsigned replaces = fresh & tied & (fresh << 1 | was_fresh), first = fresh & ~replaces;
          _mm512_storeu_si512(out_weights + k, _mm512_maskz_compress_epi64(first, M(weight)));
          if constexpr (kTagged) {
            const V tag = pick(V(*(V*)(tags + i)), *(V*)(tags + j) | tag_bit, keys);
            const unsigned last = fresh & ~(replaces >> 1);
            _mm512_storeu_si512(out_profits + k - (replaces & 1), _mm512_maskz_compress_epi64(last, M(profit)));
            _mm512_storeu_si512(out_tags + k - (replaces & 1), _mm512_maskz_compress_epi64(last, M(tag)));
          } else {
            _mm512_storeu_si512(out_profits + k - 1, _mm512_maskz_compress_epi64(first, M(before)));
          }
          k += std::popcount(first), j += copies, i += kBlock - copies;
          carried = pick(most, V{} + 7), earlier_weights = weight, was_fresh = fresh >> 7;
        }
        old = i, copy = j, out = k, richest = carried[0], last_weight = earlier_weights[7], last_fresh = was_fresh;
      }
    }
#else
    void by_vectors(size_t) {}
#endif
  };

#ifdef __x86_64__
  template <class Score>
  HAVERSACK_AVX512 void compact_by_vectors(const Score* scores, Score least) {
    void* const columns[] = {weights, profits, tags};
    size_t kept = 0;
    for (size_t i = 0, end = size; i < end; i += kBlock) {
      unsigned mask = (1u << std::min(end - i, kBlock)) - 1;
      if constexpr (std::is_floating_point_v<Score>) {
        mask &= _mm512_cmp_pd_mask(_mm512_loadu_pd(scores + i), _mm512_set1_pd(least), _CMP_GE_OQ);
      } else {
        mask &= _mm512_cmpge_epi64_mask(_mm512_loadu_si512(scores + i), _mm512_set1_epi64(least));
      }
      if (mask == 0xff && kept == i) {
        kept += kBlock;
        continue;
      }
      for (int column = 0; column < 2 + kTagged; ++column) {
        i64* const values = static_cast<i64*>(columns[column]);
        _mm512_storeu_si512(values + kept, _mm512_maskz_compress_epi64(mask, _mm512_loadu_si512(values + i)));
      }
      kept += std::popcount(mask);
    }
    size = kept;
  }
#endif

  Buffer<T> numbers_;
  Buffer<u64> tag_store_;
};

}  // namespace haversack
