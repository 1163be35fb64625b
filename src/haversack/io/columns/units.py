"""Units after numbers: sizes and durations, which convert, and the others, which must agree."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction

from haversack.io.table import words
from haversack.model.errors import InputError

LONG_CLOCK, SHORT_CLOCK = "h:mm:ss", "m:ss"  # stand for durations whose parts are already added up

_PREFIXES = {letter: power for power, letter in enumerate("KMGTP", 1)}
_LETTERS = _PREFIXES | {"k": 1}  # powers of 1024, as `du -h` writes them, or of 1000
_MAGNITUDES = {"k": 10**3, "K": 10**3, "m": 10**6, "M": 10**6, "B": 10**9, "bn": 10**9, "G": 10**9, "T": 10**12}
_BYTES = {
    **dict.fromkeys(("B", "byte", "bytes"), 1),
    **{f"{letter}B": 1000**power for letter, power in _PREFIXES.items()},
    **{f"{letter}iB": 1024**power for letter, power in _PREFIXES.items()},
    **{f"{letter}i": 1024**power for letter, power in _PREFIXES.items()},
}
_BYTES_IN_ANY_CASE = {name.lower(): name for name in _BYTES if len(name) > 1 and not name.endswith("i")}
SECONDS = {
    name: Fraction(seconds)
    for names, seconds in {
        "ns": "1e-9",
        "us µs μs": "1e-6",
        "ms msec millis milliseconds": "1e-3",
        f"s sec secs second seconds {LONG_CLOCK} {SHORT_CLOCK}": "1",
        "m min mins minute minutes": "60",
        "h hr hrs hour hours": "3600",
        "d day days": "86400",
    }.items()
    for name in names.split()
}
# A closed list, since an open pattern would read "5 MIO" as five. The first of each spelling stands for all.
_SPELLINGS = """
%/pct kg/kgs/kilo/kilos g/gr/gram/grams mg t/ton/tons/tonne/tonnes lb/lbs oz mm cm km µm/μm nm
in/"/″/”/inch/inches ft/'/′/feet/foot yd/yds mi/mile/miles m²/sqm m³/cbm cm² cm³/cc mm² km² ft²/sqft ft³ ha
l/litre/litres/liter/liters ml cl dl gal w kw mw wh kwh mwh mah hp kcal cal kj pcs/pc/pieces/ea/units/stk
pts/pt/points/sp px tokens votes cores/cpu/cpus/vcpu kbps mbps gbps weeks/week/wk months/month years/yr/yrs fte
"""
_LABELS = {name: names.split("/")[0] for names in _SPELLINGS.split() for name in names.split("/")}

# In columns with such names, 1.2M is 1,200,000 and not a size.
_COUNTED = """cost price budget salary amount revenue profit benefit gain income spend sale funding vote score point
count qty quantity view like user follower population token param parameter"""
_ASSUMED = "{0}. The file names no unit, so its numbers must be {0} too"
_TIMED = {"time", "duration", "runtime", "elapsed", "wall", "took"}


def unit_named(word: str) -> str | None:
    """The usual spelling of a unit, or None. Case tells M from m, G from g and Mi from mi."""
    if word in _LETTERS or word in _BYTES:
        return word
    word = word.lower().removesuffix(".")
    return word if word in SECONDS or word in _MAGNITUDES else _LABELS.get(word) or _BYTES_IN_ANY_CASE.get(word)


def _unit_in(header: str) -> str:
    """The unit that a header names: "Size (MB)", "MB used", "duration_ms", "Time (h:mm)". "" if there is none."""
    if clock := re.search(r"\b(hh?:mm|mm?:ss)(:ss)?\b", header.lower()):
        return "h" if clock[1].startswith("h") and not clock[2] else "s"
    units = [unit_named(word) or "" for word in words(header)] or [""]
    # Before the end, a single letter is more likely something else, and so is "min" or "in".
    convertible = (
        each for each in units if len(each) > 1 and each != "min" and (each in _BYTES or each in SECONDS)
    )
    return units[-1] or next(convertible, "")


class Quantity(Enum):
    NUMBER = auto()  # perhaps with a currency, or with K and M for thousands and millions
    LABELLED = auto()  # one unit throughout, which stays as it is
    SIZE = auto()
    DURATION = auto()


@dataclass(frozen=True)
class Measure:
    """What a column's numbers measure. A number after a flag is brought to the same scale."""

    quantity: Quantity = Quantity.NUMBER
    unit: str = ""  # the one that all the cells have, or else the one in the header
    letter_base: int = 1024
    counted: bool = False
    timed: bool = False
    clock_in_hours: bool = False  # whether 1:30 is an hour and a half
    shares: bool = False  # whether all the numbers are from -1 to 1, as a spreadsheet stores percentages

    @classmethod
    def of(cls, units: set[str], money: bool, header: str) -> "Measure":
        """Refuses units that do not go together."""
        names = words(header)
        stated = _unit_in(header)
        counted = money or any(name.removesuffix("s") in _COUNTED.split() for name in names)
        counted = counted or (names == ["value"] and bool(units) and units <= {"k", "K", "M"})
        timed = not _TIMED.isdisjoint(names) or (stated in SECONDS and stated != "m")
        sizes = (units or {stated}) & _BYTES.keys()
        decimal = "k" in units or any(_BYTES[each] % 1000 == 0 for each in sizes)
        only = next(iter(units)) if len(units) == 1 else ""

        if not units or (counted and units <= _MAGNITUDES.keys() and (money or units != {"m"})):
            quantity, only = Quantity.NUMBER, stated
        elif money:
            raise InputError(f"a currency and the unit {min(units - _MAGNITUDES.keys())} are mixed")
        elif units <= _BYTES.keys() | _LETTERS.keys():
            quantity = Quantity.SIZE
        elif units <= SECONDS.keys() and (timed or units != {"m"}):
            quantity = Quantity.DURATION
        elif only:
            quantity = Quantity.LABELLED
        else:
            raise InputError(
                f"mixed units ({', '.join(sorted(units))}); of those, only sizes and durations convert"
            )
        in_hours = SECONDS.get(stated) == SECONDS["h"]
        return cls(quantity, only, 1000 if decimal else 1024, counted, timed, in_hours)

    def factor(self, unit: str) -> Fraction | int:
        """What a cell's number is multiplied by, for the unit after it."""
        if not unit or self.quantity is Quantity.LABELLED:
            return 1
        if self.quantity is Quantity.NUMBER:
            return _MAGNITUDES[unit]
        return self._bytes(unit) if self.quantity is Quantity.SIZE else self._seconds(unit)

    def allows_none(self, units: set[str]) -> bool:
        """Whether a cell may lack a unit beside these. `ls -lh` writes small sizes so."""
        return self.quantity is Quantity.NUMBER or units <= _LETTERS.keys()

    def _bytes(self, unit: str) -> int:
        return _BYTES[unit] if unit in _BYTES else (1000 if unit == "k" else self.letter_base) ** _LETTERS[unit]

    def _seconds(self, unit: str) -> Fraction:
        return SECONDS["min" if unit == SHORT_CLOCK and self.clock_in_hours else unit]

    def explanation(self, units: set[str]) -> str | None:
        """How cells with these units were read, if they were converted."""
        if self.quantity is Quantity.NUMBER and units:
            return "letters were read as " + ", ".join(f"{unit} = {self.factor(unit):,}" for unit in sorted(units))
        if self.quantity is Quantity.SIZE:
            return (
                f"sizes were read in bytes, with 1 {max(units, key=self._bytes)} = {max(map(self._bytes, units)):,}"
            )
        if self.quantity is Quantity.DURATION:
            clock = f", and 1:30 as {'an hour' if self.clock_in_hours else 'a minute'} and a half"
            return "durations were read in seconds" + (clock if SHORT_CLOCK in units else "")
        return None

    @property
    def scale(self) -> str:
        """The unit of the numbers that are read, if it is known."""
        return {Quantity.SIZE: "bytes", Quantity.DURATION: "seconds"}.get(self.quantity, self.unit)

    def typed(self, unit: str) -> tuple[Fraction | int, str]:
        """The factor for a number that was typed with this unit or none, and in what the product is."""
        own = self.scale
        if not unit:
            if self.unit in (LONG_CLOCK, SHORT_CLOCK):
                return SECONDS["h"] if self.clock_in_hours else 1, own
            return (self.factor(self.unit), own) if own != self.unit else (1, "")
        if unit == "%" and self.quantity is Quantity.NUMBER and self.shares:
            return Fraction(1, 100), ""
        if unit == own:
            return 1, ""
        if self._is_magnitude(unit):
            return Fraction(_MAGNITUDES[unit], _MAGNITUDES.get(own, 1) if self.counted else 1), ""
        if (unit in _BYTES or unit in _LETTERS) and (not own or own in _BYTES):
            return Fraction(self._bytes(unit), _BYTES[own or "B"]), own or _ASSUMED.format("bytes")
        if unit in SECONDS and (not own or own in SECONDS):
            if unit == "m" and not (own or self.timed):
                raise InputError("m could be minutes, metres or millions; write min, or the number alone")
            if unit == SHORT_CLOCK and self.unit == LONG_CLOCK and not self.clock_in_hours:
                raise InputError("it could be hours or minutes; write all three parts, as in 8:00:00, or 8h")
            return self._seconds(unit) / SECONDS[own or "s"], own or _ASSUMED.format("seconds")
        if own:
            raise InputError(f"it is in {unit}, but the file is in {own}; give it in the file's unit")
        if unit == "%":
            raise InputError("the file's numbers have no % sign; write it as they are written, such as 0.5 or 50")
        return 1, _ASSUMED.format(unit)

    def _is_magnitude(self, unit: str) -> bool:
        """Whether a typed letter means thousands or millions."""
        if unit not in _MAGNITUDES or self.scale in _BYTES:
            return False
        return unit == "k" or (self.counted and not (unit == "m" and self.scale in SECONDS))
