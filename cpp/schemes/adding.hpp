// Adding items whose profits are multiples of a table's step, and finding them again.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "schemes/smawk.hpp"
#include "schemes/table.hpp"
#include "support/dispatch.hpp"
#include "support/pulse.hpp"

namespace haversack {

// Lowers each cell from `low` to below `high` to the cell `multiple` before it plus `weight`, from the top down.
// Returns whether any changed.
template <int Bytes, class W>
bool relax(W* cell, size_t low, size_t high, size_t multiple, W weight) {
  const size_t stop = std::max(low, multiple);
  size_t at = high;
  W changed = 0;
  const auto one = [&] {
    const W least = std::min<W>(cell[at - 1], cell[at - 1 - multiple] + weight);
    changed |= least ^ cell[at - 1];
    cell[at - 1] = least;
  };
  if constexpr (sizeof(W) < 16) {
    using V = Vector<W, Bytes>;
    constexpr size_t kLanes = Bytes / sizeof(W);
    for (; at > stop && (at - low) % kLanes; --at) one();
    V changes{};
    for (; at >= stop + kLanes; at -= kLanes) {
      const V with = *(const V*)(cell + at - kLanes - multiple) + weight, without = *(V*)(cell + at - kLanes);
      const V least = with < without ? with : without;
      changes |= least ^ without;
      *(V*)(cell + at - kLanes) = least;
    }
    for (size_t lane = 0; lane < kLanes; ++lane) changed |= changes[lane];
  }
  for (; at > stop; --at) one();
  for (; at > low && cell[at - 1] > weight; --at) {
    cell[at - 1] = weight;
    changed = 1;
  }
  return changed;
}

// Items are sorted by profit, in steps, and then by weight. T is the type of a weight in Python.
template <class W, class T>
class Adder {
 public:
  size_t updated = 0;   // cells touched by plain updates, by their cost
  size_t by_smawk = 0;  // and by SMAWK

  // SMAWK costs as much as `smawk_cost` plain passes over the table.
  Adder(std::span<const i64> multiples, std::span<const T> weights, size_t smawk_cost, Pulse& pulse)
      : multiples_(multiples), weights_(weights), smawk_cost_(smawk_cost), pulse_(pulse) {}

  // Adds the items from `first` to below `end`. The table grows to at most `limit` cells.
  // O(cells) for each distinct profit.
  void add(Table<W>& table, size_t first, size_t end, size_t limit) {
    std::vector<Pass> batch;
    size_t lag = 0, top = table.cells.size();
    const auto flush = [&] {
      sweep(table, batch);
      batch.clear();
      lag = 0;
      top = table.cells.size();
    };
    for (size_t next = first; first < end; first = next) {
      next = std::upper_bound(&multiples_[first], multiples_.data() + end, multiples_[first]) - multiples_.data();
      const size_t multiple = multiples_[first], copies = next - first;
      if (copies > kMostSwept) {
        flush();
        add_equal(table, first, next, limit);
        top = table.cells.size();
        continue;
      }
      for (size_t item = first; item < next && W(weights_[item]) <= table.capacity; ++item) {
        if (lag * sizeof(W) > kSweepBytes) flush();
        lag += (multiple + kBlock - 1) / kBlock * kBlock;
        top = std::min(limit, top + multiple);
        batch.push_back({multiple, W(weights_[item]), lag, top});
      }
    }
    flush();
  }

  // Appends the lightest of the items from `first` to below `end` that reach the cell `target`, by halving.
  void pick(W capacity, size_t first, size_t end, size_t target, std::vector<i64>& chosen) {
    if (target == 0) return;
    if (first == end || (end - first) * multiples_[end - 1] < target) throw std::out_of_range("out of reach");
    if (multiples_[first] == multiples_[end - 1]) {
      for (size_t item = first; (item - first) * multiples_[first] < target; ++item) chosen.push_back(item);
      return;
    }
    const size_t middle = (first + end) / 2;
    const auto alone = [&](size_t from, size_t to) {
      Table<W> table{{0}, 1, capacity};
      table.cells.reserve(std::min<size_t>(target, (to - from) * multiples_[to - 1]) + 1);
      add(table, from, to, target + 1);
      return table;
    };
    const size_t cell = alone(first, middle).best_split(alone(middle, end), target).value();
    pick(capacity, first, middle, cell, chosen);
    pick(capacity, middle, end, target - cell, chosen);
  }

 private:
  static constexpr size_t kBlock = 64;             // cells that are watched for a change together
  static constexpr size_t kStretch = 32 * kBlock;  // cells by which a sweep advances
  static constexpr size_t kSweepBytes = 1 << 18;   // between a sweep's first item and its last: within the cache
  static constexpr size_t kMostSwept = 3;          // copies of one profit; more are watched block by block
  static constexpr size_t kCopiesAtOnce = 16;      // and before SMAWK is considered
  static constexpr size_t kWatchedCost = 2;        // updates in a sweep that take as long as one in a watched block
  static constexpr size_t kCellsPerStep = 8;       // of the pulse

