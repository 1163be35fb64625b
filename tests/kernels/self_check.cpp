// The kernels against plain loops, without Python: for platforms that are only emulated. See `make platforms`.
#include <cstdio>
#include <map>
#include <random>
#include <set>

#include "bins/pricing.hpp"
#include "curve/banded_table.hpp"
#include "knapsack/core.hpp"
#include "knapsack/squeeze.hpp"
#include "numbers/scanning.hpp"
#include "packing/packing.hpp"
#include "packing/swaps.hpp"
#include "schemes/minplus.hpp"
#include "sums/bitset.hpp"
#include "sums/meet.hpp"

using namespace haversack;

namespace {

constexpr int kRounds = 60;
std::mt19937_64 generator;
Pulse pulse([] {});

template <class T = i64>
std::vector<T> random_numbers(size_t count, i64 top) {
  std::vector<T> numbers(count);
  for (T& number : numbers) number = generator() % top + 1;
  return numbers;
}

std::vector<i64> every_sum(std::span<const i64> values) {
  std::set<i64> sums{0};
  for (const i64 value : values)
    for (const i64 sum : std::set(sums)) sums.insert(sum + value);
  return {sums.begin(), sums.end()};
}

// The undominated totals of all selections, as profit by weight.
template <class T>
std::map<T, T> pareto_front(const std::vector<T>& profits, const std::vector<T>& weights) {
  std::map<T, T> front{{0, 0}};
  for (size_t item = 0; item < profits.size(); ++item) {
    std::map<T, T> all = front;
    for (const auto& [weight, profit] : front) {
      T& best = all.try_emplace(weight + weights[item], profit + profits[item]).first->second;
      best = std::max(best, profit + profits[item]);
    }
    front.clear();
    for (const auto& point : all)
      if (front.empty() || point.second > front.rbegin()->second) front.insert(point);
  }
  return front;
}

// Items of both signs, with many ties or with weights on either side of the vector merge's reach.
bool merged_lists() {
  auto weights = random_numbers(14, generator() % 2 ? 40 : kKeyReach / 3);
  auto profits = weights;
  for (size_t item = 0; item < weights.size(); ++item) {
    const int sign = generator() % 3 ? 1 : -1;
    profits[item] = sign * (weights[item] + generator() % 4);
    weights[item] *= sign;
  }
  Allowance allowance;
  StateList<i64, true> states(allowance), spare(allowance);
  states.start();
  for (size_t item = 0; item < weights.size(); ++item)
    states.add(weights[item], profits[item], u64{1} << item, states.size, {}, spare, pulse);
  std::map<i64, i64> found;
  for (size_t i = 0; i < states.size; ++i) {
    i64 weight = 0;
    for (size_t item = 0; item < weights.size(); ++item) weight += weights[item] * i64(states.tags[i] >> item & 1);
    if (weight != states.weights[i]) return false;
    found[weight] = states.profits[i];
  }
  return found.size() == states.size && found == pareto_front(profits, weights);
}

// Blurred and compacted lists have no simple oracle, so they are compared with the baseline's.
template <bool kTagged>
bool blurred_lists() {
  const auto weights = random_numbers(30, 5000), bonuses = random_numbers(30, 50);
  const Blur blur{int(generator() % 4), generator() % 2 ? 127 : int(6 + generator() % 6)};
  const auto list_under = [&](InstructionSet set) {
    instruction_set = set;
    Allowance allowance;
    StateList<i64, kTagged> states(allowance), spare(allowance);
    states.start();
    for (size_t item = 0; item < weights.size(); ++item) {
      const size_t fitting = states.count_within(60'000 - weights[item]);
      states.add(weights[item], weights[item] + bonuses[item], u64{1} << item, fitting, blur, spare, pulse);
    }
    const std::vector<i64> weights_left(states.weights, states.weights + states.size);
    std::vector<i64> scores(states.size + kBlock);
    for (size_t i = 0; i < states.size; ++i) scores[i] = weights_left[i] % 7 - 3;
    states.compact(scores.data(), i64{-1});
    std::vector<i64> columns = weights_left;
    columns.insert(columns.end(), states.weights, states.weights + states.size);
    columns.insert(columns.end(), states.profits, states.profits + states.size);
    if (kTagged) columns.insert(columns.end(), states.tags, states.tags + states.size);
    return columns;
  };
  const InstructionSet own = instruction_set;
  const auto expected = list_under(InstructionSet::baseline);
  return list_under(own) == expected;
}

template <class T>
bool knapsacks() {
  auto weights = random_numbers<T>(generator() % 2 ? 20 : 150, 30);
  auto profits = random_numbers<T>(weights.size(), 40);
  std::ranges::sort(weights);
  const T capacity = 4 * weights.size(), unit = T{1} << (sizeof(T) == 16 ? 70 : 0);
  std::vector<T> table(capacity + 1);
  for (size_t item = 0; item < weights.size(); ++item)
    for (T room = capacity; room >= weights[item]; --room)
      table[room] = std::max(table[room], table[room - weights[item]] + profits[item]);
  for (T& weight : weights) weight *= unit;

  Core<T> core(profits, weights, capacity * unit);
  core.advance(0, 0, kLargest<T> / 2, 1 << 30, 1 << 30, pulse);
  T profit = 0, weight = 0;
  const auto taken = core.chosen();
  for (size_t item = 0; item < taken.size(); ++item) {
    profit += taken[item] * profits[item];
    weight += taken[item] * weights[item];
  }
  std::vector<i64> order(weights.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](i64 a, i64 b) { return profits[a] * weights[b] > profits[b] * weights[a]; });
  Squeeze<T> squeeze(profits, weights, order, capacity * unit);
  const T bound = squeeze.relax(false, 0, 1 << 20, 4, pulse);
  return profit == table.back() && core.bound() == profit && weight <= capacity * unit && bound == profit;
}

// Under lines that no cell reaches, the table is exact.
bool curves() {
  const auto weights = random_numbers(12, 900), profits = random_numbers(12, 1000);
  const size_t blocks = 12 * 900 / BandedTable::kCells + 1;
  const std::vector<double> heights(blocks, 1e6), zeros(blocks), gains(profits.begin(), profits.end());
  BandedTable table;
  const auto steps = table.fill(gains, weights, {heights, zeros}, zeros, SIZE_MAX, SIZE_MAX, pulse);
  std::map<i64, i64> found;
  for (const i64 weight : steps.weights) {
    found[weight] = 0;
    for (const i64 item : table.items_within(weight)) found[weight] += profits[item];
  }
  return found == pareto_front(profits, weights) && found.rbegin()->second == steps.profits.back();
}

bool sums() {
  const auto values = random_numbers(12, 3000);
  const auto expected = every_sum(values);
  std::vector<u64> words(expected.back() / 64 + 1);
  subset_sums(words, values, pulse);
  std::vector<i64> members;
  for (size_t sum = 0; sum < 64 * words.size(); ++sum)
    if (words[sum / 64] >> sum % 64 & 1) members.push_back(sum);
  const auto quarter = [&](size_t index) { return every_sum(std::span(values).subspan(3 * index, 3)); };
  const i64 target = generator() % expected.back();
  const Meeting<i64> meeting(quarter(0), quarter(1), quarter(2), quarter(3), target, -1, target, pulse);
  return members == expected && meeting.best == std::ranges::upper_bound(expected, target)[-1];
}

bool min_plus_on_threads() {
  auto f = random_numbers<uint32_t>(200, 9999), g = random_numbers<uint32_t>(150, 9999);
  std::ranges::sort(f);
  std::ranges::sort(g);
  std::vector<uint32_t> found(f.size() + g.size() - 1), expected(found.size(), 1 << 20);
  for (size_t i = 0; i < f.size(); ++i)
    for (size_t j = 0; j < g.size(); ++j) expected[i + j] = std::min(expected[i + j], f[i] + g[j]);
  MinPlus<uint32_t>(f, g, 1 << 20, {999, true, 0}).run(found, SIZE_MAX, 3, pulse);
  return found == expected;
}

bool two_parts() {
  auto values = random_numbers(10, 1000);
  std::ranges::sort(values, std::greater{});
  const auto sums = every_sum(values);
  const i64 best = *std::ranges::lower_bound(sums, (sums.back() + 1) / 2);
  Allowance allowance;
  std::vector<i64> owners(values.size());
  const auto pack = [&](i64 room) {
    return pack_exactly<i64>(values, 2, room, false, ~0ull, allowance, owners, pulse);
  };
  return pack(best) == Packing::found && pack(best - 1) == Packing::impossible;
}

// Largest with smallest is the best way to pair values, and swaps find as good a one.
bool swapped_pairs() {
  auto values = random_numbers(40, 1000);
  std::ranges::sort(values, std::greater{});
  const size_t parts = values.size() / 2;
  std::vector<i64> owners(values.size()), sums(parts);
  for (size_t i = 0; i < values.size(); ++i) owners[i] = i / 2;
  SwapSearch<i64>(values, parts, values.size(), owners, pulse).run(0, 50, SIZE_MAX, 1);
  for (size_t i = 0; i < values.size(); ++i) sums[owners[i]] += values[i];
  i64 best = 0;
  for (size_t i = 0; i < parts; ++i) best = std::max(best, values[i] + values[values.size() - 1 - i]);
  return std::ranges::max(sums) == best;
}

template <class T>
bool best_bin() {
  bins::Market<T> market;
  const auto drawn = random_numbers<T>(10, 300);
  const std::set<T, std::greater<>> sizes(drawn.begin(), drawn.end());
  market.order = {{sizes.begin(), sizes.end()}, std::vector<i64>(sizes.size(), 1), 500, kLargest<i64>};
  market.prices = random_numbers(sizes.size(), 1000);
  market.ceilings.compute(market.order, market.prices, generator() % 3, pulse);
  const auto front = pareto_front<T>({market.prices.begin(), market.prices.end()}, market.order.sizes);
  bins::Patterns found;
  return bins::PatternSearch<T>(market, pulse).greatest(0, SIZE_MAX, found) ==
         std::prev(front.upper_bound(500))->second;
}

bool decimals() {
  const i64 cents = generator() % 1'000'000 * 10 + 1;
  char text[32];
  char* const end = std::to_chars(text, std::end(text), cents / 100.0, std::chars_format::scientific).ptr;
  Decimals numbers;
  i64 integer = 0;
  return numbers.add(text, end) && numbers.rescale({&integer, 1}) && integer == cents && numbers.exponent() == -2;
}

bool memory_limit() {
  Allowance allowance(1000);
  try {
    Buffer<i64>(allowance).allocate(1000);
  } catch (const std::bad_alloc&) {
    return true;
  }
  return false;
}

}  // namespace

int main() {
  const std::pair<const char*, bool (*)()> checks[] = {{"merged lists", merged_lists},
                                                       {"blurred lists", blurred_lists<true>},
                                                       {"relaxed lists", blurred_lists<false>},
                                                       {"64-bit knapsacks", knapsacks<i64>},
                                                       {"128-bit knapsacks", knapsacks<i128>},
                                                       {"curves", curves},
                                                       {"sums", sums},
                                                       {"(min,+) on threads", min_plus_on_threads},
                                                       {"two parts", two_parts},
                                                       {"swapped pairs", swapped_pairs},
                                                       {"64-bit bins", best_bin<i64>},
                                                       {"128-bit bins", best_bin<i128>},
                                                       {"decimals", decimals},
                                                       {"memory limit", memory_limit}};
  int failures = 0;
  for (int level = 0; level <= int(best_instruction_set()); ++level) {
    instruction_set = InstructionSet(level);
    for (const auto& [name, check] : checks) {
      int wrong = 0;
      for (int round = 0; round < kRounds; ++round) wrong += !check();
      std::printf("%s, %s: %s\n", kInstructionSetNames[level], name, wrong ? "FAILED" : "ok");
      failures += wrong;
    }
  }
  return failures > 0;
}
