// The long step of the dual simplex method: how far prices can move along a line while the bound falls.
#pragma once

#include <optional>

#include "knapsack/program.hpp"

namespace haversack {

// After a step t, an item gains gains[i] + t * rates[i]. The bound's slope rises whenever an item's gain changes
// sign, or one member of a group overtakes another. Expected O(n).
class LineSearch {
 public:
  static constexpr size_t kNone = ~size_t{0};

  // The variable whose gain is zero after `step`, and the member of its group that it ties with there, if any.
  struct Stop {
    double step;
    size_t variable, rival;
  };

  explicit LineSearch(const Program& program)
      : program_(program),
        variables_(program.items() + program.rows.size()),
        speeds_(variables_),
        rises_(variables_),
        marks_(variables_ + kMarksPerWord) {
    if (program.groups()) {
      far_.resize(program.items());
      middle_.resize(program.items());
    }
  }

  void clear() {
    if (program_.groups()) std::ranges::fill(speeds_, 0);
    groups_.clear();
  }

  // Variables on their own, from `first` on, each of which moves by its range if its gain changes sign. Their rates
  // are those given less `shift`.
  void add_singles(size_t first, std::span<const double> gains, const double* rates, double shift,
                   const double* ranges, Pulse& pulse) {
    in_stretches(
        gains.size(), pulse, [=, speeds = &speeds_[first], rises = &rises_[first]](size_t from, size_t to) {
          HAVERSACK_INDEPENDENT
          for (size_t i = from; i < to; ++i) {
            const double rate = rates[i] - shift, speed = std::abs(rate) / (std::abs(gains[i]) + kLeastGain);
            speeds[i] = ((gains[i] > 0) != (rate > 0)) & (ranges[i] > 0) ? speed : 0;
            rises[i] = std::abs(rate) * ranges[i];
          }
        });
  }

  // For a variable that was added, but must stay as it is.
  void remove_single(size_t variable) { speeds_[variable] = 0; }

  void add_group(size_t group) { groups_.push_back(group); }

  // Where the slope has risen by `deficit`. If it never does, there is no variable, and the step is one in
  // which the bound falls by at least 1. `near` has the groups' choices at step 0, and is overwritten.
  Stop run(double deficit, const double* gains, const double* rates, double* near, Pulse& pulse) {
    list_turns(deficit, pulse);
    Candidate<double>*first = turns_.data(), *last = first + turns_.size();
    for (const size_t group : groups_) choose(group, far_.data(), pulse, [=](size_t i) { return rates[i]; });
    // The stop is between `low` and `high`, where the groups choose as in `near` and `far_`.
    double low = 0, high = INFINITY, step = 0;
    while (const std::optional<double> crossing = mean_crossing(gains, rates, near)) {
      step = std::clamp(*crossing, low, high);
      if (!(low < step && step < high)) break;
      double rise = 0;
      Candidate<double>* const middle =
          gather(first, last, rise, pulse, [=](const auto& turn) { return -turn.ratio < step; });
      for (const size_t group : groups_) {
        choose(group, middle_.data(), pulse, [=](size_t i) { return gains[i] + step * rates[i]; });
        for (i64 i = program_.starts[group]; i < program_.starts[group + 1]; ++i)
          rise += rates[i] * (middle_[i] - near[i]);
      }
      const bool beyond = rise <= deficit;
      if (beyond) {
        deficit -= rise;
        low = step;
        first = middle;
      } else {
        high = step;
        last = middle;
      }
      for (const size_t group : groups_)
        for (i64 i = program_.starts[group]; i < program_.starts[group + 1]; ++i)
          (beyond ? near : far_.data())[i] = middle_[i];
    }
    // What the groups still exchange, they exchange at `step`.
    swaps_.clear();
    if (!groups_.empty()) {
      merged_.assign(first, last);
      for (const size_t group : groups_) list_swaps(group, step, rates, near);
      first = merged_.data();
      last = first + merged_.size();
    }
    const Candidate<double>* stop = find_break(first, last, deficit, pulse, [](auto...) {});
    if (stop == last) {
      const bool endless = high == INFINITY && !cut_short_;
      if (endless || first == last) return {1 / std::max(deficit, kLeastSlope), kNone, kNone};
      stop = std::min_element(first, last,
                              [](const auto& a, const auto& b) { return a.ratio < b.ratio; });  // by rounding
    }
    if (stop->position < variables_) return {-stop->ratio, stop->position, kNone};
    return swaps_[stop->position - variables_];
  }

