import math
import pickle
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import haversack as hv
from haversack.model.numbers import scale


@given(
    st.lists(
        st.floats(-1e6, 1e6).filter(lambda x: x == 0 or abs(x) > 1e-9)
        | st.integers(-999, 999).map(lambda x: x / 100)
    )
)
def test_a_float_is_its_shortest_decimal(values):
    column = scale(values, "values")
    assert [each * column.unit.size for each in column.integers.tolist()] == [
        Fraction(repr(each)) for each in values
    ]


@pytest.mark.parametrize(
    "make",
    [
        list,
        tuple,
        np.array,
        pd.Series,
        pl.Series,
        iter,
        np.float32,
        np.float16,
        lambda v: np.array(v, ">f8"),
        lambda v: np.repeat(v, 2)[::2],
    ],
)
def test_tenths_fit_exactly(make):
    result = hv.knapsack([1, 1, 1], make([0.1, 0.2, 0.4]), 0.3)
    assert (result.value, result.weight, type(result.weight)) == (2, 0.3, float)


@pytest.mark.parametrize("dtype", [np.int8, np.uint8, np.int32, np.uint64, ">i8", object])
def test_any_integer_type(dtype):
    result = hv.knapsack(np.array([60, 100, 120], dtype), pd.Series([10, 20, 30], dtype="Int64"), np.int16(50))
    assert (result.value, type(result.value), result.items.tolist()) == (220, int, [1, 2])


@pytest.mark.parametrize(
    ("values", "total"),
    [
        ([2**63, 2**64 + 1], 2**63 + 2**64 + 1),
        (np.array([2**64 - 1, 1], np.uint64), 2**64),
        (np.array([2**62, 2**62, 2**62]), 3 * 2**62),
        ([Decimal("0.1234567890123456789012345678901"), 1], Decimal("1.1234567890123456789012345678901")),
        ([Fraction(1, 3), 0.5], Fraction(5, 6)),
        ([1e300, 2e300], 3e300),
        ([1e-300, 2e-300], 3e-300),
        (pl.Series([Decimal("1.50"), Decimal("2.25")]), Decimal("3.75")),
    ],
)
def test_totals_come_back_exact_and_in_kind(values, total):
    value = hv.knapsack(values, [1] * len(values), 5).value
    assert (value, type(value)) == (total, type(total))


def test_unaligned_and_strided_arrays():
    unaligned = np.frombuffer(b"\0" + np.array([60, 100, 120]).tobytes(), np.int64, offset=1)
    assert hv.knapsack(unaligned, np.array([30, 20, 10])[::-1], 50).value == 220


def test_a_float_bound_is_rounded_outward():
    unit = scale([0.5], "values").unit
    assert unit.bound(10**20 + 1, 10**20) > unit.number(10**20) > unit.bound(10**20 - 1, 10**20)


@pytest.mark.parametrize(
    ("profits", "message"),
    [
        ([1, math.nan], r"profits\[1\] is nan"),
        (np.array([math.inf, 1]), r"profits\[0\] is inf"),
        ([1, Decimal("NaN")], r"profits\[1\]"),
        (pd.Series([1, None], dtype="Int64"), r"profits\[1\]"),
        (np.ma.array([1, 2], mask=[0, 1]), r"profits\[1\] is masked"),
        ([1, "2"], r"profits\[1\] must be a number, not str"),
        ([True, 2], r"profits\[0\] must be a number"),
        ([1, 2j], r"profits\[1\] must be a number"),
        ("12", "profits must be a sequence"),
        ({1, 2}, "profits must be a sequence"),
        (7, "profits must be a sequence"),
        (np.ones((2, 2)), "one-dimensional"),
        ([1, 2, 3], "profits has 3, weights has 2"),
        ([2**126, 2**126], "128 bits.*[Rr]ound"),
        ([1.5e308, 1.5e308], "too large for a float"),
        ([1, Decimal("1e999999999")], r"profits\[1\] has a power of ten"),
    ],
)
def test_bad_numbers_are_named(profits, message):
    with pytest.raises(hv.InputError, match=message):
        hv.knapsack(profits, [1, 2], 2)


