// Dynamic programming over flips, with one list of undominated states for each combination of counts.
#pragma once

#include "knapsack/planes.hpp"
#include "knapsack/squeeze.hpp"
#include "knapsack/trail.hpp"

namespace haversack {

// What a pass is asked. Gains up to `known + slack` may be ignored, and one of `enough` ends it.
template <class T>
struct PassLimits {
  T known, slack, enough;
  size_t width, work;
  size_t required_rows;  // an answer must keep the first so many rows; the others only steer the search
};

// More bounds for a pass that takes items heaviest first, from the layers of a squeeze. The squeeze has the same
// items, or some, with `price` off each profit. After flip k, its items before `cuts[k]` are still undecided. A
// selection whose first row totals `count` is worth its priced profit plus `price * count`.
template <class T>
struct Guide {
  const Squeeze<T>& squeeze;
  std::span<const i64> cuts;
  size_t stride;  // of the layers
  T price;
};

// One pass that keeps about `width` states. If it never has more, and its work lasts, it is exact.
template <class T>
class FlipPass {
 public:
  T best;                    // the gain to beat, and then the best gain found
  std::vector<i64> chosen;   // the flips behind it, if it was beaten
  double bound = -INFINITY;  // no gain within all the rows is above both this and `best`
  bool exact = true;         // whether nothing was left out but for the slack

  FlipPass(const Flips<T>& flips, std::span<const double> prices, PassLimits<T> limits, const Guide<T>* guide,
           size_t memory, Pulse& pulse)
      : best(limits.known),
        flips_(flips),
        limits_(limits),
        pulse_(pulse),
        allowance_(memory),
        planes_(flips, prices, allowance_, pulse) {
    // Half of the slack goes to dropping near-equal states, which keeps the pass polynomial.
    trim_ = limits.slack / T(2 * flips.size() + 1);
    limits_.slack -= trim_ * T(flips.size());
    measure_reach();
    start();
    const size_t stop = pulse.steps() + limits.work;
    size_t pairing_from = kFirstPairing, next_pairing = 0;
    while (done_ < flips.size() && lists_.states.size && best < limits.enough && pulse.steps() < stop) {
      decide();
      if (guide && !follow(*guide)) continue;
      const size_t size = lists_.states.size;
      if (size >= pairing_from || (size > limits.width && done_ >= next_pairing)) {
        pairing_from = 2 * size;
        next_pairing = done_ + kStepsPerPairing;
        pair(kPartnersPerState * size);
      }
      if (size > limits.width && best < limits.enough) truncate();
    }
    exact &= !lists_.states.size;
    for (const State& state : lists_.states) bound = std::max(bound, state.bound);
    if (trimmed_) bound = std::max(bound, to_double(best)) + to_double(trim_ * T(done_)) + margin();
    if (best > limits.known) trail_.trace(mark_, [&](size_t flip, u64) { chosen.push_back(flip); });
    chosen.insert(chosen.end(), partners_.begin(), partners_.end());
  }

 private:
  struct State {
    T weight, profit;
    u64 tag;
    double bound;
  };
  // The lists lie end to end, in order of their keys, each by weight. A key has the totals of the rows, and then
  // the steps made in the open group.
  struct Lists {
    Buffer<State> states;
    Buffer<i64> keys;
    Buffer<size_t> ends;

    explicit Lists(Allowance& allowance) : states(allowance), keys(allowance), ends(allowance) {}
    std::span<State> list(size_t index) const {
      return {states.begin() + (index ? ends[index - 1] : 0), states.begin() + ends[index]};
    }
  };
  struct Suited {
    std::vector<i64> change;
    std::vector<size_t> lists;
  };
  struct Reach {
    i64 least, most;
  };

  static constexpr size_t kFirstPairing = 16, kPartnersPerState = 8, kRemembered = 12, kStepsPerPairing = 4;
  static constexpr size_t kStepOverhead = 32, kListOverhead = 16, kLookupWork = 8;  // work
  static constexpr size_t kUnguidedWidths = 8;  // between layers, the lists may grow to this many widths
  // Truncation keeps this share of the width, judging by this many states.
  static constexpr double kKeptShare = 0.75;
  static constexpr size_t kSampled = 64;
  // A nudge breaks ties between bounds. It counts distances in flips, and those up to `kNear` as equal.
  static constexpr double kLeastNudge = 0x1p-10, kNear = 1.5, kJitter = 0.25;

