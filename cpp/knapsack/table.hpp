// Dynamic programming by weight, over a window. Where states fill most weights, a cell is far cheaper than a state.
#pragma once

#include <vector>

#include "support/buffer.hpp"
#include "support/dispatch.hpp"
#include "support/pulse.hpp"

namespace haversack {

// A cell holds the best profit within its weight. Lighter selections than the window are ruled out, and heavier
// weights have the last cell's profit. `Cell` must hold every profit. A step takes O(window) time, and keeps one
// bit a cell.
template <class T, class Cell>
class Table {
 public:
  explicit Table(Allowance& allowance) : allowance_(allowance), cells_(allowance), spare_(allowance) {}

  size_t size() const { return size_; }
  size_t steps() const { return steps_.size(); }
  T lightest() const { return lightest_; }

  // For a weight of at least `lightest()`.
  T best_within(T weight) const { return first_[size_t(std::min<T>(weight - lightest_, size_ - 1))]; }

  // From a list of states whose weights and profits ascend.
  void start(const T* weights, const T* profits, size_t count) {
    lightest_ = weights[0];
    size_ = size_t(weights[count - 1] - lightest_) + 1;
    first_ = cells_.make_room(size_ + kTrimBlock);
    for (size_t i = 0; i + 1 < count; ++i)
      std::fill(first_ + size_t(weights[i] - lightest_), first_ + size_t(weights[i + 1] - lightest_),
                Cell(profits[i]));
    first_[size_ - 1] = Cell(profits[count - 1]);
  }

  // Allows a change of weight and profit, which are both positive or both negative.
  void add(T weight, T profit, Pulse& pulse) {
    const bool sheds = weight < 0;
    const size_t shift = size_t(sheds ? -weight : weight), padded = (size_ + shift + kBlock - 1) / kBlock * kBlock;
    // Of the two copies of the window, the lighter is continued by its last cell, and the heavier starts with
    // cells that never win.
    Cell* const from = make_margins(shift, padded);
    Cell* const to = spare_.make_room(2 * shift + 2 * padded + kTrimBlock) + shift;
    uint32_t* const bits = make_bits(padded / kBits);
    const Cell light_gain = Cell(sheds ? profit : 0), heavy_gain = Cell(sheds ? 0 : profit);
    vectorised([=, size = size_](auto) {
      std::fill(from + size, from + padded, from[size - 1]);
      std::fill(from - shift, from, from[0] + light_gain - heavy_gain);
      for (size_t block = 0; block < padded; block += kBlock) {
        uint32_t words[kWords] = {};
        for (size_t first = block; first < block + kBlock; first += kWords) {
          HAVERSACK_INDEPENDENT
#pragma GCC unroll 1
          for (size_t word = 0; word < kWords; ++word) {
            const Cell light = from[first + word] + light_gain, heavy = (from - shift)[first + word] + heavy_gain;
            to[first + word] = std::max(light, heavy);
            words[word] = 2 * words[word] + (heavy > light);
          }
        }
        std::copy_n(words, kWords, bits + block / kBits);
      }
    });
    cells_.swap(spare_);
    first_ = to;
    size_ += shift;
    lightest_ += sheds ? weight : 0;
    steps_.push_back({lightest_, size_, shift, sheds, bits});
    pulse.tick(padded * sizeof(Cell) / kBytesPerWork);
  }

  // Drops blocks of cells from both ends while `bound(profit, weight)` is below `needed` for all of them.
  template <class Bound>
  void trim(Bound bound, double needed) {
    vectorised([&](auto) {
      // Profits ascend, so the last cell's at the first cell's weight is a quick bound on them all.
      const auto is_below = [&](size_t first, size_t last) {
        const double room = to_double(bound.room - lightest_ - T(first));
        return bound.beyond(to_double(first_[last - 1]), room) < needed || highest(bound, first, last) < needed;
      };
      while (size_ && is_below(size_ - std::min(size_, kTrimBlock), size_)) size_ -= std::min(size_, kTrimBlock);
      while (size_ > kTrimBlock && is_below(0, kTrimBlock)) {
        first_ += kTrimBlock;
        lightest_ += kTrimBlock;
        size_ -= kTrimBlock;
      }
    });
  }

  // The highest `bound.beyond(profit, room)` of these cells.
  template <class Bound>
  double highest(Bound bound, size_t first, size_t last) const {
    const double room = to_double(bound.room - lightest_ - T(first));
    double most[kLanes];
    std::fill_n(most, kLanes, -INFINITY);
    for (size_t start = 0; start < last - first; start += kLanes) {
      const Cell* const cells = first_ + first + start;
      const double left = room - double(start);
      const int real = int(std::min(kLanes, last - first - start));
#pragma GCC unroll 1
      for (int lane = 0; lane < int(kLanes); ++lane) {
        const double own = bound.beyond(to_double(cells[lane]), left - lane);
        most[lane] = ((lane < real) & (own > most[lane])) ? own : most[lane];
      }
    }
    return *std::max_element(most, most + kLanes);
  }

  // Calls `visit(step)` for each of the first `steps` changes that the best selection within `weight` made at that
  // time. Returns a weight within which it started.
  template <class Visit>
  T trace(size_t steps, T weight, Visit visit) const {
    while (steps-- > 0) {
      const Step& step = steps_[steps];
      const size_t cell = size_t(std::min<T>(weight - step.lightest, step.size - 1));
      const uint32_t word = step.bits[cell / kBlock * kWords + cell % kWords];
      const bool is_heavy = word >> (kBits - 1 - cell % kBlock / kWords) & 1;
      if (is_heavy != step.sheds) visit(steps);
      // The cell of the window before the step, which began `shift` later if the step shed weight.
      const size_t before = is_heavy ? cell - step.shift : std::min(cell, step.size - step.shift - 1);
      weight = step.lightest + T(before + (step.sheds ? step.shift : 0));
    }
    return weight;
  }

 private:
  // A block's choices fill `kWords` words. Cell i is in word i % kWords, so that a vector of cells fills one bit
  // of a vector of words.
  static constexpr size_t kBits = 32, kWords = 16, kBlock = kBits * kWords;
  static constexpr size_t kLanes = 8, kTrimBlock = 32;
  static constexpr size_t kBytesPerWork = 48, kLeastPage = 1 << 11;

  struct Step {
    T lightest;
    size_t size, shift;
    bool sheds;  // not a sign to test later: GCC 12 miscompiles "bit == (wide > 0)"
    const uint32_t* bits;
  };

  // Moves the window, if need be, so that it has `before` cells before it, and `after` from its start.
  Cell* make_margins(size_t before, size_t after) {
    if (size_t(first_ - cells_.begin()) >= before && size_t(first_ - cells_.begin()) + after <= cells_.room())
      return first_;
    Cell* const moved = spare_.make_room(before + after + kTrimBlock) + before;
    std::copy_n(first_, size_, moved);
    cells_.swap(spare_);
    return moved;
  }

  // Pages double in size, up to a limit on what is reserved but not used.
  uint32_t* make_bits(size_t words) {
    if (pages_.empty() || pages_.back().size + words > pages_.back().room()) {
      const size_t room = std::max(words, kLeastPage << std::min<size_t>(pages_.size(), 7));
      pages_.emplace_back(allowance_).allocate(room);
    }
    pages_.back().size += words;
    return pages_.back().end() - words;
  }

  Allowance& allowance_;
  Buffer<Cell> cells_, spare_;
  Cell* first_ = nullptr;
  size_t size_ = 0;
  T lightest_ = 0;
  std::vector<Step> steps_;
  std::vector<Buffer<uint32_t>> pages_;
};

}  // namespace haversack
