// Matching: all the selections of a size that have a sum.
#include <nanobind/stl/vector.h>

#include "matching/walk.hpp"
#include "support/arrays.hpp"

namespace haversack::matching {
namespace {

using Unlocked = nb::call_guard<nb::gil_scoped_release>;

void count_extensions(const SumTable& table, Array<const i64> values, i64 low, i64 high, Array<i64> changes) {
  table.each_extension(values, low, high, [&](i64, size_t start, size_t stop) {
    ++changes[start];
    --changes[stop];
  });
}

void extend(const SumTable& table, Array<const i64> values, i64 low, i64 high, int prefix_bits, Array<i64> keys) {
  i64* key = keys.data();
  table.each_extension(values, low, high, [&](i64 sum, size_t start, size_t stop) {
    for (size_t item = start; item < stop; ++item, ++key)
      *key = (sum + values[item] - low) << prefix_bits | (item + 1);
  });
}

template <class T>
nb::tuple advance(const Walker<T>& walker, Walk& walk, T low, T high, std::vector<const SumTable*> sums,
                  const ResidueTable* residues, size_t most, size_t work) {
  std::vector<i64> found;
  const auto [count, spent] = [&] {
    nb::gil_scoped_release released;
    return walker.advance(walk, low, high, {std::move(sums), residues}, most, work, found);
  }();
  return nb::make_tuple(to_array(found), count, spent);
}

template <class T>
void bind_width(nb::module_& module, const char* name) {
  nb::class_<Walker<T>>(module, name)
      .def(nb::init<Array<const T>>())
      .def("advance", advance<T>, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(),
           nb::arg());
}

const Submodule matching("matching", [](nb::module_& module) {
  nb::class_<Walk>(module, "Walk")
      .def(nb::init<size_t, size_t>())
      .def_ro("size", &Walk::size)
      .def_rw("done", &Walk::done);
  nb::class_<SumTable>(module, "SumTable")
      .def(nb::init<Array<const i64>, size_t, size_t, i64, i64, int, int>(), Unlocked())
      .def("__len__", &SumTable::size)
      .def("count_extensions", count_extensions, Unlocked())
      .def("extend", extend, Unlocked());
  nb::class_<ResidueTable>(module, "ResidueTable");
  module.def("residue_table", [](Array<const i64> residues, size_t modulus, size_t sizes, nb::handle check) {
    auto [table, work] = without_gil(check, [&](Pulse& pulse) {
      ResidueTable built(residues, modulus, sizes, pulse);
      return std::pair{std::move(built), pulse.steps()};
    });
    return nb::make_tuple(std::move(table), work);
  });
  bind_width<i64>(module, "Walker64");
  bind_width<i128>(module, "Walker128");
});

}  // namespace
}  // namespace haversack::matching
