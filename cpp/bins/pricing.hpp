// The patterns that are worth most: a depth-first search under the ceilings.
#pragma once

#include "bins/market.hpp"

namespace haversack::bins {

template <class T>
class PatternSearch {
 public:
  PatternSearch(const Market<T>& market, Pulse& pulse) : order_(market.order), basket_(market), pulse_(pulse) {}

  // For each kind in turn, the best pattern worth more than `floor` whose largest item is of that kind, as far as
  // `work` for each finds it. A kind that is in `uses` patterns is in no later one.
  size_t diverse(i64 floor, i64 uses, size_t work, Patterns& found) {
    std::vector<i64> used(order_.kinds());
    for (size_t lead = 0; lead < order_.kinds(); ++lead) {
      if (!search_led_by(lead, floor, pulse_.steps() + work)) continue;
      found.add(best_, floor_);
      for (const Piece& piece : best_)
        if (++used[piece.kind] >= uses) order_.counts[piece.kind] = 0;
    }
    return found.size();
  }

  // A worth of at least `floor` that no pattern exceeds. It is exact, unless `work` runs out. The patterns that
  // raise it go to `found`.
  i64 greatest(i64 floor, size_t work, Patterns& found) {
    i64 unsearched = floor;
    for (size_t lead = 0; lead < order_.kinds(); ++lead) {
      if (search_led_by(lead, floor, work)) {
        floor = floor_;
        found.add(best_, floor);
      }
      if (pulse_.steps() >= stop_) unsearched = std::max(unsearched, ceiling_led_by(lead));
    }
    return std::max(floor, unsearched);
  }

  // For each room in turn, the best pattern within it that is worth more than its entry of `worths`, as far as
  // `work` for each finds it. Its number is the room's. The entry then rises to a worth that no pattern within the
  // room exceeds. A kind that is in `uses` patterns is left out from then on, and the later entries are without it.
  size_t for_rooms(std::span<const T> rooms, std::span<i64> worths, i64 uses, size_t work, Patterns& found) {
    std::vector<i64> used(order_.kinds());
    for (size_t room = 0; room < rooms.size(); ++room) {
      basket_.room = rooms[room];
      const i64 ceiling = basket_.ceiling(0);
      if (ceiling <= worths[room]) continue;
      best_.clear();
      for (const i64 floor : {ceiling - 1, worths[room]}) {
        if (!best_.empty()) break;
        floor_ = floor;
        stop_ = pulse_.steps() + work;
        extend(0);
      }
      worths[room] = pulse_.steps() >= stop_ ? ceiling : floor_;
      if (!best_.empty()) found.add(best_, room);
      for (const Piece& piece : best_)
        if (++used[piece.kind] >= uses) order_.counts[piece.kind] = 0;
    }
    return found.size();
  }

 private:
  i64 ceiling_led_by(size_t lead) {
    if (order_.counts[lead] == 0) return 0;
    const i64 with_or_without = basket_.ceiling(lead);
    basket_.push(lead, 1);
    const i64 ceiling = std::min(basket_.ceiling(order_.counts[lead] > 1 ? lead : lead + 1), with_or_without);
    basket_.pop();
    return ceiling;
  }

  bool search_led_by(size_t lead, i64 floor, size_t stop) {
    best_.clear();
    stop_ = stop;
    // Where the ceiling can be reached, aiming for it leads straight there.
    const i64 ceiling = ceiling_led_by(lead);
    if (ceiling <= floor) return false;
    floor_ = ceiling - 1;
    try_copies(lead);
    if (!best_.empty()) return true;
    floor_ = floor;
    try_copies(lead);
    return !best_.empty();
  }

  void try_copies(size_t kind) {
    for (i64 copies = order_.fitting(kind, basket_.room, basket_.slots); copies > 0; --copies) {
      pulse_.tick(2);
      if (pulse_.steps() >= stop_) return;
      if (basket_.ceiling_with(kind, copies) <= floor_) continue;
      basket_.push(kind, copies);
      if (basket_.worth > floor_) {
        floor_ = basket_.worth;
        best_ = basket_.pieces;
      }
      extend(kind + 1);
      basket_.pop();
    }
  }

  void extend(size_t from) {
    if (basket_.pieces.size() > kMostPieces) stop_ = 0;
    pulse_.tick(8);
    for (size_t kind = order_.first_within(from, basket_.room); kind < order_.kinds(); ++kind) {
      if (basket_.ceiling(kind) <= floor_ || pulse_.steps() >= stop_) return;
      try_copies(kind);
    }
  }

  Order<T> order_;
  Basket<T> basket_;
  Pulse& pulse_;
  i64 floor_ = 0;  // only what is worth more is of interest
  size_t stop_ = 0;
  std::vector<Piece> best_;
};

}  // namespace haversack::bins
