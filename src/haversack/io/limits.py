"""Limits on what is read. All are far above real use, and checked before the work that they bound."""

from haversack.model.errors import InputError

MAX_BYTES = 256 << 20  # of a file, and again once it is unpacked
MAX_ROWS = 10_000_000
MAX_CELLS = 50_000_000  # in the rectangle around a table
MAX_REPEATS = 1 << 20  # of one formula in ods
MAX_DIGITS = 100
MAX_EXPONENT = 400  # past any float's
MAX_NESTING = 64


def check(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise InputError(f"more than the limit of {limit:,} {what}")
