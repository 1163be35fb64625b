// The core as Python holds it: built from arrays, opened without the GIL, and answering in arrays.
#pragma once

#include <chrono>
#include <optional>
#include <variant>

#include "knapsack/opening.hpp"
#include "knapsack/usual.hpp"
#include "support/arrays.hpp"

namespace haversack {

using EffortFields = std::tuple<size_t, size_t, size_t, size_t, double, double, size_t, size_t>;

// A core over the bundles of a problem's items, which answers in copies of those items.
template <class T>
class ItemCore {
 public:
  ItemCore(Array<const T> profits, Array<const T> weights, std::optional<Array<const i64>> counts, T capacity)
      : owners_{nb::borrow(profits.owner), nb::borrow(weights.owner)},
        profits_(profits),
        weights_(weights),
        bundles_(profits_, weights_, counts.value_or(Array<const i64>{}), capacity),
        capacity_(capacity),
        core_(std::in_place, bundles_.profits, bundles_.weights, capacity) {}

  Core<T>& core() { return core_.value(); }
  const Core<T>& core() const { return core_.value(); }
  void release() { core_.reset(); }

  size_t advance(T known, T slack, T bound, size_t work, size_t most_states, size_t partners, Pulse& pulse) {
    core().advance(known, slack, bound, work, most_states, pulse);
    if (!core().finished()) core().pair(partners, bound, pulse);
    return pulse.steps();
  }

  // Nothing interrupts this, and it needs no GIL.
  void open(const EffortFields& fields) {
    const auto started = std::chrono::steady_clock::now();
    Pulse pulse([] {});
    opening_.emplace(core(), bundles_, capacity_, std::apply([](auto... each) { return Effort{each...}; }, fields),
                     pulse);
    if (opening_->profit == opening_->bound) release();  // the next in a batch then finds that memory warm
    work_ = pulse.steps();
    seconds_ = std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  }

  size_t size() const { return profits_.size(); }
  bool is_lumpy() const { return opening_ && opening_->is_lumpy; }
  bool is_open() const { return opening_.has_value(); }

  nb::tuple opened() const {
    Array<i64> copies, items;
    const nb::object copy_array = counted(opening_->taken.data(), copies);
    const size_t count = vectorised([=](auto) { return copies.size() - std::ranges::count(copies, 0); });
    const nb::object item_array = new_array(count, items);
    list_marked(copies.data(), items);
    return nb::make_tuple(opening_->profit, opening_->bound, opening_->weight, item_array, copy_array, work_,
                          seconds_);
  }

  nb::object copies() const {
    Array<i64> copies;
    return counted(core().chosen().data(), copies);
  }

  nb::tuple fix(T goal) const {
    std::vector<uint8_t> taken(bundles_.profits.size()), free(taken.size());
    core().fix(goal, taken, free);
    Array<i64> view;
    return nb::make_tuple(counted(taken.data(), view), counted(free.data(), view));
  }

 private:
  nb::object counted(const uint8_t* marks, Array<i64>& copies) const {
    const nb::object array = new_array(profits_.size(), copies);
    vectorised([&](auto) { bundles_.template count<i64>(marks, copies); });
    return array;
  }

  const nb::object owners_[2];
  const Array<const T> profits_, weights_;
  const Bundles<T> bundles_;
  const T capacity_;
  std::optional<Opening<T>> opening_;
  size_t work_ = 0;  // of the opening
  double seconds_ = 0;
  std::optional<Core<T>> core_;
};

// Whether `source` is a flat, aligned, non-empty array of this type, and no subclass.
template <class T>
bool load_plain(nb::handle source, nb::handle array_type, Array<const T>& column) {
  return source.type().is(array_type) && column.load(source.ptr()) && column.is_flat && !column.empty() &&
         reinterpret_cast<uintptr_t>(column.data()) % alignof(T) == 0;
}

// One count for each item, from an array, an int or infinity.
inline bool load_counts(nb::handle source, nb::handle array_type, size_t size, std::vector<i64>& counts) {
  i128 each = kLargest<i64>;
  if (Array<const i64> column; load_plain(source, array_type, column)) {
    counts.assign(column.begin(), column.end());
  } else if (PyLong_CheckExact(source.ptr())
                 ? load_wide(source.ptr(), each)
                 : PyFloat_CheckExact(source.ptr()) && PyFloat_AS_DOUBLE(source.ptr()) == INFINITY) {
    counts.assign(size, i64(std::clamp<i128>(each, -1, kLargest<i64>)));
  }
  return counts.size() == size;
}

template <class T>
nb::object new_core(Array<const T> profits, Array<const T> weights, std::span<const i64> counts, T capacity) {
  return nb::cast(new ItemCore<T>(profits, weights, Array<const i64>{counts}, capacity),
                  nb::rv_policy::take_ownership);
}

inline nb::object usual_core(nb::handle profits, nb::handle weights, nb::handle capacity, nb::handle counts,
                             nb::handle array_type) {
  Array<const i64> whole, sizes;
  Array<const double> floats;
  i128 room;
  if (!load_plain(weights, array_type, sizes) || !PyLong_CheckExact(capacity.ptr()) ||
      !load_wide(capacity.ptr(), room) || room < 0)
    return nb::none();
  const bool is_whole = load_plain(profits, array_type, whole);
  if (!is_whole && !load_plain(profits, array_type, floats)) return nb::none();
  const std::optional<u128> total = total_if_positive(whole, sizes);
  if (!total || (is_whole ? whole.size() : floats.size()) != sizes.size()) return nb::none();
  std::vector<i64> copies;
  std::optional<i64> most = 1;
  if (!counts.is_none())
    most = load_counts(counts, array_type, sizes.size(), copies) ? fit_counts(copies, sizes, room) : std::nullopt;
  if (!most || *total * *most >> 62) return nb::none();
  const i64 own_capacity = i64(std::min<i128>(room, *total * *most));
  if (is_whole) return nb::make_tuple(new_core<i64>(whole, sizes, copies, own_capacity), nb::none(), nb::tuple());

  ScaledProfits scaled;
  if (!scaled.scale(floats)) return nb::none();
  nb::object core;
  if (scaled.total * *most >> 62) {
    Array<const i128> wide_sizes, wide_profits;
    wide_sizes.load(weights.ptr());
    wide_profits.adopt(std::move(scaled.profits));
    core = new_core<i128>(wide_profits, wide_sizes, copies, own_capacity);
  } else {
    const nb::object narrow = to_array(std::vector<i64>(scaled.profits.begin(), scaled.profits.end()));
    whole.load(narrow.ptr());
    core = new_core<i64>(whole, sizes, copies, own_capacity);
  }
  return nb::make_tuple(core, -scaled.exponent, scaled.rounded);
}

inline void open_all(const std::vector<std::variant<ItemCore<i64>*, ItemCore<i128>*>>& cores,
                     const std::vector<EffortFields>& efforts) {
  if (cores.size() != efforts.size()) throw nb::value_error("unequal lengths");
  nb::gil_scoped_release released;
  for (size_t i = 0; i < cores.size(); ++i) std::visit([&](auto* core) { core->open(efforts[i]); }, cores[i]);
}

}  // namespace haversack
