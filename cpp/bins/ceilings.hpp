// Upper bounds on what the rest of a bin can be worth, by dynamic programming.
#pragma once

#include "bins/order.hpp"
#include "support/dispatch.hpp"
#include "support/pulse.hpp"

namespace haversack::bins {

// Room is counted in cells of 2^shift, and sizes are rounded down to cells. Whatever fits still does, so the bounds
// hold for any capacity, and they are exact if the shift is 0 and slots are ample. Prices are from 0 up, and no
// items that fit after rounding may total 2^62. O(kinds * cells * log copies).
template <class T>
class Ceilings {
 public:
  static constexpr i64 kMostSlotRows = 32;

  void compute(const Order<T>& order, std::span<const i64> prices, int shift, Pulse& pulse) {
    shift_ = shift;
    cells_ = cell(order.capacity) + 1;
    by_kind_.resize((order.kinds() + 1) * cells_);
    std::fill_n(row(by_kind_, order.kinds()), cells_, 0);
    spare_.resize(cells_);
    for (size_t kind = order.kinds(); kind-- > 0;) {
      i64* const target = row(by_kind_, kind);
      i64 left = prices[kind] > 0 ? order.fitting(kind, order.capacity, order.slots) : 0;
      const i64* source = row(by_kind_, kind + 1);
      if (left == 0) std::copy_n(source, cells_, target);
      for (i64 bundle = 1; left > 0; bundle *= 2) {
        const i64 copies = std::min(bundle, left);
        left -= copies;
        if (source == target) source = std::copy_n(target, cells_, spare_.data()) - cells_;
        raise(source, source, cell(order.sizes[kind] * copies), prices[kind] * copies, target, pulse);
        source = target;
      }
    }
    compute_by_slots(order, prices, pulse);
  }

  // For items of this kind and later ones, within so much room and so many slots.
  i64 at(size_t kind, T room, i64 slots) const {
    const i64 worth = by_kind_[kind * cells_ + cell(room)];
    return slots < slot_rows_ ? std::min(worth, by_slots_[slots * cells_ + cell(room)]) : worth;
  }

 private:
  size_t cell(T size) const { return size_t(size >> shift_); }
  i64* row(std::vector<i64>& table, size_t index) const { return table.data() + index * cells_; }

  // target[c] = max(kept[c], source[c - size] + price). `kept` may be the target, but `source` may not.
  void raise(const i64* kept, const i64* source, size_t size, i64 price, i64* target, Pulse& pulse) const {
    const size_t cells = cells_;
    if (kept != target) std::copy_n(kept, size, target);
    vectorised([=](auto) {
      HAVERSACK_INDEPENDENT
      for (size_t c = size; c < cells; ++c) target[c] = std::max(kept[c], source[c - size] + price);
    });
    pulse.tick(1 + cells / 12);
  }

  // Row s is for at most s items of any kinds, whatever their counts.
  void compute_by_slots(const Order<T>& order, std::span<const i64> prices, Pulse& pulse) {
    slot_rows_ = order.slots <= kMostSlotRows ? order.slots + 1 : 0;
    by_slots_.assign(slot_rows_ * cells_, 0);
    for (i64 slots = 1; slots < slot_rows_; ++slots) {
      i64* const target = row(by_slots_, slots);
      const i64* const source = row(by_slots_, slots - 1);
      std::copy_n(source, cells_, target);
      for (size_t kind = 0; kind < order.kinds(); ++kind)
        if (order.counts[kind] > 0) raise(target, source, cell(order.sizes[kind]), prices[kind], target, pulse);
    }
  }

  int shift_ = 0;
  size_t cells_ = 0;
  i64 slot_rows_ = 0;
  std::vector<i64> by_kind_, by_slots_, spare_;
};

}  // namespace haversack::bins
