// The table behind a curve of small weights.
#include "curve/banded_table.hpp"
#include "support/arrays.hpp"

namespace haversack {
namespace {

nb::tuple fill(BandedTable& table, Array<const double> profits, Array<const i64> weights,
               Array<const double> heights, Array<const double> rates, Array<const double> spacings, size_t work,
               size_t memory, nb::handle check) {
  if (profits.size() != weights.size() || rates.size() != heights.size() || spacings.size() != heights.size())
    throw nb::value_error("unequal lengths");
  if (table.capacities()) throw nb::value_error("a table is filled once");
  const auto [steps, done] = without_gil(check, [&](Pulse& pulse) {
    BandedTable::Steps steps = table.fill(profits, weights, {heights, rates}, spacings, work, memory, pulse);
    return std::pair{std::move(steps), pulse.steps()};
  });
  return nb::make_tuple(to_array(steps.weights), to_array(steps.profits), done);
}

nb::object items_within(const BandedTable& table, size_t capacity) {
  if (capacity >= table.capacities()) throw nb::index_error("a capacity beyond the table");
  return to_array(table.items_within(capacity));
}

const Submodule curve("curve", [](nb::module_& module) {
  module.attr("BLOCK_CELLS") = BandedTable::kCells;
  nb::class_<BandedTable>(module, "BandedTable")
      .def(nb::init<>())
      .def("fill", fill)
      .def("items_within", items_within)
      .def_prop_ro("bytes", &BandedTable::bytes);
});

}  // namespace
}  // namespace haversack
