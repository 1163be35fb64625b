"""Stages that hold other stages."""

from collections.abc import Iterator
from contextlib import contextmanager

from haversack.model.run import Run, Stage


@contextmanager
def outer_stage(run: Run, name: str) -> Iterator[Stage]:
    """As `Run.stage`, but the time that the block books to other stages is not booked twice."""
    before = _booked_seconds(run)
    with run.stage(name) as stage:
        try:
            yield stage
        finally:
            stage.since += _booked_seconds(run) - before


def _booked_seconds(run: Run) -> float:
    return sum(entry["seconds"] for entry in run.stats.values())
