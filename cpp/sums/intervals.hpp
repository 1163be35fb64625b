// Sets of sums as the ends of ascending, disjoint intervals: low, high, low, high, ...
#pragma once

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "support/integers.hpp"
#include "support/pulse.hpp"

namespace haversack {

// Writes the union of the intervals and a copy shifted by `value`, bridging those at most `gap` apart. Copies that
// start past `most` are dropped. Returns the number of ends written, at most twice the number read.
inline size_t unite_shifted(std::span<const i64> ends, i64 value, i64 gap, i64 most, i64* united, Pulse& pulse) {
  size_t own = 0, copy = 0, last = 0;
  i64 high = ends[1];
  united[0] = ends[0];
  while (own < ends.size() || (copy < ends.size() && ends[copy] + value <= most)) {
    const bool shifted = own == ends.size() || ends[copy] + value < ends[own];
    const size_t taken = shifted ? copy : own;
    const i64 shift = shifted ? value : 0;
    copy += 2 * shifted;
    own += 2 * !shifted;
    // Close the open interval and start another, without a branch. That is kept only after a wide gap.
    united[last + 1] = high;
    united[last + 2] = ends[taken] + shift;
    last += 2 * (ends[taken] + shift - high > gap);
    high = std::max(high, ends[taken + 1] + shift);
    if ((own + copy) % kStepsPerTick == 0) pulse.tick(kStepsPerTick);
  }
  united[last + 1] = high;
  pulse.tick(own + copy);
  return last + 2;
}

// `unite_shifted` for each value. Stops early past `most_work` intervals read, or `room` in the list. Returns the
// number of values added, and the intervals read.
inline std::pair<size_t, size_t> slide(std::vector<i64>& ends, std::span<const i64> values, i64 gap, i64 most,
                                       size_t most_work, size_t room, Pulse& pulse) {
  // Two buffers take turns. They are not zeroed, so the room that a list never grows into costs no time.
  std::unique_ptr<i64[]> buffers[2];
  size_t capacities[2] = {}, added = 0, work = 0;
  std::span<const i64> list = ends;
  for (; added < values.size() && work <= most_work && list.size() <= 2 * room; ++added) {
    const size_t turn = added % 2;
    if (capacities[turn] < 2 * list.size()) {
      capacities[turn] = 3 * list.size();
      buffers[turn].reset(new i64[capacities[turn]]);
    }
    work += list.size() / 2;
    list = {buffers[turn].get(), unite_shifted(list, values[added], gap, most, buffers[turn].get(), pulse)};
  }
  if (added) ends.assign(list.begin(), list.end());
  return {added, work};
}

}  // namespace haversack
