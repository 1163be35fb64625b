"""Numbers and labels for people to read."""

import unicodedata
from decimal import MAX_PREC, ROUND_UP, Context, Decimal
from fractions import Fraction
from typing import Any

from haversack.model.results import Result

# Past these powers of ten, a number is written with an exponent: for people, and in files.
_SHOWN_POWERS, _WRITTEN_POWERS = range(-15, 39), range(-39, 39)
_LEAST_GAP = 1e-300  # a smaller one may have become 0.0

_LIMITS = {
    "time_limit": "stopped by the time limit",
    "memory_limit": "stopped by the memory limit",
    "interrupted": "interrupted",
    "best_effort": "best effort",
}


def printable(text: str, width: int | None = None) -> str:
    """The text with control characters spelled out, so that it cannot act on a terminal; cut to ``width``."""
    if not text.isprintable():
        text = "".join(
            ascii(each)[1:-1]
            if unicodedata.category(each) in ("Cc", "Cs", "Zl", "Zp")
            or "\u202a" <= each <= "\u202e"
            or "\u2066" <= each <= "\u2069"
            else each
            for each in text
        )
    return (
        text if width is None or len(text) <= width else text[: width // 2] + "…" + text[width // 2 + 1 - width :]
    )


def figure(number: Any) -> str:
    """A number with its thousands separated. A long fraction is rounded to 12 digits, but at least 6 places.

    A huge or tiny number has 12 digits and an exponent.
    """
    if isinstance(number, int) and abs(number) < 10**_SHOWN_POWERS.stop:
        return f"{number:,}"
    if isinstance(number, Fraction):  # which a float may not hold
        decimal = Context(prec=17).divide(number.numerator, number.denominator)
    else:
        decimal = Decimal(number if isinstance(number, int | Decimal) else str(float(number)))
    if decimal and decimal.adjusted() not in _SHOWN_POWERS:
        return f"{decimal.normalize(Context(prec=12)):e}"
    digits = max(decimal.adjusted() + 7, 12)
    rounded = Context(prec=digits).plus(decimal)
    return (
        f"{decimal:,f}"
        if rounded == decimal and len(decimal.as_tuple().digits) <= digits
        else f"{rounded.normalize(Context(prec=digits)):,f}"
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def in_full(number: Decimal) -> str:
    """Every digit, with an exponent only in place of dozens of zeros."""
    if number and number.adjusted() not in _WRITTEN_POWERS:
        return f"{number.normalize(Context(prec=MAX_PREC)):e}"
    return f"{number:f}"


def percent(share: float) -> str:
    """Two digits, rounded up, so that a guarantee is never overstated."""
    return f"{figure(Context(prec=2, rounding=ROUND_UP).multiply(Decimal(repr(share)), 100).normalize())}%"


def fullness(used: Any, capacity: Any) -> str:
    """The share of a capacity, rounded down, so that 100% means full. Empty if the capacity is not positive."""
    if capacity <= 0:
        return ""
    return figure(Fraction(int(Fraction(used) / Fraction(capacity) * 1000), 10)) + "%"


def verdict(result: Result) -> str:
    """How good an answer is, in words."""
    return "proven optimal" if result.optimal else within(max(result.gap, _LEAST_GAP), result.status)


def within(share: float, status: str) -> str:
    return f"within {percent(share)} of the best possible" + (f" ({_LIMITS[status]})" if status in _LIMITS else "")