  size_t key_size() const { return flips_.rows() + 1; }
  const i64* key(size_t list) const { return &lists_.keys[list * key_size()]; }
  i64 change(size_t flip, size_t part) const {
    return part < flips_.rows() ? flips_.tally(flip)[part] : flips_.steps[flip];
  }
  i64 low(size_t part) const { return part < flips_.rows() ? flips_.lows[part] : 0; }
  i64 high(size_t part) const { return part < flips_.rows() ? flips_.highs[part] : 0; }
  double margin() const { return (std::abs(to_double(best)) + std::abs(to_double(limits_.slack))) * kRounding; }

  double needed() const { return to_double(best) + to_double(limits_.slack) + 1 - margin(); }

  // How far the flips from each one on can move each part of the key, and how much weight they can shed.
  void measure_reach() {
    reach_.allocate((flips_.size() + 1) * key_size());
    shed_.allocate(flips_.size() + 1);
    std::fill_n(&reach_[flips_.size() * key_size()], key_size(), Reach{0, 0});
    shed_[flips_.size()] = 0;
    for (size_t flip = flips_.size(); flip-- > 0;) {
      shed_[flip] = shed_[flip + 1] - std::min<T>(flips_.weights[flip], 0);
      for (size_t part = 0; part < key_size(); ++part) {
        const bool ends = part == flips_.rows() && flips_.closes[flip];
        const Reach later = ends ? Reach{0, 0} : reach_[(flip + 1) * key_size() + part];
        reach_[flip * key_size() + part] = {later.least + std::min<i64>(change(flip, part), 0),
                                            later.most + std::max<i64>(change(flip, part), 0)};
      }
    }
    // Sizes are those of the first few flips, for one copy: a bundle changes a count by as much as it has.
    usual_.assign(key_size() + 1, 1);
    for (size_t flip = 0; flip < std::min(flips_.size(), kSampled); ++flip) {
      i64 divisor = 0;
      for (size_t part = 0; part < key_size(); ++part) divisor = std::gcd(divisor, change(flip, part));
      const double copies = std::max<double>(divisor, 1);
      usual_.back() = std::max(usual_.back(), std::abs(to_double(flips_.weights[flip])) / copies);
      for (size_t part = 0; part < key_size(); ++part)
        usual_[part] = std::max(usual_[part], std::abs(double(change(flip, part))) / copies);
    }
    pulse_.tick(flips_.size() * key_size() / 2);
  }

  // Whether a key can still end within its limits. At the end of a group, that asks for balance.
  bool can_finish(const i64* own) const {
    const bool closed = done_ && flips_.closes[done_ - 1];
    for (size_t part = 0; part < key_size(); ++part) {
      const Reach reach = closed && part == flips_.rows() ? Reach{0, 0} : reach_[done_ * key_size() + part];
      if (own[part] + reach.most < low(part) || own[part] + reach.least > high(part)) return false;
    }
    return true;
  }

  // Whether selections with this key may be given as answers.
  bool is_allowed(const i64* own) const {
    for (size_t row = 0; row < limits_.required_rows; ++row)
      if (own[row] < low(row) || own[row] > high(row)) return false;
    return own[flips_.rows()] == 0;
  }

  // Keeps the best state of a list that still fits with this change, if it beats the best so far.
  bool try_list(std::span<const State> list, T weight, T profit) {
    if (list.back().profit + profit <= best) return false;
    const T room = flips_.room - weight;
    if (list.front().weight > room) return false;
    const State* fitting = list.data();
    for (size_t left = list.size(); left > 1; left -= left / 2)
      fitting += fitting[left / 2].weight <= room ? left / 2 : 0;
    if (fitting->profit + profit <= best) return false;
    best = fitting->profit + profit;
    mark_ = trail_.mark(fitting->tag);
    partners_.clear();
    return true;
  }

