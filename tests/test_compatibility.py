"""What a released program or a stored result may rely on. These lists may grow, but never lose or change an entry."""

import dataclasses
import inspect
from pathlib import Path

import pytest
import typer.main

import haversack as hv
from haversack.cli.commands import app
from tests.cli.test_commands import run

DATA = Path(__file__).parent / "data"
RUN = "time_limit=None, memory_limit=None, seed=None, threads=None, progress=None"
LIMITS = f"method='auto', {RUN}"
SIGNATURES = {
    "knapsack": f"profits, weights, capacity, *, counts=None, groups=None, per_group=None, min_items=None, max_items=None, eps=None, {LIMITS}",
    "subset_sum": f"values, target, *, counts=None, min_items=None, max_items=None, eps=None, {LIMITS}",
    "cover": f"costs, amounts, demand, *, counts=None, groups=None, per_group=None, min_items=None, max_items=None, eps=None, {LIMITS}",
    "partition": f"values, parts=2, *, counts=None, equal_counts=False, eps=None, {LIMITS}",
    "pack": f"sizes, capacity, *, counts=None, max_items=None, spacing=0, eps=None, {RUN}",
    "multiple_knapsack": f"profits, weights, capacities, *, counts=None, eps=None, {RUN}",
    "matches": f"values, target, *, tolerance=0, min_items=1, max_items=None, limit=10, {RUN}",
    "reconcile": f"values, targets, *, tolerance=0, min_items=1, max_items=None, {RUN}",
    "profit_curve": f"profits, weights, *, eps=0.001, up_to=None, {LIMITS}",
    "subset_sums": f"values, *, eps=0.001, {LIMITS}",
    "read": "path, *, profit=None, weight=None, value=None, label=None, count=None, group=None, capacity=None, "
    "format=None, sheet=None, encoding=None, delimiter=None, decimal=None, skip_empty=False, visible_only=False, keep_digits=False",
    "read_all": "path, *, capacity=None, **options",
    "solve_many": "instances, *, executor=None, solver=knapsack, threads=None, on_result=None, **options",
    "plot": "result, instance=None, *, path=None, capacity=None, ax=None",
    "Instance": "profits, weights, capacity=None, labels=None, *, counts=None, groups=None, name=None, columns=None, notices=(), parts=None, capacities=None",
}
RESULT = "value bound gap optimal status method stats to_dict"
MEMBERS = {
    "Result": RESULT,
    "Selection": f"{RESULT} items counts weight take",
    "Split": f"{RESULT} parts sums difference take",
    "Packing": f"{RESULT} bins sums patterns capacity spacing take profits counts left_out bin_patterns",
    "Match": "items value difference to_dict",
    "Matches": "complete status listed_up_to next_size below above nearest_proven target tolerance item_count method "
    "stats chance to_dict __len__ __getitem__",
    "Payment": "target status match candidates reason contested_by searched_up_to chance doubtful",
    "Reconciliation": "unused status stats to_dict __len__ __getitem__",
    "Curve": "weights profits eps up_to status method stats select to_dict __call__ __add__",
    "SumSet": "sums error eps status method stats select to_dict",
}
SHARED = (
    "--eps --method --time-limit --memory-limit --seed --threads --label --format --sheet --encoding --delimiter "
    "--decimal --skip-empty --visible-only --keep-digits --json --output -o --plot --quiet -q"
)
FLAGS = {
    "knapsack": f"--capacity --profit --weight --also --count --group --per-group --min-items --max-items {SHARED}",
    "multiple-knapsack": f"--capacity --profit --weight --count {SHARED}",
    "subset-sum": f"--target --value --count --min-items --max-items {SHARED}",
    "match": "--target --tolerance --min-items --max-items --limit --value --targets --targets-value --targets-label "
    f"--targets-sheet --targets-format --targets-encoding --targets-delimiter --targets-decimal --negate-targets {SHARED}",
    "cover": f"--demand --cost --amount --count --group --per-group --min-items --max-items {SHARED}",
    "partition": f"--parts --value --count --equal-counts {SHARED}",
    "pack": f"--capacity --value --count --max-items --spacing {SHARED}",
    "curve": f"--up-to --capacity --profit --weight {SHARED}",
    "verify": "--targets",
}


def test_names():
    errors = {"InputError", "InfeasibleError", "UndecidedError", "Interrupted"}
    assert set(hv.__all__) == {*SIGNATURES, *MEMBERS, *errors}
    assert issubclass(hv.UndecidedError, RuntimeError)
    assert issubclass(hv.InputError, ValueError) and issubclass(hv.Interrupted, KeyboardInterrupt)


@pytest.mark.parametrize("name", SIGNATURES)
def test_signatures(name):
    parameters = inspect.signature(getattr(hv, name)).parameters.values()
    bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
    assert str(bare).replace(repr(hv.knapsack), "knapsack") == f"({SIGNATURES[name]})"


@pytest.mark.parametrize("name", MEMBERS)
def test_members(name):
    kind = getattr(hv, name)
    assert set(MEMBERS[name].split()) <= {*dir(kind), *(field.name for field in dataclasses.fields(kind))}


def test_flags():
    commands = typer.main.get_command(app).commands
    found = {
        name: {flag for each in command.params for flag in each.opts if flag[0] == "-"}
        for name, command in commands.items()
    }
    assert found == {name: set(flags.split()) for name, flags in FLAGS.items()}


@pytest.mark.parametrize(
    "problem",
    [
        "knapsack",
        "subset-sum",
        "cover",
        "partition",
        "pack",
        "match",
        "statement",
        "constraints",
        "multiple-knapsack",
    ],
)
def test_version_1_results_still_verify(problem, monkeypatch):
    monkeypatch.chdir(DATA)  # from where a result names its statement
    assert "Verified" in run("verify", DATA / "items.csv", DATA / f"{problem}-v1.json").stdout


def test_a_result_from_before_float_noise_was_rounded_still_verifies():
    assert "54.289999999999997" in run("verify", DATA / "noise.csv", DATA / "noise-v1.json").stdout
