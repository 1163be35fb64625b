// Whole-column loops at the door: scaling, range checks and the totals of an answer.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "numbers/extent.hpp"
#include "numbers/long_integers.hpp"
#include "numbers/scanning.hpp"
#include "numbers/splitting.hpp"
#include "support/arrays.hpp"
#include "support/dispatch.hpp"

namespace haversack {
namespace {

// The least value (0 for none), and the sum of the absolute values.
std::pair<i64, i128> extent(Array<const i64> values) {
  if (values.empty()) return {0, 0};
  const auto [least, bits, sum] = vectorised([=](auto) {
    i64 least = values[0];
    u64 bits = 0, sum = 0;
    for (const i64 value : values) {
      least = std::min(least, value);
      bits |= value;
      sum += value;
    }
    return std::tuple{least, bits, sum};
  });
  if (least >= 0 && u128{bits} * values.size() >> 64 == 0) return {least, sum};
  i128 total = 0;
  for (const i64 value : values) total += value < 0 ? -i128{value} : value;
  return {least, total};
}

// The integers and their power of ten.
nb::object finished(const Decimals& decimals) {
  Array<i64> narrow;
  nb::object integers = new_array(decimals.size(), narrow);
  if (!decimals.rescale(narrow)) {
    Array<PyObject*> wide;
    integers = new_array(decimals.size(), wide);
    write_long_integers(decimals, wide);
  }
  return nb::make_tuple(integers, decimals.exponent());
}

// The same, and the extent if the integers are Python's, which are slow to add up afterwards. Or None.
template <class Float>
nb::object scale_any(Array<const Float> values) {
  Decimals decimals;
  decimals.reserve(values.size());
  for (const Float value : values)
    if (!decimals.add(value)) return nb::none();
  Array<i64> narrow;
  nb::object integers = new_array(decimals.size(), narrow);
  if (decimals.rescale(narrow)) return nb::make_tuple(integers, decimals.exponent(), nb::none());
  Array<PyObject*> wide;
  integers = new_array(decimals.size(), wide);
  write_long_integers(decimals, wide);
  const nb::handle least = wide[std::ranges::min_element(values) - values.begin()];
  return nb::make_tuple(integers, decimals.exponent(), nb::make_tuple(least, long_magnitude(decimals)));
}

nb::object scan(std::string_view text, char delimiter, Array<const bool> wanted) {
  std::vector<Decimals> columns(std::ranges::count(wanted, true));
  std::vector<Decimals*> targets;
  Decimals* next = columns.data();
  for (const bool each : wanted) {
    targets.push_back(each ? next : nullptr);
    next += each;
  }
  constexpr size_t kSampleBytes = 4096;
  const size_t rows =
      (text.size() / kSampleBytes + 1) * std::ranges::count(text.substr(0, kSampleBytes), '\n');  // a guess
  for (Decimals& column : columns) column.reserve(std::min(rows, text.size() / wanted.size()));
  if (!scan_columns(text, delimiter, targets)) return nb::none();
  nb::list results;
  for (Decimals& column : columns) results.append(finished(column));
  return results;
}

nb::object scale_doubles(Array<const double> values) {
  Array<i64> out;
  const nb::object integers = new_array(values.size(), out);
  const auto places = scale_short_decimals(values, out);
  return places ? nb::make_tuple(integers, -*places, nb::none()) : scale_any(values);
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

// The sum of the products, exactly. The absolute values of either column total less than 2^63.
i128 exact_dot(Array<const i64> values, Array<const i64> counts) {
  if (values.size() != counts.size()) throw nb::value_error("unequal lengths");
  i128 total = 0;
  for (size_t i = 0; i < values.size(); ++i) total += i128{values[i]} * counts[i];
  return total;
}

const Submodule numbers("numbers", [](nb::module_& module) {
  module.def("extent", extent);
  module.def("scale_floats", scale_doubles).def("scale_floats", scale_any<float>);
  module.def("scan", scan);
  module.def("split_columns", split_columns);
  module.def("table_extent", [](std::string_view text, char delimiter) {
    const TableExtent extent = table_extent(text, delimiter);
    return nb::make_tuple(extent.rows, extent.columns, extent.longest_row);
  });
  module.def("json_extent", [](std::string_view text, size_t deepest) {
    const JsonExtent extent = json_extent(text, deepest);
    return nb::make_tuple(extent.depth, extent.longest, extent.values);
  });
  module.def("exact_dot", exact_dot);
  module.def("total_at", total_at<i64>).def("total_at", total_at<i128>);
});

}  // namespace
}  // namespace haversack
