"""Float noise: 30.299999999999997 where a program added up 30.3."""

import math
import sys
from decimal import Decimal

import numpy as np

from haversack.io.table import HEAD_ROWS
from haversack.model.integers import Ints

SHEET_DIGITS = 15  # what a spreadsheet keeps of a number

# A long number has at least this many digits and places. No amount of money does.
_LONG_DIGITS, _LONG_PLACES = 14, 6
# Noise is within a few roundings of a number of 12 digits or, after a subtraction, further from a shorter one.
_TOLERANCES = {12: 4e-15, 8: 1e-11, 6: 1e-9}
_CANCELLED = 2.0**-50  # of the column's largest number: what is left of a difference that should be 0
_RESIDUE_BITS = 16  # such a remainder is a few last bits of the operands, unlike a number that is merely small
_FLOAT32_DIGITS = 6


def without_noise(integers: Ints, places: int, in_workbook: bool, tiny_is_noise: bool = False) -> Ints:
    """The numbers ``integers / 10**places`` as they were meant, on the same scale.

    A column that opens mostly with long numbers holds measurements, and is left as it is. With ``tiny_is_noise``,
    every long number that is tiny beside the largest becomes 0, and not only those that a subtraction leaves.
    """
    if places < _LONG_PLACES:
        return integers
    sizes = abs(integers)
    largest = int(sizes.max(initial=0))
    cleaned, measurements = integers.astype(object), 0
    for row in np.flatnonzero(sizes >= 10 ** (_LONG_DIGITS - 1)).tolist():
        meant = _meant(int(integers[row]), places, largest, in_workbook, tiny_is_noise)
        if meant is not None:
            cleaned[row] = meant
        elif row < HEAD_ROWS:
            measurements += 1
            if 2 * measurements > min(len(integers), HEAD_ROWS):
                return integers
    return cleaned


def _meant(integer: int, places: int, largest: int, in_workbook: bool, tiny_is_noise: bool) -> int | None:
    """A short number as it is, and noise rounded. None for any other."""
    length = len(str(abs(integer)))
    digits = len(str(abs(integer)).rstrip("0"))
    if digits < _LONG_DIGITS or places - (length - digits) < _LONG_PLACES:
        return integer
    written = Decimal(f"{integer}e-{places}")
    nearest = float(written)
    if written not in (Decimal(repr(nearest)), Decimal(f"{nearest:.{digits - 1}e}")):
        return None  # no float prints like this
    # In text, 1.00000000000001 was more likely typed than computed.
    least_noise = 1 if in_workbook or digits > SHEET_DIGITS else 10 ** (length - digits + 1)
    for kept, tolerance in _TOLERANCES.items():
        rounded = round(integer, kept - length)
        if least_noise <= abs(rounded - integer) and abs(rounded - integer) / abs(integer) <= tolerance:
            return rounded
    if abs(integer) / largest <= _CANCELLED:
        return 0 if tiny_is_noise or _has_few_bits(nearest) else None
    rounded = round(integer, _FLOAT32_DIGITS - length)
    was_float32 = 1e-30 < abs(nearest) < 1e30 and float(np.float32(rounded / 10**places)) == nearest
    return rounded if was_float32 else None


def _has_few_bits(number: float) -> bool:
    """Whether it is a small multiple of a power of two, as far as the digits of a long number tell."""
    multiple = math.ldexp(math.frexp(number)[0], _RESIDUE_BITS)
    is_denormal = abs(number) < sys.float_info.min  # all of which have few bits
    return not is_denormal and math.isclose(multiple, round(multiple), rel_tol=10.0 ** (1 - _LONG_DIGITS))
