// The passes of the two-sided squeeze: each prunes with the layers that the opposite direction stored.
#pragma once

#include <bit>
#include <cmath>
#include <vector>

#include "pulse.hpp"
#include "trail.hpp"

namespace haversack {

// Items come lightest first. The layer at a cut bounds, by capacity, what the items on one side of it add
// to any selection worth more than the goal. Goals must not fall from one pass to the next.
template <class T>
class Squeeze {
 public:
  Allowance allowance;

  Squeeze(std::span<const T> profits, std::span<const T> weights, std::span<const i64> by_efficiency, T capacity)
      : profits_(profits), weights_(weights), by_efficiency_(by_efficiency), capacity_(capacity) {
    for (auto& side : layers_)
      for (size_t cut = 0; cut <= profits.size(); ++cut) side.emplace_back(allowance);
  }

  // Merges neighbouring states into (least weight, greatest profit) to keep about `width`, and stores a layer
  // at every `stride`-th cut. Returns a value that no selection exceeds, unless it is at most `goal`.
  T relax(bool heavy_first, T goal, size_t width, size_t stride, Pulse& pulse) {
    Buffer<Point> states(allowance), spare(allowance);
    *states.make_room(1) = {0, 0}, states.size = 1;
    auto &own = layers_[heavy_first], &opposite = layers_[!heavy_first];
    for (auto& layer : own) layer.release();
    T bound = kLargest<T>;
    int coarseness = 0;
    for (size_t done = 1; done <= size(); ++done) {
      const size_t item = heavy_first ? size() - done : done - 1, cut = item + !heavy_first;
      merge(states, spare, item, (T{1} << coarseness) - 1, 0, pulse);
      if (cut % stride == 0 || done == size()) {
        size_t kept = states.size;
        T highest = goal;
        each_bound(states, heavy_first, cut, opposite[cut], pulse, [&](const Point& state, T own_bound) {
          states[kept - 1] = state, kept -= own_bound > goal;
          highest = std::max(highest, own_bound);
        });
        states.size = std::copy(&states[kept], states.end(), states.begin()) - states.begin();
        bound = std::min(bound, highest);
        if (!states.size) break;
        own[cut] = Buffer<Point>(allowance, {states.begin(), states.size});
      }
      if (states.size > width) coarseness = std::max(coarseness, coarseness_for(states, width));
      if (2 * states.size < width && coarseness) --coarseness;
    }
    return bound;
  }

  // Goes heavy first and keeps the `width` states with the best bounds. Returns the best value above `known`
  // with its items, or `known`. `exact` says whether no state with a bound above the goal was dropped.
  T restrict(T known, T slack, size_t width, size_t stride, std::vector<i64>& items, bool& exact, Pulse& pulse) {
    Buffer<Tagged> states(allowance), spare(allowance);
    Buffer<T> bounds(allowance);
    Trail trail(allowance);
    Trail::Mark best;
    *states.make_room(1) = {0, 0, 0}, states.size = 1;
    exact = true;
    for (size_t cut = size(); cut-- > 0 && states.size;) {
      merge(states, spare, cut, 0, trail.open(1, states), pulse);
      if (states.back().profit > known) known = states.back().profit, best = trail.mark(states.back().tag);
      if (cut % stride && states.size <= 4 * width) continue;
      // Between layers, the next one is only a guide.
      const Buffer<Point>& layer = layers_[0][cut - cut % stride];
      exact &= cut % stride == 0 || !layer.size;
      const T goal = known + std::min(slack, kLargest<T> - known);
      T* own = bounds.make_room(states.size) + states.size;
      size_t open = 0;
      each_bound(states, true, cut, layer, pulse,
                 [&](const Tagged&, T bound) { *--own = bound, open += bound > goal; });
      const auto [cutoff, tie_share] = open > width ? cutoff_for(own, states.size, width) : std::pair{goal, 0.0};
      exact &= open <= width;
      size_t kept = 0;
      double ties = 0.5;
      for (size_t i = 0; i < states.size; ++i, pulse.tick(1)) {
        const bool tie_kept = own[i] == cutoff && (ties += tie_share) >= 1;
        states[kept] = states[i], kept += (own[i] > goal) & ((own[i] > cutoff) | tie_kept), ties -= tie_kept;
      }
      states.size = kept;
    }
    trail.trace(best, [&](size_t step, u64) { items.push_back(size() - 1 - step); });
    return known;
  }

 private:
  struct Point {
    T weight, profit;
  };
  struct Tagged {
    T weight, profit;
    u64 tag;
  };

  size_t size() const { return profits_.size(); }

  // How many low bits of profit to blur so that about `width` states are left. From a sample.
  static int coarseness_for(const Buffer<Point>& states, size_t width) {
    size_t told_apart_by[8 * sizeof(T) + 1] = {};
    const size_t stride = states.size / 256 + 1;
    for (size_t i = 1; i < states.size; i += stride) {
      const u128 differing = states[i].profit ^ states[i - 1].profit;
      told_apart_by[differing >> 64 ? 64 + std::bit_width(u64(differing >> 64)) : std::bit_width(u64(differing))] +=
          stride;
    }
    int bits = 8 * sizeof(T) - 2;
    for (size_t left = 0; bits > 0 && (left += told_apart_by[bits]) <= width;) --bits;
    return bits;
  }

