// A tabu search for a selection that keeps some rows, of which one asks for more profit than the best so far.
//
// A move takes one more copy of an item, gives up one of another, or both. It goes to the neighbour with the least
// weighted excess over all rows among those not yet visited (Vasquez and Hao, 2001), which hashes remember (Lai,
// Hao, Glover and Lü, 2018). It only proposes selections, so single precision will do.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <random>
#include <vector>

#include "support/dispatch.hpp"
#include "support/pulse.hpp"

namespace haversack::constraints {

// Whole 0 <= x <= uppers with matrix @ x <= ends. A row's excess counts by its weight.
struct Rows {
  std::vector<double> matrix, ends, weights, uppers;
};

class Tabu {
 public:
  std::vector<double> values;  // where the search stands

  // It has the memory for about so many moves. Each costs O(rows * items^2).
  Tabu(Rows rows, std::vector<double> start, size_t moves, u64 seed)
      : values(std::move(start)),
        given_(std::move(rows)),
        rows_(given_.ends.size()),
        items_(values.size()),
        stride_((items_ + kBlock) / kBlock * kBlock),
        excesses_(rows_),
        columns_((items_ + 1) * rows_),
        table_(rows_ * stride_),
        offsets_(stride_, kNever),
        costs_(stride_),
        raised_(rows_),
        keys_(items_ + 1),
        visited_(std::bit_ceil(moves + 1) * kBitsPerMove) {
    std::mt19937_64 random(seed);
    for (size_t row = 0; row < rows_; ++row) excesses_[row] = -given_.ends[row];
    add_giver(items_);
    for (size_t item = 0; item < items_; ++item) {
      keys_[item] = random();
      for (size_t row = 0; row < rows_; ++row) {
        columns_[item * rows_ + row] = float(given_.weights[row] * entry(row, item));
        excesses_[row] += entry(row, item) * values[item];
      }
      if (values[item] > 0) add_giver(item);
    }
    visited_[0] = true;
  }

  size_t work() const { return steps_ / kStepsPerWork; }

  // Lowers the first row's end.
  void tighten(double end) {
    excesses_[0] += given_.ends[0] - end;
    given_.ends[0] = end;
  }

  // Moves until it keeps every row, has no new neighbour, or `work()` reaches `until`. Returns whether it does.
  template <int Bytes>
  bool advance(size_t until, Pulse& pulse) {
    while (work() < until) {
      const size_t before = work();
      const Move move = best_move<Bytes>();
      if (move.cost >= kNever) break;
      change(move.taken, 1);
      change(move.given, -1);
      visited_[hash_ & (visited_.size() - 1)] = true;
      pulse.tick(work() - before);
      if (std::ranges::all_of(excesses_, [](double excess) { return excess <= 0; })) return true;
    }
    return false;
  }

 private:
  static constexpr size_t kBlock = 16, kBitsPerMove = 64, kOtherRows = 32, kStepsPerWork = 170;
  static constexpr float kNever = 1e30f;

  struct Move {
    float cost;
    size_t taken, given;  // `items_` for none
  };

  double entry(size_t row, size_t item) const { return given_.matrix[row * items_ + item]; }

  template <int Bytes>
  Move best_move() {
    Move best{kNever, items_, items_};
    for (size_t taken = 0; taken <= items_; ++taken) {
      if (taken < items_ && values[taken] >= given_.uppers[taken]) continue;
      for (size_t row = 0; row < rows_; ++row)
        raised_[row] = float(given_.weights[row] * excesses_[row]) + columns_[taken * rows_ + row];
      if (price_givers<Bytes>() >= best.cost) continue;
      for (size_t slot = 0; slot < givers_.size(); ++slot) {
        if (costs_[slot] >= best.cost || givers_[slot] == taken) continue;
        const u64 hash = hash_ + keys_[taken] - keys_[givers_[slot]];
        if (!visited_[hash & (visited_.size() - 1)]) best = {costs_[slot], taken, givers_[slot]};
      }
    }
    return best;
  }

  // Writes the cost of giving up each item that has a copy, and returns the least. It is the sum over the rows of
  // max(raised - entry, 0), which is max(raised, entry) - entry.
  template <int Bytes>
  float price_givers() {
    using V = Vector<float, Bytes>;
    constexpr size_t kLanes = Bytes / sizeof(float), kVectors = kBlock / kLanes;
    V least = V{} + kNever;
    size_t at = 0;
    for (; at < givers_.size(); at += kBlock) {
      V sums[kVectors];
      for (size_t k = 0; k < kVectors; ++k) sums[k] = *(const V*)&offsets_[at + k * kLanes];
      for (size_t row = 0; row < rows_; ++row) {
        const V raised = raised_[row] - V{};
        for (size_t k = 0; k < kVectors; ++k) {
          const V own = *(const V*)&table_[row * stride_ + at + k * kLanes];
          sums[k] += raised > own ? raised : own;
        }
      }
      for (size_t k = 0; k < kVectors; ++k) {
        *(V*)&costs_[at + k * kLanes] = sums[k];
        least = least < sums[k] ? least : sums[k];
      }
    }
    steps_ += (rows_ + kOtherRows) * (at + kBlock);
    float lowest = kNever;
    for (size_t lane = 0; lane < kLanes; ++lane) lowest = std::min(lowest, least[lane]);
    return lowest;
  }

  void change(size_t item, double step) {
    if (item == items_) return;
    if (values[item] == 0) add_giver(item);
    values[item] += step;
    if (values[item] == 0) remove_giver(item);
    hash_ += step > 0 ? keys_[item] : -keys_[item];
    for (size_t row = 0; row < rows_; ++row) excesses_[row] += step * entry(row, item);
  }

  void add_giver(size_t item) {
    givers_.push_back(item);
    write_slot(givers_.size() - 1);
  }

  void remove_giver(size_t item) {
    const size_t slot = std::ranges::find(givers_, item) - givers_.begin();
    givers_[slot] = givers_.back();
    write_slot(slot);
    givers_.pop_back();
    offsets_[givers_.size()] = 2 * kNever;
  }

  void write_slot(size_t slot) {
    offsets_[slot] = 0;
    for (size_t row = 0; row < rows_; ++row) {
      table_[row * stride_ + slot] = columns_[givers_[slot] * rows_ + row];
      offsets_[slot] -= table_[row * stride_ + slot];
    }
  }

  Rows given_;
  const size_t rows_, items_, stride_;
  std::vector<double> excesses_;
  std::vector<float> columns_;          // weighted, an item at a time, and then zeros for no item
  std::vector<size_t> givers_;          // the items that have a copy to give up, and no item
  std::vector<float> table_, offsets_;  // the givers' columns, a row at a time, and minus the sum of each
  std::vector<float> costs_, raised_;
  std::vector<u64> keys_;
  std::vector<bool> visited_;
  u64 hash_ = 0;
  size_t steps_ = 0;
};

}  // namespace haversack::constraints
