"""`matches` and `reconcile`: their contracts, and ledgers that are too large to enumerate."""

import itertools
import math
import pickle
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import haversack as hv
from haversack.model import run
from haversack.reductions import matching
from tests.soak.matching import check_matches, check_statement, every_selection, hurried


def cents(size, seed=0, log_mean=10.5):
    rng = np.random.default_rng([size, seed])
    amounts = rng.lognormal(log_mean, 1, size).astype(np.int64) + 1
    return np.where(rng.random(size) < 0.05, -amounts, amounts)


def rows(found):
    return [match.items.tolist() for match in found]


small_values = st.lists(st.integers(-6, 14), max_size=9)
tolerances = st.sampled_from([0, 0, 1, Fraction(5, 2), 100])


@given(small_values, st.fractions(-8, 40, max_denominator=3), tolerances, st.integers(0, 3), st.integers(0, 99))
def test_matches_are_those_of_enumeration(values, target, tolerance, least, seed):
    rng = random.Random(seed)
    options = {"tolerance": tolerance, "min_items": least, "max_items": rng.choice([None, 3, 4])}
    options["limit"] = rng.choice([None, 1, 4])
    with hurried(rng):
        found = hv.matches(values, target, **options)
    ways = Counter((len(items), total) for items, total in every_selection(values, 0))
    check_matches(found, values, target, options, ways)


@given(small_values, st.lists(st.integers(-3, 24), max_size=5), tolerances)
def test_verdicts_are_true_of_the_free_rows(values, targets, tolerance):
    options = {"tolerance": tolerance, "min_items": 1, "max_items": None}
    check_statement(hv.reconcile(values, targets, **options), values, targets, options)


def test_the_shortest_comes_first_and_the_list_is_complete():
    found = hv.matches({"a": 70, "b": 20, "c": 90, "d": 45, "e": 45}, 90)
    assert rows(found) == [[2], [0, 1], [3, 4]]
    assert (found.complete, found.status, found.listed_up_to, found.next_size) == (True, "optimal", 5, None)
    assert found.take(list("abcde")) == [["c"], ["a", "b"], ["d", "e"]]
    assert found[-1] == found[1:][1] and found[0].take(list("abcde")) == ["c"]


def test_a_list_that_just_fills_the_limit_is_complete():
    assert hv.matches([70, 20, 90], 90, limit=2).complete
    cut = hv.matches([70, 20, 90], 90, limit=1)
    assert (cut.complete, cut.status, cut.listed_up_to, cut.next_size) == (False, "optimal", 1, 2)


def test_the_earliest_of_equal_rows_are_listed():
    assert rows(hv.matches([5] * 1000, 10, limit=3)) == [[0, 1], [0, 2], [0, 3]]


def test_zero_needs_rows_that_cancel():
    assert rows(hv.matches([9.5, -4.25, 7, -5.25], 0)) == [[0, 1, 3]]
    assert rows(hv.matches([9.5, 7], 0, min_items=0)) == [[]]
    none = hv.matches([9.5, 7], 0)
    assert not none and none.complete and none.below is None and none.above.value == 7


@pytest.mark.parametrize(
    ("values", "target", "difference"),
    [
        ([0.1, 0.2], 0.31, -0.01),
        ([3, 4], 7.25, -0.25),
        ([3, 4], Decimal("7.01234567890123456789"), Decimal("-0.01234567890123456789")),
        ([Decimal("3.10")], 3, Decimal("0.10")),
        ([3, 4], Fraction(22, 3), Fraction(-1, 3)),
    ],
)
def test_the_difference_is_exact(values, target, difference):
    (match,) = hv.matches(values, target, tolerance=0.5, min_items=len(values))
    assert match.difference == difference and type(match.difference) is type(difference)


def test_floats_of_any_range_are_matched_exactly():
    values = [1e-300, 0.1, 0.2, 1e200, -1e200, 5.551115123125783e-17]
    assert rows(hv.matches(values, 0.3)) == [[1, 2], [1, 2, 3, 4]]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"tolerance": -1}, "tolerance must not be negative"),
        ({"tolerance": math.nan}, "tolerance is nan"),
        ({"min_items": 3, "max_items": 2}, "min_items is 3, but max_items is only 2"),
        ({"max_items": 1.5}, "max_items must be an integer"),
        ({"limit": 0}, "limit must be an integer of at least 1"),
    ],
)
def test_bad_keywords_are_named(keywords, message):
    with pytest.raises(hv.InputError, match=message):
        hv.matches([1, 2], 3, **keywords)


def test_results_survive_pickling_and_own_their_numbers():
    values = np.array([70, 20, 90, 45, 45])
    found, done = hv.matches(values, 90), hv.reconcile(values, [20, 45, 1])
    chance = found.chance()
    values[:] = 0
    for result in found, done, hv.matches([4, 9], 5):
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result and hash(copy) == hash(result) and copy.to_dict() == result.to_dict()
    assert pickle.loads(pickle.dumps(found)).chance() == chance
    assert not pickle.loads(pickle.dumps(found[0])).items.flags.writeable


