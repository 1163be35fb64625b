// Subset sum: bitsets, differencing, and meet in the middle.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "sums/bitset.hpp"
#include "sums/differencing.hpp"
#include "sums/intervals.hpp"
#include "sums/meet.hpp"
#include "support/arrays.hpp"

namespace haversack {
namespace {

template <class T>
void bind_width(nb::module_& module) {
  using Values = Array<const T>;
  module.def("difference", [](Values values, size_t keep, Array<i64> sides, nb::handle check) {
    return to_array(without_gil(check, [&](Pulse& pulse) { return difference<T>(values, keep, sides, pulse); }));
  });
  module.def("meet", [](Values a, Values b, Values c, Values d, T target, T known, T enough, nb::handle check) {
    return without_gil(check, [&](Pulse& pulse) {
      const Meeting<T> meeting(a, b, c, d, target, known, enough, pulse);
      return std::tuple{meeting.best, meeting.left, pulse.steps()};
    });
  });
}

const Submodule sums("sums", [](nb::module_& module) {
  bind_width<i64>(module);
  bind_width<i128>(module);
  module.def("subset_sums", [](Array<u64> words, Array<const i64> values, nb::handle check) {
    without_gil(check, [&](Pulse& pulse) { subset_sums(words, values, pulse); });
  });
  module.def("or_shifted",
             [](Array<u64> target, Array<const u64> source, Array<const i64> shifts, nb::handle check) {
               without_gil(check, [&](Pulse& pulse) {
                 for (const i64 shift : shifts) or_shifted(target, source, shift, pulse);
               });
             });
  module.def("find_split", [](Array<const u64> first, Array<const u64> second, size_t target, nb::handle check) {
    return without_gil(check, [&](Pulse& pulse) { return find_split(first, second, target, pulse); });
  });
  module.def(
      "widened", [](Array<const u64> words, i64 step, i64 smallest, i64 widest, size_t limit, nb::handle check) {
        return to_array(
            without_gil(check, [&](Pulse& pulse) { return widened(words, step, smallest, widest, limit, pulse); }));
      });
  module.def("slide", [](Array<const i64> ends, Array<const i64> values, i64 gap, i64 most, size_t most_work,
                         size_t room, nb::handle check) {
    std::vector<i64> slid(ends.data(), ends.data() + ends.size());
    const auto [added, work] =
        without_gil(check, [&](Pulse& pulse) { return slide(slid, values, gap, most, most_work, room, pulse); });
    return std::tuple{to_array(slid), added, work};
  });
  module.def("longest_run", [](Array<const u64> words, i64 gap, nb::handle check) {
    return without_gil(check, [&](Pulse& pulse) { return longest_run(words, gap, pulse); });
  });
});

}  // namespace
}  // namespace haversack
