"""Counts of the cases in which each stage runs, and in which each step of a search decides.

A *step* is a line of the package that offers a search an answer or a bound. It *decides* a case if the search ends
on that answer or bound. Steps and stages are listed from the source, so those that no case reaches show up as 0.
"""

import ast
import functools
import sys
from collections import Counter
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest.mock import patch

import haversack
from haversack.model.incumbent import Incumbent
from haversack.model.run import Run
from haversack.search.bins.standing import Best as BestPlan
from haversack.search.constraints.program import Best as BestSelection
from haversack.search.multiple.fleet import Best as BestLoading
from haversack.search.packing.loads import Loads

PACKAGE = Path(haversack.__file__).parent
HOLDERS = Incumbent, BestPlan, BestSelection, BestLoading, Loads  # of a search's answer and bound
UPDATES = {"offer", "keep", "keep_plan", "tighten"}  # a function of such a name only passes an update on
BOOKINGS = {"stage", "outer_stage", "record", "book"}
# Matching keeps lists of matches, and has no bound. Its stages are counted.
WITHOUT_STEPS = "matching", "matching.py"


def _calls(path):
    """Each call of a method in a file, with the name of the innermost function around it."""
    waiting = [(ast.parse(path.read_text("utf-8")), None)]
    while waiting:
        node, function = waiting.pop()
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
            yield node, function
        inner = node.name if isinstance(node, ast.FunctionDef) else function
        waiting += [(child, inner) for child in ast.iter_child_nodes(node)]


@functools.cache
def _listed():
    """The name of the step on each line of each file, and the names of the stages."""
    steps, stages = {}, set()
    for path in sorted(PACKAGE.rglob("*.py")):
        has_steps = path.name not in WITHOUT_STEPS and path.parent.name not in WITHOUT_STEPS
        for call, function in _calls(path):
            method, first = call.func.attr, next(iter(call.args), None)
            if method in BOOKINGS and isinstance(first, ast.Constant):
                stages.add(f"stage {first.value}")
            elif method in UPDATES and function not in UPDATES and has_steps:
                role = "bound" if method == "tighten" else "answer"
                name = f"{role} {path.relative_to(PACKAGE)}:{call.lineno} in {function}"
                steps |= {(str(path), line): name for line in range(call.lineno, call.end_lineno + 1)}
    return steps, stages


class Tally:
    """``counts`` has an entry for every stage and step."""

    def __init__(self):
        self._steps, stages = _listed()
        self.counts = Counter(dict.fromkeys([*stages, *self._steps.values()], 0))
        self._seen = set()  # in the present case
        self._latest = {}  # for each holder, the steps that last improved its value and its bound

    def end_case(self):
        self.counts.update(self._seen - {None})
        self._seen.clear()
        self._latest.clear()

    @contextmanager
    def watching(self):
        with ExitStack() as stack:
            stack.enter_context(patch.object(Run, "book", self._watched_booking(Run.book)))
            for holder in HOLDERS:
                for name in UPDATES & vars(holder).keys():
                    stack.enter_context(patch.object(holder, name, self._watched_update(getattr(holder, name))))
            yield self

    def _watched_booking(self, book):
        def watched(run, name, seconds, work):
            self._seen.add(f"stage {name}")
            book(run, name, seconds, work)

        return watched

    def _watched_update(self, update):
        def watched(holder, *arguments):
            value, bound = holder.value, holder.bound
            returned = update(holder, *arguments)
            if (holder.value, holder.bound) != (value, bound):
                latest = self._latest.setdefault(holder, {})
                latest["value" if holder.value != value else "bound"] = self._calling_step()
                if holder.settled:
                    self._seen.update(latest.values())
            return returned

        return watched

    def _calling_step(self):
        frame = sys._getframe(2)
        while frame.f_code.co_name in UPDATES or frame.f_code.co_filename == __file__:
            frame = frame.f_back
        return self._steps.get((frame.f_code.co_filename, frame.f_lineno))
