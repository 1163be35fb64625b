// A step function on a grid: cells[k] is the least weight that yields a profit of at least k * step.
#pragma once

#include <algorithm>
#include <optional>

#include "schemes/cells.hpp"
#include "support/integers.hpp"
#include "support/pulse.hpp"

namespace haversack {

// Cells are nondecreasing, start at 0 and end at the last one within the capacity. W is unsigned, and wide
// enough for twice the capacity. Every operation is linear in the cells that it touches.
template <class W>
struct Table {
  Cells<W> cells;
  i64 step;
  W capacity;

  void trim() { cells.erase(std::ranges::upper_bound(cells, capacity), cells.end()); }

  // The same function rounded down to another grid, up to the profit `most`.
  // `spare` more cells are reserved for the items that follow.
  Table regrid(i64 new_step, i64 most, size_t spare) const {
    const size_t size = std::min(most, i64(cells.size() - 1) * step) / new_step + 1;
    Table result{{}, new_step, capacity};
    result.cells.reserve(std::min<size_t>(size + spare, most / new_step + 1));
    result.cells.resize(size);
    const i64 whole = new_step / step, part = new_step % step;
    i64 source = 0, remainder = step - 1;  // of (k * new_step + step - 1) / step
    for (size_t done = 0; done < size;) {
      // Neighbouring grids are nearly equal, so long stretches are plain copies.
      i64 run = whole == 1 ? size - done : 1;
      if (whole == 1 && part) run = std::min(run, (step - remainder + part - 1) / part);
      std::copy_n(cells.begin() + source, run, result.cells.begin() + done);
      done += run;
      remainder += run * part;
      source += run * whole;
      if (remainder >= step) {
        remainder -= step;
        ++source;
      }
    }
    return result;
  }

  // The cells that are lighter than the next one, and the last.
  Cells<size_t> steps() const {
    Cells<size_t> found(cells.size());
    size_t count = 0;
    for (size_t k = 0; k < cells.size(); ++k) {
      found[count] = k;
      count += k + 1 == cells.size() || cells[k] < cells[k + 1];
    }
    found.resize(count);
    return found;
  }

  // The first `limit` cells of the (min,+) product. O(cells), plus one step for each pair of steps.
  Table sparse_product(const Table& other, size_t limit, Pulse& pulse) const {
    const size_t size = std::min(limit, cells.size() + other.cells.size() - 1);
    Table result{Cells<W>(size, capacity + 1), step, capacity};
    const Cells<size_t> columns = other.steps();
    for (const size_t row : steps()) {
      for (const size_t column : columns) {
        W& cell = result.cells[std::min(row + column, size - 1)];
        cell = std::min<W>(cell, cells[row] + other.cells[column]);
        if (row + column >= size) break;
      }
      pulse.tick(columns.size() / 4 + 1);
    }
    for (size_t k = size - 1; k > 0; --k) result.cells[k - 1] = std::min(result.cells[k - 1], result.cells[k]);
    result.trim();
    return result;
  }

  // The cell i for which cells[i] + other.cells[target - i] is least, if `target` is within reach.
  std::optional<size_t> best_split(const Table& other, size_t target) const {
    if (target + 2 > cells.size() + other.cells.size()) return std::nullopt;
    size_t best = target - std::min(target, other.cells.size() - 1);
    for (size_t i = best + 1; i <= std::min(target, cells.size() - 1); ++i)
      if (cells[i] + other.cells[target - i] < cells[best] + other.cells[target - best]) best = i;
    return best;
  }
};

}  // namespace haversack
