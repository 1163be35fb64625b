// A list of undominated (weight, profit) states, and the two linear passes over it: merge and compact.
#pragma once

#include <bit>

#include "knapsack/merge.hpp"
#include "support/buffer.hpp"
#include "support/dispatch.hpp"
#include "support/pulse.hpp"

#if defined(__x86_64__)
#include "support/lanes_avx2.hpp"
#include "support/lanes_avx512.hpp"
#define HAVERSACK_LANES avx2
#define HAVERSACK_TARGET HAVERSACK_AVX2
#include "knapsack/vector_passes.hpp"
#define HAVERSACK_LANES avx512
#define HAVERSACK_TARGET HAVERSACK_AVX512
#include "knapsack/vector_passes.hpp"
#elif defined(__aarch64__)
#include "support/lanes_neon.hpp"
#define HAVERSACK_LANES neon
#define HAVERSACK_TARGET
#include "knapsack/vector_passes.hpp"
#endif

namespace haversack {

// Of states whose profits differ only in blurred bits, a tagged list keeps the lightest. A list without tags
// is a relaxation: it keeps (least weight, greatest profit).
template <class T, bool kTagged>
class StateList : public States<T> {
 public:
  using States<T>::size, States<T>::weights, States<T>::profits, States<T>::tags;

  explicit StateList(Allowance& allowance) : numbers_(allowance), tag_store_(allowance) {}

  // Earlier contents are lost. Vector loops may touch a block before the start and two past the end.
  void make_room(size_t count) {
    reserve(count);
    charge(count);
  }

  // Only the empty selection.
  void start() {
    make_room(1);
    size = 1;
    weights[0] = 0;
    profits[0] = 0;
    if (kTagged) tags[0] = 0;
  }

  // How many states weigh at most `limit`.
  size_t count_within(T limit) const { return count_up_to<T>({weights, size}, limit); }

  // Merges in copies of the first `count` states that take an item, and so gain its `tag`. Copies of the
  // other states must be heavier than every state.
  void add(T weight, T profit, u64 tag, size_t count, Blur blur, StateList& spare, Pulse& pulse) {
    merge_copies(*this, count, weight, profit, tag, blur, spare, pulse);
  }

  // Merges in such copies of all the states of another list.
  void add(StateList& originals, T weight, T profit, u64 tag, StateList& spare, Pulse& pulse) {
    if (originals.size * kStatesPerSplice < size)
      return splice_copies(originals, weight, profit, tag, spare, pulse);
    merge_copies(originals, originals.size, weight, profit, tag, {}, spare, pulse);
  }

  // Keeps the states whose score is at least `least`. Scores must be readable a block past the end.
  template <class Score>
  void compact(const Score* scores, Score least) {
    size = write_chosen(*this, scores, least);
  }

  // Becomes what `compact` would leave of another list.
  template <class Score>
  void choose_from(const StateList& other, const Score* scores, Score least) {
    make_room(other.size);
    size = other.write_chosen(*this, scores, least);
  }

  void swap(StateList& other) {
    numbers_.swap(other.numbers_);
    tag_store_.swap(other.tag_store_);
    std::swap<States<T>>(*this, other);
  }

 private:
  static constexpr size_t kHugePageBytes = 2 << 20;
  static constexpr size_t kMergeOverhead = 16;    // work
  static constexpr size_t kStatesPerSplice = 10;  // a merge reads so many in the time that one copy is spliced in

  // The columns keep their places while the storage lasts, so each touches no more than its longest list did.
  void reserve(size_t count) {
    const size_t span = count + 4 * kBlock;
    weights = numbers_.reserve(2 * span) + kBlock;
    profits = weights + numbers_.room() / 2;
    if (kTagged) tags = tag_store_.reserve(span) + kBlock;
    size = 0;
  }

  void charge(size_t count) {
    const size_t touched = count + kHugePageBytes / sizeof(u64);
    numbers_.charge(std::min(2 * touched, numbers_.room()));
    tag_store_.charge(std::min(touched, tag_store_.room()));
  }

