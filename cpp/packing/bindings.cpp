// Splits into many parts.
#include "packing/differencing.hpp"
#include "packing/packing.hpp"
#include "packing/swaps.hpp"
#include "support/arrays.hpp"

namespace haversack {
namespace {

template <class T>
void bind_width(nb::module_& module) {
  using Values = Array<const T>;
  module.def("difference_many", [](Values values, size_t parts, bool batched, Array<i64> owners, nb::handle check) {
    return without_gil(check, [&](Pulse& pulse) {
      difference_many<T>(values, parts, batched, owners, pulse);
      return pulse.steps();
    });
  });
  module.def("pack_lightest", [](Values values, size_t parts, bool equal_counts, size_t placed, Array<i64> owners,
                                 nb::handle check) {
    without_gil(check, [&](Pulse& pulse) { pack_lightest<T>(values, parts, equal_counts, placed, owners, pulse); });
  });
  module.def("pack_first_fit", [](Values values, size_t parts, T capacity, Array<i64> owners, nb::handle check) {
    return without_gil(check,
                       [&](Pulse& pulse) { return pack_first_fit<T>(values, parts, capacity, owners, pulse); });
  });
  module.def("swap_values", [](Values values, size_t parts, size_t first_blank, T enough, size_t climbs,
                               size_t work, uint32_t seed, Array<i64> owners, nb::handle check) {
    return without_gil(check, [&](Pulse& pulse) {
      SwapSearch<T>(values, parts, first_blank, owners, pulse).run(enough, climbs, work, seed);
      return pulse.steps();
    });
  });
  module.def("pack_exactly", [](Values values, size_t parts, T capacity, bool equal_counts, size_t work,
                                size_t memory, Array<i64> owners, nb::handle check) {
    Allowance allowance(memory);
    const auto [outcome, done] = without_gil(check, [&](Pulse& pulse) {
      const Packing packed = pack_exactly<T>(values, parts, capacity, equal_counts, work, allowance, owners, pulse);
      return std::pair{packed, pulse.steps()};
    });
    return nb::make_tuple(outcome == Packing::undecided ? nb::none() : nb::cast(outcome == Packing::found), done);
  });
}

const Submodule packing("packing", [](nb::module_& module) {
  bind_width<i64>(module);
  bind_width<i128>(module);
});

}  // namespace
}  // namespace haversack
