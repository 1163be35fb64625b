"""The caller's numbers to integers and back, exactly."""

import math
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from decimal import (
    MAX_PREC,
    Clamped,
    Context,
    Decimal,
    DecimalException,
    InvalidOperation,
    Overflow,
    Rounded,
    Subnormal,
    localcontext,
)
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from haversack._kernels.numbers import extent, scale_floats
from haversack.model.errors import InputError
from haversack.model.integers import NARROW_LIMIT, WIDE_LIMIT, Ints, sized_for
from haversack.model.sequences import plain_values

Number: TypeAlias = int | float | Decimal | Fraction
Numbers: TypeAlias = Union[ArrayLike, Iterable[Number], Mapping[Any, Number], "Column"]

# Past any float's exponent, and low enough that the power of ten is computed at once.
MAX_EXPONENT = 5000

_INT64, _FLOAT64 = np.dtype(np.int64), np.dtype(np.float64)
_UNROUNDED = Context(prec=MAX_PREC)
_PLAIN = Context(prec=60, Emin=-60, Emax=60, traps=[Rounded, Clamped, Subnormal, Overflow, InvalidOperation])
_SHORT_WHOLE = 10**15  # below this, an integer is the shortest decimal form of its float
_FLOAT_OVERFLOW = "the total is too large for a float; divide them all"
# A column of mixed types takes the last of these that occurs in it.
KINDS: tuple[type, ...] = (int, float, Decimal, Fraction)
# Columns of these may have any range. Whoever passes integers or fractions means every digit.
ROUNDABLE: tuple[type, ...] = (float, Decimal)


