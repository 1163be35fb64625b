// What is to be packed, and lists of patterns.
#pragma once

#include <algorithm>
#include <vector>

#include "support/integers.hpp"

namespace haversack::bins {

// Some copies of one kind of item.
struct Piece {
  size_t kind;
  i64 copies;
};

// Kinds of item, by strictly falling size. Sizes are from 0 to the capacity, and a bin holds `slots` items at most.
// Sums of sizes may overflow T, so kernels subtract from the room instead.
template <class T>
struct Order {
  std::vector<T> sizes;
  std::vector<i64> counts;
  T capacity;
  i64 slots;

  size_t kinds() const { return sizes.size(); }

  // The first kind, from `from` on, that is no larger than `room`; or `kinds()`.
  size_t first_within(size_t from, T room) const {
    const auto too_large = [room](T size) { return size > room; };
    return std::partition_point(sizes.begin() + from, sizes.end(), too_large) - sizes.begin();
  }

  // How many copies of a kind can go into this room and these slots.
  i64 fitting(size_t kind, T room, i64 free_slots) const {
    const i64 most = std::min(counts[kind], free_slots);
    if (sizes[kind] > room) return 0;
    if (most <= 1 || sizes[kind] == 0) return most;
    return i64(std::min<T>(most, room / sizes[kind]));
  }
};

// Pattern p has the pieces from `starts[p]` to `starts[p + 1]`, and a number whose meaning is the kernel's.
struct Patterns {
  std::vector<i64> starts{0}, kinds, copies, numbers;

  size_t size() const { return numbers.size(); }

  // Pieces of one kind are joined.
  void add(std::vector<Piece> pieces, i64 number) {
    std::ranges::sort(pieces, {}, &Piece::kind);
    for (const Piece& piece : pieces) {
      if (kinds.size() > size_t(starts.back()) && size_t(kinds.back()) == piece.kind) {
        copies.back() += piece.copies;
        continue;
      }
      kinds.push_back(piece.kind);
      copies.push_back(piece.copies);
    }
    starts.push_back(kinds.size());
    numbers.push_back(number);
  }
};

}  // namespace haversack::bins
