// The knapsack with several constraints.
#include "constraints/tabu.hpp"
#include "constraints/tree.hpp"
#include "support/arrays.hpp"

namespace haversack::constraints {
namespace {

using Floats = Array<const double>;

std::vector<double> copy(Floats floats) { return {floats.begin(), floats.end()}; }

void create(Tree* tree, Floats profits, Floats uppers, Floats matrix, Floats lows, Floats highs, size_t tallies,
            size_t memory) {
  new (tree) Tree({copy(profits), copy(uppers), copy(matrix), copy(lows), copy(highs), tallies}, memory);
}

nb::tuple advance(Tree& tree, double needed, double step, size_t work, nb::handle check) {
  const size_t before = tree.work();
  const bool found = without_gil(check, [&](Pulse& pulse) {
    return vectorised([&](auto) { return tree.advance(needed, step, before + work, pulse); });
  });
  return nb::make_tuple(found ? to_array(tree.best) : nb::none(), tree.work() - before);
}

void create_tabu(Tabu* tabu, Floats matrix, Floats ends, Floats weights, Floats uppers, Floats start, size_t moves,
                 u64 seed) {
  new (tabu) Tabu({copy(matrix), copy(ends), copy(weights), copy(uppers)}, copy(start), moves, seed);
}

nb::tuple advance_tabu(Tabu& tabu, double first_end, size_t work, nb::handle check) {
  const size_t before = tabu.work();
  tabu.tighten(first_end);
  const bool found = without_gil(check, [&](Pulse& pulse) {
    return vectorised([&](auto bytes) { return tabu.advance<bytes>(before + work, pulse); });
  });
  return nb::make_tuple(found ? to_array(tabu.values) : nb::none(), tabu.work() - before);
}

const Submodule constraints("constraints", [](nb::module_& module) {
  nb::class_<Tree>(module, "Tree")
      .def("__init__", create)
      .def("advance", advance)
      .def_prop_ro("done", &Tree::done)
      .def_prop_ro("bound", &Tree::bound)
      .def_prop_ro("progress", &Tree::progress);
  nb::class_<Tabu>(module, "Tabu").def("__init__", create_tabu).def("advance", advance_tabu);
});

}  // namespace
}  // namespace haversack::constraints
