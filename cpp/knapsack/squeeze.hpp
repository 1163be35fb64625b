// The passes of the two-sided squeeze: each prunes with the layers that the opposite direction stored.
#pragma once

#include <map>
#include <vector>

#include "knapsack/efficiency.hpp"
#include "knapsack/state_list.hpp"
#include "knapsack/trail.hpp"

namespace haversack {

// Items come lightest first. The layer at a cut bounds, by capacity, what the items on one side of it add
// to any selection worth more than the goal. Goals must not fall from one pass to the next.
template <class T>
class Squeeze {
 public:
  Allowance allowance;

  Squeeze(std::span<const T> profits, std::span<const T> weights, std::span<const i64> by_efficiency, T capacity)
      : profits_(profits), weights_(weights), by_efficiency_(by_efficiency), capacity_(capacity) {}

  // Blurs profits to keep about `width` states, and stores a layer at every `stride`-th cut. Returns a value
  // that no selection exceeds, unless it is at most `goal`.
  T relax(bool heavy_first, T goal, size_t width, size_t stride, Pulse& pulse) {
    StateList<T, false> states(allowance), spare(allowance);
    states.start();
    layers_[heavy_first].clear();
    T bound = kLargest<T>;
    Blur blur;
    bool blurred = false;
    for (size_t done = 1; done <= size(); ++done) {
      const size_t item = heavy_first ? size() - done : done - 1, cut = item + !heavy_first;
      states.add(weights_[item], profits_[item], 0, states.count_within(capacity_ - weights_[item]), blur, spare,
                 pulse);
      if (cut % stride == 0 || done == size()) {
        if (blurred) cap_by_relaxation(states, heavy_first, cut, pulse);
        const T* const bounds = bound_each(states, heavy_first, cut, cut, pulse);
        const T highest = keep_above(states, bounds, goal);
        bound = std::min(bound, std::max(goal, highest));
        if (!states.size) break;
        store_layer(states, heavy_first, cut);
      }
      if (states.size > width) {
        blur.bits = std::max(blur.bits, bits_to_blur(states, width));
        blurred = true;
      }
      if (2 * states.size < width && blur.bits) --blur.bits;
    }
    return bound;
  }

  // Goes heavy first and keeps the `width` states with the best bounds. Returns the best value above `known`
  // with its items, or `known`. `exact` says whether no state with a bound above the goal was dropped.
  T restrict(T known, T slack, size_t width, size_t stride, std::vector<i64>& items, bool& exact, Pulse& pulse) {
    StateList<T, true> states(allowance), spare(allowance);
    Trail trail(allowance);
    Trail::Mark best;
    states.start();
    exact = true;
    for (size_t done = 1; done <= size() && states.size; ++done) {
      const size_t cut = size() - done;
      const u64 bit = trail.open(1, states.size, [&](size_t i) -> u64& { return states.tags[i]; });
      states.add(weights_[cut], profits_[cut], bit, states.count_within(capacity_ - weights_[cut]), {}, spare,
                 pulse);
      const size_t top = states.size - 1;
      if (states.profits[top] > known) {
        known = states.profits[top];
        best = trail.mark(states.tags[top]);
      }
      if (cut % stride && states.size <= kUncheckedWidths * width) continue;
      // Between layers, the next one is only a guide.
      exact &= cut % stride == 0 || !layers_[0].contains(cut - cut % stride);
      T* const bounds = bound_each(states, true, cut, cut - cut % stride, pulse);
      T goal = known + std::min(slack, kLargest<T> - known);
      if (size_t(std::count_if(bounds, bounds + states.size, [=](T each) { return each > goal; })) > width) {
        goal = std::max(goal, favour_best(bounds, states.size, width));
        exact = false;
      }
      keep_above(states, bounds, goal);
    }
    trail.trace(best, [&](size_t step, u64) { items.push_back(size() - 1 - step); });
    return known;
  }

  // The layer for the items lighter than a cut, or null. Its weights are followed by a sentinel and its profits.
  const Buffer<T>* light_layer(size_t cut) const {
    const auto found = layers_[0].find(cut);
    return found == layers_[0].end() ? nullptr : &found->second;
  }

 private:
  static constexpr size_t kUncheckedWidths = 8;  // between layers, a restricted list may grow to this many widths
  static constexpr size_t kBlurSample = 64, kBoundSample = 128;  // states
  static constexpr size_t kLongJump = 8;                         // steps of a layer
  static constexpr size_t kVectorisedFrom = 8;                   // states

  size_t size() const { return profits_.size(); }

  void store_layer(const StateList<T, false>& states, bool heavy_first, size_t cut) {
    Buffer<T>& layer = layers_[heavy_first].try_emplace(cut, allowance).first->second;
    layer.allocate(2 * states.size + 1);
    layer.size = states.size;
    std::copy_n(states.weights, states.size, layer.begin());
    layer[states.size] = kLargest<T>;
    std::copy_n(states.profits, states.size, layer.end() + 1);
  }

  // Returns the greatest bound.
  template <class List>
  T keep_above(List& states, const T* bounds, T goal) {
    const T highest = vectorised([=, count = states.size](auto) {
      T most = -1;
      for (size_t i = 0; i < count; ++i) most = std::max(most, bounds[i]);
      return most;
    });
    if (highest > goal)
      states.compact(bounds, goal + 1);
    else
      states.size = 0;
    return highest;
  }

