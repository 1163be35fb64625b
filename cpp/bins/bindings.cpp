// Bin packing.
#include "bins/exchange.hpp"
#include "bins/fill.hpp"
#include "support/arrays.hpp"

namespace haversack::bins {
namespace {

using Counts = Array<const i64>;

template <class T>
Order<T> order_of(Array<const T> sizes, Counts counts, T capacity, i64 slots) {
  return {{sizes.begin(), sizes.end()}, {counts.begin(), counts.end()}, capacity, slots};
}

nb::tuple to_arrays(const Patterns& patterns) {
  return nb::make_tuple(to_array(patterns.starts), to_array(patterns.kinds), to_array(patterns.copies),
                        to_array(patterns.numbers));
}

// Runs the kernel without the GIL. Returns its patterns, and the work done.
template <class Kernel>
nb::tuple patterns_from(nb::handle check, Kernel kernel) {
  Patterns patterns;
  const size_t work = without_gil(check, [&](Pulse& pulse) {
    patterns = kernel(pulse);
    return pulse.steps();
  });
  return nb::make_tuple(to_arrays(patterns), work);
}

template <class T>
void bind_width(nb::module_& module) {
  using Sizes = Array<const T>;
  module.def("fill", [](Sizes sizes, Counts counts, T capacity, i64 slots, size_t tries, T spare, i64 share,
                        nb::handle check) {
    return patterns_from(check, [&](Pulse& pulse) {
      return Filler<T>(order_of(sizes, counts, capacity, slots), tries, spare, share).run(pulse);
    });
  });
  module.def("exchange",
             [](Sizes sizes, Counts counts, T capacity, i64 slots, Counts kinds, Array<i64> owners, size_t bins,
                Array<double> urgencies, double growth, u64 seed, size_t work, nb::handle check) {
               return without_gil(check, [&](Pulse& pulse) {
                 const Order<T> order = order_of(sizes, counts, capacity, slots);
                 Exchanger<T>(order, kinds, owners, bins, urgencies, seed).run(growth, work, pulse);
                 return pulse.steps();
               });
             });
}

const Submodule bins("bins", [](nb::module_& module) {
  bind_width<i64>(module);
  bind_width<i128>(module);
});

}  // namespace
}  // namespace haversack::bins
