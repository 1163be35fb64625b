"""Sharing an error budget among steps, so that their work is least."""

import math
from collections.abc import Callable, Sequence

PROBE = 8  # a step's work is predicted for the whole budget, and for this part of it
ROUNDS = 8


def shares(steps: Sequence[Callable[[float], float]], budget: int) -> list[float]:
    """Shares that sum to 1, for steps that give their predicted work for a budget.

    Each step's work is fitted as ``K / share^a``. The sum is least where ``a K / share^(a + 1)``, the work that a
    little more budget saves, is the same for all.
    """
    laws = []
    for work in steps:
        whole, part = work(budget + 1), work((budget + 1) / PROBE)
        power = min(max(math.log(part / whole, PROBE), 1), 2)
        laws.append((power * part / PROBE**power, power))
    saving = max(constant for constant, _ in laws)
    for _ in range(ROUNDS):
        claims = [(constant / saving) ** (1 / (power + 1)) for constant, power in laws]
        saving *= sum(claims) ** 2
    return [claim / sum(claims) for claim in claims]


def first_share(budget: int, claims: Sequence[float]) -> int:
    """What the first of these claims gets of the budget."""
    return max(min(int(budget * claims[0] / sum(claims)), budget), 0)