 private:
  static constexpr double kLeastGain = 0x1p-300;  // keeps a speed finite
  static constexpr double kLeastSlope = 1e-7;

  // Lists the singles that turn near the stop, each with minus its step as the ratio. Those that surely turn before
  // it lower the deficit instead; which those are is only known without groups.
  void list_turns(double& deficit, Pulse& pulse) {
    const double *const speeds = speeds_.data(), *const rises = rises_.data();
    const std::pair<double, double> bracket = bracket_break<double>(speeds_, rises, deficit, 0, pulse);
    const double slowest = bracket.first, fastest = groups_.empty() ? bracket.second : INFINITY;
    deficit -= sum_by_lanes<double>(variables_, pulse, [=](size_t i) {
      const double rise = rises[i];
      return speeds[i] > fastest ? rise : 0;
    });
    in_stretches(variables_, pulse, [=, marks = marks_.data()](size_t first, size_t last) {
      for (size_t i = first; i < last; ++i) marks[i] = (speeds[i] > slowest) & (speeds[i] <= fastest);
    });
    turns_.clear();
    each_marked(marks_.data(), variables_, [&](size_t i) { turns_.push_back({-1 / speeds[i], rises[i], i}); });
    cut_short_ = slowest > 0;
    pulse.tick(turns_.size());
  }

  template <class Score>
  void choose(size_t group, double* taken, Pulse& pulse, Score score) {
    chooser_.choose(program_.starts[group], program_.starts[group + 1], double(program_.sizes[group]), score,
                    program_.uppers.data(), taken, pulse);
  }

  // The step at which the near and the far choices gain the same. Forgets the groups where the two agree: by
  // convexity those choose alike in between.
  std::optional<double> mean_crossing(const double* gains, const double* rates, const double* near) {
    double behind = 0, closing = 0;
    std::erase_if(groups_, [&](size_t group) {
      double own_behind = 0, own_closing = 0;
      for (i64 i = program_.starts[group]; i < program_.starts[group + 1]; ++i) {
        own_behind += gains[i] * (near[i] - far_[i]);
        own_closing += rates[i] * (far_[i] - near[i]);
      }
      if (!(own_closing > 0)) return true;
      behind += own_behind;
      closing += own_closing;
      return false;
    });
    return groups_.empty() ? std::nullopt : std::optional(behind / closing);
  }

  // Pairs the copies that leave a group with those that enter it.
  void list_swaps(size_t group, double step, const double* rates, double* near) {
    const size_t end = program_.starts[group + 1];
    for (size_t out = program_.starts[group], in = out; out < end && in < end;) {
      if (near[out] <= far_[out]) {
        ++out;
      } else if (near[in] >= far_[in]) {
        ++in;
      } else {
        const double copies = std::min(near[out] - far_[out], far_[in] - near[in]);
        merged_.push_back({-step, std::max(rates[in] - rates[out], 0.0) * copies, variables_ + swaps_.size()});
        swaps_.push_back({step, in, out});
        near[out] = copies < near[out] - far_[out] ? near[out] - copies : far_[out];
        near[in] = copies < far_[in] - near[in] ? near[in] + copies : far_[in];
      }
    }
  }

  const Program& program_;
  const size_t variables_;
  std::vector<double> speeds_,
      rises_;  // one over the step at which a single turns, or 0; what it adds to the slope
  std::vector<uint8_t> marks_;
  Chooser chooser_;
  std::vector<Candidate<double>> turns_, merged_;
  bool cut_short_ = false;  // whether more singles turn after those listed
  std::vector<size_t> groups_;
  std::vector<Stop> swaps_;
  std::vector<double> far_, middle_;
};

}  // namespace haversack
