"""`matches` and `reconcile` against enumeration, and against a count of matches by dynamic programming."""

import math
from collections import Counter
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from unittest import mock

import haversack as hv
from haversack.reductions import matching
from haversack.search.matching import ledger, listing, ranking
from tests.soak.common import exact, limit_for, numbers


def every_selection(values, least=1, most=None):
    """The positions and the exact sum of each selection with a permitted number of items."""
    selections = [((), 0)]
    for position, value in enumerate(map(exact, values)):
        selections += [((*items, position), total + value) for items, total in selections]
    return [each for each in selections if least <= len(each[0]) <= (len(values) if most is None else most)]


def sums_by_size(values):
    """How many selections have each size and sum."""
    ways = Counter({(0, 0): 1})
    for value in values:
        for (size, total), number in list(ways.items()):
            ways[size + 1, total + value] += number
    return ways


@contextmanager
def hurried(rng):
    """Makes small cases build their tables, pause their walks and narrow their windows, as large ones do."""
    build_sums, build_residues = ledger.sum_tables, ledger.residues_for
    work = rng.choice([0, 40, 400, 40_000])
    schedule = {
        "FIRST_WORK": rng.choice([0, 0, 30, ledger.FIRST_WORK]),
        "FIRST_WORK_PER_VALUE": 0,
        "SLICE_WORK": rng.choice([5, 100, ledger.SLICE_WORK]),
        "sum_tables": lambda values, size, low, high, _, run: build_sums(values, size, low, high, work, run),
        "residues_for": lambda values, size, _, run: build_residues(values, size, 10 * work, run),
    }
    with (
        mock.patch.multiple(ledger, **schedule),
        mock.patch.object(ranking, "LEAST_BATCH", rng.choice([1, 64])),
        mock.patch.object(listing, "HALVES_SHARE", rng.choice([0, 30, math.inf, math.inf, math.inf])),
    ):
        yield


def amounts(rng, size):
    """Integers of every shape, or decimals: prices, noisy floats, and floats of any range."""
    if rng.random() < 0.6:
        return numbers(rng, size, negatives=rng.random() < 0.5)
    draw = rng.choice(
        [
            lambda: Decimal(rng.randrange(-3, 20) * 100 + rng.choice([0, 50, 99])) / 100,
            lambda: rng.randrange(-5, 40) * 0.1,
            lambda: rng.choice([1, 2, -1, 3]) * 10.0 ** rng.choice([-200, -30, 0, 0, 40]),
            lambda: Fraction(rng.randrange(-2, 12), rng.choice([1, 2, 3])),
        ]
    )
    return [draw() for _ in range(size)]


def target_for(rng, values):
    if all(type(value) is int for value in values):
        return limit_for(rng, values) + rng.choice([0, 0, 0, 0, Fraction(1, 2), Fraction(2, 7)])
    return Fraction(sum(exact(value) for value in values if rng.random() < 0.4)) + rng.choice(
        [0, 0, Fraction(1, 300)]
    )


def tolerance_for(rng, values):
    spread = max((abs(exact(value)) for value in values), default=1)
    return rng.choice([0, 0, 0, 1, Fraction(5, 2), Fraction(spread, 50), spread, 10**50])


def options_for(rng, values):
    least = rng.choice([1, 1, 1, 0, rng.randrange(len(values) + 2)])
    most = rng.choice([None, None, least + rng.randrange(4)])
    return {"tolerance": tolerance_for(rng, values), "min_items": least, "max_items": most}


def checked_total(match, values, target):
    """A match's exact sum, once its own fields are checked."""
    items = match.items.tolist()
    assert items == sorted(set(items))
    total = sum(exact(values[item]) for item in items)
    for given, true in (match.value, total), (match.difference, total - exact(target)):
        assert given == (float(true) if isinstance(given, float) else true)
    return total


