"""One number as people write it: signs, currencies, units, thousands separators and either decimal mark."""

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from haversack.io import limits
from haversack.io.columns.durations import duration_in
from haversack.io.columns.units import unit_named
from haversack.io.table import Faulty, Plain
from haversack.model.errors import InputError

# ISO 4217 codes in common use. An open pattern would read "5 MIO" or "3 LBS" as money.
_CODES = """AED ARS AUD BDT BGN BHD BRL CAD CHF CLP CNY COP CZK DKK DZD EGP ETB EUR GBP GEL GHS HKD HRK HUF IDR ILS INR
IQD IRR ISK JOD JPY KES KRW KWD KZT LKR MAD MDL MXN MYR NGN NOK NPR NZD OMR PEN PHP PKR PLN QAR RMB RON RSD RUB SAR
SEK SGD THB TND TRY TWD TZS UAH UGX USD UYU VND XAF XOF ZAR"""
_WORDS = "zł zl ft kr kč lei лв руб грн fr sfr rs rp rm tl euro euros 円 元 원"
_CURRENCIES = frozenset((_CODES + " " + _WORDS).casefold().split())

_MISSING = frozenset(("", "na", "n/a", "<na>", "nan", "null", "none", "\\n"))
_SHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!)|Err:\d{3}")

_PARTS = re.compile(r"(\D*?)([.,]?\d(?:[\d.,' _]*\d)?[.,]?)(?:[eE]([-+]?\d+))?(\D*)", re.ASCII)
_FRACTION = re.compile(r"(\D*?)(?:(\d{1,18})(?: +|-| - ))?([1-9]\d{0,2})/([1-9]\d{0,2})(\D*)", re.ASCII)
_DASH = re.compile(r"([^-\d]*)--?([^-\d]*)")
_SIDE = re.compile(r"^([CD]R)\b\.?|(?<![a-z])([CD]R)\.?$", re.IGNORECASE)
_NO_CENTS = re.compile(r"(?<=\d[.,])--?(?=\D*$)")  # 12,- is twelve, not minus twelve
_POWER = re.compile(r"(?<=[mt])[23]$")
_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("\u00a0\u202f\u2009\u2007", " ")
    | dict.fromkeys("\u2212\u2013\u2014\u2010\u2011\uff0d", "-")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
    | {"\u2019": "'", "\uff0e": ".", "\uff0c": ",", "\u2044": "/"}
    | {chr(0xFF10 + digit): str(digit) for digit in range(10)}
    | {each: " " + unicodedata.normalize("NFKC", each).replace("\u2044", "/") for each in "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"}
)


def _layout(mark: str, separator: str) -> re.Pattern[str]:
    # Groups of three, or of two before the last as in India.
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{separator}' _])(?:(?:\d{{3}}(?P=gap))*|(?:\d\d(?P=gap))+)\d{{3}}"
    return re.compile(rf"(?P<whole>\d*|{grouped})(?:[{mark}](?P<part>\d*))?")


_LAYOUTS = {".": _layout(".", ","), ",": _layout(",", ".")}

Exact = Decimal | Fraction


class Numeral(NamedTuple):
    """What a text means if the decimal mark is a point, and if it is a comma. None where it then is no number."""

    by_point: Exact | None
    by_comma: Exact | None
    currency: str = ""
    unit: str = ""
    side: str = ""  # CR or DR
    dash: bool = False  # an accountant's zero
    positional: bool = False  # the text's digits, in a row, are the number's; so other digits there read alike

    def under(self, mark: str) -> Exact | None:
        return self.by_point if mark == "." else self.by_comma

    @property
    def is_bare(self) -> bool:
        """Whether it is a decimal number with at most a currency, and so could hardly be a name."""
        return not (self.unit or self.side or self.dash or isinstance(self.by_point, Fraction))


