// A step function on a grid: cells[k] is the least weight that yields a profit of at least k * step.
#pragma once

#include <algorithm>
#include <vector>

#include "schemes/smawk.hpp"
#include "support/dispatch.hpp"
#include "support/integers.hpp"
#include "support/pulse.hpp"

namespace haversack {

// Cells are nondecreasing, start at 0 and end at the last one within the capacity. W is unsigned, and wide
// enough for twice the capacity. Every operation is linear in the cells that it touches.
template <class W>
struct Table {
  std::vector<W> cells;
  i64 step;
  W capacity;

  void trim() { cells.erase(std::ranges::upper_bound(cells, capacity), cells.end()); }

  // The same function rounded down to another grid, up to the profit `most`.
  // `spare` more cells are reserved for the items that follow.
  Table regrid(i64 new_step, i64 most, size_t spare) const {
    const size_t size = std::min(most, i64(cells.size() - 1) * step) / new_step + 1;
    Table result{{}, new_step, capacity};
    result.cells.reserve(std::min<size_t>(size + spare, most / new_step + 1));
    const i64 whole = new_step / step, part = new_step % step;
    i64 source = 0, remainder = step - 1;  // of (k * new_step + step - 1) / step
    while (result.cells.size() < size) {
      // Neighbouring grids are nearly equal, so long stretches are plain copies.
      i64 run = whole == 1 ? size - result.cells.size() : 1;
      if (whole == 1 && part) run = std::min(run, (step - remainder + part - 1) / part);
      result.cells.insert(result.cells.end(), cells.begin() + source, cells.begin() + source + run);
      remainder += run * part;
      source += run * whole;
      if (remainder >= step) {
        remainder -= step;
        ++source;
      }
    }
    return result;
  }

  // Adds one item whose profit is `multiple` steps. The table grows to at most `limit` cells.
  void add_item(size_t multiple, W weight, size_t limit) {
    cells.resize(std::min(limit, cells.size() + multiple), capacity + 1);
    W* const cell = cells.data();
    size_t k = cells.size();
    if constexpr (sizeof(W) < 16) {
      k = vectorised([=](auto bytes) {
        using V = Vector<W, bytes>;
        constexpr size_t kLanes = bytes / sizeof(W);
        size_t at = k;
        for (; at > multiple && reinterpret_cast<uintptr_t>(cell + at) % bytes; --at)
          cell[at - 1] = std::min<W>(cell[at - 1], cell[at - 1 - multiple] + weight);
        for (; at >= multiple + kLanes; at -= kLanes) {
          const V with = *(const V*)(cell + at - kLanes - multiple) + weight, without = *(V*)(cell + at - kLanes);
          *(V*)(cell + at - kLanes) = with < without ? with : without;
        }
        return at;
      });
    }
    for (; k > multiple; --k) cell[k - 1] = std::min<W>(cell[k - 1], cell[k - 1 - multiple] + weight);
    for (; k > 0 && cell[k - 1] > weight; --k) cell[k - 1] = weight;
    trim();
  }

  // Adds items of one profit. `totals` holds the weights of the lightest 0, 1, 2, ... of them, within the
  // capacity. Each residue class of cells is a (min,+) product with that convex sequence.
  void add_equal_items(size_t multiple, std::span<const W> totals, size_t limit, Pulse& pulse) {
    const size_t old_size = cells.size();
    cells.resize(std::min(limit, old_size + multiple * (totals.size() - 1)));
    ConvexProduct<W> product;
    std::vector<W> before, after;
    for (size_t residue = 0; residue < std::min(multiple, cells.size()); ++residue) {
      before.assign(1, 0);  // a profit below zero needs no weight
      for (size_t k = residue; k < old_size; k += multiple) before.push_back(cells[k]);
      after.resize((cells.size() - residue + multiple - 1) / multiple + 1);
      product(before, totals, after);
      for (size_t i = 1; i < after.size(); ++i) cells[residue + (i - 1) * multiple] = after[i];
      pulse.tick(8 * after.size());
    }
    trim();
  }

  // Adds items that are sorted by profit and then by weight, `smawk_from` or more of one profit together.
  // Returns the cells touched by plain updates, and by SMAWK.
  template <class T>
  std::pair<size_t, size_t> add_items(std::span<const i64> multiples, std::span<const T> weights, size_t limit,
                                      size_t smawk_from, Pulse& pulse) {
    std::pair<size_t, size_t> touched;
    cells.reserve(limit);
    std::vector<W> totals;
    for (size_t first = 0, end = 0; first < multiples.size(); first = end) {
      totals.assign(1, 0);
      for (; end < multiples.size() && multiples[end] == multiples[first]; ++end)
        if (totals.back() + W(weights[end]) <= capacity && (totals.size() - 1) * multiples[first] < limit)
          totals.push_back(totals.back() + W(weights[end]));
      if (totals.size() > smawk_from) {
        add_equal_items(multiples[first], totals, limit, pulse);
        touched.second += cells.size();
        continue;
      }
      for (size_t i = 1; i < totals.size(); ++i) {
        add_item(multiples[first], totals[i] - totals[i - 1], limit);
        touched.first += cells.size();
        pulse.tick(cells.size() / 8);
      }
    }
    return touched;
  }

  // The cell i for which cells[i] + other.cells[target - i] is least. `target` must be within reach.
  size_t best_split(const Table& other, size_t target) const {
    size_t best = target - std::min(target, other.cells.size() - 1);
    for (size_t i = best + 1; i <= std::min(target, cells.size() - 1); ++i)
      if (cells[i] + other.cells[target - i] < cells[best] + other.cells[target - best]) best = i;
    return best;
  }
};

}  // namespace haversack