any_float = st.floats(-1e306, 1e306) | st.floats(-1, 1) | st.sampled_from([5e-324, 1e-23, 0.5, -0.0, 1e22])


@given(st.lists(any_float, max_size=20), st.sampled_from([np.array, list, lambda v: [Decimal(repr(x)) for x in v]]))
def test_any_range_is_exact(values, make):
    column = pickle.loads(pickle.dumps(original := scale(make(values), "values", any_range=True)))
    integers = column.integers.tolist()
    assert [each * column.unit.size for each in integers] == [Fraction(repr(each)) for each in values]
    assert (original.least, original.magnitude) == (min(integers, default=0), sum(map(abs, integers)))
    assert [float(each) for each in column.unit.numbers(column.integers)] == values


@given(st.lists(st.floats(-(2.0**100), 2.0**100, width=32), max_size=9))
def test_float32_of_any_range(values):
    column = scale(array := np.array(values, np.float32), "values", any_range=True)
    assert [each * column.unit.size for each in column.integers.tolist()] == [Fraction(str(each)) for each in array]


@given(st.lists(any_float, min_size=1, max_size=3), any_float, st.integers(-2, 2))
def test_units_of_any_range(values, limit, offset):
    column = scale(values, "values", any_range=True)
    unit, value = column.unit, int(column.integers.sum())
    units = Fraction(repr(limit)) / unit.size
    assert (unit.floor(limit, "limit"), unit.ceil(limit, "limit")) == (math.floor(units), math.ceil(units))
    assert unit.number(value) == float(value * unit.size)
    assert (Fraction(repr(unit.bound(value + offset, value))) - (value + offset) * unit.size) * offset >= 0


def test_what_any_range_refuses():
    with pytest.raises(hv.InputError, match="an eps above 0"):
        scale(scale([1e-30, 1e30], "values", any_range=True), "values")
    with pytest.raises(hv.InputError, match="values: the total is too large for a float"):
        scale([1.5e308, 1.5e308, 0.5], "values", any_range=True)
    with pytest.raises(hv.InputError, match="too large for a float"):
        scale([0.5], "values").unit.number(10**400)
    with pytest.raises(hv.InputError, match=r"values\[1\] is inf"):
        scale([1e-300, math.inf], "values", any_range=True)


DECIMALS = st.builds(
    lambda digits, power: Decimal(f"{digits}e{power}"), st.integers(-(10**9), 10**9), st.integers(-9, 9)
)
ODD_DECIMALS = st.sampled_from(["0e-70", "1e-61", "3e70", "-0.00", "1.50", "1e40", "0e90"]).map(Decimal)


@given(
    st.lists(DECIMALS | ODD_DECIMALS | st.integers(-(10**20), 10**20), min_size=1, max_size=5)
    | st.lists(st.floats(-1e9, 1e9) | st.integers(-(2**54), 2**54), min_size=1, max_size=5)
)
def test_a_mixed_column_is_exact_under_any_decimal_context(values):
    with localcontext(prec=2):
        column = scale(values, "values", any_range=True)
    assert [each * column.unit.size for each in column.integers.tolist()] == [
        Fraction(str(each)) for each in values
    ]
    assert column.unit.kind is next((type(each) for each in values if type(each) is not int), int)


def test_decimals_keep_no_place_that_holds_only_zeros():
    assert str(hv.subset_sum([Decimal("1.500"), Decimal("2.0000"), 3], 4).value) == "3.5"


@pytest.mark.parametrize("text", ["NaN", "sNaN", "-Infinity", "1e999999", "1e-999999"])
def test_a_bad_decimal_among_plain_ones_is_named(text):
    with pytest.raises(hv.InputError, match=r"values\[1\]"):
        scale([Decimal("1.5"), Decimal(text)], "values")
