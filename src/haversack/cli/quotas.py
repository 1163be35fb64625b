"""``--per-group``: from what was typed to a quota for each label of a file."""

import re
from collections.abc import Container, Sequence
from decimal import Decimal
from typing import TypeAlias

from haversack.model.errors import InfeasibleError, InputError

Quota: TypeAlias = tuple[int, int | None]  # the least and the most; None for no limit

_QUOTA = r"\s*(?:\d{1,30}|\d{0,30}\s*:\s*\d{1,30}|\d{1,30}\s*:)\s*"
# A label runs up to the first "=" that a quota and then a comma follow, so it may hold commas and "=" itself.
_ENTRY = re.compile(rf"(.*?)=({_QUOTA})(?:,|\Z)", re.ASCII | re.DOTALL)
_NUMBER = re.compile(r"[-+]?\d+(\.\d*)?", re.ASCII)
_FORMS = "write 1 for exactly one, 0:3 for a range, 2: for no upper limit, or QB=1,RB=2:3 for each group"
_MOST_LISTED = 12


def check_spelling(texts: Sequence[str]) -> None:
    """Refuse what is wrong whatever the file holds."""
    _parse(texts, ())


def per_group(texts: Sequence[str], groups: Sequence[str], notices: list[str]) -> Quota | dict[str, Quota]:
    """One quota for all groups, or one for each label in ``groups``, as the file spells and orders them."""
    labels = dict.fromkeys(label for label in groups if label)
    others, named = _parse(texts, labels)
    if not named:
        assert others is not None, "the flag was given"
        return others
    quotas: dict[str, Quota] = {}
    absent: dict[str, Quota] = {}
    for typed, quota in named:
        label = typed if typed in labels else _meant(typed, list(labels))
        if label in quotas or typed in absent:
            raise InputError(f"--per-group gives {label or typed!r:.60} two quotas")
        if label is None:
            absent[typed] = quota
        else:
            quotas[label] = quota

    if others is None and (missing := [label for label in labels if label not in quotas]):
        stray = f", and no row is in {_listing(list(absent))}" if absent else ""
        raise InputError(
            f"--per-group has no quota for {_listing(missing)}{stray}. Name every group, or add a quota for the "
            "rest, such as --per-group 0: for any number or --per-group 0 for none"
        )
    for typed, (least, _) in absent.items():
        if least:
            raise InfeasibleError(
                f"--per-group asks for {least:,} of {typed!r:.60}, but no row is in that group; "
                f"the groups are {_listing(list(labels)) or 'all blank'}"
            )
        notices.append(f"--per-group names {typed!r:.60}, but no row is in that group.")
    return {label: own for label in labels if (own := quotas.get(label, others)) is not None}


def _parse(texts: Sequence[str], labels: Container[str]) -> tuple[Quota | None, list[tuple[str, Quota]]]:
    """The quota that has no label, and those that have one."""
    others, named = None, []
    for text in texts:
        label, _, last = text.rpartition("=")
        if re.fullmatch(_QUOTA, text, re.ASCII):
            if others is not None:
                raise InputError("--per-group is given twice without a label; name the groups, as in QB=1,RB=2:3")
            others = _quota(text)
        elif label.strip() in labels and re.fullmatch(_QUOTA, last, re.ASCII):
            named.append((label.strip(), _quota(last)))  # even one that looks like a list, such as "a=1,b"
        else:
            named += _entries(text)
    return others, named


def _entries(text: str) -> list[tuple[str, Quota]]:
    entries: list[tuple[str, Quota]] = []
    at = 0
    while not entries or text[at:].strip():
        entry = _ENTRY.match(text, at)
        if entry is None and re.fullmatch(_QUOTA, text[at:], re.ASCII):
            raise InputError(f"--per-group: give {text[at:].strip()}, for the other groups, its own --per-group")
        if entry is None:
            raise InputError(f"--per-group: {text[at:].strip()!r:.60} is not a quota; {_FORMS}")
        if not entry[1].strip():
            raise InputError(f"--per-group: {text!r:.60} has a blank label, and rows without one are in no group")
        entries.append((entry[1].strip(), _quota(entry[2])))
        at = entry.end()
    return entries


def _quota(text: str) -> Quota:
    first, colon, last = map(str.strip, text.partition(":"))
    least = int(first or 0)
    if not colon:
        return least, least
    if last and int(last) < least:
        raise InputError(f"--per-group: in {text.strip()}, the least is above the most")
    return least, int(last) if last else None


def _meant(typed: str, labels: list[str]) -> str | None:
    """The one label that differs only in case or spacing, or that is the same number."""
    alike = [label for label in labels if _loosely(label) == _loosely(typed)]
    if len(alike) > 1:
        raise InputError(f"--per-group: {typed!r:.60} could be any of {_listing(alike)}; spell it as the file does")
    return alike[0] if alike else None


def _loosely(label: str) -> str | Decimal:
    return Decimal(label) if _NUMBER.fullmatch(label) else " ".join(label.casefold().split())


def _listing(labels: list[str]) -> str:
    more = f" and {len(labels) - _MOST_LISTED:,} more" if len(labels) > _MOST_LISTED else ""
    return ", ".join(f"{label!r:.60}" for label in labels[:_MOST_LISTED]) + more
