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

// Runs `kernel(patterns, pulse)` without the GIL. Returns the patterns as arrays, its result, and the work done.
template <class Kernel>
nb::tuple with_patterns(nb::handle check, Kernel kernel) {
  Patterns found;
  const auto [result, work] = without_gil(check, [&](Pulse& pulse) {
    const auto returned = kernel(found, pulse);
    return std::pair{returned, pulse.steps()};
  });
  const nb::tuple arrays = nb::make_tuple(to_array(found.starts), to_array(found.kinds), to_array(found.copies),
                                          to_array(found.numbers));
  return nb::make_tuple(arrays, result, work);
}

template <class T>
nb::tuple fill(Array<const T> sizes, Counts counts, T capacity, i64 slots, size_t tries, T spare, i64 share,
               bool evenly, size_t work, nb::handle check) {
  return with_patterns(check, [&](Patterns& found, Pulse& pulse) {
    return Filler<T>(order_of(sizes, counts, capacity, slots), spare, share, evenly).run(tries, work, found, pulse);
  });
}

template <class T>
nb::tuple exchange(Array<const T> sizes, Counts counts, T capacity, i64 slots, Counts kinds, Array<i64> owners,
                   size_t bins, u64 seed, size_t work, nb::handle check) {
  const auto [fits, done] = without_gil(check, [&](Pulse& pulse) {
    const Order<T> order = order_of(sizes, counts, capacity, slots);
    const bool found = Exchanger<T>(order, kinds, owners, bins, seed).run(work, pulse);
    return std::pair{found, pulse.steps()};
  });
  return nb::make_tuple(fits, done);
}

template <class T>
size_t set_prices(Market<T>& market, Array<const T> sizes, Counts counts, T capacity, i64 slots, Counts prices,
                  int shift, nb::handle check) {
  return without_gil(check, [&](Pulse& pulse) {
    market.order = order_of(sizes, counts, capacity, slots);
    market.prices.assign(prices.begin(), prices.end());
    market.ceilings.compute(market.order, prices, shift, pulse);
    return pulse.steps();
  });
}

template <class T>
void restock(Market<T>& market, Counts counts) {
  market.order.counts.assign(counts.begin(), counts.end());
}

template <class T>
nb::tuple diverse(const Market<T>& market, i64 floor, i64 uses, size_t work, nb::handle check) {
  return with_patterns(check, [&](Patterns& found, Pulse& pulse) {
    return PatternSearch<T>(market, pulse).diverse(floor, uses, work, found);
  });
}

template <class T>
nb::tuple greatest(const Market<T>& market, i64 floor, size_t work, nb::handle check) {
  return with_patterns(check, [&](Patterns& found, Pulse& pulse) {
    return PatternSearch<T>(market, pulse).greatest(floor, work, found);
  });
}

template <class T>
nb::tuple for_rooms(const Market<T>& market, Array<const T> rooms, Array<i64> worths, i64 uses, size_t work,
                    nb::handle check) {
  return with_patterns(check, [&](Patterns& found, Pulse& pulse) {
    return PatternSearch<T>(market, pulse).for_rooms(rooms, worths, uses, work, found);
  });
}

template <class T>
nb::tuple completions(const Market<T>& market, size_t item, i64 least_worth, T most_room, bool scarce_slots,
                      size_t most, size_t work, nb::handle check) {
  return with_patterns(check, [&](Patterns& found, Pulse& pulse) {
    return Completions<T>(market, {least_worth, most_room, scarce_slots}, pulse).list(item, most, work, found);
  });
}

template <class T>
size_t count_completions(const Market<T>& market, Counts items, i64 least_worth, T most_room, bool scarce_slots,
                         size_t most, size_t work, Array<i64> numbers, nb::handle check) {
  return without_gil(check, [&](Pulse& pulse) {
    Completions<T> lister(market, {least_worth, most_room, scarce_slots}, pulse);
    for (size_t i = 0; i < items.size(); ++i) {
      Patterns found;
      numbers[i] = lister.list(items[i], most, work, found) ? found.size() : most + 1;
      if (numbers[i] == 0) break;
    }
    return pulse.steps();
  });
}

template <class T>
void bind_width(nb::module_& module, const char* market_name) {
  module.def("fill", fill<T>);
  module.def("exchange", exchange<T>);
  nb::class_<Market<T>>(module, market_name)
      .def(nb::init<>())
      .def("set", set_prices<T>)
      .def("restock", restock<T>)
      .def("diverse", diverse<T>)
      .def("greatest", greatest<T>)
      .def("for_rooms", for_rooms<T>)
      .def("completions", completions<T>)
      .def("count_completions", count_completions<T>);
}

const Submodule bins("bins", [](nb::module_& module) {
  bind_width<i64>(module, "Market64");
  bind_width<i128>(module, "Market128");
});

}  // namespace
}  // namespace haversack::bins
