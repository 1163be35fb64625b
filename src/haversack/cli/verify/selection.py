"""What can be wrong with chosen items."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from haversack.cli.questions import KINDS
from haversack.cli.verify.claims import differs, number_in, quoted, shown, whole_in
from haversack.io.items import Items
from haversack.io.table import Plain


def selection_faults(
    values: list[Fraction], rows: list[list[Fraction]], items: Items, result: dict[str, Any]
) -> Iterator[str]:
    """``rows`` has the weights for each constraint."""
    options, taken = result["options"], list(map(whole_in, result["counts"]))
    if len(taken) != len(values):
        yield f"the result is for {len(taken)} items, but the file has {len(values)}"
        return
    chosen = [position for position, copies in enumerate(taken) if copies]
    if list(map(whole_in, result["items"])) != chosen:
        yield "the items do not agree with the counts"
    for position in chosen:
        if not 0 <= taken[position] <= (items.counts[position] if items.counts else 1):
            yield f"item {position} is taken {taken[position]} times, which is not available"
    yield from _quota_faults(taken, items.groups, options)

    value, *totals = (sum((column[i] * taken[i] for i in chosen), Fraction(0)) for column in (values, *rows))
    yield from differs("value", result["value"], value)
    if len(totals) > 1 or isinstance(result["weight"], list):
        yield from _constraint_faults(totals, items, result["weight"], options["capacity"])
        return
    weight = totals[0]
    yield from differs("weight", result["weight"], weight)
    name = str(KINDS[result["problem"]].limit)
    if weight < number_in(options[name]) if name == "demand" else weight > number_in(options[name]):
        yield f"the chosen items total {shown(weight)}, which {'misses' if name == 'demand' else 'exceeds'} the {name} {quoted(options[name])}"


def _constraint_faults(totals: list[Fraction], items: Items, claimed: Any, capacities: Any) -> Iterator[str]:
    if not all(isinstance(each, list) and len(each) == len(totals) for each in (claimed, capacities)):
        yield f"the result does not have one weight and one capacity for each of the {len(totals)} constraints"
        return
    if items.further_capacities and list(map(number_in, capacities)) != [items.capacity, *items.further_capacities]:
        yield "the capacities are not those that the file states"
    names = items.column_names
    for role, total, weight, capacity in zip(items.limited, totals, claimed, capacities, strict=True):
        yield from differs(f"total of {names[role]!r}", weight, total)
        if total > number_in(capacity):
            yield f"the chosen items total {shown(total)} in {names[role]!r}, which exceeds the capacity {quoted(capacity)}"


def _quota_faults(taken: list[int], groups: list[str] | None, options: dict[str, Any]) -> Iterator[str]:
    """Copies count. A row with a blank label is in no group."""
    yield from outside(sum(taken), "are taken", options.get("min_items"), options.get("max_items"))
    quotas = options.get("per_group")
    if groups is None:
        if quotas is not None:
            yield "there are quotas for groups, but no column of groups"
        return
    totals: Counter[str] = Counter(dict.fromkeys(quotas, 0) if isinstance(quotas, dict) else {})
    for label, copies in zip(groups, taken, strict=True):
        if label:
            totals[label] += copies
    for label, total in totals.items():
        if isinstance(quotas, dict) and label not in quotas:
            yield f"the group {label!r} has no quota"
            continue
        quota = quotas[label] if isinstance(quotas, dict) else quotas
        least, most = (None, Plain("1")) if quota is None else quota
        yield from outside(total, f"are from the group {label!r}", least, most)


def outside(count: int, which: str, least: Any, most: Any) -> Iterator[str]:
    if least is not None and count < whole_in(least):
        yield f"{count} items {which}, but at least {least} must be"
    if most is not None and count > whole_in(most):
        yield f"{count} items {which}, but at most {most} may be"