def check_matches(found, values, target, options, ways, fewest_nearest=True):
    """``ways`` has the number of selections for each size and sum."""
    least, most, limit = options["min_items"], options["max_items"], options["limit"]
    target, tolerance = exact(target), exact(options["tolerance"])
    allowed = {key: n for key, n in ways.items() if least <= key[0] <= (math.inf if most is None else most)}
    ranks = sorted((size, abs(total - target), n) for (size, total), n in allowed.items())
    ranks = [rank for rank in ranks if rank[1] <= tolerance]
    number = sum(n for _, _, n in ranks)
    wanted = number if limit is None else min(number, limit)
    expected = []
    for size, distance, n in ranks:
        expected += [(size, distance)] * min(n, wanted + 1 - len(expected))

    listed = [(len(m.items), abs(checked_total(m, values, target) - target), m.items.tolist()) for m in found]
    assert [entry[:2] for entry in listed] == expected[:wanted]
    assert listed == sorted(listed)
    assert len({tuple(items) for *_, items in listed}) == wanted
    assert found.status == "optimal"
    assert found.complete == (wanted == number)
    assert found.next_size == (None if found.complete else expected[wanted][0])
    assert found.complete or found.listed_up_to == max(found.next_size - 1, 0)
    assert found.nearest_proven == (not number)
    for side, sign in (found.below, -1), (found.above, 1):
        others = [] if number else [(abs(t - target), size) for size, t in allowed if sign * (t - target) > 0]
        assert (side is None) == (not others)
        if side is not None:
            own = sign * (checked_total(side, values, target) - target), len(side.items)
            assert own == min(others) if fewest_nearest else own in others and own[0] == min(others)[0]


def _check_one(rng, values, ways, limits):
    target, options = target_for(rng, values), options_for(rng, values) | {"limit": rng.choice(limits)}
    # Short turns call the subset-sum engine at once, and long ones if tiny tables use up the effort. Its nearest
    # sums need not have the fewest items.
    turns = {"FIRST_TURN": 1, "ENGINE_SHARE": 1e-6} if rng.random() < 0.3 else {"FIRST_TURN": 10**9}
    engine = mock.Mock(wraps=matching.largest_sum)
    with hurried(rng), mock.patch.multiple(matching, largest_sum=engine, **turns):
        found = hv.matches(values, target, **options)
    check_matches(found, values, target, options, ways, turns["FIRST_TURN"] > 1 and not engine.called)


def small_matching(rng):
    values = amounts(rng, rng.randrange(12))
    ways = Counter((len(items), total) for items, total in every_selection(values, 0))
    _check_one(rng, values, ways, [None, 1, 2, 3, 10, 100])


def middle_matching(rng):
    """Too many selections to enumerate, but few sums."""
    unit, odd = rng.choice([1, 1, 5, 25]), rng.choice([0, 0.1, 0.5])
    lowest = rng.choice([1, 1, -4, 30])
    values = [
        rng.randrange(lowest, lowest + 16) * unit - (rng.random() < odd) for _ in range(rng.randrange(15, 36))
    ]
    _check_one(rng, values, sums_by_size(values), [1, 3, 10, 500])


def check_statement(done, values, targets, options):
    """Each verdict must be true of the rows that it had to choose from."""
    assert done.status == "optimal"
    used = [item for payment in done if payment.match for item in payment.match.items.tolist()]
    assert sorted(used + done.unused.tolist()) == list(range(len(values)))
    selections = every_selection(values, options["min_items"], options["max_items"])

    def shortest(target, rows):
        near = (items for items, total in selections if abs(total - exact(target)) <= exact(options["tolerance"]))
        fitting = [items for items in near if rows.issuperset(items)]
        return {items for items in fitting if len(items) == min(map(len, fitting))}

    unused = set(done.unused.tolist())
    for payment, target in zip(done, targets, strict=True):
        shown = [payment.match] if payment.match else payment.candidates
        for match in shown:
            checked_total(match, values, target)
        own = {tuple(match.items.tolist()) for match in shown}
        if payment.status == "matched":
            assert shortest(target, unused.union(*own)) == own
            continue
        rivals = shortest(target, unused)
        assert own <= rivals and len(own) >= min(len(rivals), 2)
        assert payment.reason == {0: "none", 1: "contested"}.get(len(rivals), "rivals")
        assert bool(payment.contested_by) == (payment.reason == "contested")
        for other in payment.contested_by:
            assert all(set(items) & set(*own) for items in shortest(targets[other], unused))


def small_statement(rng):
    values = amounts(rng, rng.randrange(10))
    picks = (rng.sample(values, min(rng.choice([1, 1, 2, 3]), len(values))) for _ in range(rng.randrange(6)))
    targets = [sum(map(exact, picked)) + (rng.random() < 0.1) for picked in picks]
    if any(abs(target) > 2**100 or target.denominator > 10**18 for target in targets):
        targets = [float(target) for target in targets]
    options = options_for(rng, values)
    with hurried(rng):
        done = hv.reconcile(values, targets, **options)
    check_statement(done, values, targets, options)
