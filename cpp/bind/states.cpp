// The passes over state lists that the default knapsack engine schedules.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "bind/arrays.hpp"
#include "choices.hpp"
#include "core.hpp"
#include "dominance.hpp"
#include "fill.hpp"
#include "squeeze.hpp"

namespace haversack {
namespace {

// A search, and the arrays that it points into.
template <class T, class Search>
struct Owning : Search {
  std::vector<nb::object> arrays;
  Array<const T> profits, weights;

  template <class... Rest>
  Owning(Array<const T> profits, Array<const T> weights, Rest... rest)
      : Search(profits, weights, rest...), profits(profits), weights(weights) {
    arrays = {nb::borrow(profits.owner), nb::borrow(weights.owner)};
    const auto keep = [&](const auto& each) {
      if constexpr (requires { each.owner; }) arrays.push_back(nb::borrow(each.owner));
    };
    (keep(rest), ...);
  }
};

template <class T>
void bind_core(nb::module_& module, const char* name) {
  using Self = Owning<T, Core<T>>;
  nb::class_<Self>(module, name)
      .def(nb::init<Array<const T>, Array<const T>, T>())
      .def("advance",
           [](Self& self, T known, T slack, T bound, size_t work, size_t most_states, size_t partners,
              size_t memory, nb::handle check) {
             self.allowance.limit = memory;
             return without_gil(check, [&](Pulse& pulse) {
               self.advance(known, slack, bound, work, most_states, pulse);
               if (!self.finished()) self.pair(partners, bound, pulse);
               return std::tuple{self.value(), self.bound(), pulse.steps()};
             });
           })
      .def_prop_ro("bytes", [](const Self& self) { return self.allowance.used; })
      .def_prop_ro("states", &Self::state_count)
      .def("items",
           [](const Self& self) {
             const std::vector<uint8_t> taken = self.chosen();
             Array<i64> items;
             const nb::object array = new_array(std::ranges::count(taken, 1), items);
             for (size_t position = 0, found = 0; found < items.size(); found += taken[position++])
               items[found] = position;
             return array;
           })
      .def("fix", [](const Self& self, T goal) {
        Array<bool> taken, free;
        const nb::tuple masks =
            nb::make_tuple(new_array(self.profits.size(), taken), new_array(self.profits.size(), free));
        self.fix(goal, taken, free);
        return masks;
      });
}

template <class T>
void bind_squeeze(nb::module_& module, const char* name) {
  using Self = Owning<T, Squeeze<T>>;
  nb::class_<Self>(module, name)
      .def(nb::init<Array<const T>, Array<const T>, Array<const i64>, T>())
      .def_prop_ro("bytes", [](const Self& self) { return self.allowance.used; })
      .def("relax",
           [](Self& self, bool heavy_first, T goal, size_t width, size_t stride, size_t memory, nb::handle check) {
             self.allowance.limit = memory;
             return without_gil(check, [&](Pulse& pulse) {
               const T bound = self.relax(heavy_first, goal, width, stride, pulse);
               return std::pair{bound, pulse.steps()};
             });
           })
      .def("restrict",
           [](Self& self, T known, T slack, size_t width, size_t stride, size_t memory, nb::handle check) {
             self.allowance.limit = memory;
             std::vector<i64> items;
             bool exact;
             const size_t work = without_gil(check, [&](Pulse& pulse) {
               known = self.restrict(known, slack, width, stride, items, exact, pulse);
               return pulse.steps();
             });
             return nb::make_tuple(known, to_array(items), exact, work);
           });
}

template <class T>
nb::tuple choose(Array<const i64> starts, Array<const T> profits, Array<const T> weights, Array<const i64> counts,
                 Array<const double> prices, T room, i64 count_room, bool count_binds, T known, T slack, T enough,
                 size_t width, size_t memory, nb::handle check) {
  if (prices.size() != 2 * kPlanes) throw nb::value_error("wrong number of planes");
  const Decisions<T> decisions{starts, profits,    weights,    counts, prices.first(kPlanes), prices.last(kPlanes),
                               room,   count_room, count_binds};
  const auto [best, options, bound, truncated, work] = without_gil(check, [&](Pulse& pulse) {
    ChoicePass<T> pass(decisions, known, slack, enough, width, memory, pulse);
    return std::tuple{pass.best, std::move(pass.options), pass.bound, pass.truncated, pulse.steps()};
  });
  return nb::make_tuple(best, to_array(options), bound, truncated, work);
}

template <class T, bool kTagged>
nb::tuple extend(Array<const T> weights, Array<const T> profits, Array<const T> item_profits,
                 Array<const T> item_weights, T capacity, int precision, size_t memory, nb::handle check) {
  if (item_profits.size() > 32) throw nb::value_error("at most 32 items at a time");
  Allowance allowance(memory);
  StateList<T, kTagged> points(allowance), spare(allowance);
  points.make_room(weights.size()), points.size = weights.size();
  std::ranges::copy(weights, points.weights), std::ranges::copy(profits, points.profits);
  for (size_t i = 0; kTagged && i < points.size; ++i) points.tags[i] = u64{i} << 32;
  const size_t work = without_gil(check, [&](Pulse& pulse) {
    for (size_t i = 0; i < item_profits.size(); ++i)
      points.add(item_weights[i], item_profits[i], u64{1} << i, points.count_within(capacity - item_weights[i]),
                 {0, precision}, spare, pulse);
    return pulse.steps();
  });
  return nb::make_tuple(to_array(std::span(points.weights, points.size)),
                        to_array(std::span(points.profits, points.size)),
                        to_array(std::span(points.tags, kTagged ? points.size : 0)), work);
}

template <class T>
nb::object dominating_weights(Array<const T> weights, Array<const i64> ranks) {
  return to_array(sums_of_earlier_and_lower<T>(weights, ranks));
}

nb::tuple fill(Array<const double> values, Array<const double> sizes, Array<const double> counts, double price,
               double room, nb::handle check) {
  Array<double> shares;
  const nb::object array = new_array(values.size(), shares);
  const Filling filling = without_gil(
      check, [&](Pulse& pulse) { return fill_fractionally(values, sizes, counts, price, room, shares, pulse); });
  return nb::make_tuple(array, filling.rate, filling.value, filling.count);
}

const Submodule states("states", [](nb::module_& module) {
  bind_core<i64>(module, "Core64"), bind_core<i128>(module, "Core128");
  bind_squeeze<i64>(module, "Squeeze64"), bind_squeeze<i128>(module, "Squeeze128");
  module.def("choose", choose<i64>).def("choose", choose<i128>);
  module.def("extend", extend<i64, true>).def("extend", extend<i128, true>);
  module.def("extend_relaxed", extend<i64, false>).def("extend_relaxed", extend<i128, false>);
  module.def("dominating_weights", dominating_weights<i64>).def("dominating_weights", dominating_weights<i128>);
  module.def("fill", fill);
  module.attr("PLANES") = kPlanes;
});

}  // namespace
}  // namespace haversack
