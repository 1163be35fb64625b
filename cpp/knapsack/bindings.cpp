// The passes over state lists that the default knapsack engine schedules.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "knapsack/choices.hpp"
#include "knapsack/core.hpp"
#include "knapsack/dominance.hpp"
#include "knapsack/efficiency.hpp"
#include "knapsack/fill.hpp"
#include "knapsack/squeeze.hpp"
#include "support/arrays.hpp"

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
             list_marked(taken.data(), items);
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
  if (item_profits.size() > Trail::kChoiceBits) throw nb::value_error("at most 32 items at a time");
  Allowance allowance(memory);
  StateList<T, kTagged> points(allowance), spare(allowance);
  points.make_room(weights.size());
  points.size = weights.size();
  std::ranges::copy(weights, points.weights);
  std::ranges::copy(profits, points.profits);
  for (size_t i = 0; kTagged && i < points.size; ++i) points.tags[i] = u64{i} << Trail::kChoiceBits;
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

template <class T>
void settle(Array<const T> profits, Array<const T> weights, Array<i64> order) {
  nb::gil_scoped_release released;
  settle_near_ties<T>(profits, weights, order);
}

template <class T>
void bind_width(nb::module_& module, const char* core_name, const char* squeeze_name) {
  bind_core<T>(module, core_name);
  bind_squeeze<T>(module, squeeze_name);
  module.def("choose", choose<T>);
  module.def("extend", extend<T, true>);
  module.def("extend_relaxed", extend<T, false>);
  module.def("dominating_weights", dominating_weights<T>);
  module.def("settle_near_ties", settle<T>);
}

const Submodule knapsack("knapsack", [](nb::module_& module) {
  bind_width<i64>(module, "Core64", "Squeeze64");
  bind_width<i128>(module, "Core128", "Squeeze128");
  module.def("fill", fill);
  module.attr("PLANES") = kPlanes;
});

}  // namespace
}  // namespace haversack
