"""Floats and decimals whose exact integers pass 128 bits, against enumeration in fractions."""

import itertools
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import haversack as hv


def exactly(number):
    return Fraction(str(number))


def drawn(seed, signed):
    """Up to seven numbers: short, long and tiny ones, often with one that outweighs the rest."""
    rng = random.Random(seed)
    powers = rng.choice([[0], [0, 0, -30], [-45, -60], [0, -17, -300], [300, 0]])
    values = [rng.choice([rng.random(), rng.randint(0, 4)]) * 10.0 ** rng.choice(powers) for _ in range(seed % 6)]
    values += [rng.choice([1.0, rng.random()]), rng.choice([5e-324, 1.2345678901234567e-45])]
    rng.shuffle(values)
    values = [-each if signed and rng.random() < 0.3 else each for each in values]
    return [Decimal(repr(each)) for each in values] if seed % 2 else values


def softmax(size, spread):
    scores = np.exp(np.random.default_rng(size).normal(0, spread, size))
    return scores / scores.sum()


def best_split(values, parts, equal_counts):
    found = []
    for owners in itertools.product(range(parts), repeat=len(values) - 1):
        lots = [
            [each for each, owner in zip(values, (0, *owners), strict=True) if owner == at] for at in range(parts)
        ]
        if not equal_counts or max(map(len, lots)) - min(map(len, lots)) <= 1:
            found.append(list(map(sum, lots)))
    return max(map(min, found)) if parts == 2 else min(map(max, found))


@pytest.mark.parametrize("equal_counts", [False, True])
@pytest.mark.parametrize(("parts", "signed"), [(1, True), (2, False), (2, True), (3, False)])
def test_partition(parts, signed, equal_counts):
    for seed in range(90):
        values, eps = drawn(seed, signed), [None, 0.2, 1e-3, 1e-25, 1e-60][seed % 5]
        method = "fptas" if parts == 2 and not equal_counts and eps == 0.2 else "auto"
        reports = []
        result = hv.partition(
            values,
            parts,
            equal_counts=equal_counts,
            eps=eps,
            method=method,
            progress=lambda *at: reports.append(at),  # noqa: B023
        )
        exact = list(map(exactly, values))
        best, sign = best_split(exact, parts, equal_counts), 1 if parts == 2 else -1
        sums = [sum(exact[item] for item in part) for part in result.parts]
        value = min(sums) if parts == 2 else max(sums)
        assert sorted(np.concatenate(result.parts)) == list(range(len(values)))
        assert not equal_counts or np.ptp(list(map(len, result.parts))) <= 1
        assert result.value == (value if seed % 2 else float(value))
        assert value == best if result.optimal else sign * exactly(result.bound) >= sign * best
        assert result.optimal or all(sign * exactly(bound) >= sign * best for _, bound, _ in reports)
        assert result.status in ("optimal", "within_eps") or (result.status, eps) == ("best_effort", 1e-60)
        assert signed or result.status == "best_effort" or result.gap <= (eps or 1e-6)
        assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize("equal_counts", [False, True])
@pytest.mark.parametrize("parts", [2, 5])
@pytest.mark.parametrize("eps", [None, 1e-3])
def test_partition_of_many_scores(parts, equal_counts, eps):
    result = hv.partition(
        np.append(np.random.default_rng(0).random(500), softmax(500, 30)), parts, equal_counts=equal_counts, eps=eps
    )
    assert result.status in ("optimal", "within_eps") and result.gap <= (eps or 1e-6)


def test_a_smaller_sum_that_rounding_would_wipe_out():
    assert hv.partition([1.0, 1e-60, 2e-60]).value == 3e-60
    assert hv.partition([1.0, 1e-60, 2e-60, 4e-60], equal_counts=True).value == 6e-60
    assert hv.partition([1.0, 1e-60, 2e-60, 4e-60], 3).optimal


def test_equal_counts_rounds_what_fits_only_without_them():
    values = [0.9, 0.8, 0.7, 0.6, 0.5, 0.5, 1e-37, 0.0]
    assert hv.partition(values, equal_counts=True).sums == (2.0, 2.0)
    with pytest.raises(hv.InputError, match="eps above 0"):
        hv.partition(values, equal_counts=True, eps=0)


def test_a_limit_and_an_interrupt_keep_the_exact_numbers():
    values = np.append(np.random.default_rng(0).random(40), 1e-60)
    result = hv.partition(values, 7, eps=1e-12, time_limit=0)
    assert result.status == "time_limit" and values.sum() / 7.0001 < result.bound < result.value < 4

    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(hv.Interrupted) as caught:
        hv.partition(values, 7, eps=1e-12, progress=interrupt)
    assert caught.value.result.status == "interrupted" and caught.value.result.value < 4


@pytest.mark.parametrize("method", ["auto", "fptas"])
def test_subset_sums(method):
    for seed in range(40):
        values = drawn(seed, signed=True)
        eps = [None, 0.2, 1e-3, 1e-25, 1e-60][seed % 5] if method == "auto" else 0.02
        exact = list(map(exactly, values))
        total = sum(map(abs, exact))
        sums = {sum(lot) for size in range(len(exact) + 1) for lot in itertools.combinations(exact, size)}
        found = hv.subset_sums(values, eps=eps, method=method)
        assert found.eps <= (eps or 1e-6) or (found.status, eps) == ("best_effort", 1e-60)
        for reachable in (found, pickle.loads(pickle.dumps(found))):
            error, entries = exactly(reachable.error), list(map(exactly, reachable.sums))
            blur = 0 if seed % 2 else total / 2**52  # float entries are the nearest floats
            for wanted in sorted(sums)[:: len(sums) // 16 + 1]:
                assert any(-blur <= wanted - entry <= error + blur for entry in entries)
                assert abs(sum(exact[item] for item in reachable.select(wanted).items) - wanted) <= error + blur
                if eps is None or eps > 1e-9:
                    reachable.select(float(wanted) if blur else wanted)
            for entry in reachable.sums[:: len(entries) // 8 + 1]:
                reached = sum(exact[item] for item in reachable.select(entry).items)
                assert -blur <= reached - exactly(entry) <= error + blur


def test_subset_sums_of_many_scores():
    values = softmax(2000, 12)
    found = hv.subset_sums(values, eps=0.01)
    assert found.status == "within_eps" and found.error <= 0.01 * 1.0001
    for reachable in (found, pickle.loads(pickle.dumps(found))):
        assert abs(reachable.select(values[::2].sum()).value - values[::2].sum()) <= found.error


@pytest.mark.parametrize("call", [hv.partition, hv.subset_sums])
def test_what_stays_refused(call):
    with pytest.raises(hv.InputError, match=r"128 bits.*an eps above 0"):
        call([1e-30, 1e30], eps=0)
    for values in ([2**127, 1], [Fraction(1, 3**90), 1]):
        with pytest.raises(hv.InputError, match=r"128 bits \(38 digits\)\. Round"):
            call(values)


def test_a_curve_refuses_by_name():
    with pytest.raises(hv.InputError, match=r"weights: .*a curve cannot round them"):
        hv.profit_curve([1, 2], [1e-30, 1e30])
