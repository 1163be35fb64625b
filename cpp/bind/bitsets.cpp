// Sets of sums as arrays of 64-bit words.
#include <nanobind/stl/pair.h>

#include "bind/arrays.hpp"
#include "bitset.hpp"

namespace haversack {
namespace {

const Submodule bitsets("bitsets", [](nb::module_& module) {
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
  module.def("longest_run", [](Array<const u64> words, i64 gap, nb::handle check) {
    return without_gil(check, [&](Pulse& pulse) { return longest_run(words, gap, pulse); });
  });
});

}  // namespace
}  // namespace haversack