@pytest.mark.parametrize("log_mean", [9, 20])
def test_all_triples_among_hundreds_are_those_of_brute_force(log_mean):
    values = cents(150, log_mean=log_mean)
    target, tolerance = int(values[[3, 50, 99]].sum()), int(math.exp(log_mean) / 500)
    triples = np.array(list(itertools.combinations(range(150), 3)))
    expected = triples[abs(values[triples].sum(axis=1) - target) <= tolerance].tolist()
    found = hv.matches(values, target, tolerance=tolerance, min_items=3, max_items=3, limit=None)
    assert sorted(rows(found)) == expected and len(expected) > 50 and found.complete
    nearest = hv.matches(values, target, tolerance=10**12, min_items=3, limit=50)
    assert [abs(each.difference) for each in nearest] == [abs(each.difference) for each in found[:50]]


def test_all_matches_among_three_dozen_are_as_many_as_a_table_counts():
    values = abs(cents(36, log_mean=8))
    target = int(values[::4].sum())
    ways = np.zeros(target + 1, np.int64)
    ways[0] = 1
    for value in values[values <= target]:
        ways[value:] += ways[:-value].copy()
    found = hv.matches(values, target, limit=None)
    assert found.complete and len({tuple(items) for items in rows(found)}) == len(found) == ways[-1] > 1000
    assert all(values[match.items].sum() == target for match in found)


def test_a_planted_match_is_found_where_it_is_the_only_short_one():
    values = cents(600, log_mean=30)
    found = hv.matches(values, int(values[[5, 77, 300, 599]].sum()), max_items=4)
    assert rows(found) == [[5, 77, 300, 599]] and found.complete


def test_prices_that_end_alike_need_many_items():
    prices = abs(cents(2000, log_mean=8)) // 100 * 100 + 99
    found = hv.matches(prices, 172_437, limit=1)
    assert len(found[0].items) == 63 and found.status == "optimal"  # 63 * 99 ends in 37


def test_a_pattern_proves_that_there_is_no_match_of_any_size():
    values = cents(1000) // 5 * 5
    values[:2] += 1
    found = hv.matches(values, 172_438)
    assert not found and found.complete and found.nearest_proven
    assert (found.below.value, found.above.value) == (172_437, 172_440)


def test_any_match_stands_in_where_the_shortest_is_out_of_reach(monkeypatch):
    monkeypatch.setattr(matching, "EFFORT", matching.FIRST_TURN)
    values = cents(400, log_mean=27)
    found = hv.matches(values, target := int(values[:12].sum()))
    assert len(found) == 1 and values[found[0].items].sum() == target
    assert found.status == "best_effort" and not found.complete and found.listed_up_to < len(found[0].items) - 1


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"time_limit": 0.05}, {"memory_limit": 3_000_000}], ids=str)
def test_a_limit_leaves_a_true_beginning(limit):
    values = cents(200)
    found = hv.matches(values, 150_000, limit=None, **limit)
    assert found.status == next(iter(limit)) and not found.complete
    short = [match for match in rows(found) if len(match) <= min(found.listed_up_to, 3)]
    assert short == rows(hv.matches(values, 150_000, min_items=0, max_items=min(found.listed_up_to, 3), limit=None))


def test_ctrl_c_carries_what_was_found(monkeypatch):
    monkeypatch.setattr(run, "PROGRESS_INTERVAL", 0)

    def interrupt(found, size, seconds):
        if found and size > 1:
            raise KeyboardInterrupt

    values = cents(200)
    with pytest.raises(hv.Interrupted) as caught:
        hv.matches(values, int(values[7]), limit=None, progress=interrupt)
    found = caught.value.result
    assert rows(found) == [[7]] and found.status == "interrupted" and not found.complete
    with pytest.raises(hv.Interrupted) as caught:
        hv.reconcile(values, [values[7], 10**6], progress=interrupt)
    assert [payment.reason for payment in caught.value.result] == ["only", "stopped"]


def test_chance_tells_a_rare_match_from_a_common_one():
    values = cents(2000)
    assert hv.matches(values, int(values[9]), limit=1).chance() < 0.25
    assert hv.matches(values, 70_001, min_items=2, limit=1).chance() == 1
    assert hv.matches([3], 4).chance() is None


def test_one_payment_settles_another():
    done = hv.reconcile([10, 40, 20, 30, 7], [50, 17])
    assert [payment.match.items.tolist() for payment in done] == [[2, 3], [0, 4]]
    assert done.unused.tolist() == [1] and done.take(list("abcde")) == [["c", "d"], ["a", "e"]]


def test_two_payments_for_one_invoice_are_both_flagged():
    first, second, third = hv.reconcile([100, 30], [100, 100, 30])
    assert (first.reason, first.contested_by, second.contested_by) == ("contested", (1,), (0,))
    assert first.match is None and rows(first.candidates) == [[0]] and third.status == "matched"


def test_a_statement_of_distinct_amounts_is_matched_in_full():
    values = cents(300, log_mean=26)
    lots = np.split(np.random.default_rng(1).permutation(300)[:120], np.cumsum([1, 2, 3] * 20)[:-1])
    done = hv.reconcile(values, [int(values[lot].sum()) for lot in lots])
    assert done.status == "optimal"
    assert [payment.match.items.tolist() for payment in done] == [sorted(lot.tolist()) for lot in lots]
    assert not any(payment.doubtful for payment in done)


def test_a_statement_that_is_cut_short_says_so():
    done = hv.reconcile([1, 2], [3], time_limit=0)
    assert (done.status, done[0].status, done[0].reason, done[0].searched_up_to) == (
        "time_limit",
        "unmatched",
        "stopped",
        0,
    )
