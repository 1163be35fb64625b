// The ways to fill the bin of one item that a plan may be assumed to choose from.
#pragma once

#include "bins/market.hpp"
#include "bins/sums.hpp"

namespace haversack::bins {

// What every bin must meet, and whether slots could run out. They count as scarce if any size is 0.
template <class T>
struct Needs {
  i64 least_worth;
  T most_room;
  bool scarce_slots;
};

// Lists the patterns that hold the item, meet the needs, and are not seen to be dominated. A pattern is dominated
// if some of its other items, or none, could change places with one item from another bin, and so make it fuller,
// or as full with fewer items (Martello and Toth; Korf's bin completion). Where slots are scarce, no more than one
// item may leave. Repeating such changes ends, so if there is any plan, there is one in which this bin needs none.
template <class T>
class Completions {
 public:
  Completions(const Market<T>& market, Needs<T> needs, Pulse& pulse)
      : order_(market.order), basket_(market), needs_(needs), pulse_(pulse) {}

  // Whether `found` has them all. It gives up past `most` of them, or after `work`. Their numbers are their worths.
  bool list(size_t item, size_t most, size_t work, Patterns& found) {
    found_ = &found;
    most_ = most;
    take(item, 1);
    banned_.assign(order_.kinds(), false);
    if (!needs_.scarce_slots) list_full_pairs();
    const Patterns pairs = found;
    // A short search first, since most items soon have too many.
    suffix_sums_.clear();
    search(std::min(work, kFirstWork));
    if (found.size() <= most && stopped()) {
      Order<T> allowed = order_;
      for (size_t kind = 0; kind < order_.kinds(); ++kind) allowed.counts[kind] *= !banned_[kind];
      suffix_sums_.compute(allowed, basket_.room, needs_.most_room, pulse_);
      found = pairs;
      search(work);
    }
    give_back();
    return !stopped();
  }

 private:
  static constexpr size_t kMostSums = 64, kFirstWork = 1000;

  bool stopped() const { return found_->size() > most_ || pulse_.steps() >= stop_; }

  void take(size_t kind, i64 copies) {
    basket_.push(kind, copies);
    order_.counts[kind] -= copies;
  }

  void give_back() {
    order_.counts[basket_.pieces.back().kind] += basket_.pieces.back().copies;
    basket_.pop();
  }

  // Two items that fill the room dominate every other pattern that has either of them, so their kinds are banned.
  void list_full_pairs() {
    size_t large = order_.first_within(0, basket_.room - 1), end = order_.kinds();
    pulse_.tick(1 + (end - large) / 2);
    while (large < end) {
      const size_t small = end - 1;
      const T lacking = basket_.room - order_.sizes[large];
      if (order_.sizes[small] == lacking && order_.counts[large] > 0 && order_.counts[small] > (large == small)) {
        banned_[large] = true;
        banned_[small] = true;
        take(large, 1);
        take(small, 1);
        if (basket_.worth >= needs_.least_worth) found_->add(basket_.pieces, basket_.worth);
        give_back();
        give_back();
      }
      large += order_.sizes[small] >= lacking;
      end -= order_.sizes[small] <= lacking;
    }
  }

  // The most room that the bin may end with, if no item outside it, of a kind before `end`, is to replace some
  // items of this size. Negative if one can in any case.
  T room_to_keep(T size, size_t end, T most_room) {
    pulse_.tick(2);
    for (size_t kind = end; kind-- > 0 && order_.sizes[kind] - size <= most_room;)
      if (order_.counts[kind] > 0) return order_.sizes[kind] - size - 1;
    return most_room;
  }

  // Applies that to the sets that hold the newest piece. Only larger kinds matter, and those are all decided.
  T room_after(Piece piece, T most_room) {
    const T size = order_.sizes[piece.kind];
    most_room = room_to_keep(size, piece.kind, most_room);
    if (needs_.scarce_slots) return most_room;
    const size_t known = sums_.size();
    for (i64 copies = 1; copies <= piece.copies && sums_.size() < kMostSums; ++copies) {
      for (size_t i = 0; i < known && most_room >= 0; ++i) {
        const T sum = sums_[i] + size * copies;
        sums_.push_back(sum);
        if (sum > size) most_room = room_to_keep(sum, order_.first_within(0, sum - 1), most_room);
        pulse_.tick(4);
      }
    }
    return most_room;
  }

  bool has_room_for_more() const {
    if (basket_.slots == 0) return false;
    for (size_t kind = order_.kinds(); kind-- > 0 && order_.sizes[kind] <= basket_.room;)
      if (order_.counts[kind] > 0) return true;
    return false;
  }

  void search(size_t work) {
    stop_ = pulse_.steps() + work;
    sums_.assign(1, 0);
    extend(0, needs_.most_room);
  }

  void extend(size_t from, T most_room) {
    if (basket_.pieces.size() > kMostPieces) stop_ = 0;
    pulse_.tick(8);
    if (basket_.room <= most_room && basket_.worth >= needs_.least_worth && !has_room_for_more())
      found_->add(basket_.pieces, basket_.worth);
    for (size_t kind = order_.first_within(from, basket_.room); kind < order_.kinds(); ++kind) {
      if (basket_.ceiling(kind) < needs_.least_worth || !suffix_sums_.may_fill(kind, basket_.room, most_room))
        return;
      if (banned_[kind]) continue;
      for (i64 copies = order_.fitting(kind, basket_.room, basket_.slots); copies > 0; --copies) {
        pulse_.tick(2);
        if (stopped()) return;
        if (basket_.ceiling_with(kind, copies) < needs_.least_worth) continue;
        if (!suffix_sums_.may_fill(kind + 1, basket_.room - order_.sizes[kind] * copies, most_room)) continue;
        const size_t known = sums_.size();
        take(kind, copies);
        if (const T room = room_after({kind, copies}, most_room); room >= 0) extend(kind + 1, room);
        give_back();
        sums_.resize(known);
      }
    }
  }

  Order<T> order_;  // its counts are of the items outside the bin
  Basket<T> basket_;
  const Needs<T> needs_;
  std::vector<bool> banned_;
  SuffixSums<T> suffix_sums_;
  Pulse& pulse_;
  Patterns* found_ = nullptr;
  size_t most_ = 0, stop_ = 0;
  std::vector<T> sums_;  // of sets of the items beside the first
};

}  // namespace haversack::bins
