// Packing values, largest first, into parts: two greedy rules and an exact search.
#pragma once

#include <bit>
#include <queue>
#include <vector>

#include "support/buffer.hpp"
#include "support/pulse.hpp"

namespace haversack {

// Each value after the first `placed` goes to the lightest part. With `equal_counts` a part closes once it has its
// share, and none may start with more than the fewest. O(n log parts).
template <class T>
void pack_lightest(std::span<const T> values, size_t parts, bool equal_counts, size_t placed, std::span<i64> owners,
                   Pulse& pulse) {
  using Load = std::pair<T, i64>;
  const size_t fewest = equal_counts ? values.size() / parts : values.size();
  size_t spare = values.size() % parts;  // how many more parts may hold one above the fewest
  std::vector<size_t> counts(parts);
  std::vector<T> sums(parts);
  for (size_t i = 0; i < placed; ++i) {
    ++counts[owners[i]];
    sums[owners[i]] += values[i];
  }
  std::priority_queue<Load, std::vector<Load>, std::greater<>> loads;
  for (size_t part = 0; part < parts; ++part) loads.emplace(sums[part], part);
  for (size_t i = placed; i < values.size(); ++i) {
    while (counts[loads.top().second] >= fewest + (spare > 0)) loads.pop();
    const auto [load, part] = loads.top();
    owners[i] = part;
    if (counts[part] == fewest) --spare;
    ++counts[part];
    loads.pop();
    loads.emplace(load + values[i], part);
    pulse.tick(8);
  }
}

// Each value goes to the first part with room. Returns whether all do. O(n log parts).
template <class T>
bool pack_first_fit(std::span<const T> values, size_t parts, T capacity, std::span<i64> owners, Pulse& pulse) {
  const size_t leaves = std::bit_ceil(parts);
  std::vector<T> room(2 * leaves, -1);  // a tree of maxima
  std::fill_n(room.begin() + leaves, parts, capacity);
  for (size_t node = leaves; node-- > 1;) room[node] = std::max(room[2 * node], room[2 * node + 1]);
  for (size_t i = 0; i < values.size(); ++i) {
    if (room[1] < values[i]) return false;
    size_t node = 1;
    while (node < leaves) node = 2 * node + (room[2 * node] < values[i]);
    owners[i] = node - leaves;
    room[node] -= values[i];
    for (node /= 2; node > 0; node /= 2) room[node] = std::max(room[2 * node], room[2 * node + 1]);
    pulse.tick(6);
  }
  return true;
}

enum class Packing { impossible, found, undecided };

// Fills one part at a time, each starting with the largest value left (Korf's bin completion), for at most
// `work` steps. With `equal_counts` the parts' sizes must be within one. Exponential.
template <class T>
Packing pack_exactly(std::span<const T> values, size_t parts, T capacity, bool equal_counts, size_t work,
                     Allowance& allowance, std::span<i64> owners, Pulse& pulse) {
  struct Entry {
    T value, rest;  // the value, and its sum with all later ones
    size_t position;
  };
  // The part `level` holds `count` values that sum to `sum`, the last of them entry `last`.
  struct Frame {
    size_t level, last, next, count;
    T sum, need;
    bool closed;
  };
  const size_t fewest = equal_counts ? values.size() / parts : 0, most = equal_counts ? fewest + 1 : values.size();
  std::vector<Buffer<Entry>> levels;  // the values that the earlier parts left
  std::vector<Frame> stack;
  const auto open = [&](size_t level) {
    Buffer<Entry>& entries = levels[level];
    T rest = 0;
    for (size_t i = entries.size; i-- > 0;) {
      rest += entries[i].value;
      entries[i].rest = rest;
    }
    T others;  // what the later parts can hold
    const bool overflows = __builtin_mul_overflow(capacity, T(parts - level - 1), &others);
    if (overflows) others = rest;
    if (entries[0].value <= capacity) stack.push_back({level, 0, 1, 1, entries[0].value, rest - others, false});
    pulse.tick(entries.size);
  };
  for (size_t level = 0; level < parts; ++level) levels.emplace_back(allowance);
  levels[0].allocate(values.size());
  for (size_t i = 0; i < values.size(); ++i) levels[0].push_back({values[i], 0, i});
  open(0);

  for (; !stack.empty(); pulse.tick(2)) {
    if (pulse.steps() > work) return Packing::undecided;
    Frame& frame = stack.back();
    const Buffer<Entry>& entries = levels[frame.level];
    // After the next value, the part still needs `owed` more, which weigh at least as much as the smallest.
    const size_t owed = fewest - std::min(fewest, frame.count + 1);
    const T room = capacity - frame.sum - (owed > 0 ? entries[entries.size - owed].rest : 0);
    const Entry* const entry = std::partition_point(entries.begin() + frame.next, entries.end(),
                                                    [=](const Entry& each) { return each.value > room; });
    if (entry != entries.end() && frame.count < most && frame.sum + entry->rest >= frame.need) {
      const size_t index = entry - entries.begin();
      const Frame child{frame.level, index, index + 1, frame.count + 1, frame.sum + entry->value,
                        frame.need,  false};
      frame.next = index + 1;
      const auto is_equal = [=](const Entry& each) { return each.value == entry->value; };
      if (frame.next < entries.size && is_equal(entries[frame.next]))
        frame.next = std::partition_point(entries.begin() + index, entries.end(), is_equal) - entries.begin();
      // A part that skips this value must leave no room for it, and gain more than it from smaller ones.
      if (!equal_counts) frame.need = std::max({frame.need - 1, capacity - entry->value, child.sum}) + 1;
      stack.push_back(child);
      continue;
    }
    const size_t left = entries.size - frame.count, level = frame.level, later = parts - level - 1;
    const bool tried = frame.closed;
    frame.closed = true;
    if (tried || frame.sum < frame.need || frame.count < fewest || left < later * fewest || left > later * most) {
      stack.pop_back();
      continue;
    }
    if (left == 0) {
      for (const Frame& each : stack) owners[levels[each.level][each.last].position] = each.level;
      return Packing::found;
    }
    Buffer<Entry>& remaining = levels[level + 1];
    remaining.make_room(left);
    remaining.size = 0;
    auto member = stack.end() - frame.count;
    for (size_t i = 0; i < entries.size; ++i) {
      if (member != stack.end() && member->last == i)
        ++member;
      else
        remaining.push_back(entries[i]);
    }
    open(level + 1);
  }
  return Packing::impossible;
}

}  // namespace haversack
