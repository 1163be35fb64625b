// Step functions on a grid, for the Knapsack scheme.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "schemes/minplus.hpp"
#include "schemes/table.hpp"
#include "support/arrays.hpp"

namespace haversack {
namespace {

// W is the type of a cell, and T that of a weight in Python.
template <class W, class T>
void bind_table(nb::module_& module, const char* name) {
  using Self = Table<W>;
  nb::class_<Self>(module, name)
      .def("__init__",
           [](Self* self, Array<const i64> profits, Array<const T> weights, i64 step, T capacity) {
             std::vector<W> cells;
             cells.reserve(profits.back() / step + 1);
             for (size_t i = 0; i < profits.size(); ++i) cells.resize(profits[i] / step + 1, W(weights[i]));
             new (self) Self{std::move(cells), step, W(capacity)};
           })
      .def("__len__", [](const Self& self) { return self.cells.size(); })
      .def_ro("step", &Self::step)
      .def("regrid", &Self::regrid, nb::call_guard<nb::gil_scoped_release>())
      .def("best_split",
           [](const Self& self, const Self& other, size_t target) {
             if (target + 2 > self.cells.size() + other.cells.size()) throw nb::index_error("out of reach");
             return self.best_split(other, target);
           })
      .def("steps",
           [](const Self& self) {
             std::vector<i64> profits;
             std::vector<T> weights;
             for (size_t k = 0; k < self.cells.size(); ++k) {
               if (k + 1 == self.cells.size() || self.cells[k] < self.cells[k + 1]) {
                 profits.push_back(k * self.step);
                 weights.push_back(T(self.cells[k]));
               }
             }
             return nb::make_tuple(to_array(profits), to_array(weights));
           })
      .def("add_items",
           [](Self& self, Array<const i64> multiples, Array<const T> weights, size_t limit, size_t smawk_from,
              nb::handle check) {
             return without_gil(check, [&](Pulse& pulse) {
               return self.add_items(multiples, std::span<const T>(weights), limit, smawk_from, pulse);
             });
           })
      .def("convolve", [](const Self& self, const Self& other, size_t limit, i64 reach, bool by_hulls,
                          bool tolerant, int threads, nb::handle check) {
        return without_gil(check, [&](Pulse& pulse) {
          const size_t size = std::min(limit, self.cells.size() + other.cells.size() - 1);
          Self result{std::vector<W>(size), self.step, self.capacity};
          MinPlus<W> product(self.cells, other.cells, self.capacity + 1, {reach, by_hulls, tolerant});
          product.run(result.cells, threads, pulse);
          result.trim();
          return std::tuple{std::move(result), product.pairs.load(), product.proven.load()};
        });
      });
}

const Submodule schemes("schemes", [](nb::module_& module) {
  bind_table<uint32_t, i64>(module, "Table32");
  bind_table<u64, i64>(module, "Table64");
  bind_table<u128, i128>(module, "Table128");
});

}  // namespace
}  // namespace haversack