  void merge_copies(StateList& originals, size_t count, T weight, T profit, u64 tag, Blur blur, StateList& spare,
                    Pulse& pulse) {
    if (!count) return;
    spare.reserve(size + count);  // dominance often leaves half of it untouched
    Merge<T> merge{*this, originals, spare, count, weight, profit, tag, blur};
    const bool by_vectors = fits_keys(weight) && originals.fits_keys(weight);
    const InstructionSet set = by_vectors ? instruction_set.load() : InstructionSet::baseline;
    if (set != InstructionSet::baseline) {
      std::fill_n(weights + size, kBlock, kSentinel);
      std::fill_n(originals.weights + originals.size, kBlock, kSentinel);
    }
    for (size_t left = size + count; left > 0;) {
      const size_t steps = std::min(left, kStepsPerTick);
      spare.charge(merge.to.size + steps);
      advance(merge, steps, set);
      pulse.tick(steps + kMergeOverhead);
      left -= steps;
    }
    spare.size = merge.to.size;
    if (!kTagged) spare.profits[spare.size - 1] = merge.richest;
    swap(spare);
  }

  // The same list as a merge gives, sooner if the copies are few: the states between two of them move as a block.
  void splice_copies(const StateList& originals, T weight, T profit, u64 tag, StateList& spare, Pulse& pulse) {
    spare.make_room(size + originals.size);
    size_t unread = 0;
    for (size_t i = 0; i < originals.size; ++i) {
      const T own_weight = originals.weights[i] + weight, own_profit = originals.profits[i] + profit;
      const size_t within = count_within(own_weight);
      if (within && profits[within - 1] >= own_profit) continue;
      const size_t lighter = within - (within && weights[within - 1] == own_weight);
      spare.append(*this, unread, std::max(unread, lighter));
      spare.weights[spare.size] = own_weight;
      spare.profits[spare.size] = own_profit;
      spare.tags[spare.size] = originals.tags[i] | tag;
      ++spare.size;
      unread = std::max(unread, lighter);
      while (unread < size && profits[unread] <= own_profit) ++unread;
    }
    pulse.tick(originals.size * kStatesPerSplice / 2);
    if (!spare.size) return;
    spare.append(*this, unread, size);
    pulse.tick(size / 8);
    swap(spare);
  }

  void append(const StateList& other, size_t first, size_t last) {
    std::copy(other.weights + first, other.weights + last, weights + size);
    std::copy(other.profits + first, other.profits + last, profits + size);
    std::copy(other.tags + first, other.tags + last, tags + size);
    size += last - first;
  }

  bool fits_keys(T weight) const {
    return sizeof(T) == 8 && size && std::max({-weights[0], weights[size - 1], weight, -weight}) < kKeyReach;
  }

  static void advance(Merge<T>& merge, size_t steps, [[maybe_unused]] InstructionSet set) {
    if constexpr (sizeof(T) == 8) {
#if defined(__x86_64__)
      if (set == InstructionSet::avx512) return avx512::merge_by_vectors<kTagged>(merge, steps);
      if (set == InstructionSet::avx2) return avx2::merge_by_vectors<kTagged>(merge, steps);
#elif defined(__aarch64__)
      if (set == InstructionSet::neon) return neon::merge_by_vectors<kTagged>(merge, steps);
#endif
    }
    merge_one_by_one<kTagged>(merge, steps);
  }

  template <class Score>
  size_t write_chosen(const States<T> to, const Score* scores, Score least) const {
    if constexpr (sizeof(T) == 8) {
#if defined(__x86_64__)
      if (instruction_set == InstructionSet::avx512)
        return avx512::compact_by_vectors<kTagged>(*this, to, scores, least);
      if (instruction_set == InstructionSet::avx2)
        return avx2::compact_by_vectors<kTagged>(*this, to, scores, least);
#elif defined(__aarch64__)
      if (instruction_set == InstructionSet::neon)
        return neon::compact_by_vectors<kTagged>(*this, to, scores, least);
#endif
    }
    const States<T> own = *this;  // in registers
    size_t kept = 0;
    for (size_t i = 0; i < own.size; ++i) {
      to.weights[kept] = own.weights[i];
      to.profits[kept] = own.profits[i];
      if (kTagged) to.tags[kept] = own.tags[i];
      kept += scores[i] >= least;
    }
    return kept;
  }

  Buffer<T> numbers_;
  Buffer<u64> tag_store_;
};

}  // namespace haversack
