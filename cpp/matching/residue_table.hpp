// Which residues each number of values reaches, by dynamic programming on bitsets.
#pragma once

#include <vector>

#include "support/pulse.hpp"

namespace haversack::matching {

// For each size and residue, the shortest prefix of the values in which so many have a sum with that residue.
// Building takes O(sizes * modulus * (values / 64 + 1)).
class ResidueTable {
 public:
  ResidueTable(std::span<const i64> residues, size_t modulus, size_t sizes, Pulse& pulse)
      : modulus_(modulus),
        words_(2 * modulus / 64 + 2),
        shortest_((sizes + 1) * modulus, kNever),
        full_from_(sizes + 1, kNever),
        missing_(sizes + 1, modulus),
        bits_((sizes + 1) * words_) {
    mark(0, 0, 0);
    for (size_t item = 0; item < residues.size(); ++item)
      for (size_t size = std::min(sizes, item + 1); size > 0; --size) {
        if (missing_[size]) add(size, residues[item], item + 1, pulse);
        pulse.tick(1);
      }
    bits_ = {};
  }

  // False only if no `size` of the first `prefix` values have a sum from `low` to `high`.
  template <class T>
  bool may_reach(size_t size, size_t prefix, T low, T high) const {
    if (size >= full_from_.size() || prefix >= full_from_[size] || high - low >= kWidestRange) return true;
    const uint32_t* const shortest = &shortest_[size * modulus_];
    size_t residue = low % T(modulus_) + modulus_;
    for (int left = high - low; left >= 0; --left, ++residue) {
      if (residue >= modulus_) residue -= modulus_;
      if (shortest[residue] <= prefix) return true;
    }
    return false;
  }

 private:
  static constexpr uint32_t kNever = ~uint32_t{0};
  static constexpr int kWidestRange = 256;

  // A row of bits holds its residues twice over, so that any rotation of it is one stretch.
  void mark(size_t size, size_t residue, size_t prefix) {
    for (const size_t bit : {residue, residue + modulus_}) bits_[size * words_ + bit / 64] |= u64{1} << bit % 64;
    shortest_[size * modulus_ + residue] = prefix;
    if (--missing_[size] == 0) full_from_[size] = prefix;
  }

  // Marks what one more value, the last of the prefix, adds to the sums of one size less.
  void add(size_t size, size_t residue, size_t prefix, Pulse& pulse) {
    const size_t start = modulus_ - residue, offset = start % 64, before = missing_[size];
    const u64* const from = &bits_[(size - 1) * words_ + start / 64];
    const u64* const known = &bits_[size * words_];
    for (size_t word = 0; 64 * word < modulus_; ++word) {
      // Two shifts, because one of 64 bits is undefined.
      u64 fresh = (from[word] >> offset | from[word + 1] << 1 << (63 - offset)) & ~known[word];
      for (; fresh; fresh &= fresh - 1)
        if (const size_t sum = 64 * word + std::countr_zero(fresh); sum < modulus_) mark(size, sum, prefix);
    }
    pulse.tick(modulus_ / 128 + 2 * (before - missing_[size]));
  }

  size_t modulus_, words_;
  std::vector<uint32_t> shortest_;
  std::vector<uint32_t> full_from_;  // for each size, the prefix that reaches every residue
  std::vector<size_t> missing_;
  std::vector<u64> bits_;
};

}  // namespace haversack::matching
