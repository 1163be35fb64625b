// Which sums the smaller kinds can make.
#pragma once

#include "bins/order.hpp"
#include "sums/bitset.hpp"

namespace haversack::bins {

// A bitset for each kind, of the sums of that kind and later ones. O(kinds * capacity / 64 * log copies).
template <class T>
class SuffixSums {
 public:
  void clear() { words_ = 0; }

  void compute(const Order<T>& order, Pulse& pulse) {
    words_ = size_t(order.capacity / 64) + 1;
    bits_.assign((order.kinds() + 1) * words_, 0);
    bits_[order.kinds() * words_] = 1;
    for (size_t kind = order.kinds(); kind-- > 0;) {
      const std::span<u64> row(bits_.data() + kind * words_, words_);
      std::copy_n(row.data() + words_, words_, row.data());
      i64 left = order.fitting(kind, order.capacity, order.slots);
      for (i64 bundle = 1; left > 0; bundle *= 2) {
        const i64 copies = std::min(bundle, left);
        left -= copies;
        or_shifted(row, row, size_t(order.sizes[kind] * copies), pulse);
      }
    }
  }

  // False only if no items of this kind and later ones fill the room to within `spare`.
  bool may_fill(size_t kind, T room, T spare) const {
    if (words_ == 0 || spare >= std::min<T>(room, 63)) return true;
    const u64* const row = bits_.data() + kind * words_;
    const size_t low = size_t(room - spare), high = size_t(room);
    const u64 from_low = ~u64{0} << low % 64, up_to_high = ~u64{0} >> (63 - high % 64);
    if (low / 64 == high / 64) return row[low / 64] & from_low & up_to_high;
    return (row[low / 64] & from_low) || (row[high / 64] & up_to_high);
  }

 private:
  size_t words_ = 0;
  std::vector<u64> bits_;
};

}  // namespace haversack::bins