  // The bound above which about `width` states lie, and the share of those at it to keep. From a sample.
  static std::pair<T, double> cutoff_for(const T* bounds, size_t count, size_t width) {
    const size_t stride = count / 512 + 1;
    std::vector<T> sample;
    for (size_t i = 0; i < count; i += stride) sample.push_back(bounds[i]);
    const size_t wanted = std::min(width / stride, sample.size() - 1);
    std::nth_element(sample.begin(), sample.begin() + wanted, sample.end(), std::greater{});
    const T cutoff = sample[wanted];
    const double above = std::ranges::count_if(sample, [=](T bound) { return bound > cutoff; });
    return {cutoff, (wanted + 1 - above) / std::ranges::count(sample, cutoff)};
  }

  // Adds an item. States whose profits differ only in the bits of `blur` become one.
  template <class State>
  void merge(Buffer<State>& states, Buffer<State>& spare, size_t item, T blur, u64 bit, Pulse& pulse) const {
    const T dw = weights_[item], dp = profits_[item];
    const State *old = states.begin(), *const old_end = states.end(), *taken = old;
    const State* const taken_end = std::ranges::upper_bound(old, old_end, capacity_ - dw, {}, &State::weight);
    if (taken == taken_end) return;
    State* out = spare.make_room(states.size + (taken_end - taken) + 1);
    *out = *old++;
    T richest = out->profit;
    const auto emit = [&](State state) {
      const bool fresh = state.profit > (richest | blur);
      richest = std::max(richest, state.profit);
      out[1] = state, out += fresh, out->profit = richest;
    };
    const auto with_item = [&](State state, T mask) {
      state.weight += dw & mask, state.profit += dp & mask;
      if constexpr (std::is_same_v<State, Tagged>) state.tag |= bit & u64(mask);
      return state;
    };
    while (old != old_end && taken != taken_end) {
      const size_t count = std::min<size_t>({size_t(old_end - old), size_t(taken_end - taken), 1 << 16});
      for (size_t i = 0; i < count; ++i) {
        const T weight = taken->weight + dw;
        const bool take = (weight < old->weight) | ((weight == old->weight) & (taken->profit + dp > old->profit));
        emit(with_item(*(take ? taken : old), -T(take)));
        taken += take, old += !take;
      }
      pulse.tick(count);
    }
    pulse.tick((old_end - old) + (taken_end - taken) + 16);
    for (; old != old_end; ++old) emit(*old);
    for (; taken != taken_end; ++taken) emit(with_item(*taken, -1));
    spare.size = out + 1 - spare.begin();
    states.swap(spare);
  }

  // Calls `visit(state, bound)`, heaviest state first, with the lesser of the LP bound and the layer's.
  template <class State, class Visit>
  void each_bound(const Buffer<State>& states, bool heavy_first, size_t cut, const Buffer<Point>& layer,
                  Pulse& pulse, Visit visit) const {
    const i64 *next = by_efficiency_.data(), *const end = next + size();
    T used = 0, gained = 0, partial_weight = 0, partial_profit = 0;
    double rate = 0;
    const Point* step = layer.begin();
    for (size_t i = states.size; i-- > 0; pulse.tick(1)) {
      const State state = states[i];
      const T room = capacity_ - state.weight;
      if (room - used >= partial_weight && partial_weight != kLargest<T>) {
        used += partial_weight, gained += partial_profit;
        partial_weight = kLargest<T>, partial_profit = 0;
        for (; next != end && !partial_profit; ++next) {
          if ((size_t(*next) < cut) != heavy_first) continue;
          if (weights_[*next] <= room - used)
            used += weights_[*next], gained += profits_[*next];
          else
            partial_weight = weights_[*next], partial_profit = profits_[*next];
        }
        rate = double(partial_profit) / double(partial_weight) * (1 + 0x1p-49);
      }
      const double part = double(room - used) * rate;
      T rest = gained + (part < double(partial_profit) ? std::min(T(part), partial_profit) : partial_profit);
      if (layer.size) {
        while (step != layer.end() && step->weight <= room) ++step;
        if (step == layer.begin()) {
          visit(state, -1);
          continue;
        }
        rest = std::min(rest, step[-1].profit);
      }
      visit(state, state.profit + rest);
    }
    pulse.tick((next - by_efficiency_.data() + (step - layer.begin())) / 2);
  }

  const std::span<const T> profits_, weights_;
  const std::span<const i64> by_efficiency_;
  const T capacity_;
  std::vector<Buffer<Point>> layers_[2];  // of the light and the heavy side of each cut; empty if not stored
};

}  // namespace haversack
