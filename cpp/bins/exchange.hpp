// A local search that fits left-over items into a fixed number of bins.
#pragma once

#include <array>
#include <cmath>

#include "bins/order.hpp"
#include "support/pulse.hpp"

namespace haversack::bins {

// Each kind has an urgency. A bin trades up to three of its items for up to three left-over ones whenever that
// raises the urgency that it holds. After each sweep over the bins, what is still left over grows more urgent.
template <class T>
class Exchanger {
 public:
  // Item i is of `kinds[i]`, and in the bin `owners[i]`, or left over if that is `bins`.
  Exchanger(const Order<T>& order, std::span<const i64> kinds, std::span<i64> owners, size_t bins,
            std::span<double> urgencies, u64 seed)
      : order_(order),
        kinds_(kinds),
        owners_(owners),
        urgencies_(urgencies),
        members_(bins + 1),
        rooms_(bins, order.capacity),
        state_(seed) {
    for (size_t item = 0; item < kinds.size(); ++item) {
      members_[owners[item]].push_back(item);
      if (size_t(owners[item]) < bins) rooms_[owners[item]] -= order.sizes[kinds[item]];
    }
  }

  // Sweeps until nothing is left over or `work` is spent. An urgency grows by up to `growth` of itself at a time.
  void run(double growth, size_t work, Pulse& pulse) {
    const size_t bins = rooms_.size();
    const std::vector<size_t>& left = members_[bins];
    while (!left.empty() && pulse.steps() < work) {
      list_offers(pulse);
      size_t bin = random_below(bins);
      for (size_t visited = 0; visited < bins && !left.empty(); ++visited) {
        if (trade(bin, pulse)) list_offers(pulse);
        bin = bin + 1 == bins ? 0 : bin + 1;
      }
      for (const size_t item : left) {
        double& urgency = urgencies_[kinds_[item]];
        urgency += growth * std::ldexp(double(random_below(1 << 20)), -20) * (urgency * PA + PB);
      }
    }
  }
  double PA = getenv("PA") ? atof(getenv("PA")) : 1, PB = getenv("PB") ? atof(getenv("PB")) : 0;

 private:
  // Of a longer list, a random sample of this many items takes part.
  static constexpr size_t kSampleOfBin = 7, kSampleOfLeft = 10;
  static constexpr int kMostTraded = 3;
  static constexpr double kLeastGain = 1e-9;

  // Some of the first items of a list. Bit i of `places` stands for the item at place i.
  struct Lot {
    T size;
    double urgency;
    unsigned places;
    int count;
  };

  size_t random_below(size_t limit) {
    state_ = state_ * 6364136223846793005 + 1442695040888963407;  // Knuth's MMIX generator
    return (state_ >> 32) * limit >> 32;
  }

  // All lots that fit a bin, the empty one first.
  void list_lots(std::vector<size_t>& items, size_t sample, std::vector<Lot>& lots) {
    lots.assign(1, Lot{});
    for (size_t place = 0; place < std::min(sample, items.size()); ++place) {
      if (items.size() > sample) std::swap(items[place], items[place + random_below(items.size() - place)]);
      const T size = order_.sizes[kinds_[items[place]]];
      const double urgency = urgencies_[kinds_[items[place]]];
      for (size_t i = 0, known = lots.size(); i < known; ++i) {
        const Lot lot = lots[i];
        if (lot.count < kMostTraded && size <= order_.capacity - lot.size)
          lots.push_back({lot.size + size, lot.urgency + urgency, lot.places | 1u << place, lot.count + 1});
      }
    }
  }

  // `offers_[c]` gets the left-over lots of up to c items that no smaller one beats, by rising size.
  void list_offers(Pulse& pulse) {
    list_lots(members_.back(), kSampleOfLeft, lots_);
    std::ranges::sort(lots_, {}, [](const Lot& lot) { return std::pair{lot.size, lot.places}; });
    for (int count = 0; count <= kMostTraded; ++count) {
      std::vector<Lot>& offers = offers_[count];
      offers.clear();
      for (const Lot& lot : lots_)
        if (lot.count <= count && (offers.empty() || lot.urgency > offers.back().urgency)) offers.push_back(lot);
    }
    pulse.tick(8 + 8 * lots_.size());
  }

  // Makes the bin's best trade, if any gains.
  bool trade(size_t bin, Pulse& pulse) {
    list_lots(members_[bin], kSampleOfBin, lots_);
    pulse.tick(2 + 2 * lots_.size());
    const i64 free_slots = order_.slots - i64(members_[bin].size());
    double best_gain = kLeastGain;
    const Lot *given = nullptr, *taken = nullptr;
    for (const Lot& lot : lots_) {
      const std::vector<Lot>& offers = offers_[std::min<i64>(free_slots + lot.count, kMostTraded)];
      const T room = rooms_[bin] + lot.size;
      const Lot* offer = offers.data();
      for (size_t span = offers.size(); span > 1; span -= span / 2)
        offer += offer[span / 2].size <= room ? span / 2 : 0;
      if (offer->urgency - lot.urgency > best_gain) {
        best_gain = offer->urgency - lot.urgency;
        given = &lot;
        taken = offer;
      }
    }
    if (!given) return false;
    rooms_[bin] += given->size - taken->size;
    move(taken->places, rooms_.size(), bin);
    move(given->places, bin, rooms_.size());
    return true;
  }

  // Arrivals go to the end of a list, so the places of its earlier items stay as they were.
  void move(unsigned places, size_t from, size_t to) {
    std::vector<size_t>& source = members_[from];
    while (places) {
      const size_t place = std::bit_width(places) - 1;
      places ^= 1u << place;
      members_[to].push_back(source[place]);
      owners_[source[place]] = to;
      source[place] = source.back();
      source.pop_back();
    }
  }

  const Order<T>& order_;
  std::span<const i64> kinds_;
  std::span<i64> owners_;
  std::span<double> urgencies_;
  std::vector<std::vector<size_t>> members_;  // of each bin, and last those left over
  std::vector<T> rooms_;
  u64 state_;
  std::vector<Lot> lots_;
  std::array<std::vector<Lot>, kMostTraded + 1> offers_;
};

}  // namespace haversack::bins
