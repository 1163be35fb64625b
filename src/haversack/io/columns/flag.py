"""A number typed after a flag, on the scale of the column that it limits."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from haversack.io.columns.cell import Numeral, ambiguity, parse
from haversack.io.columns.column import Style, currencies_differ
from haversack.io.columns.noise import without_noise
from haversack.io.columns.units import Quantity
from haversack.io.display import figure
from haversack.model.errors import InputError
from haversack.model.numbers import decimal_places

Typed = int | Decimal | Fraction


def parse_flag(text: str, flag: str, decimal: str | None, style: Style, notices: list[str]) -> Typed:
    try:
        numeral = parse(text)
        if numeral is None or numeral.dash:
            raise InputError(f"{text!r:.40} is not a number")
        written = _reading(text, numeral, decimal, style.mark)
        named = numeral.currency if style.measure.quantity is not Quantity.NUMBER else ""  # to be refused
        measure = replace(style.measure, counted=True) if numeral.currency else style.measure
        factor, unit = measure.typed(numeral.unit or named)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None
    if numeral.currency and currencies_differ([numeral.currency, *style.currencies]):
        notices.append(f"For {flag}, {text.strip()} is not in the file's currency. It was not converted.")
    number = written if style.keep_digits or isinstance(written, Fraction) else _without_noise(written)
    if numeral.side == style.negative_side:
        factor = -factor
    if factor != 1 or isinstance(number, Fraction):
        number = simplest(Fraction(number) * factor)
    if number != written or unit:
        notices.append(f"For {flag}, {text.strip()} was read as {figure(number)} {unit}".rstrip() + ".")
    return int(number) if number == int(number) else number


def _reading(text: str, numeral: Numeral, decimal: str | None, file_mark: str | None) -> Decimal | Fraction:
    readings = {mark: number for mark in ".," if (number := numeral.under(mark)) is not None}
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    # A typed point is a decimal mark unless the file says otherwise. A typed comma needs the file's word.
    mark = decimal or ("." if file_mark == "." or ("." in text and file_mark is None) else None)
    if mark is None:
        raise InputError(f"{ambiguity(text, numeral)}, or write it without a separator")
    return readings[mark]


def _without_noise(number: Decimal) -> Decimal | Fraction:
    places = max(-int(number.as_tuple().exponent), 0)
    integer = int(Fraction(number) * 10**places)
    meant = without_noise(np.array([integer], object), places, False)[0]
    return number if meant == integer else Fraction(meant, 10**places)


def simplest(number: Fraction) -> Decimal | Fraction:
    """A decimal, if the number has such a form."""
    places = decimal_places(number.denominator)
    return number if places is None else Decimal(f"{int(number * 10**places)}e-{places}")
