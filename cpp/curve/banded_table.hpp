// The best profit for every capacity, in a table that an item updates only where it could matter.
// O(items * blocks) tests, and O(kCells) for each update of a block.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <vector>

#include "support/buffer.hpp"
#include "support/dispatch.hpp"
#include "support/pulse.hpp"

namespace haversack {

// Capacities come in blocks, each under a line: `heights` at its first capacity, and rising by `rates`. An item is
// passed over in a block if no cell lies 1 or more below that line, once the line is lowered by what the item's
// profit lacks at that rate. search/curve/table.py draws the lines, and argues what that proves.
//
// Profits are whole numbers that doubles hold exactly, and weights are positive.
class BandedTable {
 public:
  static constexpr size_t kCells = 512;  // in a block

  struct Lines {
    std::span<const double> heights, rates;
  };
  struct Steps {
    std::vector<i64> weights, profits;
  };

  // The first cell, and each that is more than its block's spacing above the last one listed. Empty if filling the
  // table would take more than `work`.
  Steps fill(std::span<const double> profits, std::span<const i64> weights, Lines lines,
             std::span<const double> spacings, size_t work, size_t memory, Pulse& pulse) {
    allowance_.limit = memory;
    weights_.assign(weights.begin(), weights.end());
    Buffer<double> store(allowance_);
    store.allocate((lines.heights.size() + 1) * kCells);
    std::fill_n(store.begin(), kCells, -INFINITY);  // for the capacities that an item does not fit
    double* const cells = store.begin() + kCells;

    std::vector<size_t> open;  // the blocks that are still below their lines, ascending
    double total_profit = 0;
    size_t total_weight = 0;
    // A block is begun while all the items so far fit its first capacity, and so starts from their total.
    const auto begin_blocks = [&](size_t item, size_t last_capacity) {
      for (size_t block = blocks_.size(); block < lines.heights.size() && block * kCells <= last_capacity;
           ++block) {
        std::fill_n(cells + block * kCells, kCells, total_profit);
        blocks_.push_back({item, nullptr, INFINITY});
        open.push_back(block);
        pulse.tick(kBlockWork);
      }
    };
    for (size_t item = 0; item < profits.size(); ++item) {
      total_weight += weights[item];
      begin_blocks(item, total_weight);
      // From the top down, so that a block reads cells that do not have the item yet.
      for (size_t left = open.size(); left > 0 && (open[left - 1] + 1) * kCells > size_t(weights[item]); --left) {
        const size_t block = open[left - 1];
        const double gain = profits[item] - lines.rates[block] * double(weights[item]);
        if (blocks_[block].shortfall + std::min(gain, 0.0) < 1) continue;
        double* const own = cells + block * kCells;
        pulse.tick(kLookWork);
        if (blocks_[block].shortfall < INFINITY && !gains(own, own - weights[item], profits[item])) continue;
        update(own, block, item, profits[item], lines);
        pulse.tick(kBlockWork);
      }
      pulse.tick(open.size() / kTestsPerWork + 1);
      if (pulse.steps() > work) return {};
      std::erase_if(open, [&](size_t block) { return blocks_[block].shortfall < 1; });
      total_profit += profits[item];
    }
    begin_blocks(profits.size(), ~size_t{0});
    return spaced(cells, spacings);
  }

  size_t capacities() const { return blocks_.size() * kCells; }
  size_t bytes() const { return allowance_.used; }

  // The items behind a cell.
  std::vector<i64> items_within(size_t capacity) const {
    std::vector<i64> items;
    for (size_t earlier_than = weights_.size();;) {
      const Block& block = blocks_[capacity / kCells];
      const Change* change = block.latest;
      while (change && !(change->item < earlier_than && change->takes(capacity % kCells))) change = change->before;
      if (!change) {
        for (size_t item = 0; item < block.first_item; ++item) items.push_back(item);
        return items;
      }
      earlier_than = change->item;
      items.push_back(change->item);
      capacity -= weights_[change->item];
    }
  }

 private:
  static constexpr size_t kWords = 8, kBits = kCells / kWords;
  static constexpr size_t kBlockWork = 96, kLookWork = 18, kTestsPerWork = 3;

  // The cells of a block that an item improved. Cell i is in word i % kWords, so that a vector of cells fills one
  // bit of a vector of words.
  struct Change {
    size_t item;
    const Change* before;
    std::array<u64, kWords> words;

    bool takes(size_t cell) const { return words[cell % kWords] >> (kBits - 1 - cell / kWords) & 1; }
  };
  struct Block {
    size_t first_item;  // it began with all those before this one
    const Change* latest;
    double shortfall;  // the most by which a cell is below the line
  };

  // Where the lines are loose, most items change nothing, and this finds that out several times as fast.
  static bool gains(const double* own, const double* lighter, double profit) {
    return vectorised([=](auto) {
      i64 any = 0;
#pragma GCC unroll 4
      for (size_t cell = 0; cell < kCells; ++cell) any |= -i64(lighter[cell] + profit > own[cell]);
      return any != 0;
    });
  }

  void update(double* own, size_t block, size_t item, double profit, Lines lines) {
    const double* const lighter = own - weights_[item];
    const double height = lines.heights[block], rate = lines.rates[block];
    Change change{item, blocks_[block].latest, {}};
    const double furthest = vectorised([=, &change](auto) {
      double improved[kCells], shortfalls[kWords];
      u64 words[kWords] = {};
      std::fill_n(shortfalls, kWords, -INFINITY);
      for (int first = 0; first < int(kCells); first += kWords) {
#pragma GCC unroll 1
        for (int word = 0; word < int(kWords); ++word) {
          const int cell = first + word;
          const double with = lighter[cell] + profit, without = own[cell];
          improved[cell] = with > without ? with : without;
          words[word] = 2 * words[word] + (with > without);
          const double shortfall = rate * cell - improved[cell];
          shortfalls[word] = shortfall > shortfalls[word] ? shortfall : shortfalls[word];
        }
      }
      std::copy_n(improved, kCells, own);
      std::copy_n(words, kWords, change.words.begin());
      return *std::max_element(shortfalls, shortfalls + kWords);
    });
    blocks_[block].shortfall = height + furthest;
    allowance_.take(sizeof(Change));
    blocks_[block].latest = &changes_.emplace_back(change);
  }

  Steps spaced(const double* cells, std::span<const double> spacings) {
    Steps steps;
    double last = -INFINITY;
    for (size_t capacity = 0; capacity < capacities(); ++capacity) {
      if (cells[capacity] <= last + spacings[capacity / kCells]) continue;
      last = cells[capacity];
      steps.weights.push_back(capacity);
      steps.profits.push_back(i64(last));
    }
    return steps;
  }

  Allowance allowance_;
  std::vector<i64> weights_;
  std::vector<Block> blocks_;
  std::deque<Change> changes_;  // which never moves them
};

}  // namespace haversack
