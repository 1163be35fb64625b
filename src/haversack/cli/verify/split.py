"""What can be wrong with a split."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from haversack.cli.verify.claims import differs, misplaced, whole_in


def split_faults(values: list[Fraction], counts: list[Any] | None, result: dict[str, Any]) -> Iterator[str]:
    options, parts = result["options"], [list(map(whole_in, part)) for part in result["parts"]]
    if faults := list(misplaced(Counter(position for part in parts for position in part), counts, len(values))):
        yield from faults
        return
    if not 0 < len(parts) == whole_in(options["parts"]) == len(result["sums"]):
        yield f"there are {len(parts)} parts and {len(result['sums'])} sums, but {options['parts']} were asked for"
        return
    if options["equal_counts"] and max(map(len, parts)) - min(map(len, parts)) > 1:
        yield "the parts' sizes differ by more than one"
    sums = [sum((values[position] for position in part), Fraction(0)) for part in parts]
    for number, (claimed, actual) in enumerate(zip(result["sums"], sums, strict=True), 1):
        yield from differs(f"sum of part {number}", claimed, actual)
    yield from differs("value", result["value"], min(sums) if len(parts) == 2 else max(sums))
    yield from differs("difference", result["difference"], max(sums) - min(sums))
