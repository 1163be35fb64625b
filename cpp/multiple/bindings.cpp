// Several knapsacks.
#include "multiple/best_fit.hpp"
#include "multiple/trade.hpp"
#include "support/arrays.hpp"

namespace haversack::multiple {
namespace {

template <class T>
nb::tuple fit(Array<const T> weights, Array<const i64> counts, Array<const T> rooms) {
  const Entries entries = best_fit<T>(weights, counts, rooms);
  return nb::make_tuple(to_array(entries.knapsacks), to_array(entries.items), to_array(entries.copies));
}

template <class T>
nb::tuple trade(Array<const T> profits, Array<const T> weights, Array<const double> gains, double rate,
                Array<const T> limits, Array<i64> owners, double leeway, u64 seed, size_t work, nb::handle check) {
  const auto [fits, done] = without_gil(check, [&](Pulse& pulse) {
    const bool found = Trader<T>({profits, weights, gains, rate}, limits, owners, leeway, seed).run(work, pulse);
    return std::pair{found, pulse.steps()};
  });
  return nb::make_tuple(fits, done);
}

const Submodule multiple("multiple", [](nb::module_& module) {
  module.def("best_fit", fit<i64>);
  module.def("best_fit", fit<i128>);
  module.def("trade", trade<i64>);
  module.def("trade", trade<i128>);
});

}  // namespace
}  // namespace haversack::multiple
