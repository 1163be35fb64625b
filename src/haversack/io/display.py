"""Numbers and labels for people to read."""

import unicodedata
from decimal import ROUND_UP, Context, Decimal
from typing import Any

from haversack.model.results import Result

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
    """A number with its thousands separated. A long fraction is rounded to 12 digits, but at least 6 places."""
    if isinstance(number, int):
        return f"{number:,}"
    decimal = Decimal(str(number if isinstance(number, Decimal) else float(number)))
    digits = max(decimal.adjusted() + 7, 12)
    rounded = Context(prec=digits).plus(decimal)
    return (
        f"{decimal:,f}"
        if rounded == decimal and len(decimal.as_tuple().digits) <= digits
        else f"{rounded.normalize(Context(prec=digits)):,f}"
    )


def percent(share: float) -> str:
    """Two digits, rounded up, so that a guarantee is never overstated."""
    return f"{Context(prec=2, rounding=ROUND_UP).multiply(Decimal(repr(share)), 100).normalize():f}%"


def verdict(result: Result) -> str:
    """How good an answer is, in words."""
    return "proven optimal" if result.optimal else within(result.gap, result.status)


def within(share: float, status: str) -> str:
    return f"within {percent(share)} of the best possible" + (f" ({_LIMITS[status]})" if status in _LIMITS else "")
