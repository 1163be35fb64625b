"""A curve's steps as plain data, with their items at the caller's positions, and back.

Profits, weights and items are changes to the lightest selection, which takes every item of negative weight and
every gain that weighs nothing.
"""

import numpy as np

from haversack.common.envelope import Envelope, Points
from haversack.common.witnesses import Witnesses
from haversack.model.stored import State
from haversack.reductions.signs import Reduction


def stored_steps(envelope: Envelope, reduced: Reduction) -> list[State]:
    """The steps of the scheme and of the table are stored without witnesses: finding those takes a search for each."""
    stored = []
    for piece, points in envelope.used_points():
        own, witnesses = piece.witnesses, None
        if isinstance(own, Witnesses):
            witnesses = own.only(points)._replace(order=reduced.owners[own.order])._asdict()
        stored.append({"profits": piece.profits[points], "weights": piece.weights[points], "witnesses": witnesses})
    return stored


def restored_steps(stored: list[State], reduced: Reduction) -> Envelope:
    pieces = []
    for steps in stored:
        own, witnesses = steps["witnesses"], None
        if own is not None:
            witnesses = Witnesses(**own)._replace(order=np.searchsorted(reduced.owners, own["order"]))
        pieces.append(Points(steps["profits"], steps["weights"], witnesses))
    return Envelope(*pieces)
