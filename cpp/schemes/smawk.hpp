// (min,+) product with a convex sequence, by the algorithm of Aggarwal, Klawe, Moran, Shor and Wilber.
#pragma once

#include <vector>

#include "support/integers.hpp"

namespace haversack {

// out[k] = min of any[j] + convex[k - j], for k < out.size() <= any.size() + convex.size() - 1.
// Takes O(any.size() + out.size()). Sums must not overflow. One object reuses its buffers across calls.
template <class W>
class ConvexProduct {
 public:
  void operator()(std::span<const W> any, std::span<const W> convex, std::span<W> out) {
    any_ = any;
    convex_ = convex;
    best_.resize(out.size());
    columns_.resize(any.size() + 2 * out.size());
    for (size_t j = 0; j < any.size(); ++j) columns_[j] = j;
    solve(1, out.size(), columns_.data(), any.size());
    for (size_t k = 0; k < out.size(); ++k) out[k] = entry(k, best_[k]);
  }

 private:
  W entry(size_t row, size_t column) const { return any_[column] + convex_[row - column]; }

  // Entries off the band count as ever larger the further off they are, which keeps the matrix monotone.
  bool later_wins(size_t row, size_t earlier, size_t later) const {
    if (later > row) return false;
    return row - earlier >= convex_.size() || entry(row, later) < entry(row, earlier);
  }

  // Finds the best column of the rows stride - 1, 2 * stride - 1, ...
  void solve(size_t stride, size_t rows, size_t* columns, size_t count) {
    if (rows == 0) return;
    const auto row_at = [stride](size_t index) { return (index + 1) * stride - 1; };
    size_t* kept = columns + count;
    size_t size = 0;
    for (const size_t column : std::span(columns, count)) {
      while (size > 0 && later_wins(row_at(size - 1), kept[size - 1], column)) --size;
      if (size < rows) {
        kept[size] = column;
        ++size;
      }
    }
    solve(2 * stride, rows / 2, kept, size);
    for (size_t index = 0, at = 0; index < rows; index += 2) {
      const size_t row = row_at(index), last = index + 1 < rows ? best_[row_at(index + 1)] : kept[size - 1];
      size_t best = kept[at];
      while (kept[at] != last) {
        ++at;
        if (later_wins(row, best, kept[at])) best = kept[at];
      }
      best_[row] = best;
    }
  }

  std::span<const W> any_, convex_;
  std::vector<size_t> best_, columns_;
};

}  // namespace haversack
