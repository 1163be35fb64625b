"""What can be wrong with a packing. Copies are counted, never listed."""

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from haversack.cli.verify.claims import differs, misplaced, number_in, quoted, shown, whole_in
from haversack.model.numbers import Column


class Claimed(NamedTuple):
    """A saved pattern. ``contents`` pairs each position with its copies in one bin."""

    contents: list[tuple[int, int]]
    times: int
    load: str


def packing_faults(sizes: Column, counts: list[Any] | None, result: dict[str, Any]) -> Iterator[str]:
    patterns = list(map(claimed_pattern, result["patterns"]))
    placed: Counter[int] = Counter()
    for contents, times, _ in patterns:
        for position, copies in contents:
            placed[position] += copies * times
    if faults := list(misplaced(placed, counts, len(sizes.integers))):
        yield from faults
        return
    for name in ("capacity", "spacing"):
        yield from differs(name, result[name], number_in(result["options"][name]))
    yield from _bin_faults(sizes, patterns, result["options"])
    yield from differs("value", result["value"], Fraction(sum(each.times for each in patterns)))
    in_order = (pattern for pattern in patterns for _ in range(pattern.times))
    if result["bins"] is not None and not spelled_out(in_order, result["bins"], result["sums"]):
        yield "the bins and their sums do not agree with the patterns"


def claimed_pattern(pattern: dict[str, Any]) -> Claimed:
    copies, times = list(map(whole_in, pattern["counts"])), whole_in(pattern["times"])
    if min([times, *copies]) < 1:  # which could cancel a surplus elsewhere
        raise ValueError("a pattern, whose times and counts should be at least 1")
    return Claimed(list(zip(map(whole_in, pattern["items"]), copies, strict=True)), times, pattern["sum"])


def _bin_faults(sizes: Column, patterns: list[Claimed], options: dict[str, Any]) -> Iterator[str]:
    integers, capacity, spacing = (
        sizes.integers.tolist(),
        number_in(options["capacity"]),
        number_in(options["spacing"]),
    )
    checked = set()  # many bins differ in nothing that matters here
    for number, (contents, _, claimed) in enumerate(patterns, 1):
        units = sum(integers[position] * copies for position, copies in contents)
        pieces = sum(copies for _, copies in contents)
        if (units, pieces, claimed) in checked:
            continue
        checked.add((units, pieces, claimed))
        load = units * sizes.unit.size
        yield from differs(f"sum of pattern {number}", claimed, load)
        if (needed := load + spacing * max(pieces - 1, 0)) > capacity:
            spaced = " with its spacing" if spacing else ""
            yield f"pattern {number} needs {shown(needed)}{spaced}, which exceeds the capacity {quoted(options['capacity'])}"
        if options["max_items"] is not None and pieces > whole_in(options["max_items"]):
            yield f"pattern {number} has {pieces} items, but at most {options['max_items']} may be in a bin"


def spelled_out(patterns: Iterable[Claimed], bins: list[Any], sums: list[Any]) -> bool:
    """Whether the bins and their sums are those of the patterns, of which there is one for each bin."""
    expected = list(islice(patterns, len(bins) + 1))
    if not len(bins) == len(sums) == len(expected):
        return False
    return all(
        sorted(Counter(map(whole_in, positions)).items()) == sorted(pattern.contents)
        and (load == pattern.load or number_in(load) == number_in(pattern.load))
        for positions, load, pattern in zip(bins, sums, expected, strict=True)
    )