  // One item's way down the table. It has yet to update the cells below `top`.
  struct Pass {
    size_t multiple;
    W weight;
    size_t lag, top;
  };

  // Adds several items in one sweep from the top. Each trails the one before by at least its own multiple, so
  // it reads only cells which that one has finished, while they are still in the cache.
  void sweep(Table<W>& table, std::span<Pass> passes) {
    if (passes.empty()) return;
    table.cells.resize(passes.back().top, table.capacity + 1);
    for (size_t front = (passes[0].top - 1) / kStretch * kStretch;; front -= kStretch) {
      const size_t before = updated;
      vectorised([&](auto bytes) {
        for (Pass& pass : passes) {
          const size_t low = front ? std::min(front + pass.lag - passes[0].lag, pass.top) : 0;
          relax<bytes>(table.cells.data(), low, pass.top, pass.multiple, pass.weight);
          updated += pass.top - low;
          pass.top = low;
        }
      });
      pulse_.tick((updated - before) / kCellsPerStep);
      if (front == 0) break;
    }
    table.trim();
  }

  // Adds items of one profit. A copy can lower a cell only if the lighter copy before it lowered the cell that
  // it reads, so only those blocks are visited. Where they stay many, SMAWK adds the remaining copies.
  void add_equal(Table<W>& table, size_t first, size_t end, size_t limit) {
    const size_t multiple = multiples_[first];
    end = std::min(end, first + limit / multiple + 1);
    open_.resize((std::min(limit, table.cells.size() + multiple) + kBlock - 1) / kBlock);
    for (size_t block = 0; block < open_.size(); ++block) open_[block] = (open_.size() - 1 - block) * kBlock;
    while (end > first && W(weights_[end - 1]) > table.capacity) --end;
    const size_t at_once = std::min(kCopiesAtOnce, smawk_cost_);
    for (size_t item = first; item < end && !open_.empty(); item += at_once) {
      const bool crowded = (end - item) * open_.size() * kBlock > smawk_cost_ * table.cells.size();
      if (crowded && item > first) return add_convex(table, item, end, limit);
      const auto copies = weights_.subspan(item, std::min(at_once, end - item));
      table.cells.resize(std::min(limit, table.cells.size() + copies.size() * multiple), table.capacity + 1);
      vectorised([&](auto bytes) { follow_changes<bytes>(table.cells, multiple, copies); });
      table.trim();
    }
  }

  // Takes each open block through the copies, one multiple further up for each, for as long as it changes.
  template <int Bytes>
  void follow_changes(std::span<W> cells, size_t multiple, std::span<const T> copies) {
    size_t kept = 0;
    for (size_t low : open_) {
      size_t visited = 0;
      bool changed = true;
      for (; changed && visited < copies.size() && low < cells.size(); ++visited, low += multiple)
        changed =
            relax<Bytes>(cells.data(), low, std::min(low + kBlock, cells.size()), multiple, W(copies[visited]));
      open_[kept] = low;
      kept += changed && visited == copies.size();
      updated += visited * kBlock * kWatchedCost;
      pulse_.tick(visited * kBlock / kCellsPerStep);
    }
    open_.resize(kept);
  }

  // The weights of the lightest 0, 1, 2, ... items of one profit are convex. Each residue class of cells is a
  // (min,+) product with that sequence.
  void add_convex(Table<W>& table, size_t first, size_t end, size_t limit) {
    auto& cells = table.cells;
    const size_t multiple = multiples_[first], old_size = cells.size();
    std::vector<W> totals{0}, before, after;
    for (size_t item = first; item < end && totals.back() + W(weights_[item]) <= table.capacity; ++item)
      totals.push_back(totals.back() + W(weights_[item]));
    cells.resize(std::min(limit, old_size + multiple * (totals.size() - 1)));
    ConvexProduct<W> product;
    for (size_t residue = 0; residue < std::min(multiple, cells.size()); ++residue) {
      before.assign(1, 0);  // a profit below zero needs no weight
      for (size_t k = residue; k < old_size; k += multiple) before.push_back(cells[k]);
      after.resize((cells.size() - residue + multiple - 1) / multiple + 1);
      product(before, totals, after);
      for (size_t i = 1; i < after.size(); ++i) cells[residue + (i - 1) * multiple] = after[i];
      pulse_.tick(8 * after.size());
    }
    by_smawk += cells.size();
    table.trim();
  }

  const std::span<const i64> multiples_;
  const std::span<const T> weights_;
  const size_t smawk_cost_;
  Pulse& pulse_;
  std::vector<size_t> open_;  // where the blocks start that the next copy may lower, descending
};

}  // namespace haversack
