// Dynamic programming over decisions with several options, under a capacity and a limit on a count.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <vector>

#include "knapsack/trail.hpp"
#include "support/dispatch.hpp"
#include "support/pulse.hpp"

namespace haversack {

constexpr size_t kPlanes = 16;

// Everything is relative to a base selection. Decision d may swap its base for one of the options from
// starts[d] to starts[d + 1]. A plane is a pair of non-negative prices for weight and count; each gives a
// Lagrangian bound. Plane 0 holds the LP's prices, and decisions come in order of their loss under it.
template <class T>
struct Decisions {
  std::span<const i64> starts;
  std::span<const T> profits, weights;
  std::span<const i64> counts;
  std::span<const double> weight_prices, count_prices;
  T room;
  i64 count_room;
  bool count_binds;  // false if every selection that beats the incumbent keeps the limit anyway
};

// One pass that keeps at most `width` states. If it never has more, it is exact.
template <class T>
class ChoicePass {
 public:
  T best;                    // the gain to beat, and then the best gain found
  std::vector<i64> options;  // behind it, if it was beaten
  bool improved = false, truncated = false;
  double bound = -INFINITY;  // no gain is above both this and `best`

  // Gains up to `slack` may be ignored, and a gain of `enough` ends the pass.
  ChoicePass(const Decisions<T>& decisions, T known, T slack, T enough, size_t width, size_t memory, Pulse& pulse)
      : best(known), d_(decisions), slack_(slack), width_(width), pulse_(pulse), allowance_(memory) {
    const size_t count = d_.starts.size() - 1;
    price_remainders();
    // Half of the slack goes to dropping near-equal states, which keeps the pass polynomial.
    const T trim = slack / T(2 * count + 1);
    slack_ -= trim * T(count);
    states_.make_room(1);
    states_.push_back({0, 0, 0, 0, 0});
    note_if_best(states_[0]);
    prune(states_, 0);
    size_t done = 0;
    for (; done < count && states_.size && best < enough; ++done) decide(done, trim);
    for (const State& state : states_) bound = std::max(bound, state.bound);
    if (trimmed_) bound = (std::max(bound, double(best)) + double(trim * T(done))) + margin_;
    if (improved)
      trail_.trace(mark_, [&](size_t step, u64 choice) { options.push_back(d_.starts[step] + choice - 1); });
  }

 private:
  struct State {
    T weight, profit;
    i64 count;
    u64 tag;
    double bound;
  };
  using Planes = std::array<double, kPlanes>;

  double gain(size_t option, size_t plane) const {
    return double(d_.profits[option]) - d_.weight_prices[plane] * double(d_.weights[option]) -
           d_.count_prices[plane] * double(d_.counts[option]);
  }

  // For each decision and plane, the most that it and the later ones can gain, rounding errors included.
  void price_remainders() {
    const size_t count = d_.starts.size() - 1;
    double profits = std::abs(double(best)), weights = std::abs(double(d_.room)), counts = std::abs(d_.count_room);
    for (size_t option = 0; option < d_.profits.size(); ++option) {
      const double weight = std::abs(double(d_.weights[option]));
      profits += std::abs(double(d_.profits[option]));
      weights += weight;
      counts += std::abs(d_.counts[option]);
      heaviest_ = std::max(heaviest_, weight);
      largest_count_ = std::max<double>(largest_count_, std::abs(d_.counts[option]));
    }
    remainders_.allocate(count + 1);
    tolls_.allocate(count + 1);
    for (size_t plane = 0; plane < kPlanes; ++plane)
      remainders_[count][plane] =
          (profits + d_.weight_prices[plane] * weights + d_.count_prices[plane] * counts) * kRounding;
    margin_ = remainders_[count][0];
    tolls_[count] = INFINITY;
    vectorised([&](auto) {
      for (size_t decision = count; decision-- > 0;) {
        Planes most;
        most.fill(-INFINITY);
        for (i64 option = d_.starts[decision]; option < d_.starts[decision + 1]; ++option)
          for (size_t plane = 0; plane < kPlanes; ++plane) most[plane] = std::max(most[plane], gain(option, plane));
        tolls_[decision] = std::clamp(-most[0], 0.0, tolls_[decision + 1]);
        for (size_t plane = 0; plane < kPlanes; ++plane)
          remainders_[decision][plane] = (remainders_[decision + 1][plane] + std::max(most[plane], 0.0)) * kRoundUp;
      }
    });
    pulse_.tick(4 * d_.profits.size());
  }

  void note_if_best(const State& state) {
    if (state.profit > best && state.weight <= d_.room && (!d_.count_binds || state.count <= d_.count_room)) {
      best = state.profit;
      mark_ = trail_.mark(state.tag);
      improved = true;
    }
  }

  // Drops the states that the decisions from `next` on cannot make good. A state has been noted as it is, so
  // it matters only if one more decision changes, which costs at least the toll.
  void prune(Buffer<State>& states, size_t next) {
    Planes offsets = remainders_[next];
    offsets[0] -= tolls_[next];
    const double needed = double(best) + double(slack_) + 1 - margin_;
    size_t kept = 0;
    for (size_t first = 0; first < states.size; first += kStepsPerTick) {
      pulse_.tick(2 * std::min(kStepsPerTick, states.size - first));
      vectorised([&](auto bytes) {
        using V = Vector<double, bytes>;
        constexpr size_t kLanes = bytes / 8;
        double discarded = bound;
        for (size_t i = first; i < std::min(states.size, first + kStepsPerTick); ++i) {
          State state = states[i];
          const double room = double(d_.room - state.weight), count_room = double(d_.count_room - state.count);
          V least = V{} + INFINITY;
          for (size_t plane = 0; plane < kPlanes; plane += kLanes) {
            const V own = *(const V*)&offsets[plane] + *(const V*)&d_.weight_prices[plane] * room +
                          *(const V*)&d_.count_prices[plane] * count_room;
            least = own < least ? own : least;
          }
          state.bound = least[0];
          for (size_t lane = 1; lane < kLanes; ++lane) state.bound = std::min(state.bound, least[lane]);
          state.bound += double(state.profit);
          discarded = std::max(discarded, state.bound < needed ? state.bound : discarded);
          states[kept] = state;
          kept += state.bound >= needed;
        }
        bound = discarded;
      });
    }
    states.size = kept;
  }

