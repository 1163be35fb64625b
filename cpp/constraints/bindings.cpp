// The knapsack with several constraints.
#include "constraints/tree.hpp"
#include "support/arrays.hpp"

namespace haversack::constraints {
namespace {

using Floats = Array<const double>;

void create(Tree* tree, Floats profits, Floats uppers, Floats matrix, Floats lows, Floats highs, size_t tallies,
            size_t memory) {
  const auto copy = [](Floats floats) { return std::vector<double>(floats.begin(), floats.end()); };
  new (tree) Tree({copy(profits), copy(uppers), copy(matrix), copy(lows), copy(highs), tallies}, memory);
}

nb::tuple advance(Tree& tree, double needed, double step, size_t work, nb::handle check) {
  const size_t before = tree.work();
  const bool found = without_gil(check, [&](Pulse& pulse) {
    return vectorised([&](auto) { return tree.advance(needed, step, before + work, pulse); });
  });
  return nb::make_tuple(found ? to_array(tree.best) : nb::none(), tree.work() - before);
}

const Submodule constraints("constraints", [](nb::module_& module) {
  nb::class_<Tree>(module, "Tree")
      .def("__init__", create)
      .def("advance", advance)
      .def_prop_ro("done", &Tree::done)
      .def_prop_ro("bound", &Tree::bound)
      .def_prop_ro("progress", &Tree::progress)
      .def_prop_ro("bytes", &Tree::bytes);
});

}  // namespace
}  // namespace haversack::constraints
