"""A program imports only what its calls need."""

import subprocess
import sys
from pathlib import Path

import pytest

import haversack as hv

EXAMPLE = Path(__file__).parents[1] / "examples" / "projects.csv"
OF_OTHER_CALLS = {"scipy", "highspy", "matplotlib", "haversack.fptas"}
OF_OTHER_CALLS |= {f"haversack.search.{engine}" for engine in ("bins", "constraints", "matching", "sums")}


def modules_after(program, *arguments):
    listing = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); "
    done = subprocess.run([sys.executable, "-c", listing + program, *arguments], capture_output=True, check=True)
    return set(done.stdout.decode().splitlines()[-1].split())


def test_a_knapsack_needs_neither_the_readers_nor_the_other_engines():
    modules = modules_after("import haversack; haversack.knapsack([1, 2], [1.5, 2], 3)")
    assert "haversack.search.knapsack" in modules
    assert not modules & {*OF_OTHER_CALLS, "haversack.io", "rich", "typer"}


def test_a_command_needs_none_of_the_others():
    modules = modules_after("from haversack.cli import main; main()", "knapsack", EXAMPLE, "--capacity", "500000")
    assert "haversack.io" in modules
    assert not modules & {*OF_OTHER_CALLS, "haversack.batch", "haversack.plotting", "haversack.cli.verify"}


def test_every_public_name_is_found_and_listed():
    assert [getattr(hv, name).__name__ for name in hv.__all__] == hv.__all__
    assert set(hv.__all__) <= set(dir(hv))
    with pytest.raises(AttributeError, match="knapsak"):
        hv.knapsak  # noqa: B018