  // Keeps the `width_` best bounds. Ties go to states near both limits, and among those are spread evenly.
  void truncate(Buffer<State>& states) {
    const double nudge = std::max(kLeastNudge, kNudgeMargins * margin_);
    const auto rank = [&](const State& state) {
      const double distance = std::abs(double(d_.room - state.weight)) / heaviest_ +
                              (d_.count_prices[0] > 0) * std::abs(d_.count_room - state.count) / largest_count_;
      const double jitter = double(u64(state.weight) * kScatter >> 40) * 0x1p-24;  // from 0 to 1
      return state.bound - nudge * (std::max(distance, kNear) + jitter * kJitter);
    };
    // The cut is read off a sample, which keeps this linear and interruptible.
    const size_t stride = states.size / kSampled + 1;
    std::vector<double> sample;
    for (size_t i = 0; i < states.size; i += stride) sample.push_back(rank(states[i]));
    const auto cut = sample.begin() + std::min(sample.size() - 1, size_t(width_ * kKeptShare) / stride);
    std::nth_element(sample.begin(), cut, sample.end(), std::greater{});
    size_t kept = 0;
    for (size_t i = 0; i < states.size; ++i) {
      const bool keep = rank(states[i]) >= *cut && kept < width_;
      bound = std::max(bound, keep ? bound : states[i].bound);
      states[kept] = states[i];
      kept += keep;
      pulse_.tick(2);
    }
    states.size = kept;
    truncated = true;
  }

  void decide(size_t decision, T trim) {
    const i64 first = d_.starts[decision], last = d_.starts[decision + 1];
    const u64 unit = trail_.open(std::bit_width(u64(last - first)), states_.size,
                                 [&](size_t i) -> u64& { return states_[i].tag; });
    Buffer<State>* merged = &states_;
    for (i64 option = first; option < last; ++option) {
      // Trimming once a decision keeps its losses to one `trim` each.
      merge(*merged, option, unit * (option - first + 1), option + 1 == last ? trim : 0);
      merged_.swap(spare_);
      merged = &merged_;
      if (option + 1 < last && merged_.size < kUnprunedGrowth * states_.size + kUnprunedStates) continue;
      prune(merged_, decision + 1);
      if (merged_.size > width_) truncate(merged_);
    }
    states_.swap(merged_);
  }

  // spare_ = the undominated among `kept` and the states that take the option. Lists are sorted by weight,
  // and before that by count if the count binds.
  void merge(const Buffer<State>& kept, size_t option, u64 tag, T trim) {
    State* const begin = spare_.make_room(kept.size + states_.size + 1);
    State* out = begin;
    const i64 binds = d_.count_binds;
    const auto emit = [&](const State& state) {
      const bool rival = out != begin && binds * (out[-1].count - state.count) == 0;
      if (rival && state.profit - trim <= out[-1].profit) {
        trimmed_ |= state.profit > out[-1].profit;
        return;
      }
      out -= rival && state.weight == out[-1].weight;
      *out = state;
      ++out;
    };
    const State* old = kept.begin();
    for (State state : states_) {
      state.weight += d_.weights[option];
      state.profit += d_.profits[option];
      state.count += d_.counts[option];
      state.tag |= tag;
      note_if_best(state);
      for (; old != kept.end(); ++old) {
        const i64 fewer = binds * (state.count - old->count);
        if (fewer < 0 || (fewer == 0 && old->weight > state.weight)) break;
        emit(*old);
      }
      emit(state);
      pulse_.tick(3);
    }
    for (; old != kept.end(); ++old) emit(*old);
    spare_.size = out - begin;
    pulse_.tick(kept.size + 16);
  }

  static constexpr double kRoundUp = 1 + 0x1p-51;  // lifts a sum past its own rounding error
  // Between the options of one decision, the list is pruned only once it has grown this much.
  static constexpr size_t kUnprunedGrowth = 4, kUnprunedStates = 64;
  // Truncation aims at this share of the width, judging by this many states.
  static constexpr double kKeptShare = 0.75;
  static constexpr size_t kSampled = 256;
  // A nudge breaks ties between bounds. It counts distances in options, and those up to `kNear` as equal.
  static constexpr double kLeastNudge = 0x1p-10, kNudgeMargins = 16, kNear = 1.5, kJitter = 0.25;

  const Decisions<T> d_;
  T slack_;
  const size_t width_;
  Pulse& pulse_;
  Allowance allowance_;
  Buffer<State> states_{allowance_}, merged_{allowance_}, spare_{allowance_};
  Buffer<Planes> remainders_{allowance_};
  Buffer<double> tolls_{allowance_};
  Trail trail_{allowance_};
  Trail::Mark mark_;
  double margin_ = 0, heaviest_ = 1, largest_count_ = 1;
  bool trimmed_ = false;
};

}  // namespace haversack
