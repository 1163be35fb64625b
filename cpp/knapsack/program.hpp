// The integer program behind every form of knapsack, in floating point, and the best choice within a group.
#pragma once

#include <vector>

#include "knapsack/selection.hpp"

namespace haversack {

// Maximise values @ x for 0 <= x <= uppers, where lows[r] <= rows[r] @ x <= highs[r], and exactly sizes[g] copies
// come from group g. Row 0 is the weight. Group g has the items from starts[g] to starts[g + 1]; those before
// starts[0] stand alone. Every upper limit is at least 1.
struct Program {
  std::span<const double> values, uppers;
  std::span<const i64> starts, sizes;
  std::vector<std::span<const double>> rows;
  std::vector<double> lows, highs;

  size_t items() const { return values.size(); }
  size_t groups() const { return sizes.size(); }
  bool is_grouped(size_t item) const { return item >= size_t(starts[0]) && item < items(); }
  size_t group_of(size_t item) const { return std::ranges::upper_bound(starts, i64(item)) - starts.begin() - 1; }

  // out = from - prices @ rows, where an empty `from` is zero.
  void charge(std::span<const double> from, const double* prices, double* out, Pulse& pulse) const {
    for (size_t row = 0; row < rows.size(); ++row) {
      const double *const before = row ? out : from.data(), *const column = rows[row].data(), price = prices[row];
      if (row && !price) continue;
      in_stretches(items(), pulse, [=](size_t first, size_t last) {
        HAVERSACK_INDEPENDENT
        for (size_t i = first; i < last; ++i) out[i] = (before ? before[i] : 0) - price * column[i];
      });
    }
  }
};

// The scores on either side of a choice. `next` is -infinity if all is taken, and `last` infinity if nothing is.
struct Margin {
  double last, next;
};

// Takes the copies with the highest scores. Expected O(members).
class Chooser {
 public:
  // `score(i)` and `uppers[i]` describe the members from `first` to `last`. Writes their copies to `taken`.
  template <class Score>
  Margin choose(size_t first, size_t last, double size, Score score, const double* uppers, double* taken,
                Pulse& pulse) {
    Margin margin{INFINITY, -INFINITY};
    pulse.tick((last - first + 2) * (size == 1 ? 1 : 4));
    if (size == 1) {
      size_t best = first;
      margin.last = -INFINITY;
      for (size_t i = first; i < last; ++i) {
        const double own = score(i);
        taken[i] = 0;
        margin.next = std::max(margin.next, std::min(own, margin.last));
        best = own > margin.last ? i : best;
        margin.last = std::max(margin.last, own);
      }
      taken[best] = 1;
      if (uppers[best] > 1) margin.next = margin.last;
      return margin;
    }
    members_.clear();
    for (size_t i = first; i < last; ++i) members_.push_back({score(i), uppers[i], i});
    Candidate<double>* const end = members_.data() + members_.size();
    const Candidate<double>* const partial = find_break(members_.data(), end, size, pulse, [](auto...) {});
    for (const Candidate<double>* member = members_.data(); member != end; ++member) {
      const double copies = member < partial ? member->weight : member == partial ? size : 0;
      taken[member->position] = copies;
      if (copies > 0) margin.last = std::min(margin.last, member->ratio);
    }
    if (partial != end) margin.next = partial->ratio;
    return margin;
  }

 private:
  std::vector<Candidate<double>> members_;
};

}  // namespace haversack
