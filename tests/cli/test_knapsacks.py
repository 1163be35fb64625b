import json
from dataclasses import replace
from decimal import Decimal

import pytest

import haversack as hv
from haversack.cli.questions import KINDS
from tests.cli.test_commands import ROOT, answer, run
from tests.cli.test_pack import rows_of, verified
from tests.io.formats.test_several import FLEET, ONE

PARCELS = ROOT / "examples" / "parcels.csv"
ASKED = "multiple-knapsack", PARCELS, "--capacity", "800", "--capacity", "1200"


def test_each_row_gets_its_knapsack_in_the_order_of_the_flags(tmp_path):
    result = answer(*ASKED, "-o", tmp_path / "loads.csv", "--plot", tmp_path / "vans.svg")
    rows = rows_of(tmp_path / "loads.csv")
    loads = [sum(int(row["weight"]) for row in rows if row["knapsack"] == number) for number in "12"]
    assert loads == result["sums"] and loads[0] <= 800 < loads[1] <= 1200
    assert [at for at, row in enumerate(rows) if not row["knapsack"]] == result["left_out"]
    assert "knapsack 2" in (tmp_path / "vans.svg").read_text()


def test_copies_are_shared_out(tmp_path):
    (file := tmp_path / "stock.csv").write_text("name,value,weight,n\na,3,2,inf\nb,2,1,3\n")
    flags = "--capacity", "2x3", "--capacity", "1", "--count", "n", "--json", "-o", tmp_path / "loads.csv"
    result = json.loads(run("multiple-knapsack", file, *flags).stdout)
    placed = [",".join((row["name"], row["knapsack"], row["copies"])) for row in rows_of(tmp_path / "loads.csv")]
    assert placed == ["a,1,1", "a,2,1", "a,,inf", "b,1,1", "b,2,1", "b,3,1"]
    verified(tmp_path, file, result)


def test_capacities_are_read_as_the_weights_are():
    discs = "name,value,size\na,1,700 MB\nb,2,1.2 GB\n"
    result = answer("multiple-knapsack", "-", "--capacity", "2x750MB", "--capacity", "2GB", input=discs)
    assert result["capacity"] == [750 * 10**6, 750 * 10**6, 2 * 10**9]
    result = answer("multiple-knapsack", "-", "--capacity", "7,5", input="value;weight\n1;2,5\n")
    assert result["capacity"] == [Decimal("7.5")] and "only one knapsack" in result["notices"][0]


def test_a_long_summary_is_cut_and_counts_what_fits_nowhere():
    shown = run("multiple-knapsack", PARCELS, "--capacity", "30x600").stdout
    assert "and 10 more knapsacks" in shown and "Too heavy for the largest knapsack, of 600: 1 item" in shown


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "states no capacities"),
        ("--capacity 1200,800", "one number or several"),
        ("--capacity 9 --capacity -5", "knapsack 2 has a negative capacity"),
        ("--capacity 0x9", "gives no knapsack"),
        ("--capacity 9999999x9", "the most is 1,000,000"),
        ("--capacity big", "'big' is not a number"),
        ("--capacity 2x9 --method fptas", "does not support --method fptas"),
    ],
)
def test_refusals_name_the_cause_and_write_nothing(tmp_path, flags, cause):
    assert cause in run("multiple-knapsack", PARCELS, *flags.split(), "-o", tmp_path / "a.csv", status=2).stderr
    assert not list(tmp_path.iterdir())


def test_a_negative_weight_is_named_by_its_row():
    said = run("multiple-knapsack", "-", "--capacity", "2x5", input="name,value,weight\na,1,-2\n", status=2).stderr
    assert "line 2: the weight of 'a' is -2" in said


@pytest.mark.parametrize(("outcome", "status"), [("best_effort", 0), ("time_limit", 3), ("interrupted", 130)])
def test_an_unproven_answer_gives_its_bound(monkeypatch, outcome, status):
    def stopped_early(**arguments):
        result = replace(hv.multiple_knapsack(**arguments), bound=1900, optimal=False, status=outcome)
        if outcome == "interrupted":
            raise hv.Interrupted(result)
        return result

    monkeypatch.setitem(KINDS, "multiple-knapsack", replace(KINDS["multiple-knapsack"], solver=stopped_early))
    assert "No packing gives more than 1,900" in run(*ASKED, status=status).stdout


@pytest.mark.parametrize("knapsack", [0, 1])
def test_verify_checks_every_capacity(tmp_path, knapsack):
    result = json.loads(run(*ASKED, "--json").stdout)
    result["capacity"][knapsack] = result["options"]["capacities"][knapsack] = result["sums"][knapsack] - 1
    assert f"knapsack {knapsack + 1} holds" in verified(tmp_path, PARCELS, result, status=1).stdout


TAMPERINGS = {
    "exceeds its capacity": lambda result: result["bin_patterns"].reverse(),
    "is packed 2 times": lambda result: result["patterns"][0].update(
        items=result["patterns"][1]["items"], counts=result["patterns"][1]["counts"]
    ),
    "there is no item 10": lambda result: result["patterns"][0].update(items=[10], counts=[1]),
    "bins and their sums": lambda result: result["bins"][0].append(result["left_out"][0]),
    "items left out": lambda result: result["left_out"].pop(),
    "profit of knapsack 1": lambda result: result["profits"].reverse(),
    "for each of the 1 knapsacks": lambda result: result["options"]["capacities"].pop(),
    "the value is given as 1821": lambda result: result.update(value=1821, bound=1821),
}


@pytest.mark.parametrize("fault", TAMPERINGS)
def test_verify_catches(tmp_path, fault):
    result = json.loads(run(*ASKED, "--json").stdout)
    TAMPERINGS[fault](result)
    assert fault in verified(tmp_path, PARCELS, result, status=1).stdout


def test_a_benchmark_states_its_capacities_unless_flags_do(tmp_path):
    (file := tmp_path / "fleet.txt").write_text(FLEET)
    verified(tmp_path, file, json.loads(run("multiple-knapsack", file, "--capacity", "3x6", "--json").stdout))
    result = json.loads(run("multiple-knapsack", file, "--json").stdout)
    verified(tmp_path, file, result)
    result["capacity"][1] = result["options"]["capacities"][1] = 99
    assert "not those that the file states" in verified(tmp_path, file, result, status=1).stdout


@pytest.mark.parametrize("command", sorted(KINDS))
def test_no_command_drops_a_constraint_or_a_knapsack(command):
    flags = {"match": ["--target", "5"], "cover": ["--demand", "5"]}.get(command, [])
    for text, solver in ((ONE, "knapsack"), (FLEET, "multiple-knapsack")):
        said = run(command, "-", *flags, input=text, status=0 if command == solver else 2).stderr
        assert command == solver or f"which haversack {solver} solves" in said
