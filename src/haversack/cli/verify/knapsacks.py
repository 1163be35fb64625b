"""What can be wrong with several knapsacks. Copies are counted, never listed."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from haversack.cli.verify.claims import differs, number_in, quoted, shown, whole_in
from haversack.cli.verify.packing import Claimed, claimed_pattern, spelled_out
from haversack.io.items import Items


def knapsack_faults(
    profits: list[Fraction], weights: list[Fraction], items: Items, result: dict[str, Any]
) -> Iterator[str]:
    capacities, patterns = result["options"]["capacities"], list(map(claimed_pattern, result["patterns"]))
    used = list(map(whole_in, result["bin_patterns"]))
    if not len(capacities) == len(used) == len(result["profits"]):
        yield f"the result does not have one pattern and one profit for each of the {len(capacities)} knapsacks"
        return
    if Counter(used) != {number: pattern.times for number, pattern in enumerate(patterns)}:
        yield "the knapsacks do not agree with how often the patterns are used"
        return
    knapsacks = [patterns[number] for number in used]
    if faults := list(_copy_faults(knapsacks, items.counts or [1] * len(profits), result)):
        yield from faults
        return
    if list(map(number_in, result["capacity"])) != list(map(number_in, capacities)):
        yield "the capacities do not agree with those that were asked for"
    if result["options"]["capacities_from_file"] and list(map(number_in, capacities)) != items.knapsacks:
        yield "the capacities are not those that the file states"

    value = Fraction(0)
    for number, (knapsack, capacity, claimed) in enumerate(
        zip(knapsacks, capacities, result["profits"], strict=True), 1
    ):
        profit, load = (
            sum((column[item] * copies for item, copies in knapsack.contents), Fraction(0))
            for column in (profits, weights)
        )
        yield from differs(f"profit of knapsack {number}", claimed, profit)
        yield from differs(f"sum of knapsack {number}", knapsack.load, load)
        if load > number_in(capacity):
            yield f"knapsack {number} holds {shown(load)}, which exceeds its capacity {quoted(capacity)}"
        value += profit
    yield from differs("value", result["value"], value)
    if result["bins"] is not None and not spelled_out(knapsacks, result["bins"], result["sums"]):
        yield "the bins and their sums do not agree with the patterns"


def _copy_faults(knapsacks: list[Claimed], available: list[Any], result: dict[str, Any]) -> Iterator[str]:
    if len(result["counts"]) != len(available):
        yield f"the result is for {len(result['counts'])} items, but the file has {len(available)}"
        return
    packed: Counter[int] = Counter()
    for knapsack in knapsacks:
        for item, copies in knapsack.contents:
            packed[item] += copies
    for item, copies in sorted(packed.items()):
        if not 0 <= item < len(available):
            yield f"there is no item {item} among the file's {len(available)}"
        elif copies > available[item]:
            yield f"item {item} is packed {copies} times, but the file has {available[item]}"
    if list(map(whole_in, result["counts"])) != [packed[item] for item in range(len(available))]:
        yield "the counts do not agree with the knapsacks"
    if list(map(whole_in, result["left_out"])) != [
        item for item, most in enumerate(available) if packed[item] < most
    ]:
        yield "the items left out do not agree with the knapsacks"
