"""Numbers as people write them: signs, currencies, thousands separators and either decimal mark."""

import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

from haversack.io import limits
from haversack.model.errors import InputError

# ISO 4217 codes in common use. An open pattern would read "5 MIO" or "3 LBS" as money.
_CODES = """AED ARS AUD BDT BGN BHD BRL CAD CHF CLP CNY COP CZK DKK DZD EGP ETB EUR GBP GEL GHS HKD HRK HUF IDR ILS INR
IQD IRR ISK JOD JPY KES KRW KWD KZT LKR MAD MDL MXN MYR NGN NOK NPR NZD OMR PEN PHP PKR PLN QAR RMB RON RSD RUB SAR
SEK SGD THB TND TRY TWD TZS UAH UGX USD UYU VND XAF XOF ZAR"""
_WORDS = "zł zl ft kr kč lei лв руб грн fr sfr rs rp rm tl euro euros 円 元 원"
_CURRENCIES = frozenset((_CODES + " " + _WORDS).casefold().split())

_PARTS = re.compile(r"(\D*?)([.,]?\d(?:[\d.,' _]*\d)?[.,]?)(?:[eE]([-+]?\d+))?(\D*)", re.ASCII)
_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("\u00a0\u202f\u2009\u2007", " ")
    | dict.fromkeys("\u2212\u2013\u2010\u2011\uff0d", "-")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
    | {"\u2019": "'", "\uff0e": ".", "\uff0c": ","}
    | {chr(0xFF10 + digit): str(digit) for digit in range(10)}
)


def _layout(mark: str, separator: str) -> re.Pattern[str]:
    # Groups of three, or of two before the last as in India.
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{separator}' _])(?:(?:\d{{3}}(?P=gap))*|(?:\d\d(?P=gap))+)\d{{3}}"
    return re.compile(rf"(?P<whole>\d*|{grouped})(?:[{mark}](?P<part>\d*))?")


_LAYOUTS = {".": _layout(".", ","), ",": _layout(",", ".")}


class Plain(str):
    """The text of a number that its file stored as a number, so that its format is not in question."""


class Numeral(NamedTuple):
    """What a text means if the decimal mark is a point, and if it is a comma. None where it then is no number."""

    by_point: Decimal | None
    by_comma: Decimal | None
    currency: str = ""

    def under(self, mark: str) -> Decimal | None:
        return self.by_point if mark == "." else self.by_comma


def parse(text: str) -> Numeral | None:
    """The readings of a text, or None if it is no number. Refuses one that is past the limits."""
    if len(text) <= limits.MAX_DIGITS and text.isdigit() and text.isascii():
        return Numeral(number := Decimal(text), number)
    parts = _PARTS.fullmatch(_bare(text)) if len(text) <= 4 * limits.MAX_DIGITS else None
    if parts is None:
        limits.check(
            len(text) if re.fullmatch(r"[-+\d.,eE]+", text) else 0, limits.MAX_DIGITS, "digits in a number"
        )
        return None
    before, digits, exponent, after = parts.groups()
    sign, currency = _sign_and_currency(before, after) if before or after else ("", "")
    if sign is None:
        return None
    limits.check(sum(map(str.isdigit, digits)) if len(digits) > 99 else 0, limits.MAX_DIGITS, "digits in a number")
    limits.check(abs(int(exponent or 0)), limits.MAX_EXPONENT, "for an exponent")
    readings = []
    for layout in _LAYOUTS.values():
        match = layout.fullmatch(digits)
        whole = match and match["whole"].replace(match["gap"] or " ", "")
        readings.append(match and Decimal(f"{sign}{whole or 0}.{match['part'] or ''}e{exponent or 0}"))
    by_point, by_comma = readings
    if by_point is None and by_comma is None:
        return None
    return Numeral(by_point, by_point if isinstance(text, Plain) else by_comma, currency)


def is_number(text: str) -> bool:
    try:
        return parse(text) is not None
    except InputError:
        return True  # though one past the limits


def _bare(text: str) -> str:
    """Without the padding and the marks that make a spreadsheet keep a number as text."""
    text = (text if text.isascii() else text.translate(_LOOK_ALIKES)).strip()
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")


def _sign_and_currency(before: str, after: str) -> tuple[str | None, str]:
    signs = re.sub(r"[^-+()]", "", before + after)
    bracketed = signs == "()" and "(" in before and ")" in after
    words = re.sub(r"[-+()]", " ", f"{before} {after}").split()
    if not (bracketed or signs in ("", "+", "-")) or len(words) > 2 or not all(map(_is_currency, words)):
        return None, ""
    return "-" if bracketed or signs == "-" else "", " ".join(words).casefold()


def _is_currency(word: str) -> bool:
    # A sign may carry its country: US$, R$, HK$.
    signed = unicodedata.category(word[-1]) == "Sc" and (
        len(word) == 1 or (word[-1] in "$¥£" and word[:-1].isupper() and len(word) <= 3)
    )
    return signed or word.casefold().removesuffix(".") in _CURRENCIES


def parse_argument(text: str, flag: str, decimal: str | None, file_mark: str | None = None) -> int | Decimal:
    """A number typed after a flag. ``file_mark`` is the decimal mark that the file showed, if it showed one."""
    try:
        numeral = parse(text)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None
    readings = {mark: number for mark in ".," if numeral and (number := numeral.under(mark)) is not None}
    if not readings:
        raise InputError(f"{flag}: {text!r:.40} is not a number")
    if len(set(readings.values())) > 1:
        # A typed point is a decimal mark unless the file says otherwise. A typed comma needs the file's word.
        mark = decimal or ("." if file_mark == "." or ("." in text and file_mark is None) else None)
        if mark is None:
            raise InputError(
                f"{flag}: {ambiguity(text, Numeral(readings['.'], readings[',']))}, or write it without a separator"
            )
        readings = {mark: readings[mark]}
    number = next(iter(readings.values()))
    return int(number) if number == number.to_integral_value() else number


def ambiguity(text: str, numeral: Numeral) -> str:
    return (
        f"{text.strip()!r} is ambiguous: it could be {numeral.by_point} or {numeral.by_comma}. "
        "Say which mark is the decimal one with --decimal . or --decimal ,"
    )
