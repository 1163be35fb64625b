"""`partition` with ``counts``."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

import haversack as hv

FORMS = {
    "one part": {"parts": 1},
    "two parts": {},
    "equal halves": {"equal_counts": True},
    "three parts": {"parts": 3},
    "equal thirds": {"parts": 3, "equal_counts": True},
    "spare parts": {"parts": 40},
}


def copies_in(result, size):
    return np.bincount(np.concatenate(result.parts), minlength=size).tolist()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("unit", [1, 2**100, 0.25], ids=["narrow", "wide", "floats"])
def test_counts_stand_for_repeated_values(form, unit):
    values, counts = [unit * each for each in (31, 0, 17, 8, 5, 90)], [3, 2, 1, 0, 7, 0]
    result = hv.partition(values, counts=counts, eps=0, **FORMS[form])
    repeated = [value for value, count in zip(values, counts, strict=True) for _ in range(count)]
    assert result.optimal and result.value == hv.partition(repeated, eps=0, **FORMS[form]).value
    assert copies_in(result, 6) == counts
    assert tuple(map(sum, result.take(values))) == result.sums
    assert all((np.diff(part) >= 0).all() and not part.flags.writeable for part in result.parts)


@pytest.mark.parametrize("form", FORMS)
def test_floats_of_any_range(form):
    values, counts = [1e200, 3.5, 1e-200, 7e199], [2, 3, 4, 5]
    result = hv.partition(values, counts=counts, **FORMS[form])
    assert copies_in(result, 4) == counts and result.gap <= 1e-6
    assert result.sums == tuple(float(sum(Fraction(str(each)) for each in lot)) for lot in result.take(values))


def test_one_number_and_mappings():
    assert hv.partition([3, 5], 4, counts=4).sums == (8, 8, 8, 8)
    assert hv.partition([3, 5], 3, counts=0).take("ab") == [[], [], []]
    stock = {"a": 6, "b": 2}
    assert sorted(map(list, hv.partition(stock, counts={"a": 1, "b": 3}).take(stock))) == [["a"], ["b"]]


def test_negative_values_and_the_scheme():
    assert hv.partition([-3, 7], counts=[5, 3]).sums == (2, 4)
    assert hv.partition([-3, 7], 3, counts=[0, 3]).sums == (7, 7, 7)
    result = hv.partition([1009, 733], counts=[500, 301], method="fptas", eps=1e-3)
    assert result.gap <= 1e-3 and copies_in(result, 2) == [500, 301]


def test_the_number_of_items_is_pickled_but_is_no_field():
    result = pickle.loads(pickle.dumps(hv.partition([4, 2, 9], counts=[1, 2, 0])))
    assert sorted(result.take("abc")) == [["a"], ["b", "b"]]
    assert result.to_dict().keys() == hv.partition([4, 2]).to_dict().keys()
    with pytest.raises(hv.InputError, match="for 3 items"):
        result.take("ab")


def test_ctrl_c_names_items_too():
    def interrupt(*_):
        raise KeyboardInterrupt

    values = np.random.default_rng(0).integers(2**39, 2**40, 20)
    with pytest.raises(hv.Interrupted) as caught:
        hv.partition(values, 7, counts=3, progress=interrupt)
    assert copies_in(caught.value.result, 20) == [3] * 20


@pytest.mark.parametrize(("parts", "equal_counts"), [(2, True), (7, False), (7, True)])
@pytest.mark.parametrize("giant", [0, 1], ids=["dealt", "a giant that dealing would overload"])
def test_many_copies(parts, equal_counts, giant):
    values, counts = [19, 16, 15, 10**9], [150_001, 100_000, 70_003, giant]
    result = hv.partition(values, parts, counts=counts, equal_counts=equal_counts)
    assert copies_in(result, 4) == counts and result.gap <= 1e-6
    assert result.sums == tuple(lot.sum() for lot in result.take(np.array(values)))
    assert not equal_counts or np.ptp(list(map(len, result.parts))) <= 1
    assert (
        not giant
        or max(result.sums) == 10**9 + equal_counts * {2: 70_003 * 15 + 89_998 * 16, 7: 45_714 * 15}[parts]
    )


def test_dealing_keeps_the_time_limit():
    result = hv.partition([2**40 + 1, 3**25, 5**17], 7, counts=10**5 + 1, time_limit=0)
    assert result.status == "time_limit" and copies_in(result, 3) == [10**5 + 1] * 3


REFUSED = {
    "counts is math.inf": ([1, 2], {"counts": math.inf}),
    r"counts\[1\] is math.inf": ([1, 2], {"counts": [1, math.inf]}),
    r"counts\[0\] is -1": ([1, 2], {"counts": [-1, 1]}),
    "unequal lengths": ([1, 2], {"counts": [1]}),
    "lists every copy": ([1, 2], {"counts": 10**30}),
    "same order": ({"a": 1, "b": 2}, {"counts": {"b": 1, "a": 2}}),
    r"values\[1\] is negative": ([1, -2], {"counts": 5, "parts": 3}),
    "values times counts": ([2**125, 1], {"counts": 5}),
    "more than 128 bits": ([1e37, 1.0], {"counts": 50, "eps": 0}),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(message):
    values, keywords = REFUSED[message]
    with pytest.raises(hv.InputError, match=message):
        hv.partition(values, **keywords)
