// Decimals that 64 bits cannot hold on one scale, as Python's own integers. Needs the GIL.
// O(n) products of a word and a power of ten.
#pragma once

#include <vector>

#include "numbers/scaling.hpp"
#include "support/arrays.hpp"

namespace haversack {

// Takes over a new reference from Python's C interface, where null means an exception.
inline nb::object owned(PyObject* result) {
  if (!result) throw nb::python_error();
  return nb::steal(result);
}

// The powers are kept for the life of the process. `Decimals` limits them to several hundred.
inline nb::handle power_of_ten(size_t exponent) {
  static std::vector<nb::handle> powers;
  while (powers.size() <= exponent) {
    nb::object next = nb::int_(1);
    if (!powers.empty()) next = powers.back() * nb::int_(10);
    powers.push_back(next.release());
  }
  return powers[exponent];
}

// Fills an object array such that each number is its integer times 10^decimals.exponent().
inline void write_long_integers(const Decimals& decimals, std::span<PyObject*> integers) {
  for (size_t i = 0; i < decimals.size(); ++i) {
    nb::object integer = owned(PyLong_FromLongLong(decimals.digits(i)));
    if (const size_t zeros = decimals.zeros(i))
      integer = owned(PyNumber_Multiply(integer.ptr(), power_of_ten(zeros).ptr()));
    Py_XSETREF(integers[i], integer.release().ptr());
  }
}

// The sum of those integers' absolute values. Digits with equally many zeros are added up first, in 128 bits.
inline nb::object long_magnitude(const Decimals& decimals) {
  std::vector<i128> totals;
  for (size_t i = 0; i < decimals.size(); ++i) {
    const size_t zeros = decimals.zeros(i);
    if (zeros >= totals.size()) totals.resize(zeros + 1);
    totals[zeros] += std::abs(decimals.digits(i));
  }
  nb::object magnitude = nb::int_(0);
  for (size_t zeros = 0; zeros < totals.size(); ++zeros)
    if (totals[zeros]) magnitude = magnitude + wide_to_python(totals[zeros]) * power_of_ten(zeros);
  return magnitude;
}

}  // namespace haversack
