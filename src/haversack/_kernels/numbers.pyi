from typing import Any

from numpy.typing import NDArray

def extent(values: NDArray[Any], /) -> tuple[int, int]:
    """The least of some int64 values (0 for none), and the sum of their absolute values."""

def scale_floats(values: NDArray[Any], /) -> tuple[NDArray[Any], int, tuple[int, int] | None] | None:
    """Integers and a power of ten that spell float32 or float64 values; None if one is not finite.

    The integers are int64 if each fits. Otherwise they are Python's, of any size, and their `extent` comes third.
    """

def scan(text: str, delimiter: str, wanted: NDArray[Any], /) -> list[tuple[NDArray[Any], int]] | None:
    """Integers and a power of ten for each column of tidy rows that is marked as ``wanted``; None if not tidy.

    The text ends in a line end, and the delimiter is ASCII.
    """

def split_columns(text: str, delimiter: str, width: int, longest: int, /) -> list[str]:
    """Each column of tidy rows, with NUL between its cells; nothing if they are not tidy.

    The text ends in a line end, and the delimiter is ASCII and no blank.
    """

def table_extent(text: str, delimiter: str, /) -> tuple[int, int, int]:
    """The rows and columns that hold something, and the most delimiters in a row. The delimiter is ASCII."""

def json_extent(text: str, deepest: int, /) -> tuple[int, int, int]:
    """The nesting, the most members of one array or object, and the plain values. Stops past ``deepest``."""

def total_at(values: NDArray[Any], positions: NDArray[Any], /) -> int:
    """The sum of ``values[positions]``."""

def exact_dot(values: NDArray[Any], counts: NDArray[Any], /) -> int:
    """The sum of the products of two int64 arrays. The absolute values of either total less than 2^63."""
