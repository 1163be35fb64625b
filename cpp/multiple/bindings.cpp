// Several knapsacks.
#include "multiple/best_fit.hpp"
#include "support/arrays.hpp"

namespace haversack::multiple {
namespace {

template <class T>
nb::tuple fit(Array<const T> weights, Array<const i64> counts, Array<const T> rooms) {
  const Entries entries = best_fit<T>(weights, counts, rooms);
  return nb::make_tuple(to_array(entries.knapsacks), to_array(entries.items), to_array(entries.copies));
}

const Submodule multiple("multiple", [](nb::module_& module) {
  module.def("best_fit", fit<i64>);
  module.def("best_fit", fit<i128>);
});

}  // namespace
}  // namespace haversack::multiple
