// Whole-column loops at the door: scaling, range checks and the totals of an answer.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>

#include "bind/arrays.hpp"
#include "dispatch.hpp"
#include "efficiency.hpp"
#include "scaling.hpp"

namespace haversack {
namespace {

// The least value (0 for none), and the sum of the absolute values.
std::pair<i64, i128> extent(Array<const i64> values) {
  return vectorised([&](auto) {
    i64 least = values.empty() ? 0 : values[0];
    i128 total = 0;
    constexpr size_t kBlock = size_t{1} << 31;  // so that sums of 32-bit halves cannot overflow
    for (size_t start = 0; start < values.size(); start += kBlock) {
      u64 low = 0, high = 0;
      for (const i64 value : values.subspan(start, std::min(kBlock, values.size() - start))) {
        const u64 size = value < 0 ? -u64(value) : u64(value);
        least = std::min(least, value);
        low += size & 0xffffffff;
        high += size >> 32;
      }
      total += (i128(high) << 32) + low;
    }
    return std::pair{least, total};
  });
}

template <class Float>
nb::object scale_any(Array<const Float> values) {
  std::vector<i128> integers;
  const auto exponent = scale_any_decimals<Float>(values, integers);
  if (!exponent) return nb::none();
  if (std::ranges::any_of(integers, [](i128 integer) { return integer != i64(integer); }))
    return nb::make_tuple(to_array(integers), *exponent);
  return nb::make_tuple(to_array(std::vector<i64>(integers.begin(), integers.end())), *exponent);
}

nb::object scale_doubles(Array<const double> values) {
  Array<i64> out;
  const nb::object integers = new_array(values.size(), out);
  const auto places = scale_short_decimals(values, out);
  return places ? nb::make_tuple(integers, -*places) : scale_any(values);
}

template <class T>
T total_at(Array<const T> values, Array<const i64> positions) {
  T total = 0;
  for (const i64 position : positions) {
    if (u64(position) >= values.size()) throw nb::index_error("position out of range");
    total += values[position];
  }
  return total;
}

// The positions in ascending order, a 0 or 1 for every item, and the two totals.
template <class T>
nb::tuple tally(Array<const T> profits, Array<const T> weights, Array<const i64> positions) {
  const T profit = total_at(profits, positions), weight = total_at(weights, positions);
  Array<i64> items, counts;
  const nb::object item_array = new_array(positions.size(), items), count_array = new_array(profits.size(), counts);
  std::ranges::fill(counts, 0);
  i64 previous = -1;
  bool ascending = true;
  for (const i64 position : positions) {
    if (counts[position]++) throw std::logic_error("an item was chosen twice");
    ascending &= position > std::exchange(previous, position);
  }
  if (ascending) {
    std::ranges::copy(positions, items.begin());
  } else {
    for (size_t position = 0, found = 0; found < items.size(); found += counts[position++]) items[found] = position;
  }
  return nb::make_tuple(item_array, count_array, profit, weight);
}

template <class T>
void settle(Array<const T> profits, Array<const T> weights, Array<i64> order) {
  nb::gil_scoped_release released;
  settle_near_ties<T>(profits, weights, order);
}

const Submodule columns("columns", [](nb::module_& module) {
  module.def("extent", extent);
  module.def("scale_floats", scale_doubles).def("scale_floats", scale_any<float>);
  module.def("settle_near_ties", settle<i64>).def("settle_near_ties", settle<i128>);
  module.def("tally", tally<i64>).def("tally", tally<i128>);
  module.def("total_at", total_at<i64>).def("total_at", total_at<i128>);
});

}  // namespace
}  // namespace haversack