class Unit:
    """What the integer 1 stands for in a column, and the type that its totals come back as."""

    __slots__ = ("kind", "size")

    def __init__(self, size: Fraction, kind: type) -> None:
        self.size = size
        self.kind = kind

    def number(self, integer: int) -> Number:
        """A total in the caller's own type: exact, or the nearest float."""
        if self.kind is int:
            return integer
        numerator, denominator = self.size.as_integer_ratio()
        numerator *= integer
        if self.kind is float:
            try:
                return numerator / denominator
            except OverflowError:
                raise InputError(_FLOAT_OVERFLOW) from None
        if self.kind is Fraction:
            return Fraction(numerator, denominator)
        decimal = _UNROUNDED.scaleb(Decimal(numerator), -round(math.log10(denominator)))
        if denominator < WIDE_LIMIT and abs(integer) < WIDE_LIMIT:
            return decimal
        # One tiny number would pad all the others with its hundreds of places.
        return _UNROUNDED.normalize(decimal) if numerator % denominator else Decimal(numerator // denominator)

    def bound(self, bound: int, value: int) -> Number:
        """A bound on ``value``. A float is rounded away from the value, unless the two are equal."""
        number = self.number(bound)
        if isinstance(number, float) and bound != value:
            units, divisor = self._in_units(number, "bound")
            error = units - bound * divisor
            if number == self.number(value) or error * (bound - value) < 0:
                return math.nextafter(number, math.inf if bound > value else -math.inf)
        return number

    def pair(self, value: int, bound: int) -> tuple[Number, Number]:
        return self.number(value), self.bound(bound, value)

    def numbers(self, integers: Ints) -> NDArray[Any]:
        """`number` for each of an array."""
        if self.kind is int:
            return integers
        if self.kind is float and self._divides_exactly(integers):
            return integers.astype(float) / self.size.denominator
        if self.kind is float and self.size.numerator == 1 and self.size.denominator > 1:
            with suppress(OverflowError):  # which `number` then puts into words
                return (integers.astype(object) / self.size.denominator).astype(float)
        if self.kind is Decimal and max(self.size.denominator, int(abs(integers).max(initial=0))) < WIDE_LIMIT:
            with localcontext(prec=MAX_PREC):
                return np.fromiter(map(Decimal, integers.tolist()), object, len(integers)) * self.number(1)
        return np.array([self.number(each) for each in integers.tolist()], float if self.kind is float else object)

    def thresholds(self, integers: Ints) -> NDArray[np.float64]:
        """For each integer, the least float whose shortest decimal form is worth at least as much."""
        if self._divides_exactly(integers) and 10**22 % self.size.denominator == 0 and self.kind is not Fraction:
            return integers.astype(float) / self.size.denominator
        totals = [each * self.size for each in integers.tolist()]
        nearest = np.array([float(each) for each in totals])
        short = [Fraction(repr(near)) < total for near, total in zip(nearest.tolist(), totals, strict=True)]
        return np.where(short, np.nextafter(nearest, np.inf), nearest)

    def _divides_exactly(self, integers: Ints) -> bool:
        """Whether floats hold the integers, with digits to spare, and the unit's denominator."""
        small = int(np.abs(integers).max(initial=0)) < 10**15
        return small and self.size.numerator == 1 and self.size.denominator <= 10**22

    def floor(self, limit: Any, name: str) -> int:
        """The most units that do not exceed ``limit``."""
        if type(limit) is int and self.kind is int:
            return limit
        units, divisor = self._in_units(limit, name)
        return units // divisor

    def ceil(self, limit: Any, name: str) -> int:
        """The fewest units that reach ``limit``."""
        units, divisor = self._in_units(limit, name)
        return -(-units // divisor)

    def _in_units(self, number: Any, name: str) -> tuple[int, int]:
        """The number over the unit, as a numerator and a positive denominator. A `Fraction` would be slower."""
        plain_float = type(number) in (float, np.float64) and math.isfinite(number)
        checked = Decimal(float.__repr__(number)) if plain_float else _checked(number, name)
        numerator, denominator = checked.as_integer_ratio()
        own_numerator, own_denominator = self.size.as_integer_ratio()
        return int(numerator) * own_denominator, int(denominator) * own_numerator


WHOLE = Unit(Fraction(1), int)


class Column:
    """Numbers as integer multiples of a unit. ``integers`` may be the caller's array: never write to it.

    With ``any_range``, floats and decimals may be *over-wide*: Python ints that total `WIDE_LIMIT` or more. Those
    must be rounded before an engine sees them. ``known`` is the least and the magnitude of an object array.
    """

    __slots__ = ("integers", "least", "magnitude", "unit")

    def __init__(
        self, integers: Ints, unit: Unit, name: str, any_range: bool = False, known: tuple[int, int] | None = None
    ) -> None:
        self.unit = unit
        self.least: int  # the least integer, 0 if there is none
        self.magnitude: int  # the sum of the absolute values
        if not integers.dtype.hasobject:
            flags = integers.flags
            integers = integers if flags.c_contiguous and flags.aligned else integers.copy()  # as kernels need it
            self.least, self.magnitude = extent(integers)
            self.integers = integers if self.magnitude < NARROW_LIMIT else integers.astype(object)
        else:
            if known is None:
                listed = integers.tolist()
                known = min(listed, default=0), sum(map(abs, listed))
            self.least, self.magnitude = known
            if self.magnitude >= WIDE_LIMIT and not (any_range and unit.kind in ROUNDABLE):
                raise too_wide(name)
            self.integers = sized_for(integers, self.magnitude)
        if unit.kind is float and (unit.size.denominator == 1 or self.magnitude >= WIDE_LIMIT):
            try:
                unit.number(self.magnitude)
            except InputError:
                raise InputError(f"{name}: {_FLOAT_OVERFLOW}") from None

    @property
    def over_wide(self) -> bool:
        return self.magnitude >= WIDE_LIMIT

    def __reduce__(self) -> tuple[Any, ...]:
        arguments = self.integers, self.unit, ""  # an array may come back unaligned
        return Column, (*arguments, True) if self.over_wide else arguments


def detached(column: Column) -> Column:
    """A copy for a result to keep, which the caller's later writes cannot reach."""
    return Column(column.integers.copy(), column.unit, "", True, (column.least, column.magnitude))


def too_wide(name: str, remark: str = "") -> InputError:
    return InputError(
        f"{name}: as exact integers on one scale, these total more than 128 bits (38 digits){remark}. "
        f"Round them to fewer digits, for example with numpy.round({name}, 9), or use a larger unit"
    )


def exact(number: Any, name: str) -> Fraction:
    """The exact value of one number. A float means its shortest decimal form."""
    return Fraction(_checked(number, name))


def own_number(number: Number) -> Number:
    """A NumPy scalar as Python's own number of the same value."""
    if isinstance(number, np.floating):
        return float(str(number))
    return int(number) if isinstance(number, np.integer) else number


def decimal_places(denominator: int) -> int | None:
    """How many places a fraction with this denominator has, or None if they never end."""
    if pow(10, denominator.bit_length(), denominator):
        return None
    places = int(math.log10(denominator))
    while pow(10, places, denominator):
        places += 1
    return places


def scale(values: Numbers, name: str, any_range: bool = False) -> Column:
    """Check a column of numbers and scale it to integers. Errors call it ``name``.

    ``any_range`` lets floats and decimals come back over-wide. Solvers ask for that unless ``eps=0``.
    """
    if type(values) is np.ndarray and values.dtype is _INT64 and values.ndim == 1:
        return Column(values, WHOLE, name)
    column = values if isinstance(values, Column) else _scale_array(as_array(values, name), name)
    if not any_range and column.magnitude >= WIDE_LIMIT:
        raise too_wide(name, ", which is too many for eps=0; an eps above 0, or the default, accepts them")
    return column


def _scale_array(array: NDArray[Any], name: str) -> Column:
    dtype = array.dtype
    if dtype is _INT64:
        return Column(array, WHOLE, name)
    if dtype is _FLOAT64 or (dtype.char in "fd" and dtype.isnative):
        scaled = scale_floats(array if array.flags.carray else array.copy())
        if scaled is not None:
            integers, exponent, known = scaled
            return Column(integers, _float_unit(exponent), name, True, known)
    elif dtype.kind in "iu":
        past_int64 = dtype.kind == "u" and array.size > 0 and int(array.max()) >= NARROW_LIMIT
        return Column(array.astype(object if past_int64 else _INT64, order="C"), WHOLE, name)
    return _scale_each(array, name)


def concatenated(first: Column, second: Column, name: str) -> Column:
    """Two columns as one, in a unit that serves both."""
    sizes = first.unit.size, second.unit.size
    size = Fraction(math.gcd(*(each.numerator for each in sizes)), math.lcm(*(each.denominator for each in sizes)))
    parts = [each.integers.astype(object) * int(each.unit.size / size) for each in (first, second)]
    return Column(np.concatenate(parts), Unit(size, max(first.unit.kind, second.unit.kind, key=KINDS.index)), name)


def as_array(values: Any, name: str) -> NDArray[Any]:
    """A one-dimensional array of the values, none of them altered."""
    if type(values) is np.ndarray and values.ndim == 1:
        return values
    if type(values) is not list and isinstance(values, Mapping):
        values = list(values.values())
    if hasattr(values, "detach"):  # a tensor may track gradients, or be on another device
        values = values.detach().cpu()
    if hasattr(values, "_mask") and isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise InputError(f"{name}[{int(np.argmax(values.mask))}] is masked")
    if hasattr(values, "__array__"):
        # NumPy has neither the 128-bit integers of Polars nor the bfloat16 of PyTorch.
        kind = str(getattr(values, "dtype", ""))
        array = np.asarray(plain_values(values, name) if kind.endswith(("t128", "bfloat16")) else values)
    elif type(values) is not list and (isinstance(values, str | bytes | Set) or not isinstance(values, Iterable)):
        raise InputError(f"{name} must be a sequence of numbers, not {type(values).__name__}")
    else:
        listed = list(values)
        types = set(map(type, listed))
        # NumPy's own guess would turn large integers, or those beside floats, into floats.
        if types <= {int}:
            try:
                return np.array(listed, _INT64)
            except OverflowError:
                pass
        elif types <= {float, np.float64}:
            return np.array(listed, np.float64)
        array = np.fromiter(listed, object, len(listed))
    if array.ndim != 1:
        raise InputError(f"{name} must be one-dimensional, not of shape {array.shape}")
    return array


def same_length(**arrays: NDArray[Any]) -> None:
    """Refuse arrays of unequal length, naming them."""
    if len({len(array) for array in arrays.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(array)}" for name, array in arrays.items())
        raise InputError(f"unequal lengths: {lengths}")


@cache
def _float_unit(exponent: int) -> Unit:
    return Unit(Fraction(10) ** exponent, float)


def _checked(number: Any, name: str, position: int | None = None) -> int | Decimal | Fraction:
    if isinstance(number, int | np.integer) and not isinstance(number, bool | np.timedelta64):
        return int(number)
    if isinstance(number, Fraction):
        return number
    if isinstance(number, float | np.floating | Decimal):
        decimal = number if isinstance(number, Decimal) else Decimal(str(number))
        if not decimal.is_finite():
            cause = f"is {number}; it must be finite"
        elif not decimal:
            return 0
        elif max(decimal.adjusted(), -int(decimal.as_tuple().exponent)) > MAX_EXPONENT:
            cause = f"has a power of ten beyond {MAX_EXPONENT}; round it or use another unit"
        else:
            return decimal
    else:
        cause = f"must be a number, not {type(number).__name__} ({number!r:.40})"
    raise InputError(f"{name}{'' if position is None else f'[{position}]'} {cause}")


def _scale_each(array: NDArray[Any], name: str) -> Column:
    listed = list(array)
    found = set(map(type, listed))
    if found == {int}:
        return Column(np.ascontiguousarray(array), WHOLE, name)
    if found == {int, float} and all(abs(each) < _SHORT_WHOLE for each in listed if type(each) is int):
        return _scale_array(array.astype(float), name)
    types = {float if issubclass(each, np.floating) else each for each in found}
    kind = next((kind for kind in reversed(KINDS) if any(issubclass(each, kind) for each in types)), int)
    scaled = _plain_decimals(array) if found in ({Decimal}, {int, Decimal}) else None
    integers, common = scaled or _over_one_denominator(listed, kind, name)
    size = Fraction(1, common)
    if kind is not int and common == 1:
        # Numbers such as 1e40 fit once their shared zeros move into the unit.
        factor = _shared_power_of_ten(integers)
        integers, size = [integer // factor for integer in integers], Fraction(factor)
    return Column(as_array(integers, name), Unit(size, kind), name, any_range=True)


def _shared_power_of_ten(integers: list[int]) -> int:
    """The greatest that divides them all, or 1 if all are zero."""
    divisor, power = math.gcd(*integers), 1
    while divisor and divisor % (10 * power) == 0:
        power *= 10
    return power


def _plain_decimals(array: NDArray[Any]) -> tuple[list[int], int] | None:
    """As `_over_one_denominator`, several times as fast, if all are finite and their total has few enough digits."""
    try:
        with localcontext(_PLAIN):
            places = abs(array).sum().as_tuple().exponent  # an exact sum has as many as any of its terms
            if not isinstance(places, int):
                return None
            common = 10 ** max(-places, 0)
            integers = list(map(int, array * Decimal(common).normalize(_UNROUNDED)))
    except DecimalException:
        return None
    spare = _shared_power_of_ten([common, *integers])  # places that hold only zeros
    return integers if spare == 1 else [integer // spare for integer in integers], common // spare


def _over_one_denominator(numbers: list[Any], kind: type, name: str) -> tuple[list[int], int]:
    """Check the numbers. Returns their numerators over the least denominator that suits the kind, and that."""
    ratios = [_checked(number, name, position).as_integer_ratio() for position, number in enumerate(numbers)]
    common = 1
    for denominator in {denominator for _, denominator in ratios}:
        common = math.lcm(common, denominator)
        if common.bit_length() > 4 * MAX_EXPONENT:
            raise too_wide(name)
    if kind is Decimal:
        places = decimal_places(common)
        assert places is not None, "only fractions can have endless places"
        common = 10**places
    return [numerator * (common // denominator) for numerator, denominator in ratios], common
