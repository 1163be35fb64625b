// Adding items to a thinned Pareto front that also carries an upper bound.
#pragma once

#include <bit>

#include "buffer.hpp"
#include "pulse.hpp"

namespace haversack {

// A selection of this weight and profit exists. `upper` is the most profit of the selections, none lighter,
// that it stands in for. `tag` holds its ancestor's index in the high half and the items taken in the low.
template <class T>
struct FrontPoint {
  T weight, profit, upper;
  u64 tag;
};

// Adds up to 32 items. Of points whose profits share their leading `precision` bits, the lightest stays.
// O(items * points).
template <class T>
void extend_front(Buffer<FrontPoint<T>>& points, Buffer<FrontPoint<T>>& spare, std::span<const T> profits,
                  std::span<const T> weights, T capacity, int precision, Pulse& pulse) {
  using Point = FrontPoint<T>;
  const auto bucket_end = [precision](T profit) {
    int length = std::bit_width(u64(profit));
    if constexpr (sizeof(T) == 16) length = profit >> 64 ? 64 + std::bit_width(u64(profit >> 64)) : length;
    return profit | ((T{1} << std::max(length - precision, 0)) - 1);
  };
  for (size_t item = 0; item < profits.size(); ++item) {
    const T dw = weights[item], dp = profits[item];
    const Point *taken = points.begin(), *const end = points.end();
    const Point* const taken_end = std::ranges::upper_bound(taken, end, capacity - dw, {}, &Point::weight);
    if (taken == taken_end) continue;
    const Point* old = std::ranges::lower_bound(taken, end, taken->weight + dw, {}, &Point::weight);
    Point* out = std::copy(taken, old, spare.make_room(points.size + (taken_end - taken) + 1)) - 1;
    T covered = bucket_end(out->profit), upper = out->upper;
    const auto emit = [&](const Point* source, T mask) {
      const T profit = source->profit + (dp & mask);
      upper = std::max(upper, source->upper + (dp & mask));
      out[1] = {source->weight + (dw & mask), profit, 0, source->tag | (u64{1} << item & u64(mask))};
      out += profit > covered, out->upper = upper;
      covered = std::max(covered, bucket_end(profit));
    };
    while (old != end && taken != taken_end) {
      const size_t count = std::min<size_t>({size_t(end - old), size_t(taken_end - taken), 1 << 16});
      for (size_t i = 0; i < count; ++i) {
        const T weight = taken->weight + dw;
        const bool take = (weight < old->weight) | ((weight == old->weight) & (taken->profit + dp > old->profit));
        emit(take ? taken : old, -T(take));
        taken += take, old += !take;
      }
      pulse.tick(count);
    }
    pulse.tick((end - old) + (taken_end - taken) + 16);
    while (old != end) emit(old++, 0);
    while (taken != taken_end) emit(taken++, -1);
    spare.size = out + 1 - spare.begin();
    points.swap(spare);
  }
}

}  // namespace haversack
