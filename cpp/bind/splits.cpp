// The loops behind subset sum and partition.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "bind/arrays.hpp"
#include "differencing.hpp"
#include "meet.hpp"
#include "packing.hpp"

namespace haversack {
namespace {

template <class T>
void bind_width(nb::module_& module) {
  using Values = Array<const T>;
  module.def("difference", [](Values values, size_t keep, Array<i64> sides, nb::handle check) {
    return to_array(without_gil(check, [&](Pulse& pulse) { return difference<T>(values, keep, sides, pulse); }));
  });
  module.def("difference_many", [](Values values, size_t parts, bool batched, Array<i64> owners, nb::handle check) {
    without_gil(check, [&](Pulse& pulse) { difference_many<T>(values, parts, batched, owners, pulse); });
  });
  module.def("meet", [](Values a, Values b, Values c, Values d, T target, T known, T enough, nb::handle check) {
    return without_gil(check, [&](Pulse& pulse) {
      const Meeting<T> meeting(a, b, c, d, target, known, enough, pulse);
      return std::tuple{meeting.best, meeting.left, pulse.steps()};
    });
  });
  module.def("pack_lightest", [](Values values, size_t parts, Array<i64> owners, nb::handle check) {
    without_gil(check, [&](Pulse& pulse) { pack_lightest<T>(values, parts, owners, pulse); });
  });
  module.def("pack_first_fit", [](Values values, size_t parts, T capacity, Array<i64> owners, nb::handle check) {
    return without_gil(check,
                       [&](Pulse& pulse) { return pack_first_fit<T>(values, parts, capacity, owners, pulse); });
  });
  module.def("pack_exactly", [](Values values, size_t parts, T capacity, bool equal_counts, size_t work,
                                size_t memory, Array<i64> owners, nb::handle check) {
    Allowance allowance(memory);
    const auto [outcome, done] = without_gil(check, [&](Pulse& pulse) {
      const Packing packing =
          pack_exactly<T>(values, parts, capacity, equal_counts, work, allowance, owners, pulse);
      return std::pair{packing, pulse.steps()};
    });
    return nb::make_tuple(outcome == Packing::undecided ? nb::none() : nb::cast(outcome == Packing::found), done);
  });
}

const Submodule splits("splits", [](nb::module_& module) { bind_width<i64>(module), bind_width<i128>(module); });

}  // namespace
}  // namespace haversack
