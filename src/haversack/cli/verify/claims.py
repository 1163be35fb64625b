"""The numbers that a saved result claims, which are still text, against the true ones."""

import re
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from haversack.io.display import figure
from haversack.io.table import Plain

LONGEST_SHOWN = 60  # characters of a saved number; a longer one is rounded


def number_in(text: Any) -> Fraction:
    if isinstance(text, str) and re.fullmatch(r"-?\d{1,500}/[1-9]\d{0,500}", text):
        return Fraction(text)
    if not isinstance(text, Plain) or len(text) > 2000 or len(text.lower().partition("e")[2].lstrip("+-")) > 3:
        raise ValueError(f"{text!r:.40}, which should be a number")
    return Fraction(text)


def whole_in(text: Any) -> int:
    if isinstance(text, Plain) and len(text) < LONGEST_SHOWN and text.isdigit():
        return int(text)  # a result can have millions
    if (number := number_in(text)).denominator != 1:
        raise ValueError(f"{text}, which should be a whole number")
    return int(number)


def differs(name: str, claimed: Any, actual: Fraction) -> Iterator[str]:
    if number_in(claimed) != actual:
        error = number_in(claimed) - actual
        unseen = f" (off by {shown(abs(error))})" if shown(number_in(claimed)) == shown(actual) else ""
        yield f"the {name} is given as {quoted(claimed)}, but is {shown(actual)}{unseen}"


def quoted(text: str) -> str:
    return text if len(text) <= LONGEST_SHOWN else f"about {shown(number_in(text))}"


def shown(number: Fraction) -> str:
    return figure(int(number) if number.denominator == 1 else number)


def misplaced(placed: Counter[int], counts: list[Any] | None, size: int) -> Iterator[str]:
    """``placed`` has the copies of each position. They must be all that the file's ``size`` items have."""
    for position in sorted(placed.keys() - range(size)):
        yield f"there is no item {position} among the file's {size}"
    for position, count in enumerate([1] * size if counts is None else counts):
        if placed[position] != count:
            yield f"item {position} is placed {placed[position]} times, but must be exactly {'once' if count == 1 else f'{count} times'}"