  void make_room(size_t states, size_t lists) {
    next_.states.make_room(states);
    next_.keys.make_room(lists * key_size());
    next_.ends.make_room(lists);
    next_.states.size = 0;
    next_.ends.size = 0;
  }

  void start() {
    make_room(1, 1);
    std::fill_n(next_.keys.begin(), key_size(), 0);
    next_.states[0] = {0, 0, 0, 0};
    close_list(1);
    std::swap(lists_, next_);
  }

  // Merges each list with the one whose key the next flip turns into its own.
  void decide() {
    const size_t flip = done_, count = lists_.ends.size;
    ++done_;
    const u64 bit = trail_.open(1, lists_.states.size, [&](size_t i) -> u64& { return lists_.states[i].tag; });
    make_room(2 * lists_.states.size, 2 * count);
    for (size_t old = 0, moved = 0; old < count || moved < count;) {
      i64* const own = &next_.keys[next_.ends.size * key_size()];
      int order = moved == count ? -1 : old == count;
      for (size_t part = 0; part < key_size() && moved < count; ++part) {
        own[part] = key(moved)[part] + change(flip, part);
        if (!order) order = (key(old)[part] > own[part]) - (key(old)[part] < own[part]);
      }
      if (order < 0) std::copy_n(key(old), key_size(), own);
      if (can_finish(own))
        close_list(merge(order <= 0 ? lists_.list(old) : std::span<State>(),
                         order >= 0 ? lists_.list(moved) : std::span<State>(),
                         {flips_.weights[flip], flips_.profits[flip], bit, 0}));
      old += order <= 0;
      moved += order >= 0;
      pulse_.tick(kListOverhead);
    }
    std::swap(lists_, next_);
    pulse_.tick(kStepOverhead);
  }

  // Writes the undominated among `kept`, and `moved` with the shift added, past the end of the next states.
  // Returns how many they are.
  size_t merge(std::span<const State> kept, std::span<const State> moved, State shift) {
    State *const begin = next_.states.end(), *out = begin;
    const T trim = trim_, heaviest = flips_.room + shed_[done_];
    const State *old = kept.data(), *copy = moved.data();
    const State *const old_end = old + kept.size(), *const copy_end = copy + moved.size();
    T richest = 0, last_weight = 0;
    bool trimmed = false;
    while (old != old_end || copy != copy_end) {
      const bool copied = old == old_end || (copy != copy_end && copy->weight + shift.weight < old->weight);
      State state = *(copied ? copy : old);
      state.weight += shift.weight & -T(copied);
      state.profit += shift.profit & -T(copied);
      state.tag |= shift.tag & -u64(copied);
      copy += copied;
      old += !copied;
      if (state.weight > heaviest) break;
      const bool first = out == begin, fresh = first | (state.profit - richest > trim);
      trimmed |= !fresh & (state.profit > richest);
      out -= fresh & !first & (state.weight == last_weight);
      *out = state;
      out += fresh;
      richest = fresh ? state.profit : richest;
      last_weight = fresh ? state.weight : last_weight;
    }
    trimmed_ |= trimmed;
    pulse_.tick(3 * (kept.size() + moved.size()));
    return out - begin;
  }

  // Tries the states that were just written, and adds those that later flips can make good as the next list.
  void close_list(size_t size) {
    if (!size) return;
    const i64* const own = &next_.keys[next_.ends.size * key_size()];
    State* const states = next_.states.end();
    if (is_allowed(own)) try_list({states, size}, 0, 0);
    const double needed = this->needed();
    const size_t kept = vectorised([&](auto bytes) {
      using V = Vector<double, bytes>;
      constexpr size_t kLanes = bytes / sizeof(double);
      double offsets[Planes<T>::kMost], discarded = bound;
      planes_.offsets(done_, own, offsets);
      const double* const prices = planes_.weight_prices();
      size_t kept = 0;
      for (size_t i = 0; i < size; ++i) {
        State state = states[i];
        const double room = to_double(flips_.room - state.weight);
        V least = V{} + INFINITY;
        for (size_t plane = 0; plane < planes_.count; plane += kLanes) {
          const V each = *(const V*)&offsets[plane] + *(const V*)&prices[plane] * room;
          least = each < least ? each : least;
        }
        state.bound = to_double(state.profit) + least_lane(least);
        discarded = std::max(discarded, state.bound < needed ? state.bound : -INFINITY);
        states[kept] = state;
        kept += state.bound >= needed;
      }
      bound = discarded;
      return kept;
    });
    next_.states.size += kept;
    if (kept) next_.ends.push_back(next_.states.size);
    pulse_.tick(size * planes_.count / (2 * Planes<T>::kBatch) + kListOverhead);
  }