def parse(text: str) -> Numeral | None:
    """The readings of a text, or None if it is no number. Refuses one that is past the limits."""
    if len(text) <= limits.MAX_DIGITS and text.isdigit() and text.isascii():
        return Numeral(number := Decimal(text), number, positional=True)
    if len(text) > 4 * limits.MAX_DIGITS:
        limits.check(
            len(text) if re.fullmatch(r"[-+\d.,eE]+", text) else 0, limits.MAX_DIGITS, "digits in a number"
        )
        return None
    bare = _bare(text)
    side = _SIDE.search(bare)
    bare = _NO_CENTS.sub("", _SIDE.sub("", bare, count=1).strip())
    spelled = _POWER.sub(lambda power: "²³"[int(power[0]) - 2], bare) if bare[-1:].isdigit() else bare
    numeral = _decimal(spelled) or _fraction(spelled) or _duration(bare) or _dash(bare)
    if numeral is None:
        return None
    return numeral._replace(
        by_comma=numeral.by_point if isinstance(text, Plain) else numeral.by_comma,
        side=(side[1] or side[2]).upper() if side else "",
        positional=numeral.positional and spelled == bare and not re.search("[\uff10-\uff19]", text),
    )


def is_number(text: str, bare: bool = False) -> bool:
    """Also true of a cell that stands where a number should, but is past the limits or a spreadsheet's error."""
    try:
        numeral = parse(text)
    except InputError:
        return True
    if numeral is None:
        return isinstance(text, Faulty) or is_sheet_error(text)
    return numeral.is_bare or not bare


def is_missing(text: str) -> bool:
    return text.strip().lower() in _MISSING


def is_sheet_error(text: str) -> bool:
    return _SHEET_ERROR.fullmatch(text.strip()) is not None


def is_currency(word: str) -> bool:
    # A sign may carry its country: US$, R$, HK$.
    signed = unicodedata.category(word[-1]) == "Sc" and (
        len(word) == 1 or (word[-1] in "$¥£" and word[:-1].isalpha() and word.isupper() and len(word) <= 3)
    )
    if word.startswith("ft"):
        return False  # feet; forints are Ft
    return signed or word.casefold().removesuffix(".") in _CURRENCIES


def ambiguity(text: str, numeral: Numeral) -> str:
    return (
        f"{text.strip()!r} is ambiguous: it could be {numeral.by_point} or {numeral.by_comma}. "
        "Say which mark is the decimal one with --decimal . or --decimal ,"
    )


def _bare(text: str) -> str:
    """Without the padding and the marks that make a spreadsheet keep a number as text."""
    text = (text if text.isascii() else text.translate(_LOOK_ALIKES)).strip()
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")


def _decimal(text: str) -> Numeral | None:
    parts = _PARTS.fullmatch(text)
    if parts is None:
        return None
    before, digits, exponent, after = parts.groups()
    around = _surroundings(before, after)
    if around is None:
        return None
    sign, currency, unit = around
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
    return Numeral(by_point, by_comma, currency, unit, positional=exponent is None)


def _fraction(text: str) -> Numeral | None:
    """A proper fraction, perhaps after a whole number. Leading zeros, as in 01/02, mark a date."""
    parts = _FRACTION.fullmatch(text)
    around = parts and _surroundings(parts[1], parts[5])
    if not parts or not around or int(parts[3]) >= int(parts[4]):
        return None
    sign, currency, unit = around
    number = (int(parts[2] or 0) + Fraction(int(parts[3]), int(parts[4]))) * (-1 if sign else 1)
    return Numeral(number, number, currency, unit)


def _duration(text: str) -> Numeral | None:
    found = duration_in(text)
    return found and Numeral(found[0], found[0], unit=found[1])


def _dash(text: str) -> Numeral | None:
    parts = _DASH.fullmatch(text)
    around = parts and _surroundings(parts[1], parts[2])
    return around and Numeral(Decimal(0), Decimal(0), around[1], dash=True)


def _surroundings(before: str, after: str) -> tuple[str, str, str] | None:
    """The sign, the currency and the unit that stand around some digits. None if anything else does."""
    if not before and not after:
        return "", "", ""
    signs = re.sub(r"[^-+()]", "", before + after)
    bracketed = signs == "()" and "(" in before and ")" in after
    leading, trailing = (re.sub(r"[-+()]", " ", side).split() for side in (before, after))
    unit = unit_named(trailing[0]) if trailing and not is_currency(trailing[0]) else None
    words = leading + trailing[bool(unit) :]
    if not (bracketed or signs in ("", "+", "-")) or len(words) > 2 or not all(map(is_currency, words)):
        return None
    if unit and re.match(r"\s*[-+]", after):
        return None  # 5-day, and the like
    return "-" if bracketed or signs == "-" else "", " ".join(words).casefold(), unit or ""
