"""How easily a match comes about by coincidence: the share of nearby targets that have one of the same size."""

from haversack.search.matching.ledger import Ledger
from haversack.search.matching.window import Window

DECOYS = 20
# Decoys are at most this share of the target apart, unless the values or the tolerance are coarser.
SPACING_SHARE = 400


def chance_of(ledger: Ledger, window: Window, size: int, work: int) -> float | None:
    """The share of the decoy targets that ``size`` values match, or None if that takes more than ``work``."""
    spacing = _spacing(ledger, window)
    with ledger.run.allowing(work):
        steps = (step for step in range(-DECOYS // 2, DECOYS // 2 + 1) if step)
        return sum(_has_match(ledger, window.moved(step * spacing), size) for step in steps) / DECOYS
    return None


def _spacing(ledger: Ledger, window: Window) -> int:
    """A round number, so that the decoys end in the target's own digits. Round sums are matched more often."""
    share = max(abs(window.centre) // (4 * SPACING_SHARE), 1)
    least = max(10 ** (len(str(share)) - 1), window.high - window.low + 1)
    return -(-least // ledger.divisor) * ledger.divisor


def _has_match(ledger: Ledger, window: Window, size: int) -> bool:
    walk = ledger.walk(size)
    while not walk.done:
        if len(ledger.advance(walk, window, 1)):
            return True
    return False
