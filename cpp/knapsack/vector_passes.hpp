// The two passes over a list of states, a vector at a time. O(states).
//
// state_list.hpp includes this file once for each instruction set, with HAVERSACK_LANES naming the namespace of
// its operations (see support/lanes_avx2.hpp) and HAVERSACK_TARGET the attribute that allows them.

namespace haversack::HAVERSACK_LANES {

// As `merge_one_by_one`. A block of sentinels must follow the weights of both lists.
template <bool kTagged>
HAVERSACK_TARGET void merge_by_vectors(Merge<i64>& progress, size_t steps) {
  const States<i64> from = progress.from, originals = progress.originals;
  States<i64> to = progress.to;
  const Blur blur = progress.blur;
  const Lanes old_offsets = plus(lane_numbers(), repeated(kKeyOffset << kSourceBits));
  const Lanes copy_offsets = plus(old_offsets, repeated((progress.item_weight << kSourceBits) + kLanes));
  const Lanes item_profit = repeated(progress.item_profit), item_tag = repeated(progress.item_tag);
  size_t old = progress.old, copy = progress.copy, taken = 0;
  Lanes richest = repeated(progress.richest), running = richest, last_weights = repeated(progress.last_weight);
  Lanes blurred = repeated(blur.mask<i64>(0));
  unsigned last_fresh = progress.last_fresh;
  // Where a vector's profits and tags go is known last of all, and some processors hold back every load until
  // the stores before it have addresses. So these wait until the next vector has been read.
  Lanes waiting_profits = richest, waiting_tags = richest;
  size_t waiting_at = to.size;

  for (; steps > 0; steps -= taken) {
    taken = std::min(steps, kLanes);
    if (blur.precision < 64 && (old + copy) % kBlock == 0) blurred = repeated(blur.mask(first_lane(richest)));

    // The next states, in order. Setting the copies against the old states in reverse finds the lightest half.
    const Lanes old_keys = plus(shifted_up(load(from.weights + old), kSourceBits), old_offsets);
    const Lanes copy_keys = reversed(plus(shifted_up(load(originals.weights + copy), kSourceBits), copy_offsets));
    const size_t copied = std::popcount(above(old_keys, copy_keys));
    const Lanes keys = least_keys(old_keys, copy_keys);
    const Lanes weights = plus(shifted_down(keys, kSourceBits), repeated(-kKeyOffset));
    const Lanes profits = picked(load(from.profits + old), plus(load(originals.profits + copy), item_profit), keys);

    // Which of them are fresh, and which of those replace the one before.
    running = larger(running_maximum(profits), richest);
    const Lanes richest_before = preceded(richest, running);
    const unsigned fresh = above(profits, bit_or(richest_before, blurred)) & ((1u << taken) - 1);
    const unsigned replaces = fresh & (fresh << 1 | last_fresh) & equal(weights, preceded(last_weights, weights));
    const unsigned added = fresh & ~replaces;

    store(to.weights + to.size, packed(added, weights));
    if constexpr (kTagged) {
      const Lanes tags = picked(load(from.tags + old), bit_or(load(originals.tags + copy), item_tag), keys);
      const unsigned surviving = fresh & ~(replaces >> 1);
      store(to.profits + waiting_at, waiting_profits);
      store(to.tags + waiting_at, waiting_tags);
      waiting_profits = packed(surviving, profits);
      waiting_tags = packed(surviving, tags);
      waiting_at = to.size - (replaces & 1);  // the first lane may replace the last state written
    } else {
      store(to.profits + to.size - 1, packed(added, richest_before));
    }
    to.size += std::popcount(added);
    copy += copied;
    old += kLanes - copied;
    richest = last_repeated(running);
    last_weights = weights;
    last_fresh = fresh >> (kLanes - 1);
  }

  if constexpr (kTagged) {
    store(to.profits + waiting_at, waiting_profits);
    store(to.tags + waiting_at, waiting_tags);
  }
  i64 lanes[kLanes];
  store(lanes, running);
  progress.richest = lanes[taken - 1];
  progress.last_weight = first_lane(last_repeated(last_weights));
  progress.last_fresh = last_fresh;
  progress.to.size = to.size;
  progress.old = old;
  progress.copy = copy;
}

// Writes the states whose score is at least `least` to the front of `to`, which may be the same list, and returns
// how many they are.
template <bool kTagged, class Score>
HAVERSACK_TARGET size_t compact_by_vectors(const States<i64> states, const States<i64> to, const Score* scores,
                                           Score least) {
  size_t kept = 0;
  for (size_t first = 0; first < states.size; first += kLanes) {
    const unsigned real = (1u << std::min(states.size - first, kLanes)) - 1;
    const unsigned chosen = at_least(scores + first, least) & real;
    const bool in_place = to.weights + kept == states.weights + first && chosen == (1u << kLanes) - 1;
    if (chosen && !in_place) {
      store(to.weights + kept, packed(chosen, load(states.weights + first)));
      store(to.profits + kept, packed(chosen, load(states.profits + first)));
      if (kTagged) store(to.tags + kept, packed(chosen, load(states.tags + first)));
    }
    kept += std::popcount(chosen);
  }
  return kept;
}

}  // namespace haversack::HAVERSACK_LANES

#undef HAVERSACK_LANES
#undef HAVERSACK_TARGET
