import math
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import haversack as hv


class Tensor:
    """As PyTorch's are: its elements are tensors too, which hash by identity."""

    def __init__(self, values):
        self.values = np.asarray(values)
        self.ndim = self.values.ndim

    def __iter__(self):
        return map(Tensor, self.values)

    def tolist(self):
        return self.values.tolist()


@pytest.mark.parametrize(
    "groups",
    [
        Tensor([0, 1, 2, 2]),
        list(Tensor([0, 1, 2, 2])),
        pa.array([None, None, "a", "a"]),
        list(pa.array([None, None, 7, 7])),
        pa.chunked_array([[None, None], ["a", "a"]], pa.string()),
        pa.array([None, None, "a", "a"]).dictionary_encode(),
        pl.Series([None, None, 1, 1]),
        pd.Series([None, None, 1, 1], dtype="int64[pyarrow]", index=[3, 2, 1, 0]),
        np.ma.array([5, 5, 1, 1], mask=[1, 1, 0, 0]),
        {"w": None, "x": "b", "y": "a", "z": "a"},
    ],
    ids=lambda groups: type(groups).__name__,
)
def test_groups_go_by_value_and_nulls_stand_alone(groups):
    assert hv.knapsack([1, 2, 3, 4], [1] * 4, 9, groups=groups).items.tolist() == [0, 1, 3]


def test_a_mapping_stands_for_its_values():
    votes, costs = {"a": 60, "b": 100, "c": 120}, {"a": 10, "b": 20, "c": 30}
    assert hv.knapsack(votes, costs, 50).take(costs) == {"b": 20, "c": 30}
    assert hv.subset_sum(costs, 70, counts={"a": 1, "b": 0, "c": 2}).value == 70
    assert sorted(map(list, hv.partition(costs).take(costs))) == [["a", "b"], ["c"]]
    assert hv.cover(votes, costs, 30).value == hv.profit_curve(votes, costs)(30) - 40
    with pytest.raises(hv.InputError, match="profits has the key 'a' where weights has 'c'"):
        hv.knapsack(votes, dict(reversed(costs.items())), 50)


@pytest.mark.parametrize("count", [0, 3, 3.0, np.int32(3), np.array(3), Decimal(3), math.inf, 2**61, 10**30])
@pytest.mark.parametrize("size", [0, 5])
def test_one_count_stands_for_all(count, size):
    profits, weights, each = [7, 10, 12, 3, 9][:size], [3, 5, 7, 2, 4][:size], np.asarray(count).item()
    assert hv.knapsack(profits, weights, 41, counts=count) == hv.knapsack(
        profits, weights, 41, counts=[each] * size
    )
    assert hv.subset_sum(weights, 41, counts=count) == hv.subset_sum(weights, 41, counts=[each] * size)
    demand = 9 * bool(size and count)
    assert hv.cover(profits, weights, demand, counts=count) == hv.cover(
        profits, weights, demand, counts=[each] * size
    )


@pytest.mark.parametrize("count", [-1, 1.5, True, math.nan, "3"])
def test_one_bad_count_is_named(count):
    with pytest.raises(hv.InputError, match="counts"):
        hv.knapsack([1, 2], [1, 1], 4, counts=count)


FRAME = pd.DataFrame({"name": list("abc")}, index=[2, 0, 1])


@pytest.mark.parametrize(
    ("rows", "names"),
    [
        (list("abc"), list),
        (dict.fromkeys("abc").keys(), list),
        (np.array([["a"], ["b"], ["c"]]), lambda rows: rows[:, 0].tolist()),
        (FRAME, lambda rows: rows["name"].tolist()),
        (FRAME["name"], lambda rows: rows.tolist()),
        (pl.DataFrame({"name": list("abc")}), lambda rows: rows["name"].to_list()),
        (pa.table({"name": list("abc")}), lambda rows: rows["name"].to_pylist()),
    ],
    ids=lambda each: type(each).__name__,
)
def test_take_goes_by_position(rows, names):
    assert names(hv.knapsack([60, 100, 120], [10, 20, 30], 50).take(rows)) == ["b", "c"]
    assert sorted(map(names, hv.partition([1, 2, 3], 4).take(rows))) == [[], ["a"], ["b"], ["c"]]


def test_take_refuses_other_rows():
    for rows, message in (([1, 2], "2 entries, but the result is for 1"), ({1}, "not set"), (5, "not int")):
        with pytest.raises(hv.InputError, match=message):
            hv.knapsack([1], [1], 1).take(rows)
