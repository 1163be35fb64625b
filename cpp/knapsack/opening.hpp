// The opening of a knapsack without quotas, in one call: the core, and the count's bound if the core needs it.
#pragma once

#include "knapsack/cardinality.hpp"

namespace haversack {

// What Python allows an opening. The core first runs to `first_states`. Unless that settles it, two signs decide
// what follows.
struct Effort {
  size_t work, first_states, most_states, partners;
  double lumpiness;  // if a free item takes this share of the capacity, the core gets only a part of `work`
  double likeness;   // if the items near the break weigh this much alike, the count's bound gets `count_work`
  size_t count_work, memory;
};

template <class T>
struct Opening {
  T profit = 0, weight = 0, bound = kLargest<T>;
  std::vector<uint8_t> taken;  // 1 for each bundle of the answer
  bool is_lumpy = false;

  Opening(Core<T>& core, const Bundles<T>& items, T capacity, const Effort& effort, Pulse& pulse) {
    core.allowance.limit = effort.memory;
    T known = 0;
    core.advance(0, 0, bound, std::min(effort.work, kWorkPerState * effort.first_states), effort.first_states,
                 pulse);
    if (!core.finished() && effort.count_work) {
      is_lumpy = items.profits.size() >= kLeastLumpyItems &&
                 to_double(core.heaviest_free()) >= effort.lumpiness * to_double(capacity);
      if constexpr (std::is_same_v<T, i64>) {
        if (!is_lumpy && needs_count(core, effort, pulse)) {
          CountBound counted(core, items, capacity, effort.count_work, effort.memory - core.allowance.used, pulse);
          known = counted.value;
          bound = counted.bound;
          taken = std::move(counted.taken);
        }
      }
      // Among ties no bound falls, so the core ends soon by meeting its bound, or not for long.
      const size_t work = is_lumpy || core.has_ties() ? effort.work / kCut : effort.work;
      if (known < bound) core.advance(known, 0, bound, work, effort.most_states, pulse);
    }
    if (known < bound) {
      if (!core.finished()) core.pair(effort.partners, bound, pulse);
      bound = std::min(bound, core.bound());
    }
    if (taken.empty() || core.value() > known) taken = core.chosen();
    vectorised([&, marks = taken.data()](auto) {
      T own_profit = 0, own_weight = 0;
      for (size_t i = 0; i < items.profits.size(); ++i) {
        own_profit += items.profits[i] & -T(marks[i]);
        own_weight += items.weights[i] & -T(marks[i]);
      }
      profit = own_profit;
      weight = own_weight;
    });
    bound = std::max(bound, profit);
  }

 private:
  static constexpr size_t kWorkPerState = 32;  // a list that grows more slowly than that is looked at sooner
  static constexpr size_t kLeastLumpyItems = 128, kCut = 3;

  static bool needs_count(Core<T>& core, const Effort& effort, Pulse& pulse) {
    if (core.likeness() < effort.likeness) return false;
    core.pair(effort.partners, kLargest<T>, pulse);
    return core.value() < core.bound();
  }
};

}  // namespace haversack
