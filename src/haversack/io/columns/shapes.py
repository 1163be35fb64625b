"""Parsing a long column quickly: cells that differ only in their digits are read alike."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import repeat
from typing import NamedTuple

import numpy as np

from haversack._kernels.numbers import scan
from haversack.io.columns.cell import Numeral
from haversack.io.table import unpacked
from haversack.model.integers import Ints, Positions, joined

_SHAPE = bytes.maketrans(b"23456789", b"11111111")  # a leading zero still matters: 0,123 is no thousand
_NOT_DIGITS = bytes(set(range(256)) - set(b"\x000123456789"))
_MOST_DIGITS = 18  # that the kernel reads
_ALONE = -1  # for a shape whose cells must each be parsed
_NEW = -2


class Model(NamedTuple):
    """The first cell of its shape. Another's number is this one's, times its own digits over these."""

    row: int
    cell: str
    numeral: Numeral
    digits: int

    def step(self, mark: str) -> Fraction:
        """What 1 in the digits is worth."""
        return Fraction(self.numeral.under(mark) or 0) / (self.digits or 1)


class Shapes:
    """``models[owners[row]]`` stands for a row's cell, whose digits as one integer are ``digits[row]``."""

    def __init__(self, blocks: Iterable[Sequence[str]], parse: Callable[[int, str], Numeral]) -> None:
        self.models: list[Model] = []
        self._parse = parse
        self._by_shape: dict[bytes, int] = {}
        self._by_text: dict[tuple[type, str], int] = {}
        owners, digits, start = [], [], 0
        for cells in blocks:
            content = _content(cells)
            owners.append(self._owners(cells, content, start))
            digits.append(_digits(content, self._parse_alone(cells, owners[-1], start)))
            start += len(owners[-1])
        self.owners, self.digits = joined(owners), joined(digits)

    def _owners(self, cells: Sequence[str], content: bytes, start: int) -> Positions:
        shapes = content.translate(_SHAPE).split(b"\0")
        owners = np.fromiter(map(self._by_shape.get, shapes, repeat(_NEW)), np.int64, len(shapes))
        rows = np.flatnonzero(owners == _NEW).tolist()
        cells = unpacked(cells) if rows else ()
        for row in rows:
            if shapes[row] not in self._by_shape:
                self._by_shape[shapes[row]] = self._model_for_shape(start + row, cells[row])
            owners[row] = self._by_shape[shapes[row]]
        return owners

    def _model_for_shape(self, row: int, cell: str) -> int:
        numeral = self._parse(row, cell)
        digits = cell.encode(errors="replace").translate(None, _NOT_DIGITS)
        if not numeral.positional or len(digits.lstrip(b"0")) > _MOST_DIGITS or len(digits) > 2 * _MOST_DIGITS:
            return _ALONE
        self.models.append(Model(row, cell, numeral, int(digits)))
        return len(self.models) - 1

    def _parse_alone(self, cells: Sequence[str], owners: Positions, start: int) -> list[int]:
        """Give each cell without a model one for its very text. Returns their rows."""
        rows = np.flatnonzero(owners == _ALONE).tolist()
        cells = unpacked(cells) if rows else ()
        for row in rows:
            cell = cells[row]
            owners[row] = self._by_text.setdefault((type(cell), cell), len(self.models))
            if owners[row] == len(self.models):
                self.models.append(Model(start + row, cell, self._parse(start + row, cell), 1))
        return rows


def _content(cells: Sequence[str]) -> bytes:
    """The cells with NUL between them. Those of a special class are tagged with it, so that their shapes differ."""
    if isinstance(cells, str):
        return cells.encode(errors="replace")
    text = "\0".join(cells)
    if set(map(type, cells)) != {str} or text.count("\0") >= len(cells):
        text = "\0".join(cell.replace("\0", "?") + "\1" + type(cell).__name__ for cell in cells)
    return text.encode(errors="replace")


def _digits(content: bytes, alone: list[int]) -> Ints:
    digits = content.translate(None, _NOT_DIGITS)
    if alone:
        each = digits.split(b"\0")
        for row in alone:
            each[row] = b"1"
        digits = b"\0".join(each)
    scanned = scan(digits.decode().replace("\0", "\n") + "\n", ",", np.ones(1, bool))
    assert scanned and scanned[0], "a cell has too many digits, or none"
    return scanned[0][0]
