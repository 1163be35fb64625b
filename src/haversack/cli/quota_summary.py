"""The quotas of an answer, in plain words."""

from collections import Counter
from typing import Any

from haversack.cli.quotas import Quota
from haversack.io.display import printable
from haversack.io.items import Items
from haversack.model.results import Selection

MOST_GROUPS = 12
LABEL_WIDTH = 30


def under_quotas(items: Items, options: dict[str, Any]) -> str:
    """What to add to a claim about all selections, which is then only about those that meet the quotas."""
    limited = items.groups is not None or options.get("min_items") or options.get("max_items") is not None
    return " under the quotas" if limited else ""


def quota_lines(items: Items, options: dict[str, Any], result: Selection) -> list[str]:
    """Which quotas held and, for a few groups, how many of each were taken."""
    held, lines = [], []
    if options.get("min_items") or options.get("max_items") is not None:
        overall = options["min_items"] or 0, options["max_items"]
        held.append(f"{_in_words(overall)} in all ({sum(result.counts[result.items].tolist()):,} taken)")
    if items.groups is not None:
        name = items.column_names["group"] if items.table.named else "group"
        quotas: Any = options["per_group"] or (0, 1)
        by_label = isinstance(quotas, dict)
        held.append(f"the one set for each {name}" if by_label else f"{_in_words(quotas)} from each {name}")
        taken = Counter(dict.fromkeys(items.groups, 0))
        for item in result.items.tolist():
            taken[items.groups[item]] += int(result.counts[item])
        ungrouped = taken.pop("", 0)
        if 0 < len(taken) <= MOST_GROUPS:
            tallies = [
                f"{printable(label, LABEL_WIDTH)}: {count:,}"
                + (f" ({_in_words(quotas[label])})" if by_label else "")
                for label, count in taken.items()
            ]
            lines.append(f"Taken by {name}: {'; '.join(tallies)}.")
        if ungrouped:
            lines.append(f"Rows with no {name} are in no group; {ungrouped:,} taken.")
    copies = ", counting copies" if items.counts is not None else ""
    return [f"Quotas held{copies}: {'; '.join(held)}.", *lines] if held else []


def _in_words(quota: Quota) -> str:
    least, most = quota
    if most is None:
        return f"at least {least:,}" if least else "any number"
    if least == most:
        return f"exactly {least:,}" if least else "none"
    return f"{least:,} to {most:,}" if least else f"at most {most:,}"