  template <class V>
  static double least_lane(V values) {
    if constexpr (sizeof(V) == 2 * sizeof(double)) {
      return std::min(values[0], values[1]);
    } else {
      Vector<double, sizeof(V) / 2> halves[2];
      std::memcpy(halves, &values, sizeof(V));
      return least_lane(halves[0] < halves[1] ? halves[0] : halves[1]);
    }
  }

  // The lists that a change of key brings within all the rows.
  Suited lists_for(const std::vector<i64>& change) {
    Suited suited{change, {}};
    for (size_t list = 0; list < lists_.ends.size; ++list) {
      bool within = true;
      for (size_t part = 0; part < key_size(); ++part) {
        const i64 total = key(list)[part] + change[part];
        within &= (low(part) <= total) & (total <= high(part));
      }
      if (within) suited.lists.push_back(list);
    }
    pulse_.tick(lists_.ends.size + kListOverhead);
    return suited;
  }

  // Tries about so many undecided flips, each with the state that suits it best. In a group that is not yet open, a
  // flip that adds copies comes with the last one before it that gives up as many.
  void pair(size_t partners) {
    std::vector<i64> own(key_size());
    std::vector<Suited> known;  // few changes of key are common
    const size_t stride = (flips_.size() - done_) / partners + 1;
    bool open = done_ && !flips_.closes[done_ - 1];
    size_t giver = 0, seen = done_;
    for (size_t flip = done_; flip < flips_.size() && best < limits_.enough; ++flip) {
      const i64 step = flips_.steps[flip];
      const bool alone = open || !step;
      if (step < 0 && !open) giver = flip + 1;
      const bool possible = alone || (giver && step == -flips_.steps[giver - 1]);
      seen += possible;
      if (possible && seen % stride == 0) {
        const T weight = flips_.weights[flip] + (alone ? 0 : flips_.weights[giver - 1]);
        const T profit = flips_.profits[flip] + (alone ? 0 : flips_.profits[giver - 1]);
        for (size_t part = 0; part < key_size(); ++part)
          own[part] = change(flip, part) + (alone ? 0 : change(giver - 1, part));
        auto suited = std::ranges::find(known, own, &Suited::change);
        if (suited == known.end()) {
          if (known.size() == kRemembered) known.pop_back();
          suited = known.insert(known.end(), lists_for(own));
        }
        for (const size_t list : suited->lists) {
          if (!try_list(lists_.list(list), weight, profit)) continue;
          partners_.push_back(flip);
          if (!alone) partners_.push_back(giver - 1);
        }
        pulse_.tick(kLookupWork * suited->lists.size() + 2);
      }
      if (flips_.closes[flip]) {
        open = false;
        giver = 0;
      }
    }
  }

