// A local search that makes items fit a fixed number of bins.
#pragma once

#include <array>

#include "bins/order.hpp"
#include "support/pulse.hpp"

namespace haversack::bins {

// Every item is in a bin, and bins may be overfull. The cost is each bin's excess times its penalty. An overfull
// bin trades up to three items with another whenever that lowers the cost. If no trade does, its penalty rises,
// which pushes the excess on to other bins until it meets some room. The sizes' total must fit T.
template <class T>
class Exchanger {
 public:
  // Item i is of `kinds[i]`, and in the bin `owners[i]`. Those whose owner is negative go to the lightest bins.
  Exchanger(const Order<T>& order, std::span<const i64> kinds, std::span<i64> owners, size_t bins, u64 seed)
      : order_(order), kinds_(kinds), owners_(owners), bins_(bins), state_(seed) {
    for (Bin& bin : bins_) bin.excess = -order.capacity;
    for (size_t item = 0; item < kinds.size(); ++item)
      if (owners[item] >= 0) put(item, bins_[owners[item]]);
    const auto fullness = [&](const Bin& bin) { return std::pair{free_slots(bin) == 0, bin.excess}; };
    for (size_t item = 0; item < kinds.size(); ++item)
      if (owners[item] < 0) put(item, *std::ranges::min_element(bins_, {}, fullness));
    for (Bin& bin : bins_) list_lots(bin);
    by_count_ = std::ranges::any_of(bins_, [&](const Bin& bin) { return free_slots(bin) == 0; });
  }

  // Whether all bins came to fit within `work`.
  bool run(size_t work, Pulse& pulse) {
    const auto overfull = [](const Bin& bin) { return bin.excess > 0; };
    while (std::ranges::any_of(bins_, overfull)) {
      for (Bin& bin : bins_) {
        if (pulse.steps() >= work) return false;
        bin.penalty = bin.penalty > kMostPenalty ? 1 : 1 + (bin.penalty - 1) * kPenaltyKept;
        if (overfull(bin) && !relieve(bin, pulse)) bin.penalty *= 1 + kPenaltyGrowth * random_below(1024) / 1024;
      }
      pulse.tick(1 + bins_.size() / 2);
    }
    return true;
  }

 private:
  static constexpr size_t kSample = 6;          // of a bin with more items, this many take part at a time
  static constexpr size_t kLeastPartners = 30;  // a trade is the best with at least this many other bins
  static constexpr int kMostTraded = 3;
  static constexpr double kPenaltyGrowth = 2.5, kPenaltyKept = 0.975, kMostPenalty = 1e12, kNoGain = 1e-9;

  // Some of a bin's first items. Bit i of `places` stands for the item at place i.
  struct Lot {
    T size;
    unsigned places;
    int count;
  };

  struct Bin {
    std::vector<size_t> items;
    std::vector<Lot> lots;
    T excess;  // negative where there is room
    double penalty = 1;

    double cost(T change) const { return excess + change > 0 ? penalty * to_double(excess + change) : 0; }
  };

  struct Trade {
    double gain;
    Bin* partner;
    Lot given, taken;
  };

  size_t random_below(size_t limit) {
    state_ = state_ * 6364136223846793005 + 1442695040888963407;  // Knuth's MMIX generator
    return (state_ >> 32) * limit >> 32;
  }

  T size_of(size_t item) const { return order_.sizes[kinds_[item]]; }
  i64 free_slots(const Bin& bin) const { return order_.slots - i64(bin.items.size()); }

  void put(size_t item, Bin& bin) {
    bin.items.push_back(item);
    bin.excess += size_of(item);
    owners_[item] = &bin - bins_.data();
  }

