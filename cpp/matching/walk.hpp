// Lists the selections of a given size whose sum lies in a range, by a depth-first search from the largest value
// down.
#pragma once

#include "matching/residue_table.hpp"
#include "matching/sum_table.hpp"

namespace haversack::matching {

// Where a search stands. It can go on with a narrower range, and with other tables.
struct Walk {
  size_t size;
  std::vector<uint32_t> path;  // the items chosen, in descending order
  size_t end;                  // the next item is one of the first so many
  size_t fruitful = 0;         // so many items at the start of the path have been part of a match
  bool done = false;

  Walk(size_t size, size_t items) : size(size), end(items) {}
};

// The tables only cut branches that hold no match, so any will do, or none.
struct Tables {
  std::vector<const SumTable*> sums;  // for the sizes from 1 up
  const ResidueTable* residues;
};

// Values are ascending, and their absolute values total less than half of T's range.
template <class T>
class Walker {
 public:
  explicit Walker(std::span<const T> values) : values_(values.begin(), values.end()), totals_(values.size() + 1) {
    for (size_t item = 0; item < values.size(); ++item) {
      totals_[item + 1] = totals_[item] + values[item];
      first_equal_.push_back(item && values[item] == values[item - 1] ? first_equal_.back() : item);
    }
  }

  // Goes on until the walk is done, `most` matches are added to `found`, or `work` is spent. Returns their number,
  // and the work done. The range lies within that of all sums.
  std::pair<size_t, size_t> advance(Walk& walk, T low, T high, const Tables& tables, size_t most, size_t work,
                                    std::vector<i64>& found) const {
    size_t count = 0, spent = walk.path.size();
    T sum = 0;
    for (const uint32_t item : walk.path) sum += values_[item];
    walk.done = walk.done || !may_reach(walk.size, values_.size(), low, high, tables, spent);
    while (!walk.done && count < most && spent < work + walk.size) {
      const size_t left = walk.size - walk.path.size();
      if (left == 0) {
        found.insert(found.end(), walk.path.begin(), walk.path.end());
        ++count;
        spent += walk.size / 4;
        walk.fruitful = walk.size;
      } else if (const size_t end = next_end(left, walk.end, low - sum, high - sum, tables, spent)) {
        walk.end = end - 1;
        walk.fruitful = std::min(walk.fruitful, walk.path.size());
        walk.path.push_back(walk.end);
        sum += values_[walk.end];
        spent += kStepWork;
        continue;
      }
      walk.done = walk.path.empty();
      if (!walk.done) sum -= values_[step_back(walk)];
    }
    return {count, spent};
  }

 private:
  static constexpr size_t kStepWork = 6;

  // Gives up the last item. If it led to no match, an equal one with fewer items below it leads to none either.
  size_t step_back(Walk& walk) const {
    const size_t item = walk.path.back();
    walk.end = walk.fruitful >= walk.path.size() ? item : first_equal_[item];
    walk.path.pop_back();
    return item;
  }

  // One more than the last item before `end` that may be the largest of `size` with a sum in the range, or 0.
  size_t next_end(size_t size, size_t end, T low, T high, const Tables& tables, size_t& spent) const {
    if (end < size) return 0;
    const T largest = high - totals_[size - 1];
    if (values_[end - 1] > largest) end = std::upper_bound(&values_[0], &values_[end - 1], largest) - &values_[0];
    for (; end >= size && totals_[end] - totals_[end - size] >= low; end = first_equal_[end - 1])
      if (may_reach(size - 1, end - 1, low - values_[end - 1], high - values_[end - 1], tables, spent)) return end;
    return 0;
  }

  // False only if no `size` of the first `prefix` values have a sum in the range.
  bool may_reach(size_t size, size_t prefix, T low, T high, const Tables& tables, size_t& spent) const {
    ++spent;
    low = std::max(low, totals_[size]);
    high = std::min(high, totals_[prefix] - totals_[prefix - size]);
    if (low > high || size == 0) return low <= high;
    if (size <= tables.sums.size()) {
      const SumTable& table = *tables.sums[size - 1];
      if (const Reach reach = table.reaches(prefix, low, high); reach != Reach::unknown) {
        spent += table.cost();
        return reach == Reach::perhaps;
      }
    }
    return !tables.residues || tables.residues->may_reach(size, prefix, low, high);
  }

  std::vector<T> values_, totals_;     // totals_[i] is that of the first i values
  std::vector<uint32_t> first_equal_;  // the first item with the same value
};

}  // namespace haversack::matching
