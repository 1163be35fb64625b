"""Rechecking a saved result against its file, in fractions and with none of the solvers' code."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from haversack.cli.questions import KINDS
from haversack.io.display import figure, printable
from haversack.io.files import load
from haversack.io.formats.detect import Reading
from haversack.io.items import Items, Request
from haversack.io.saved import load_results
from haversack.io.table import Plain
from haversack.model.errors import InputError

MOST_FAULTS = 10
LONGEST_SHOWN = 60  # characters of a saved number; a longer one is rounded


def verify_file(files: list[str], saved: str) -> int:
    """Print the outcome for each result of this file, or of these test reports, and return the exit status."""
    results, file = load_results(saved), files[0]
    if len(files) > 1 and len(results) > 1:
        raise InputError(f"{saved} holds a batch; verify it against one file at a time")
    if len(results) > 1:
        results = [each for each in results if os.path.basename(str(each.get("file"))) == os.path.basename(file)]
    if not results:
        raise InputError(f"{saved} holds results for other files, and none for {file}")
    failed = False
    loaded: dict[str, list[Items]] = {}
    for result in results:
        try:
            faults = list(_faults(_items(files, result, loaded), result))
        except InputError:
            raise
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise InputError(f"{saved} is not a whole result: {type(error).__name__} at {error}") from None
        name = f"{printable(str(result['instance']))}: " if result.get("instance") else ""
        for fault in faults[:MOST_FAULTS]:
            print(f"{name}FAILED: {printable(fault)}")
        if not faults:
            print(f"{name}Verified: the answer is feasible, and its value is {_quoted(result['value'])}.")
        failed = failed or bool(faults)
    print("This check does not re-prove the bound.")
    return int(failed)


def _items(files: list[str], result: dict[str, Any], loaded: dict[str, list[Items]]) -> Items:
    if "error" in result or result["problem"] == "curve":
        raise InputError(
            "there are no chosen items to verify in " + ("a failed run" if "error" in result else "a curve")
        )
    options, roles = result["options"], KINDS[result["problem"]].roles
    tiny_is_noise = options.get("tiny_is_noise", True)  # as it was before results said
    way = repr((roles, options["columns"], options["reading"], tiny_is_noise))
    if way not in loaded:
        # A result that does not say was read before float noise was rounded.
        reading = Reading(**{"keep_digits": True} | options["reading"])
        given = options["columns"] | {"label": None}
        loaded[way] = load(files, Request(roles, given, reading, tiny_is_noise=tiny_is_noise))
    found = [each for each in loaded[way] if each.name == result.get("instance")]
    if len(found) != 1:
        raise InputError(f"{' with '.join(files)} has {len(found)} instances called {result.get('instance')!r}")
    return found[0]


def _number(text: Any) -> Fraction:
    if isinstance(text, str) and re.fullmatch(r"-?\d{1,500}/[1-9]\d{0,500}", text):
        return Fraction(text)
    if not isinstance(text, Plain) or len(text) > 2000 or len(text.lower().partition("e")[2].lstrip("+-")) > 3:
        raise ValueError(f"{text!r:.40}, which should be a number")
    return Fraction(text)


def _whole(text: Any) -> int:
    if (number := _number(text)).denominator != 1:
        raise ValueError(f"{text}, which should be a whole number")
    return int(number)


def _faults(items: Items, result: dict[str, Any]) -> Iterator[str]:
    columns = [
        [Fraction(each) * column.unit.size for each in column.integers.tolist()]
        for column in items.numbers.values()
    ]
    problem, options = result["problem"], result["options"]
    if problem == "partition":
        yield from _split_faults(columns[0], result)
    else:
        yield from _selection_faults(columns[0], columns[-1], items, result)
    value, bound = _number(result["value"]), _number(result["bound"])
    minimised = problem == "cover" or (problem == "partition" and _whole(options["parts"]) != 2)
    if bound > value if minimised else bound < value:
        yield f"the bound {_quoted(result['bound'])} is on the wrong side of the value {_quoted(result['value'])}"
    if result["optimal"] != (value == bound) or (result["status"] == "optimal") != (value == bound):
        yield "the claim of optimality does not agree with the value and the bound"


def _differs(name: str, claimed: Any, actual: Fraction) -> Iterator[str]:
    if _number(claimed) != actual:
        error = _number(claimed) - actual
        unseen = f" (off by {_shown(abs(error))})" if _shown(_number(claimed)) == _shown(actual) else ""
        yield f"the {name} is given as {_quoted(claimed)}, but is {_shown(actual)}{unseen}"


def _quoted(text: str) -> str:
    return text if len(text) <= LONGEST_SHOWN else f"about {_shown(_number(text))}"


def _shown(number: Fraction) -> str:
    return figure(int(number) if number.denominator == 1 else number)


def _selection_faults(
    values: list[Fraction], weights: list[Fraction], items: Items, result: dict[str, Any]
) -> Iterator[str]:
    options, taken = result["options"], list(map(_whole, result["counts"]))
    if len(taken) != len(values):
        yield f"the result is for {len(taken)} items, but the file has {len(values)}"
        return
    chosen = [position for position, copies in enumerate(taken) if copies]
    if list(map(_whole, result["items"])) != chosen:
        yield "the items do not agree with the counts"
    for position in chosen:
        if not 0 <= taken[position] <= (items.counts[position] if items.counts else 1):
            yield f"item {position} is taken {taken[position]} times, which is not available"
    yield from _quota_faults(taken, items.groups, options)

    value, weight = (sum((column[i] * taken[i] for i in chosen), Fraction(0)) for column in (values, weights))
    yield from _differs("value", result["value"], value)
    yield from _differs("weight", result["weight"], weight)
    name = str(KINDS[result["problem"]].limit)
    if weight < _number(options[name]) if name == "demand" else weight > _number(options[name]):
        yield f"the chosen items total {_shown(weight)}, which {'misses' if name == 'demand' else 'exceeds'} the {name} {_quoted(options[name])}"


def _quota_faults(taken: list[int], groups: list[str] | None, options: dict[str, Any]) -> Iterator[str]:
    """Copies count. A row with a blank label is in no group."""
    yield from _outside(sum(taken), "are taken", options.get("min_items"), options.get("max_items"))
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
        yield from _outside(total, f"are from the group {label!r}", least, most)


def _outside(count: int, which: str, least: Any, most: Any) -> Iterator[str]:
    if least is not None and count < _whole(least):
        yield f"{count} items {which}, but at least {least} must be"
    if most is not None and count > _whole(most):
        yield f"{count} items {which}, but at most {most} may be"


def _split_faults(values: list[Fraction], result: dict[str, Any]) -> Iterator[str]:
    options, parts = result["options"], [list(map(_whole, part)) for part in result["parts"]]
    if sorted(position for part in parts for position in part) != list(range(len(values))):
        yield f"the parts do not hold each of the file's {len(values)} items exactly once"
        return
    if not 0 < len(parts) == _whole(options["parts"]) == len(result["sums"]):
        yield f"there are {len(parts)} parts and {len(result['sums'])} sums, but {options['parts']} were asked for"
        return
    if options["equal_counts"] and max(map(len, parts)) - min(map(len, parts)) > 1:
        yield "the parts' sizes differ by more than one"
    sums = [sum((values[position] for position in part), Fraction(0)) for part in parts]
    for number, (claimed, actual) in enumerate(zip(result["sums"], sums, strict=True), 1):
        yield from _differs(f"sum of part {number}", claimed, actual)
    yield from _differs("value", result["value"], min(sums) if len(parts) == 2 else max(sums))
    yield from _differs("difference", result["difference"], max(sums) - min(sums))
