// Passing NumPy arrays and 128-bit integers between Python and the kernels.
//
// In Python a wide column is an object array of ints. Bind a kernel for i64 first and for i128 second:
// `Array<const i128>` takes both kinds of column, so a call with any wide argument reaches the second.
#pragma once

#include <nanobind/nanobind.h>

#include <cstring>
#include <memory>
#include <vector>

#include "support/integers.hpp"
#include "support/pulse.hpp"

namespace haversack {

namespace nb = nanobind;

inline bool load_wide(PyObject* number, i128& out) {
  if (!PyLong_Check(number)) {
    const auto index = nb::steal(PyNumber_Index(number));
    if (!index.is_valid()) PyErr_Clear();
    return index.is_valid() && load_wide(index.ptr(), out);
  }
  int overflow;
  out = PyLong_AsLongLongAndOverflow(number, &overflow);
  if (!overflow) return true;
  const i64 high = PyLong_AsLongLongAndOverflow((nb::handle(number) >> nb::int_(64)).ptr(), &overflow);
  out = i128(u128(high) << 64 | PyLong_AsUnsignedLongLongMask(number));
  return !overflow;
}

inline nb::object wide_to_python(i128 number) {
  if (number == i64(number)) return nb::int_(i64(number));
  return (nb::int_(i64(number >> 64)) << nb::int_(64)) | nb::int_(u64(number));
}

// The buffer protocol's letters for T. The first is also its NumPy type code. On Windows a long has 32 bits.
template <class T>
constexpr const char* kFormats = std::is_same_v<T, bool>        ? "?"
                                 : std::is_same_v<T, double>    ? "d"
                                 : std::is_same_v<T, float>     ? "f"
                                 : std::is_same_v<T, PyObject*> ? "O"
                                 : std::is_signed_v<T>          ? (sizeof(long) == 8 ? "lq" : "q")
                                                                : (sizeof(long) == 8 ? "LQ" : "Q");

// A contiguous NumPy array seen as a flat span, writable unless T is const. It does not keep its `owner`
// alive. The buffer protocol costs a fraction of nb::ndarray's import, which small solves feel.
template <class T>
struct Array : std::span<T> {
  PyObject* owner = nullptr;
  bool is_flat = false;  // one-dimensional

  bool load(PyObject* source) {
    owner = source;
    using Element = std::remove_const_t<T>;
    Py_buffer view;
    const int flags = PyBUF_C_CONTIGUOUS | PyBUF_FORMAT | (std::is_const_v<T> ? 0 : PyBUF_WRITABLE);
    if (PyObject_GetBuffer(source, &view, flags) != 0) {
      PyErr_Clear();
      return false;
    }
    const bool fits = view.itemsize == sizeof(T) && std::strchr(kFormats<Element>, view.format[0]);
    if (fits) std::span<T>::operator=({static_cast<T*>(view.buf), size_t(view.len) / sizeof(T)});
    is_flat = view.ndim == 1;
    PyBuffer_Release(&view);
    return fits;
  }
};

// A wide column is copied in, so it is read-only.
template <>
struct Array<const i128> : std::span<const i128> {
  std::shared_ptr<std::vector<i128>> copy;
  PyObject* owner = nullptr;

  bool load(PyObject* source) {
    owner = source;
    copy = std::make_shared<std::vector<i128>>();
    if (Array<const i64> narrow; narrow.load(source)) {
      copy->assign(narrow.begin(), narrow.end());
    } else if (Array<PyObject* const> numbers; numbers.load(source)) {
      copy->resize(numbers.size());
      for (size_t i = 0; i < numbers.size(); ++i)
        if (!load_wide(numbers[i], (*copy)[i])) return false;
    } else {
      return false;
    }
    std::span<const i128>::operator=(*copy);
    return true;
  }

  void adopt(std::vector<i128> values) {
    copy = std::make_shared<std::vector<i128>>(std::move(values));
    std::span<const i128>::operator=(*copy);
  }
};

// A new, unfilled NumPy array, and `view` onto it. Needs the GIL.
template <class T>
nb::object new_array(size_t size, Array<T>& view) {
  const auto from_numpy = [](const char* name) { return nb::object(nb::module_::import_("numpy").attr(name)); };
  // Not initialised in their declarations: an import can let go of the GIL, and deadlock on a static's guard.
  static nb::handle empty, dtype;
  if (!dtype) {
    empty = from_numpy("empty").release();
    dtype = from_numpy("dtype")(nb::str(kFormats<T>, 1)).release();
  }
  nb::object array = empty(size, dtype);
  view.load(array.ptr());
  return array;
}

// A NumPy copy of a vector or span. Needs the GIL.
template <class Values>
nb::object to_array(const Values& values) {
  using T = std::remove_cvref_t<decltype(values[0])>;
  Array<std::conditional_t<std::is_same_v<T, i128>, PyObject*, T>> view;
  nb::object array = new_array(values.size(), view);
  for (size_t i = 0; i < values.size(); ++i) {
    if constexpr (std::is_same_v<T, i128>) {
      Py_XSETREF(view[i], wide_to_python(values[i]).release().ptr());
    } else {
      view[i] = values[i];
    }
  }
  return array;
}

// Fills `positions` with where the marks are not zero. It must be as long as those are many.
template <class Mark>
void list_marked(const Mark* marks, std::span<i64> positions) {
  size_t found = 0;
  for (size_t position = 0; found < positions.size(); ++position) {
    positions[found] = position;
    found += marks[position] != 0;
  }
}

// Returns `kernel(pulse)`, run without the GIL. The pulse delivers Ctrl-C and calls the Python function
// `check`; whatever that raises unwinds the kernel and reaches the caller.
template <class Kernel>
auto without_gil(nb::handle check, Kernel kernel) {
  Pulse pulse([check] {
    nb::gil_scoped_acquire held;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    check();
  });
  nb::gil_scoped_release released;
  return kernel(pulse);
}

// A static instance adds a submodule to `haversack._kernels`.
struct Submodule {
  const char* name;
  void (*bind)(nb::module_&);

  Submodule(const char* name, void (*bind)(nb::module_&)) : name(name), bind(bind) { all().push_back(this); }

  static std::vector<const Submodule*>& all() {
    static std::vector<const Submodule*> submodules;
    return submodules;
  }
};

}  // namespace haversack

namespace nanobind::detail {

template <>
struct type_caster<haversack::i128> {
  NB_TYPE_CASTER(haversack::i128, const_name("int"))
  bool from_python(handle source, uint32_t, cleanup_list*) noexcept {
    return haversack::load_wide(source.ptr(), value);
  }
  static handle from_cpp(Value number, rv_policy, cleanup_list*) noexcept {
    return haversack::wide_to_python(number).release();
  }
};

template <class Element>
struct type_caster<haversack::Array<Element>> {
  NB_TYPE_CASTER(haversack::Array<Element>, const_name("numpy.ndarray"))
  bool from_python(handle source, uint32_t, cleanup_list*) noexcept { return value.load(source.ptr()); }
};

}  // namespace nanobind::detail
