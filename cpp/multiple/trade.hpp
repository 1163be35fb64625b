// A local search for a loading that reaches a given profit.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "support/dispatch.hpp"
#include "support/pulse.hpp"

namespace haversack::multiple {

template <class T>
struct Goods {
  std::span<const T> profits, weights;
  std::span<const double> gains;  // profit less price, under some prices that give a bound
  double rate;                    // the profit that counts as much as one unit of weight
};

// The penalty search of bins/exchange.hpp, with a choice of items. Those left out are in one more bin, the *shelf*,
// which is overfull while it holds too much profit. An overfull bin trades up to three items with another whenever
// that lowers the cost, which is each bin's excess times its penalty. If no trade does, its penalty rises.
//
// Costs are floats, and only guide the search. Excesses are exact.
template <class T>
class Trader {
 public:
  // Item i is in the bin `owners[i]`. The last of `limits` is the shelf's, and the others are the capacities.
  // Trades may lower the total gain of the packed items by `leeway` at most.
  Trader(Goods<T> goods, std::span<const T> limits, std::span<i64> owners, double leeway, u64 seed)
      : goods_(goods), owners_(owners), bins_(limits.size()), shelf_(bins_.back()), leeway_(leeway), state_(seed) {
    for (size_t bin = 0; bin < limits.size(); ++bin) bins_[bin].excess = -limits[bin];
    for (size_t item = 0; item < owners.size(); ++item) put(item, bins_[owners[item]]);
    for (Bin& bin : bins_) list_lots(bin);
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
  static constexpr size_t kSample = 5;  // of a bin with more items, this many take part at a time
  static constexpr size_t kLeastPartners = 30, kMostPartners = 300, kPartnersAShelf = 3, kTradesAStep = 6;
  static constexpr int kMostTraded = 3;
  static constexpr double kPenaltyGrowth = 2.5, kPenaltyKept = 0.975, kMostPenalty = 1e12, kNoSaving = 1e-9;

  // A lot is some of a bin's first items. Bit i of its `places` stands for the item at place i.
  struct Lots {
    std::array<double, 1 << kSample> weights, profits, gains;
    std::array<unsigned, 1 << kSample> places;
    size_t size;
  };

  struct Bin {
    std::vector<size_t> items;
    Lots lots{};
    T excess;  // negative where there is room
    double penalty = 1;
  };

  struct Trade {
    double saving = -kNoSaving;
    Bin *knapsack = nullptr, *partner = nullptr;
    std::vector<size_t> given, taken;
  };

  size_t random_below(size_t limit) {
    state_ = state_ * 6364136223846793005 + 1442695040888963407;  // Knuth's MMIX generator
    return (state_ >> 32) * limit >> 32;
  }

  T size_in(const Bin& bin, size_t item) const {
    return &bin == &shelf_ ? goods_.profits[item] : goods_.weights[item];
  }

  void put(size_t item, Bin& bin) {
    bin.items.push_back(item);
    bin.excess += size_in(bin, item);
    owners_[item] = &bin - bins_.data();
  }

  void list_lots(Bin& bin) {
    std::vector<size_t>& items = bin.items;
    Lots& lots = bin.lots;
    lots.size = 1;  // the empty one
    for (size_t place = 0; place < std::min(kSample, items.size()); ++place) {
      std::swap(items[place], items[place + random_below(items.size() - place)]);
      const size_t item = items[place];
      for (size_t lot = 0, known = lots.size; lot < known; ++lot) {
        if (std::popcount(lots.places[lot]) == kMostTraded) continue;
        lots.weights[lots.size] = lots.weights[lot] + to_double(goods_.weights[item]);
        lots.profits[lots.size] = lots.profits[lot] + to_double(goods_.profits[item]);
        lots.gains[lots.size] = lots.gains[lot] + goods_.gains[item];
        lots.places[lots.size] = lots.places[lot] | 1u << place;
        ++lots.size;
      }
    }
  }

  // Makes a trade that saves, or failing that one that costs nothing. Returns whether it saved.
  bool relieve(Bin& bin, Pulse& pulse) {
    list_lots(bin);
    Trade best;
    const size_t knapsacks = bins_.size() - 1, first = random_below(knapsacks);
    for (size_t seen = 0; seen < std::clamp(knapsacks, kLeastPartners, kMostPartners); ++seen) {
      if (seen >= kLeastPartners && best.saving > kNoSaving) break;
      Bin& other = bins_[(first + seen) % knapsacks];
      if (&bin == &shelf_ || seen % kPartnersAShelf == 0) {
        list_lots(shelf_);
        pulse.tick(shelf_.lots.size);
        consider(&bin == &shelf_ ? other : bin, shelf_, best, pulse);
      }
      if (&bin != &shelf_ && &bin != &other && seen < knapsacks) consider(bin, other, best, pulse);
    }
    if (!best.partner) return false;
    move(best.given, *best.knapsack, *best.partner, pulse);
    move(best.taken, *best.partner, *best.knapsack, pulse);
    list_lots(*best.knapsack);
    list_lots(*best.partner);
    return best.saving > kNoSaving;
  }

  void consider(Bin& knapsack, Bin& partner, Trade& best, Pulse& pulse) const {
    const bool shelved = &partner == &shelf_;
    const double own = to_double(knapsack.excess), theirs = to_double(partner.excess);
    const double own_penalty = knapsack.penalty, their_penalty = partner.penalty / (shelved ? goods_.rate : 1);
    const double before = own_penalty * std::max(own, 0.0) + their_penalty * std::max(theirs, 0.0);
    const double most_loss = shelved ? std::max(leeway_, 0.0) : HUGE_VAL;
    const Lots &ours = knapsack.lots, &others = partner.lots;
    const double* our_sizes = (shelved ? ours.profits : ours.weights).data();
    const double* other_sizes = (shelved ? others.profits : others.weights).data();
    const auto saving = [&](size_t given, size_t taken) {
      const double own_after = own - ours.weights[given] + others.weights[taken];
      const double theirs_after = theirs + our_sizes[given] - other_sizes[taken];
      return before - own_penalty * std::max(own_after, 0.0) - their_penalty * std::max(theirs_after, 0.0);
    };
    const auto is_better = [&](size_t given, size_t taken) {
      return (saving(given, taken) > best.saving) & (ours.gains[given] - others.gains[taken] <= most_loss);
    };
    vectorised([&](auto) {
      for (size_t given = 0; given < ours.size; ++given) {
        i64 better = 0;
        for (size_t taken = 0; taken < others.size; ++taken) better += is_better(given, taken);
        for (size_t taken = 0; better && taken < others.size; ++taken) {
          if (!is_better(given, taken)) continue;
          const bool alike = ours.weights[given] == others.weights[taken] && our_sizes[given] == other_sizes[taken];
          if (alike && std::popcount(ours.places[given]) + std::popcount(others.places[taken]) < 3) continue;
          best.saving = saving(given, taken);
          best.knapsack = &knapsack;
          best.partner = &partner;
          list_items(knapsack, given, best.given);
          list_items(partner, taken, best.taken);
        }
      }
    });
    pulse.tick(4 + ours.size * (others.size + 8) / kTradesAStep);
  }

  static void list_items(const Bin& bin, size_t lot, std::vector<size_t>& items) {
    items.clear();
    for (unsigned places = bin.lots.places[lot]; places; places &= places - 1)
      items.push_back(bin.items[std::countr_zero(places)]);
  }

  void move(const std::vector<size_t>& items, Bin& from, Bin& to, Pulse& pulse) {
    for (const size_t item : items) {
      *std::ranges::find(from.items, item) = from.items.back();
      from.items.pop_back();
      from.excess -= size_in(from, item);
      put(item, to);
      if (&from == &shelf_) leeway_ += goods_.gains[item];
      if (&to == &shelf_) leeway_ -= goods_.gains[item];
      pulse.tick(10 + from.items.size() / 32);
    }
  }

  const Goods<T> goods_;
  std::span<i64> owners_;
  std::vector<Bin> bins_;
  Bin& shelf_;
  double leeway_;
  u64 state_;
};

}  // namespace haversack::multiple
