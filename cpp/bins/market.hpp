// Prices for the kinds of an order, and a bin that is being filled at those prices.
#pragma once

#include "bins/ceilings.hpp"

namespace haversack::bins {

// The ceilings may have been computed for greater counts than the order now has.
template <class T>
struct Market {
  Order<T> order;
  std::vector<i64> prices;
  Ceilings<T> ceilings;
};

// The searches recurse once for each piece. They give up at this many, as they do when their work runs out.
constexpr size_t kMostPieces = 2000;

// Its worth is the total price of its items.
template <class T>
class Basket {
 public:
  explicit Basket(const Market<T>& market)
      : room(market.order.capacity), slots(market.order.slots), market_(market) {}

  std::vector<Piece> pieces;
  T room;
  i64 slots, worth = 0;

  void push(size_t kind, i64 copies) {
    pieces.push_back({kind, copies});
    change(kind, copies);
  }

  void pop() {
    change(pieces.back().kind, -pieces.back().copies);
    pieces.pop_back();
  }

  // The most that the bin can come to be worth, with items of this kind and later ones.
  i64 ceiling(size_t kind) const { return worth + market_.ceilings.at(kind, room, slots); }

  // The same, if it gets these copies and then only later kinds.
  i64 ceiling_with(size_t kind, i64 copies) const {
    const T rest = room - market_.order.sizes[kind] * copies;
    return worth + market_.prices[kind] * copies + market_.ceilings.at(kind + 1, rest, slots - copies);
  }

 private:
  void change(size_t kind, i64 copies) {
    room -= market_.order.sizes[kind] * copies;
    slots -= copies;
    worth += market_.prices[kind] * copies;
  }

  const Market<T>& market_;
};

}  // namespace haversack::bins