  void list_lots(Bin& bin) {
    std::vector<size_t>& items = bin.items;
    bin.lots.assign(1, Lot{});
    for (size_t place = 0; place < std::min(kSample, items.size()); ++place) {
      std::swap(items[place], items[place + random_below(items.size() - place)]);
      for (size_t i = 0, known = bin.lots.size(); i < known; ++i)
        if (const Lot lot = bin.lots[i]; lot.count < kMostTraded)
          bin.lots.push_back({lot.size + size_of(items[place]), lot.places | 1u << place, lot.count + 1});
    }
  }

  // Makes a trade that gains, or failing that one that loses nothing. Returns whether it gained.
  bool relieve(Bin& bin, Pulse& pulse) {
    // Trading all items would only swap the bins' penalties, so the first, which is a random one, stays.
    list_lots(bin);
    for (std::vector<Lot>& offers : offers_) offers.clear();
    for (const Lot& lot : bin.lots)
      if (!(lot.places & 1)) offers_[by_count_ ? lot.count : 0].push_back(lot);
    for (std::vector<Lot>& offers : offers_)
      std::ranges::sort(offers, {}, [](const Lot& lot) { return std::pair{lot.size, lot.places}; });
    pulse.tick(8 * bin.lots.size());

    Trade best{-kNoGain, nullptr, {}, {}};
    size_t index = random_below(bins_.size());
    for (size_t seen = 0; seen < bins_.size() && !(best.gain > kNoGain && seen >= kLeastPartners); ++seen) {
      index = index + 1 == bins_.size() ? 0 : index + 1;
      for (const std::vector<Lot>& offers : offers_) {
        if (offers.empty() || &bins_[index] == &bin) continue;
        consider(bin, offers, bins_[index], best, pulse);
      }
      pulse.tick(1);
    }
    if (!best.partner) return false;
    move(best.taken.places, *best.partner, bin);
    move(best.given.places, bin, *best.partner);
    list_lots(bin);
    list_lots(*best.partner);
    return best.gain > kNoGain;
  }

  void consider(const Bin& bin, const std::vector<Lot>& offers, Bin& partner, Trade& best, Pulse& pulse) const {
    // The cost is convex in the size that moves, and least where the bin with the higher penalty is just full.
    const T ideal = bin.penalty >= partner.penalty ? bin.excess : -partner.excess;
    const double before = bin.cost(0) + partner.cost(0);
    for (const Lot& taken : partner.lots) {
      const int gained = taken.count - offers[0].count;
      if (by_count_ && (gained > free_slots(bin) || -gained > free_slots(partner))) continue;
      pulse.tick(3);
      const Lot* below = offers.data();
      for (size_t span = offers.size(); span > 1; span -= span / 2)
        below += below[span / 2].size - taken.size <= ideal ? span / 2 : 0;
      for (const Lot* given = below; given <= std::min(below + 1, &offers.back()); ++given) {
        const T moved = given->size - taken.size;
        const double gain = before - bin.cost(-moved) - partner.cost(moved);
        if (gain <= best.gain) continue;
        if (moved == 0 && given->count + taken.count < 3) continue;  // nothing would change
        if (given->count - taken.count <= free_slots(partner) && taken.count - given->count <= free_slots(bin))
          best = {gain, &partner, *given, taken};
      }
    }
  }

  // Arrivals go to the end of a list, so the places of its earlier items stay as they were.
  void move(unsigned places, Bin& from, Bin& to) {
    while (places) {
      const size_t place = std::bit_width(places) - 1;
      places ^= 1u << place;
      put(from.items[place], to);
      from.excess -= size_of(from.items[place]);
      from.items[place] = from.items.back();
      from.items.pop_back();
    }
  }

  const Order<T>& order_;
  std::span<const i64> kinds_;
  std::span<i64> owners_;
  std::vector<Bin> bins_;
  u64 state_;
  // The overfull bin's lots, by rising size. Where slots are near their limit, there is a list for each count.
  std::array<std::vector<Lot>, kMostTraded + 1> offers_;
  bool by_count_ = false;
};

}  // namespace haversack::bins
