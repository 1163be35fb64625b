// Lowering the largest sum of a split by swapping values. O(m log n) a swap, between parts of m values.
#pragma once

#include <bit>
#include <numeric>
#include <random>
#include <vector>

#include "support/pulse.hpp"

namespace haversack {

// Node 1 is the root, and node i holds the lesser of nodes 2i and 2i + 1.
template <class T>
struct MinTree {
  size_t leaves;
  std::vector<T> nodes;

  MinTree(size_t size, T initial) : leaves(std::bit_ceil(size)), nodes(2 * leaves, initial) {}

  void set(size_t leaf, T key) {
    for (size_t node = leaves + leaf; node > 0 && nodes[node] != key; node /= 2) {
      nodes[node] = key;
      key = std::min(key, nodes[node ^ 1]);
    }
  }

  size_t least() const {
    size_t node = 1;
    while (node < leaves) node = 2 * node + (nodes[2 * node] != nodes[node]);
    return node - leaves;
  }
};

// A tabu search. Each step swaps a value of the heaviest part for a smaller one of any other part, so that the
// larger of the two new sums is least. Values come largest first. Those from `first_blank` on are blanks, of which
// a part may not take a second.
template <class T>
class SwapSearch {
 public:
  SwapSearch(std::span<const T> values, size_t parts, size_t first_blank, std::span<i64> owners, Pulse& pulse)
      : values_(values),
        first_blank_(first_blank),
        owners_(owners),
        pulse_(pulse),
        members_(parts),
        sums_(parts),
        total_(std::accumulate(values.begin(), values.end(), T(0))),
        rests_(values.size(), total_),
        negated_sums_(parts, 1) {
    for (size_t i = 0; i < values.size(); ++i) {
      members_[owners[i]].push_back(i);
      sums_[owners[i]] += values[i];
      pulse.tick(4);
    }
    for (size_t part = 0; part < parts; ++part) publish(part);
  }

  // Ends at a largest sum of `enough`, after `work` steps, or rather than make more than `climbs` swaps that do not
  // help. Leaves the last of the best splits in `owners`.
  void run(T enough, size_t climbs, size_t work, uint32_t seed) {
    std::minstd_rand random(seed);
    std::vector<size_t> held_until(values_.size());     // a value that a climb moved may not be given up again yet
    std::vector<std::pair<size_t, size_t>> since_best;  // the swaps to undo
    T best = -negated_sums_.nodes[1];
    for (size_t step = 0; best > enough && pulse_.steps() < work; ++step) {
      const size_t part = negated_sums_.least();
      Swap swap{0, 0, total_};
      size_t end = values_.size();
      for (const size_t own : members_[part]) {
        rests_.set(own, total_);
        if (own >= first_blank_) end = first_blank_;
      }
      for (const size_t own : members_[part])
        if (held_until[own] <= step) improve(swap, own, sums_[part] - values_[own], end, 1, rests_.leaves);
      if (swap.peak >= sums_[part]) {
        if (climbs == 0) break;
        --climbs;
        // The gentlest climbs only ever shuffle small values, so now and then a large one has to go.
        if (random() % kClimbsPerKick == 0) {
          const size_t own = drawn_by_weight(part, random() % kTickets);
          Swap kick{0, 0, total_};
          improve(kick, own, sums_[part] - values_[own], end, 1, rests_.leaves);
          if (kick.peak < total_) swap = kick;
        }
        if (swap.peak == total_) continue;  // every value is held, or has nothing smaller to be swapped for
        held_until[swap.given] = step + 2 + random() % kTenures;
      }
      exchange(swap.given, swap.taken);
      since_best.emplace_back(swap.given, swap.taken);
      if (-negated_sums_.nodes[1] <= best) {
        best = -negated_sums_.nodes[1];
        since_best.clear();
      }
    }
    for (auto swap = since_best.rbegin(); swap != since_best.rend(); ++swap)
      std::swap(owners_[swap->first], owners_[swap->second]);
  }

 private:
  static constexpr size_t kTenures = 8;  // how many lengths of a hold there are; a fixed one would let cycles form
  static constexpr size_t kClimbsPerKick = 8, kTickets = 1024;

  struct Swap {
    size_t given, taken;
    T peak;  // the larger of the two new sums
  };

  // Looks under a node that spans `width` values for a better one to take in place of `given`, whose part keeps
  // `kept`. None there does better than the node's smallest value and its least rest would together.
  void improve(Swap& swap, size_t given, T kept, size_t end, size_t node, size_t width) {
    pulse_.tick(1);
    const size_t first = node * width - rests_.leaves;
    if (first >= end || rests_.nodes[node] >= swap.peak - values_[given]) return;
    const T smallest = values_[std::min(first + width, end) - 1];
    if (smallest >= values_[given] || kept + smallest >= swap.peak) return;
    if (width == 1) {
      swap = {given, first, std::max(kept + smallest, rests_.nodes[node] + values_[given])};
      return;
    }
    // Start with the half in which the two new sums cross.
    const size_t middle = std::min(first + width / 2, end) - 1;
    const bool smaller_first = kept - values_[given] + values_[middle] > rests_.nodes[2 * node + 1];
    improve(swap, given, kept, end, 2 * node + smaller_first, width / 2);
    improve(swap, given, kept, end, 2 * node + !smaller_first, width / 2);
  }

  size_t drawn_by_weight(size_t part, size_t ticket) const {
    T before = sums_[part] / T(kTickets) * T(ticket);
    for (const size_t own : members_[part]) {
      if (before < values_[own]) return own;
      before -= values_[own];
    }
    return members_[part].back();
  }

  void exchange(size_t given, size_t taken) {
    const size_t heavy = owners_[given], light = owners_[taken];
    *std::ranges::find(members_[heavy], given) = taken;
    *std::ranges::find(members_[light], taken) = given;
    sums_[heavy] -= values_[given] - values_[taken];
    sums_[light] += values_[given] - values_[taken];
    std::swap(owners_[given], owners_[taken]);
    publish(heavy);
    publish(light);
  }

  void publish(size_t part) {
    for (const size_t own : members_[part]) rests_.set(own, sums_[part] - values_[own]);
    negated_sums_.set(part, -sums_[part]);
    pulse_.tick(16 + 6 * members_[part].size());
  }

  std::span<const T> values_;
  size_t first_blank_;
  std::span<i64> owners_;
  Pulse& pulse_;
  std::vector<std::vector<size_t>> members_;
  std::vector<T> sums_;
  T total_;           // stands for infinity
  MinTree<T> rests_;  // for each value, its part's sum without it
  MinTree<T> negated_sums_;
};

}  // namespace haversack
