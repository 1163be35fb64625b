// Which sums a given number of the smallest values reach. search/matching/sum_tables.py lists them.
#pragma once

#include <algorithm>
#include <vector>

#include "support/integers.hpp"

namespace haversack::matching {

// What a table knows of a question.
enum class Reach { no, perhaps, unknown };

// The sums, from `floor` to `ceiling`, of `size` among the first `covered` values, each without its last `shift`
// bits. A key is (sum - floor) << prefix_bits | the length of the shortest prefix of the values that reaches the
// sum.
class SumTable {
 public:
  SumTable(std::span<const i64> ascending_keys, size_t size, size_t covered, i64 floor, i64 ceiling, int shift,
           int prefix_bits)
      : keys_(ascending_keys.begin(), ascending_keys.end()),
        covered_(covered),
        floor_(floor),
        ceiling_(ceiling),
        lost_(shift ? size - 1 : 0),
        shift_(shift),
        prefix_bits_(prefix_bits) {
    least_ = keys_.empty() ? 0 : keys_.front() >> prefix_bits;
    greatest_ = keys_.empty() ? -1 : keys_.back() >> prefix_bits;
    while ((greatest_ - least_) >> bucket_bits_ > i64(kBucketsPerKey * keys_.size())) ++bucket_bits_;
    starts_.assign(keys_.empty() ? 1 : bucket(greatest_) + 2, 0);
    for (const i64 key : keys_) ++starts_[bucket(key >> prefix_bits) + 1];
    for (size_t i = 1; i < starts_.size(); ++i) starts_[i] += starts_[i - 1];
    keys_.push_back(kLargest<i64>);  // ends every scan
  }

  // The work of one question.
  size_t cost() const { return keys_.size() < kCachedKeys ? 2 : 6; }

  // Whether `size` of the first `prefix` values have a sum from `low` to `high`.
  template <class T>
  Reach reaches(size_t prefix, T low, T high) const {
    // Each value lost less than one unit to the shift.
    const T coarse_low = (low >> shift_) - lost_, coarse_high = high >> shift_;
    if (prefix > covered_ || coarse_low < floor_ || coarse_high > ceiling_) return Reach::unknown;
    const i64 first = std::max(i64(coarse_low) - floor_, least_),
              last = std::min(i64(coarse_high) - floor_, greatest_);
    if (first > last) return Reach::no;
    const size_t begin = starts_[bucket(first)];
    if (begin == starts_[bucket(last) + 1]) return Reach::no;
    const i64* key = std::lower_bound(&keys_[begin], &keys_[starts_[bucket(first) + 1]], first << prefix_bits_);
    for (size_t read = 0; *key >> prefix_bits_ <= last; ++key, ++read)
      if (read == kMostRead || (*key & ((i64{1} << prefix_bits_) - 1)) <= i64(prefix)) return Reach::perhaps;
    return Reach::no;
  }

 private:
  static constexpr size_t kBucketsPerKey = 2, kCachedKeys = 1 << 16, kMostRead = 32;

  size_t bucket(i64 sum) const { return (sum - least_) >> bucket_bits_; }

  std::vector<i64> keys_;
  std::vector<uint32_t> starts_;  // of each bucket's keys
  size_t covered_;
  i64 floor_, ceiling_, lost_, least_, greatest_;
  int shift_, prefix_bits_, bucket_bits_ = 0;
};

}  // namespace haversack::matching
