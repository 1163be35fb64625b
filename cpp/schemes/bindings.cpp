// Step functions on a grid, for the Knapsack scheme.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "schemes/adding.hpp"
#include "schemes/minplus.hpp"
#include "schemes/table.hpp"
#include "support/arrays.hpp"

namespace haversack {
namespace {

using BandFields = std::tuple<i64, bool, bool>;

// W is the type of a cell, and T that of a weight in Python.
template <class W, class T>
void bind_table(nb::module_& module, const char* name) {
  using Self = Table<W>;
  nb::class_<Self>(module, name)
      .def("__init__",
           [](Self* self, Array<const i64> profits, Array<const T> weights, i64 step, i64 most, T capacity) {
             Cells<W> cells(std::min(profits.back(), most) / step + 1);
             for (size_t k = 0, i = 0; k < cells.size(); ++k) {
               while (profits[i] < i64(k) * step) ++i;
               cells[k] = W(weights[i]);
             }
             new (self) Self{std::move(cells), step, W(capacity)};
           })
      .def("__len__", [](const Self& self) { return self.cells.size(); })
      .def_ro("step", &Self::step)
      .def("regrid", &Self::regrid, nb::call_guard<nb::gil_scoped_release>())
      .def("weight", [](const Self& self, size_t cell) { return T(self.cells.at(cell)); })
      .def("best_split", &Self::best_split)
      .def("steps",
           [](const Self& self) {
             const Cells<size_t> steps = self.steps();
             Cells<i64> profits(steps.size());
             Cells<T> weights(steps.size());
             for (size_t i = 0; i < steps.size(); ++i) {
               profits[i] = steps[i] * self.step;
               weights[i] = T(self.cells[steps[i]]);
             }
             return nb::make_tuple(to_array(profits), to_array(weights));
           })
      .def("sparse_product",
           [](const Self& self, const Self& other, size_t limit, nb::handle check) {
             return without_gil(check, [&](Pulse& pulse) { return self.sparse_product(other, limit, pulse); });
           })
      .def("add_items",
           [](Self& self, Array<const i64> multiples, Array<const T> weights, size_t limit, size_t smawk_cost,
              nb::handle check) {
             return without_gil(check, [&](Pulse& pulse) {
               Adder<W, T> adder(multiples, weights, smawk_cost, pulse);
               self.cells.reserve(limit);
               adder.add(self, 0, multiples.size(), limit);
               return std::pair{adder.updated, adder.by_smawk};
             });
           })
      .def("pick",
           [](const Self& self, Array<const i64> multiples, Array<const T> weights, size_t target,
              size_t smawk_cost, nb::handle check) {
             std::vector<i64> chosen;
             const size_t updates = without_gil(check, [&](Pulse& pulse) {
               Adder<W, T> adder(multiples, weights, smawk_cost, pulse);
               adder.pick(self.capacity, 0, multiples.size(), target, chosen);
               return adder.updated + adder.by_smawk * smawk_cost;
             });
             return nb::make_tuple(to_array(chosen), updates);
           })
      .def("convolve",
           [](const Self& self, const Self& other, size_t limit, BandFields band, size_t most_pairs, int threads,
              nb::handle check) {
             return without_gil(check, [&](Pulse& pulse) {
               const size_t size = std::min(limit, self.cells.size() + other.cells.size() - 1);
               std::optional result = Self{Cells<W>(size), self.step, self.capacity};
               MinPlus<W> product(self.cells, other.cells, self.capacity + 1, std::make_from_tuple<Band>(band));
               product.run(result->cells, most_pairs, threads, pulse);
               result->trim();
               if (product.pairs > most_pairs) result.reset();
               return std::tuple{std::move(result), std::min(product.pairs.load(), most_pairs),
                                 product.proven.load()};
             });
           })
      .def("sampled_pairs", [](const Self& self, const Self& other, size_t limit, BandFields band, size_t every,
                               size_t most_pairs, nb::handle check) {
        return without_gil(check, [&](Pulse& pulse) {
          const size_t size = std::min(limit, self.cells.size() + other.cells.size() - 1);
          MinPlus<W> product(self.cells, other.cells, self.capacity + 1, std::make_from_tuple<Band>(band));
          return product.sampled_pairs(size, every, most_pairs, pulse);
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