  // How many low bits of profit to blur so that about `width` states are left. From a sample.
  static int bits_to_blur(const StateList<T, false>& states, size_t width) {
    size_t told_apart_by[8 * sizeof(T) + 1] = {};
    const size_t stride = states.size / kBlurSample + 1;
    for (size_t i = 1; i < states.size; i += stride)
      told_apart_by[bit_length(states.profits[i] ^ states.profits[i - 1])] += stride;
    int bits = 8 * sizeof(T) - 2;
    for (size_t left = 0; bits > 0; --bits) {
      left += told_apart_by[bits];
      if (left > width) break;
    }
    return bits;
  }

  // Returns a value that about `width` bounds exceed, read off a sample. Ties at the edge are thinned evenly.
  static T favour_best(T* bounds, size_t count, size_t width) {
    const size_t stride = count / kBoundSample + 1;
    std::vector<T> sample;
    for (size_t i = 0; i < count; i += stride) sample.push_back(bounds[i]);
    const size_t wanted = std::min(width / stride, sample.size() - 1);
    std::nth_element(sample.begin(), sample.begin() + wanted, sample.end(), std::greater{});
    const T edge = sample[wanted];
    const size_t room = wanted + 1 - std::ranges::count_if(sample, [=](T each) { return each > edge; });
    const size_t ties = std::ranges::count(sample, edge);
    for (size_t i = 0, credit = ties / 2; room < ties && i < count; ++i) {
      if (bounds[i] != edge) continue;
      credit += room;
      if (credit >= ties) {
        credit -= ties;
      } else {
        --bounds[i];
      }
    }
    return edge - 1;
  }

  // Each state's profit plus the lesser of the LP bound of the items beyond `cut` and the layer at `layer_cut`.
  template <class List>
  T* bound_each(const List& states, bool heavy_first, size_t cut, size_t layer_cut, Pulse& pulse) {
    T* const bounds = bounds_.make_room(states.size + kBlock);
    const T *const weights = states.weights, *const profits = states.profits, capacity = capacity_;
    const size_t states_end = states.size - 1;
    const auto found = layers_[!heavy_first].find(layer_cut);
    if (found != layers_[!heavy_first].end()) {
      const Buffer<T>& layer = found->second;
      const T *const steps = layer.begin(), *const gains = layer.end();  // gains[k] is for k steps that fit
      size_t fitting = 0;
      for (size_t i = states.size; i-- > 0;) {
        const T room = capacity - weights[i];
        // Long jumps, then a search without branches, suit a layer that is sparser or denser than the states.
        while (fitting + kLongJump <= layer.size && steps[fitting + kLongJump - 1] <= room) fitting += kLongJump;
        for (const size_t jump : {kLongJump / 2, kLongJump / 4, kLongJump / 8})
          fitting += jump * (steps[std::min(fitting + jump - 1, layer.size)] <= room);
        bounds[i] = fitting ? profits[i] + gains[fitting] : -1;
        pulse.tick(1);
      }
    } else {
      std::fill_n(bounds, states.size, kLargest<T>);
    }
    each_relaxed(
        heavy_first, cut, states.size, pulse, [=](size_t i) { return capacity - weights[states_end - i]; },
        [=](size_t i, T rest) {
          bounds[states_end - i] = std::min(bounds[states_end - i], profits[states_end - i] + rest);
        });
    return bounds;
  }

  // Blurring overstates a profit again with every item. Where the LP bound of the items so far is tight, it
  // takes that back: a state need not promise more than they can give short of the next state's weight.
  void cap_by_relaxation(StateList<T, false>& states, bool heavy_first, size_t cut, Pulse& pulse) const {
    each_relaxed(
        !heavy_first, cut, states.size - 1, pulse,
        [weights = states.weights](size_t i) { return weights[i + 1] - 1; },
        [profits = states.profits](size_t i, T most) { profits[i] = std::min(profits[i], most); });
  }

  // Calls `visit(i, bound)` with the LP bound of the items on one side of the cut, for `count` ascending rooms.
  // The bound is linear between the points where one more item fits whole.
  template <class Room, class Visit>
  void each_relaxed(bool light_side, size_t cut, size_t count, Pulse& pulse, Room room, Visit visit) const {
    T used = 0, gained = 0;
    const i64* next = by_efficiency_.data();
    for (size_t first = 0, last; first < count; first = last) {
      T weight = 1, profit = 0;
      for (const T least = room(first); next != by_efficiency_.data() + size() && !profit; ++next) {
        const T mask = -T((size_t(*next) < cut) == light_side), own = weights_[*next] & mask;
        if (own > least - used) {
          weight = own;
          profit = profits_[*next];
        } else {
          used += own;
          gained += profits_[*next] & mask;
        }
      }
      last = profit ? first + 1 : count;
      for (size_t jump = 1; jump;) {
        if (last + jump <= count && room(last + jump - 1) - used < weight) {
          last += jump;
          jump *= 2;
        } else {
          jump /= 2;
        }
      }
      const auto run = [=, rate = double(profit) / double(weight) * kRatioMargin](auto) {
        HAVERSACK_INDEPENDENT
        for (size_t i = first; i < last; ++i) {
          const double part = double(room(i) - used) * rate;
          visit(i, gained + (sizeof(T) == 16 && part >= 0x1p126 ? profit : std::min(T(part), profit)));
        }
      };
      if (last - first < kVectorisedFrom) {
        run(0);
      } else {
        vectorised(run);
      }
      pulse.tick((last - first) / 4 + 2);
      if (profit) {
        used += weight;
        gained += profit;
      }
    }
    pulse.tick((next - by_efficiency_.data()) / 4);
  }

  const std::span<const T> profits_, weights_;
  const std::span<const i64> by_efficiency_;
  const T capacity_;
  // By cut, for its light and its heavy side: the weights, a sentinel, then the profits.
  std::map<size_t, Buffer<T>> layers_[2];
  Buffer<T> bounds_{allowance};
};

}  // namespace haversack
