"""Numbers of any range, rounded down to multiples of a step so that an engine's integers hold them."""

from typing import NamedTuple

from haversack.model.integers import NARROW_LIMIT, WIDE_LIMIT, Ints, sized_for

# The Partition scheme works on 60 bits, and would round a longer total again.
_NARROW_ROOM, _WIDE_ROOM = NARROW_LIMIT >> 3, WIDE_LIMIT >> 1


class Coarse(NamedTuple):
    """Any subset's exact sum is from ``step`` times its sum of ``integers`` to ``loss`` above that."""

    integers: Ints
    step: int
    loss: int


def coarsened(integers: Ints, magnitude: int, tolerable_loss: int, headroom: int = 1) -> Coarse:
    """Round to 64 bits if that surely loses no more than is tolerable, and otherwise to 128, whatever it loses.

    ``magnitude`` is the sum of the absolute values. The rounded one still fits when multiplied by ``headroom``.
    """
    step = narrow_step(magnitude * headroom)
    if len(integers) * step > tolerable_loss:
        step = _step_for(magnitude * headroom, _WIDE_ROOM)
    rounded = integers // step
    loss = int(integers.sum()) - step * int(rounded.sum())
    return Coarse(sized_for(rounded, magnitude // step + len(integers)), step, loss)


def narrow_step(magnitude: int) -> int:
    """The step for 64 bits. Each integer loses less than that."""
    return _step_for(magnitude, _NARROW_ROOM)


def _step_for(total: int, room: int) -> int:
    """The least power of ten that brings the total below ``room``. Short decimals lose nothing to such a step."""
    step = 1
    while step * room <= total:
        step *= 10
    return step
