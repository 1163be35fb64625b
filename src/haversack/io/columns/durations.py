"""Durations of several parts: 1:23:45, 4:05, 1h 30m, 2 days 01:00:00, PT1M30S."""

import re
from fractions import Fraction
from itertools import pairwise

from haversack.io.columns.units import LONG_CLOCK, SECONDS, SHORT_CLOCK

_NUMBER = r"\d{1,18}(?:[.,]\d{1,18})?"
_CLOCK = re.compile(
    r"(?:(\d{1,9})(?: days?,? |-))?(?:(\d{1,9}):(?=[0-5]\d:))?(\d{1,9}):([0-5]\d(?:[.,]\d{1,18})?)", re.ASCII
)
_PART = re.compile(rf"({_NUMBER}) ?([a-zµμ]+) ?", re.ASCII)
_ISO = re.compile(rf"P(\d+D)?T((?:{_NUMBER}[HMS])+)", re.ASCII)


def duration_in(text: str) -> tuple[Fraction, str] | None:
    """The seconds, and `SHORT_CLOCK` if they could be minutes, else `LONG_CLOCK`. None if it is no duration."""
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (_exact(part or "0") for part in clock.groups())
        if clock[1] and not clock[2]:
            return None
        return 60 * (60 * (24 * days + hours) + minutes) + seconds, LONG_CLOCK if clock[2] else SHORT_CLOCK
    if iso := _ISO.fullmatch(text):
        text = f"{iso[1] or ''}{iso[2]}".lower()
    parts = _PART.findall(text)
    if len(parts) < (1 if iso else 2) or _PART.sub("", text) or not all(unit in SECONDS for _, unit in parts):
        return None
    if any(SECONDS[larger] <= SECONDS[smaller] for (_, larger), (_, smaller) in pairwise(parts)):
        return None
    return sum((_exact(number) * SECONDS[unit] for number, unit in parts), Fraction(0)), LONG_CLOCK


def _exact(number: str) -> Fraction:
    return Fraction(number.replace(",", "."))
