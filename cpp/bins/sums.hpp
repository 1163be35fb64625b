// Which sums the smaller kinds can make.
#pragma once

#include "bins/order.hpp"
#include "sums/bitset.hpp"

namespace haversack::bins {

// A bitset for each kind, of the sums of that kind and later ones. O(kinds * room / 64 * log copies).
template <class T>
class SuffixSums {
 public:
  static constexpr size_t kMostWords = 1 << 20;
  static constexpr int kMostSpare = 62;

  void clear() { words_ = 0; }

  // Does nothing, and returns false, where the bitsets would be too large or could not rule anything out.
  bool compute(const Order<T>& order, T room, T spare, Pulse& pulse) {
    first_ = order.first_within(0, room);
    const size_t rows = order.kinds() - first_ + 1;
    if (spare > kMostSpare || room / 64 >= T(kMostWords / rows)) return false;
    words_ = size_t(room / 64) + 1;
    bits_.resize(rows * words_);
    std::fill_n(bits_.end() - words_, words_, 0);
    bits_[(rows - 1) * words_] = 1;
    for (size_t kind = order.kinds(); kind-- > first_;) {
      const std::span<u64> row(bits_.data() + (kind - first_) * words_, words_);
      std::copy_n(row.data() + words_, words_, row.data());
      i64 left = order.fitting(kind, room, order.slots);
      for (i64 bundle = 1; left > 0; bundle *= 2) {
        const i64 copies = std::min(bundle, left);
        left -= copies;
        or_shifted(row, row, size_t(order.sizes[kind] * copies), pulse);
      }
    }
    return true;
  }

  // False only if no items of this kind and later ones fill the room to within `spare`. Neither may be more than
  // the bitsets were computed for, and the kind must fit that room.
  bool may_fill(size_t kind, T room, T spare) const {
    if (words_ == 0 || spare >= room) return true;
    const u64* const row = bits_.data() + (kind - first_) * words_;
    const size_t low = size_t(room - spare), high = size_t(room);
    const u64 from_low = ~u64{0} << low % 64, up_to_high = ~u64{0} >> (63 - high % 64);
    if (low / 64 == high / 64) return row[low / 64] & from_low & up_to_high;
    return (row[low / 64] & from_low) || (row[high / 64] & up_to_high);
  }

 private:
  size_t first_ = 0, words_ = 0;
  std::vector<u64> bits_;
};

}  // namespace haversack::bins
