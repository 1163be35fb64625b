"""Rechecking a saved result against its file, in fractions and with none of the solvers' code."""

import os
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from haversack.cli.questions import KINDS
from haversack.cli.verify.claims import number_in, quoted, whole_in
from haversack.cli.verify.packing import packing_faults
from haversack.cli.verify.selection import selection_faults
from haversack.cli.verify.split import split_faults
from haversack.io.display import printable
from haversack.io.files import load
from haversack.io.formats.detect import Reading
from haversack.io.items import Items, Request
from haversack.io.saved import load_results
from haversack.model.errors import InputError
from haversack.model.numbers import Column

MOST_FAULTS = 10


def verify_file(files: list[str], saved: str) -> int:
    """Print the outcome for each result of this file, or of these test reports, and return the exit status."""
    results, file = load_results(saved), files[0]
    if len(files) > 1 and len(results) > 1:
        raise InputError(f"{saved} holds a batch; verify it against one file at a time")
    if len(results) > 1:
        results = [each for each in results if os.path.basename(str(each.get("file"))) == os.path.basename(file)]
    if not results:
        raise InputError(f"{saved} holds results for other files, and none for {file}")
    failed = False
    loaded: dict[str, list[Items]] = {}
    for result in results:
        try:
            faults = list(_faults(_items(files, result, loaded), result))
        except InputError:
            raise
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise InputError(f"{saved} is not a whole result: {type(error).__name__} at {error}") from None
        name = f"{printable(str(result['instance']))}: " if result.get("instance") else ""
        for fault in faults[:MOST_FAULTS]:
            print(f"{name}FAILED: {printable(fault)}")
        if not faults:
            print(f"{name}Verified: the answer is feasible, and its value is {quoted(result['value'])}.")
        failed = failed or bool(faults)
    print("This check does not re-prove the bound.")
    return int(failed)


def _items(files: list[str], result: dict[str, Any], loaded: dict[str, list[Items]]) -> Items:
    if "error" in result or result["problem"] == "curve":
        raise InputError(
            "there are no chosen items to verify in " + ("a failed run" if "error" in result else "a curve")
        )
    options, roles = result["options"], KINDS[result["problem"]].roles
    tiny_is_noise = options.get("tiny_is_noise", True)  # as it was before results said
    flags = options["reading"] | ({"format": options["layout"]} if options.get("layout") else {})
    way = repr((roles, options["columns"], flags, tiny_is_noise))
    if way not in loaded:
        # A result that does not say was read before float noise was rounded.
        reading = Reading(**{"keep_digits": True} | flags)
        given = options["columns"] | {"label": None}
        loaded[way] = load(files, Request(roles, given, reading, tiny_is_noise=tiny_is_noise))
    found = [each for each in loaded[way] if each.name == result.get("instance")]
    if len(found) != 1:
        raise InputError(f"{' with '.join(files)} has {len(found)} instances called {result.get('instance')!r}")
    return found[0]


def _fractions(column: Column) -> list[Fraction]:
    return [each * column.unit.size for each in column.integers.tolist()]


def _faults(items: Items, result: dict[str, Any]) -> Iterator[str]:
    columns = list(items.numbers.values())
    problem, options = result["problem"], result["options"]
    if problem == "partition":
        yield from split_faults(_fractions(columns[0]), items.counts, result)
    elif problem == "pack":
        yield from packing_faults(columns[0], items.counts, result)
    else:
        yield from selection_faults(_fractions(columns[0]), _fractions(columns[-1]), items, result)
    value, bound = number_in(result["value"]), number_in(result["bound"])
    minimised = problem in ("cover", "pack") or (problem == "partition" and whole_in(options["parts"]) != 2)
    if bound > value if minimised else bound < value:
        yield f"the bound {quoted(result['bound'])} is on the wrong side of the value {quoted(result['value'])}"
    if result["optimal"] != (value == bound) or (result["status"] == "optimal") != (value == bound):
        yield "the claim of optimality does not agree with the value and the bound"