  // Keeps the best bounds. Ties go to states near all limits, and among those are spread evenly.
  void truncate() {
    std::vector<double> distances(lists_.ends.size);
    for (size_t list = 0; list < distances.size(); ++list)
      for (size_t part = 0; part < key_size(); ++part) {
        const i64 total = key(list)[part];
        distances[list] += std::abs(double(total - std::clamp(total, low(part), high(part)))) / usual_[part];
      }
    const double nudge = std::max(kLeastNudge, kSampled * margin());
    const auto rank = [&, room = flips_.room, per_weight = 1 / usual_.back()](size_t list, const State& state) {
      const double distance = distances[list] + std::abs(to_double(room - state.weight)) * per_weight;
      const double jitter = double(i64(u64(state.weight) * kScatter >> 40)) * 0x1p-24;  // from 0 to 1
      return state.bound - nudge * (std::max(distance, kNear) + jitter * kJitter);
    };
    // The cut is read off a sample, which keeps this linear.
    const size_t stride = lists_.states.size / kSampled + 1;
    std::vector<double> sample;
    sample.reserve(kSampled);
    for (size_t i = 0, list = 0; i < lists_.states.size; i += stride) {
      while (lists_.ends[list] <= i) ++list;
      sample.push_back(rank(list, lists_.states[i]));
    }
    const auto cut = sample.begin() + std::min(sample.size() - 1, size_t(limits_.width * kKeptShare) / stride);
    std::nth_element(sample.begin(), cut, sample.end(), std::greater{});
    keep_if([&, least = *cut](size_t list, const State& state) { return rank(list, state) >= least; },
            limits_.width);
    exact = false;
  }

  // Lowers the bounds to the guide's, and drops what they rule out. Returns false if it is too soon for that.
  bool follow(const Guide<T>& guide) {
    const size_t cut = guide.cuts[done_ - 1], above = (cut + guide.stride - 1) / guide.stride * guide.stride;
    const Buffer<T>* layer = guide.squeeze.light_layer(cut);
    if (!layer) {
      if (lists_.states.size <= kUnguidedWidths * limits_.width) return false;
      exact = false;  // between layers, the last one is only a guess
      bound = INFINITY;
      layer = guide.squeeze.light_layer(above);
      if (!layer) return true;
    }
    for (size_t list = 0; list < lists_.ends.size; ++list) {
      const T paid = guide.price * ((guide.price > 0 ? high(0) : low(0)) - key(list)[0]);
      const T* fitting = layer->end();
      for (State& state : lists_.list(list)) {
        fitting = std::upper_bound(static_cast<const T*>(layer->begin()), fitting, flips_.room - state.weight);
        const size_t steps = fitting - layer->begin();
        const double most = steps ? to_double(state.profit + paid + layer->end()[steps]) : -INFINITY;
        state.bound = std::min(state.bound, most);
      }
      pulse_.tick(kLookupWork * lists_.list(list).size());
    }
    keep_if([least = needed()](size_t, const State& state) { return state.bound >= least; }, lists_.states.size);
    return true;
  }

  // Keeps up to `most` of the states that pass the test.
  template <class Test>
  void keep_if(Test test, size_t most) {
    make_room(lists_.states.size + 1, lists_.ends.size);
    State* const out = next_.states.begin();
    size_t kept = 0;
    double discarded = bound;
    for (size_t list = 0; list < lists_.ends.size; ++list) {
      const size_t before = kept;
      for (const State state : lists_.list(list)) {
        const bool keep = test(list, state) & (kept < most);
        const double bounds[] = {state.bound, -INFINITY};  // picked from without a branch
        discarded = std::max(discarded, bounds[keep]);
        out[kept] = state;
        kept += keep;
      }
      pulse_.tick(3 * lists_.list(list).size() + 4);
      if (kept == before) continue;
      std::copy_n(key(list), key_size(), &next_.keys[next_.ends.size * key_size()]);
      next_.ends.push_back(kept);
    }
    bound = discarded;
    next_.states.size = kept;
    std::swap(lists_, next_);
  }

  const Flips<T>& flips_;
  PassLimits<T> limits_;
  Pulse& pulse_;
  Allowance allowance_;
  const Planes<T> planes_;
  Lists lists_{allowance_}, next_{allowance_};
  Buffer<Reach> reach_{allowance_};  // by flip, then by part of the key
  Buffer<T> shed_{allowance_};
  std::vector<double> usual_;  // for each part of the key, and then for the weight
  Trail trail_{allowance_};
  Trail::Mark mark_;
  std::vector<i64> partners_;
  size_t done_ = 0;
  T trim_ = 0;
  bool trimmed_ = false;
};

}  // namespace haversack
