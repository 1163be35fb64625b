// Filling one bin after another, each as full as a short search can make it.
#pragma once

#include <numeric>

#include "bins/order.hpp"
#include "support/pulse.hpp"

namespace haversack::bins {

// Each bin starts with the largest item left, and its pattern is repeated while the counts last. With no `tries`
// this is first fit decreasing; with many, Gupta and Ho's minimum bin slack. The search for a bin also ends at a
// room of `spare`. Bins aim to hold `share` items, which keeps small ones from being left over when slots are
// scarce. To fill `evenly`, slots must be ample and no size 0. O(tries + pieces) binary searches a pattern.
template <class T>
class Filler {
 public:
  Filler(Order<T> order, T spare, i64 share, bool evenly)
      : order_(std::move(order)), spare_(spare), share_(share), evenly_(evenly), skip_(order_.kinds() + 1) {
    std::iota(skip_.begin(), skip_.end(), 0);
    for (size_t kind = 0; kind < order_.kinds(); ++kind) skip_[kind] += order_.counts[kind] == 0;
  }

  // Numbers the patterns by how often each is used, and returns the bins. After `work` there are no more tries.
  i64 run(size_t tries, size_t work, Patterns& patterns, Pulse& pulse) {
    i64 bins = 0;
    size_t end = order_.kinds();
    for (size_t lead = next_left(0); lead < order_.kinds(); lead = next_left(lead)) {
      while (order_.counts[end - 1] == 0) --end;
      smallest_ = order_.sizes[end - 1];
      small_ = small_size(end, pulse);
      search(lead, pulse.steps() < work ? tries : 0, pulse);
      i64 times = kLargest<i64>;
      for (const Piece& piece : best_) times = std::min(times, order_.counts[piece.kind] / piece.copies);
      for (const Piece& piece : best_) {
        order_.counts[piece.kind] -= times * piece.copies;
        if (order_.counts[piece.kind] == 0) skip_[piece.kind] = piece.kind + 1;
      }
      patterns.add(best_, times);
      bins += times;
    }
    return bins;
  }

 private:
  size_t next_left(size_t kind) {
    while (skip_[kind] != kind) {
      skip_[kind] = skip_[skip_[kind]];
      kind = skip_[kind];
    }
    return kind;
  }

  // The size of the item that is `share` / 2 from the smallest.
  T small_size(size_t end, Pulse& pulse) const {
    size_t kind = end - 1;
    for (i64 passed = order_.counts[kind]; passed <= share_ / 2 && kind > 0; passed += order_.counts[kind]) --kind;
    pulse.tick(1 + (end - kind) / 4);
    return order_.sizes[kind];
  }

  // How many more items the bin should get.
  i64 wanted() const { return std::max<i64>(share_ - held_, 0); }

  void take(size_t kind, i64 copies) {
    bin_.push_back({kind, copies});
    room_ -= order_.sizes[kind] * copies;
    held_ += copies;
  }

  // As many copies as fit, if they leave room for the small items that are wanted; but at least one.
  void take_most(size_t kind) {
    i64 copies = order_.fitting(kind, room_, order_.slots - held_);
    if (wanted() > 1 && order_.sizes[kind] > small_) {
      const T over_small = small_ > room_ / wanted() ? 0 : room_ - small_ * wanted();
      copies = i64(std::clamp<T>(over_small / (order_.sizes[kind] - small_), 1, copies));
    }
    take(kind, copies);
  }

  // Adds the largest items that fit, from this kind on.
  void fill_from(size_t kind, Pulse& pulse) {
    while (held_ < order_.slots) {
      T largest = room_;
      if (const i64 after = wanted() - 1; after > 0)
        largest = std::min(room_, small_ > room_ / (after + 1) ? small_ : room_ - small_ * after);
      kind = next_left(order_.first_within(kind, largest));
      pulse.tick(6);
      if (kind == order_.kinds()) return;
      take_most(kind);
      ++kind;
    }
  }

  void give_back() {
    room_ += order_.sizes[bin_.back().kind] * bin_.back().copies;
    held_ -= bin_.back().copies;
    bin_.pop_back();
  }

  void empty_bin() {
    bin_.clear();
    room_ = order_.capacity;
    held_ = 0;
  }

  // Tries to fill the bin with the largest items, and then one or two that are as alike as can be. That keeps the
  // small ones for the last bins, which otherwise have only middling items that fit badly.
  bool fill_evenly(size_t lead, size_t tries, Pulse& pulse) {
    empty_bin();
    size_t kind = lead;
    for (; kind < order_.kinds() && (kind == lead || room_ / 2 > order_.sizes[kind]); kind = next_left(kind + 1)) {
      const T size = order_.sizes[kind];
      take(kind, i64(std::clamp<T>((room_ - 1) / size - 1, 1, order_.counts[kind])));
      pulse.tick(4);
    }
    if (room_ <= spare_) return true;
    const auto largest_within = [&](T room) { return next_left(order_.first_within(kind, room)); };
    const auto fills = [&](size_t last, T room) {
      return last < order_.kinds() && room - order_.sizes[last] <= spare_;
    };
    if (const size_t only = largest_within(room_); fills(only, room_)) {
      take(only, 1);
      return true;
    }
    for (size_t small = largest_within(room_ / 2); small < order_.kinds() && tries-- > 0;
         small = next_left(small + 1)) {
      pulse.tick(6);
      const size_t large = largest_within(room_ - order_.sizes[small]);
      if (!fills(large, room_ - order_.sizes[small]) || (large == small && order_.counts[small] < 2)) continue;
      take(large, large == small ? 2 : 1);
      if (large != small) take(small, 1);
      return true;
    }
    return false;
  }

  void search(size_t lead, size_t tries, Pulse& pulse) {
    if (evenly_ && tries > 0 && fill_evenly(lead, tries, pulse)) {
      best_ = bin_;
      return;
    }
    empty_bin();
    take_most(lead);
    fill_from(lead + 1, pulse);
    best_ = bin_;
    std::pair<i64, T> least{wanted(), room_};
    for (size_t tried = 0; tried < tries && least > std::pair{i64{0}, spare_} && held_ > 1; ++tried) {
      const Piece last = bin_.back();
      give_back();
      if (last.copies > 1) take(last.kind, last.copies - 1);
      // One smaller item in its place would be worse, so the next must leave room for another.
      if (held_ + 2 > order_.slots) continue;
      fill_from(order_.first_within(last.kind + 1, room_ - smallest_), pulse);
      if (std::pair{wanted(), room_} < least) {
        least = {wanted(), room_};
        best_ = bin_;
      }
    }
  }

  Order<T> order_;
  const T spare_;
  const i64 share_;
  const bool evenly_;
  std::vector<size_t> skip_;  // leads from a kind towards the next that has copies left
  T smallest_ = 0, small_ = 0, room_ = 0;
  i64 held_ = 0;
  std::vector<Piece> bin_, best_;
};

}  // namespace haversack::bins
