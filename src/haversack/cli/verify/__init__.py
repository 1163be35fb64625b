"""Rechecking a saved result against its file, in fractions and with none of the solvers' code."""

import os
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from haversack.cli.questions import KINDS
from haversack.cli.verify.claims import number_in, quoted, whole_in
from haversack.cli.verify.knapsacks import knapsack_faults
from haversack.cli.verify.matches import MATCHES_UNPROVEN, match_faults, matches_verified
from haversack.cli.verify.packing import packing_faults
from haversack.cli.verify.payments import PAYMENTS_UNPROVEN, payment_faults, payments_verified
from haversack.cli.verify.selection import selection_faults
from haversack.cli.verify.split import split_faults
from haversack.io.display import printable
from haversack.io.files import load
from haversack.io.formats import multidimensional
from haversack.io.formats.detect import Reading
from haversack.io.items import Items, Request
from haversack.io.saved import load_results
from haversack.model.errors import InputError
from haversack.model.numbers import Column

MOST_FAULTS = 10


class Check(NamedTuple):
    faults: Iterator[str]
    verified: str  # what holds if there are none
    unproven: str


def verify_file(files: list[str], saved: str, statement: str | None = None) -> int:
    """Print the outcome for each result of this file, or of these test reports, and return the exit status.

    ``statement`` takes the place of the file of payments that a result names.
    """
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
            check = _check(files, statement, result, loaded)
            faults = list(islice(check.faults, MOST_FAULTS))
        except InputError:
            raise
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise InputError(f"{saved} is not a whole result: {type(error).__name__} at {error}") from None
        name = f"{printable(str(result['instance']))}: " if result.get("instance") else ""
        for fault in faults:
            print(f"{name}FAILED: {printable(fault)}")
        if not faults:
            print(f"{name}Verified: {check.verified}.")
        failed = failed or bool(faults)
    print(check.unproven)
    return int(failed)


def _check(
    files: list[str], statement: str | None, result: dict[str, Any], loaded: dict[str, list[Items]]
) -> Check:
    if "error" in result or result["problem"] == "curve":
        raise InputError(
            "there are no chosen items to verify in " + ("a failed run" if "error" in result else "a curve")
        )
    if "payments" in result and len(files) > 1:
        raise InputError("verify takes the ledger alone; name the statement with --targets")
    if "payments" not in result and statement is not None:
        raise InputError("--targets is for a result of match --targets, and this is not one")
    items = _items(files, result, loaded)
    if "payments" in result:
        faults = payment_faults(items, _statement(statement, result["options"]["targets"]), result)
        return Check(faults, payments_verified(result), PAYMENTS_UNPROVEN)
    if result["problem"] == "match":
        return Check(match_faults(items, result), matches_verified(result), MATCHES_UNPROVEN)
    verified = f"the answer is feasible, and its value is {quoted(result['value'])}"
    return Check(_faults(items, result), verified, "This check does not re-prove the bound.")


def _request(roles: tuple[str, ...], options: dict[str, Any], with_labels: bool) -> Request:
    """To read a file as it was read for a result."""
    tiny_is_noise = options.get("tiny_is_noise", True)  # as it was before results said
    flags = options["reading"] | ({"format": options["layout"]} if options.get("layout") else {})
    # A result that does not say was read before float noise was rounded.
    reading = Reading(**{"keep_digits": True} | flags)
    given = options["columns"] | ({} if with_labels else {"label": None})
    if options.get("layout") == multidimensional.LAYOUT:
        # The file gives each further constraint the column of its role's name. Its instances differ in how many.
        given = {role: name for role, name in given.items() if role != name}
    return Request(roles, given, reading, tiny_is_noise=tiny_is_noise)


def _statement(file: str | None, saved: dict[str, Any]) -> Items:
    if file is None and not os.path.isfile(str(saved["file"])):
        raise InputError(f"the statement {saved['file']!r} is not where the result says; name it with --targets")
    return load([file or str(saved["file"])], _request(("value",), saved, with_labels=True))[0]


def _items(files: list[str], result: dict[str, Any], loaded: dict[str, list[Items]]) -> Items:
    problem = result["problem"]
    request = _request(KINDS[problem].roles, result["options"], with_labels=problem == "match")
    request = replace(
        request, takes_constraints=problem == "knapsack", takes_knapsacks=problem == "multiple-knapsack"
    )
    way = repr(request)
    if way not in loaded:
        loaded[way] = load(files, request)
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
    elif problem == "multiple-knapsack":
        yield from knapsack_faults(_fractions(columns[0]), _fractions(columns[1]), items, result)
    else:
        rows = [_fractions(items.numbers[role]) for role in items.limited]
        yield from selection_faults(_fractions(columns[0]), rows, items, result)
    value, bound = number_in(result["value"]), number_in(result["bound"])
    minimised = problem in ("cover", "pack") or (problem == "partition" and whole_in(options["parts"]) != 2)
    if bound > value if minimised else bound < value:
        yield f"the bound {quoted(result['bound'])} is on the wrong side of the value {quoted(result['value'])}"
    if result["optimal"] != (value == bound) or (result["status"] == "optimal") != (value == bound):
        yield "the claim of optimality does not agree with the value and the bound"
