// Which sums a given number of the smallest values reach. search/matching/sum_tables.py plans them.
#pragma once

#include <algorithm>
#include <vector>

#include "support/buffer.hpp"

namespace haversack::matching {

// What a table knows of a question.
enum class Reach { no, perhaps, unknown };

// The sums, from `floor` to `ceiling`, of `size` among the first `covered` values, each without its last `shift`
// bits. A key is (sum - floor) << prefix_bits | the length of the shortest prefix of the values that reaches the
// sum.
class SumTable {
 public:
  // Of the keys with the same sum, the first is kept.
  SumTable(std::span<const i64> ascending_keys, size_t size, size_t covered, i64 floor, i64 ceiling, int shift,
           int prefix_bits)
      : covered_(covered),
        floor_(floor),
        ceiling_(ceiling),
        lost_(shift ? size - 1 : 0),
        shift_(shift),
        prefix_bits_(prefix_bits) {
    reserve(keys_, ascending_keys.size() + 1);
    for (const i64 key : ascending_keys)
      if (keys_.empty() || (key ^ keys_.back()) >> prefix_bits) keys_.push_back(key);
    least_ = keys_.empty() ? 0 : keys_.front() >> prefix_bits;
    greatest_ = keys_.empty() ? -1 : keys_.back() >> prefix_bits;
    while (bucket(greatest_) > keys_.size() && !keys_.empty()) ++cell_bits_;
    const size_t buckets = keys_.empty() ? 0 : bucket(greatest_) + 1;
    reserve(buckets_, buckets + 1);
    buckets_.resize(buckets + 1);
    for (const i64 key : keys_) {
      const size_t own = cell(key >> prefix_bits);
      buckets_[own / kCells].occupied |= uint32_t{1} << own % kCells;
      ++buckets_[own / kCells + 1].start;
    }
    for (size_t i = 1; i <= buckets; ++i) buckets_[i].start += buckets_[i - 1].start;
    keys_.push_back(kLargest<i64>);  // ends every scan
  }

  size_t size() const { return keys_.size() - 1; }

  // For each sum, calls `visit(sum, start, stop)` with the items after its prefix whose values take it into the
  // range.
  template <class Visit>
  void each_extension(std::span<const i64> ascending_values, i64 low, i64 high, Visit visit) const {
    size_t start = ascending_values.size(), stop = start;
    for (const i64 key : std::span(keys_).first(size())) {
      const i64 sum = floor_ + (key >> prefix_bits_);
      while (start > 0 && sum + ascending_values[start - 1] >= low) --start;
      while (stop > 0 && sum + ascending_values[stop - 1] > high) --stop;
      if (const size_t first = std::max(start, prefix_of(key)); first < stop) visit(sum, first, stop);
    }
  }

  // The work of one question.
  size_t cost() const { return keys_.size() < kCachedKeys ? 2 : 16; }

  // Whether `size` of the first `prefix` values have a sum from `low` to `high`.
  template <class T>
  Reach reaches(size_t prefix, T low, T high) const {
    // Each value lost less than one unit to the shift.
    const T coarse_low = (low >> shift_) - lost_, coarse_high = high >> shift_;
    if (prefix > covered_ || coarse_low < floor_ || coarse_high > ceiling_) return Reach::unknown;
    const i64 first = std::max(i64(coarse_low) - floor_, least_),
              last = std::min(i64(coarse_high) - floor_, greatest_);
    if (first > last) return Reach::no;
    const Bucket* const own = &buckets_[bucket(first)];
    // Most questions end here, after one read from memory.
    const uint32_t cells = (uint32_t{2} << cell(last) % kCells) - (uint32_t{1} << cell(first) % kCells);
    if (bucket(first) == bucket(last) && !(own->occupied & cells)) return Reach::no;
    const i64* key = std::lower_bound(&keys_[own[0].start], &keys_[own[1].start], first << prefix_bits_);
    for (size_t read = 0; *key >> prefix_bits_ <= last; ++key, ++read)
      if (read == kMostRead || prefix_of(*key) <= prefix) return Reach::perhaps;
    return Reach::no;
  }

 private:
  static constexpr size_t kCells = 32, kCachedKeys = 1 << 16, kMostRead = 32;

  // The range of the sums is cut into about as many buckets as there are keys, and each bucket into cells.
  struct Bucket {
    uint32_t start;     // of its keys
    uint32_t occupied;  // a bit for each cell that has a key
  };

  template <class Element>
  static void reserve(std::vector<Element>& elements, size_t count) {
    elements.reserve(count);
    prefer_huge_pages(elements.data(), count * sizeof(Element));
  }

  size_t prefix_of(i64 key) const { return key & ((i64{1} << prefix_bits_) - 1); }
  size_t cell(i64 sum) const { return (sum - least_) >> cell_bits_; }
  size_t bucket(i64 sum) const { return cell(sum) / kCells; }

  std::vector<i64> keys_;
  std::vector<Bucket> buckets_;
  size_t covered_;
  i64 floor_, ceiling_, lost_, least_, greatest_;
  int shift_, prefix_bits_, cell_bits_ = 0;
};

}  // namespace haversack::matching
