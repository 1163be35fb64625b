// Bin packing.
#include "bins/completions.hpp"
#include "bins/exchange.hpp"
#include "bins/fill.hpp"
#include "bins/pricing.hpp"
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
void bind_market(nb::module_& module, const char* name) {
  nb::class_<Market<T>>(module, name)
      .def(nb::init<>())
      .def("set",
           [](Market<T>& market, Array<const T> sizes, Counts counts, T capacity, i64 slots, Counts prices, int shift,
              bool with_sums, nb::handle check) {
             return without_gil(check, [&](Pulse& pulse) {
               market.order = order_of(sizes, counts, capacity, slots);
               market.prices.assign(prices.begin(), prices.end());
               market.ceilings.compute(market.order, prices, shift, pulse);
               market.sums.clear();
               if (with_sums) market.sums.compute(market.order, pulse);
               return pulse.steps();
             });
           })
      .def("restock",
           [](Market<T>& market, Counts counts) { market.order.counts.assign(counts.begin(), counts.end()); })
      .def("diverse",
           [](const Market<T>& market, i64 floor, i64 uses, size_t work, nb::handle check) {
             return patterns_from(check,
                                  [&](Pulse& pulse) { return PatternSearch<T>(market, pulse).diverse(floor, uses, work); });
           })
      .def("greatest",
           [](const Market<T>& market, i64 floor, size_t work, nb::handle check) {
             i64 worth = 0;
             const nb::tuple found = patterns_from(check, [&](Pulse& pulse) {
               Patterns patterns;
               worth = PatternSearch<T>(market, pulse).greatest(floor, work, patterns);
               return patterns;
             });
             return nb::make_tuple(worth, found[0], found[1]);
           })
      .def("count_completions",
           [](const Market<T>& market, Counts items, i64 least_worth, T most_room, bool scarce_slots, size_t most,
              size_t work, Array<i64> numbers, nb::handle check) {
             return without_gil(check, [&](Pulse& pulse) {
               Completions<T> completions(market, least_worth, most_room, scarce_slots, pulse);
               for (size_t i = 0; i < items.size(); ++i) {
                 Patterns found;
                 numbers[i] = completions.list(items[i], most, work, found) ? found.size() : most + 1;
                 if (numbers[i] == 0) break;
               }
               return pulse.steps();
             });
           })
      .def("completions", [](const Market<T>& market, size_t item, i64 least_worth, T most_room, bool scarce_slots,
                             size_t most, size_t work, nb::handle check) {
        bool complete = false;
        const nb::tuple found = patterns_from(check, [&](Pulse& pulse) {
          Patterns patterns;
          complete = Completions<T>(market, least_worth, most_room, scarce_slots, pulse).list(item, most, work, patterns);
          return patterns;
        });
        return nb::make_tuple(complete, found[0], found[1]);
      });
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
  module.def("exchange", [](Sizes sizes, Counts counts, T capacity, i64 slots, Counts kinds, Array<i64> owners,
                            size_t bins, u64 seed, size_t work, nb::handle check) {
    const auto [fits, done] = without_gil(check, [&](Pulse& pulse) {
      const Order<T> order = order_of(sizes, counts, capacity, slots);
      const bool found = Exchanger<T>(order, kinds, owners, bins, seed).run(work, pulse);
      return std::pair{found, pulse.steps()};
    });
    return nb::make_tuple(fits, done);
  });
}

const Submodule bins("bins", [](nb::module_& module) {
  bind_width<i64>(module);
  bind_width<i128>(module);
  bind_market<i64>(module, "Market64");
  bind_market<i128>(module, "Market128");
});

}  // namespace
}  // namespace haversack::bins
