// The passes over state lists that the default knapsack engine schedules.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include "knapsack/dominance.hpp"
#include "knapsack/efficiency.hpp"
#include "knapsack/flip_pass.hpp"
#include "knapsack/item_core.hpp"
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
  using Self = ItemCore<T>;
  nb::class_<Self>(module, name)
      .def(nb::init<Array<const T>, Array<const T>, std::optional<Array<const i64>>, T>(), nb::arg(), nb::arg(),
           nb::arg().none(), nb::arg())
      .def("open",
           [](Self& self, const EffortFields& effort) {
             if (!self.is_open()) {
               nb::gil_scoped_release released;
               self.open(effort);
             }
             return self.opened();
           })
      .def("advance",
           [](Self& self, T known, T slack, T bound, size_t work, size_t most_states, size_t partners,
              size_t memory, nb::handle check) {
             self.core().allowance.limit = memory;
             return without_gil(check, [&](Pulse& pulse) {
               const size_t done = self.advance(known, slack, bound, work, most_states, partners, pulse);
               return std::tuple{self.core().value(), self.core().bound(), done};
             });
           })
      .def_prop_ro("is_lumpy", &Self::is_lumpy)
      .def_prop_ro("size", &Self::size)
      .def_prop_ro("bytes", [](const Self& self) { return self.core().allowance.used; })
      .def_prop_ro("states", [](const Self& self) { return self.core().state_count(); })
      .def_prop_ro("is_tabled", [](const Self& self) { return self.core().is_tabled(); })
      .def_prop_ro("has_ties", [](const Self& self) { return self.core().has_ties(); })
      .def("release", &Self::release)
      .def("copies", &Self::copies)
      .def("fix", &Self::fix);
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
using GuideFields = std::tuple<const Owning<T, Squeeze<T>>*, Array<const i64>, size_t, T>;

template <class T>
nb::tuple search_flips(Array<const T> profits, Array<const T> weights, Array<const i64> steps,
                       Array<const bool> closes, Array<const i64> tallies, std::vector<i64> lows,
                       std::vector<i64> highs, size_t required_rows, T room, Array<const double> prices, T known,
                       T slack, T enough, size_t width, size_t work, size_t memory, nb::handle check,
                       std::optional<GuideFields<T>> guide_fields) {
  if (prices.empty() || prices.size() > Planes<T>::kMost * (lows.size() + 1))
    throw nb::value_error("wrong number of planes");
  std::optional<Guide<T>> guide;
  if (guide_fields) {
    const auto& [squeeze, cuts, stride, price] = *guide_fields;
    guide.emplace(Guide<T>{*squeeze, cuts, stride, price});
  }
  const Flips<T> flips{profits, weights, steps, closes, tallies, lows, highs, room};
  const auto [best, chosen, bound, exact, done] = without_gil(check, [&](Pulse& pulse) {
    FlipPass<T> pass(flips, prices, {known, slack, enough, width, work, required_rows}, guide ? &*guide : nullptr,
                     memory, pulse);
    return std::tuple{pass.best, std::move(pass.chosen), pass.bound, pass.exact, pulse.steps()};
  });
  return nb::make_tuple(best, to_array(chosen), bound, exact, done);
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

nb::object best_fitting(Array<const double> sizes, Array<const double> ordered, Array<const double> scores,
                        Array<const i64> ends, Array<const double> rooms, nb::handle check) {
  if (scores.size() != sizes.size() || ordered.size() != sizes.size() || rooms.size() != ends.size())
    throw nb::value_error("unequal lengths");
  if (!ends.empty() && std::ranges::max(ends) > i64(sizes.size())) throw nb::index_error("an end out of range");
  return to_array(without_gil(check, [&](Pulse& pulse) {
    return best_of_earlier_and_smaller(sizes, ordered, scores, ends, rooms, pulse);
  }));
}

nb::tuple relax(Array<const double> values, Array<const double> jittered, Array<const double> uppers,
                Array<const i64> starts, Array<const i64> sizes, std::vector<Array<const double>> rows,
                std::vector<double> lows, std::vector<double> highs, std::vector<size_t> basis, double depth,
                nb::handle check) {
  const Program program{values, uppers, starts, sizes, {rows.begin(), rows.end()}, lows, highs};
  std::optional<Simplex> simplex;
  const size_t work = without_gil(check, [&](Pulse& pulse) {
    simplex.emplace(program, jittered).solve(std::move(basis), depth, pulse);
    return pulse.steps();
  });
  return nb::make_tuple(simplex->basis, to_array(simplex->shares), simplex->prices, simplex->jittered_prices,
                        simplex->edges, work);
}

nb::tuple group_margins(Array<const double> gains, Array<const double> uppers, Array<const i64> starts,
                        Array<const i64> sizes) {
  Array<double> last, next;
  const nb::tuple margins = nb::make_tuple(new_array(sizes.size(), last), new_array(sizes.size(), next));
  std::vector<double> taken(gains.size());
  Chooser chooser;
  Pulse pulse([] {});
  for (size_t group = 0; group < sizes.size(); ++group) {
    const Margin margin = chooser.choose(
        starts[group], starts[group + 1], double(sizes[group]), [=](size_t i) { return gains[i]; }, uppers.data(),
        taken.data(), pulse);
    last[group] = std::isfinite(margin.last) ? margin.last : margin.next;
    next[group] = std::isfinite(margin.next) ? margin.next : margin.last;
  }
  return margins;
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
  module.def("search_flips", search_flips<T>);
  module.def("extend", extend<T, true>);
  module.def("extend_relaxed", extend<T, false>);
  module.def("dominating_weights", dominating_weights<T>);
  module.def("settle_near_ties", settle<T>);
}

const Submodule knapsack("knapsack", [](nb::module_& module) {
  bind_width<i64>(module, "Core64", "Squeeze64");
  bind_width<i128>(module, "Core128", "Squeeze128");
  module.def("usual_core", usual_core, nb::arg().none(), nb::arg().none(), nb::arg().none(), nb::arg().none(),
             nb::arg());
  module.def("open_all", open_all);
  module.def("best_fitting", best_fitting);
  module.def("relax", relax);
  module.def("group_margins", group_margins);
  module.attr("MOST_PLANES") = Planes<i64>::kMost;
});

}  // namespace
}  // namespace haversack
