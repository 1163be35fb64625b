import json
import math
from dataclasses import replace
from decimal import Decimal

import pytest

import haversack as hv
from haversack.cli.questions import KINDS
from haversack.cli.terminal import value_and_bound
from haversack.io.write import write_table
from tests.cli.test_commands import ROOT, answer, run
from tests.cli.test_pack import rows_of, verified
from tests.io.formats.test_several import MANY, ONE

FEATURES = ROOT / "examples" / "features.csv"
ASKED = "knapsack", FEATURES, "--capacity", "500000", "--also", "hours=900"
GERMAN = (
    "Projekt;Nutzen;Kosten;Zeit (h);a=b;Platz\n"
    "A;5;1.200,50 €;1,5;1;700 MB\nB;6;2.000,00 €;2,25;2;1.2 GB\nC;7;900,00 €;3,5;3;2 GB\n"
    "Summe;18;4.100,50 €;7,25;6;3.9 GB\n"
)


def test_each_limit_is_read_as_its_column_is():
    also = "--also", "zeit (h)=300min", "--also", "a=b=4", "--also", "Platz=3GB"
    result = answer(
        "knapsack", "-", "--profit", "Nutzen", "--weight", "Kosten", "--capacity", "€3k", *also, input=GERMAN
    )
    assert result["options"]["capacity"] == [3000, 5, 4, 3 * 10**9]
    assert (result["items"], result["weight"]) == ([0, 2], [Decimal("2100.5"), 5, 4, 27 * 10**8])


def test_a_workbook_with_counts_and_quotas(tmp_path):
    rows = [["a", 5, 2, 1, "inf", "x"], ["b", 3, 1, 1, 3, "y"], ["c", 9, 4, 3, 1, "y"]]
    write_table(book := tmp_path / "plan.xlsx", ["name", "value", "cost", "hours", "n", "team"], rows)
    flags = "--capacity", "9", "--also", "hours=4", "--count", "n", "--group", "team", "--per-group", "1:2"
    result = json.loads(run("knapsack", book, *flags, "--json", "-o", tmp_path / "chosen.csv").stdout)
    assert (result["value"], result["counts"]) == (16, [2, 2, 0])
    assert [(row["name"], row["copies"]) for row in rows_of(tmp_path / "chosen.csv")] == [("a", "2"), ("b", "2")]
    verified(tmp_path, book, result)


def test_skip_empty_holds_for_every_limited_column():
    flags = "knapsack", "-", "--capacity", "5", "--also", "h=3"
    table = "name,value,cost,h\na,1,2,3\nb,9,2,\nc,4,1,1\n"
    assert "line 3, column 'h': the cell is empty" in run(*flags, input=table, status=2).stderr
    assert answer(*flags, "--skip-empty", input=table)["value"] == 4


def test_a_displaced_profit_gets_a_notice():
    said = run("knapsack", FEATURES, "--capacity", "500000", "--also", "benefit=100").stderr
    assert "Took 'hours' as the profit, since --also names 'benefit'" in said


@pytest.mark.parametrize(
    ("flags", "status", "cause"),
    [
        ("--also 900", 2, "a column and its limit"),
        ("--also days=9", 2, "--also: no column is called 'days'"),
        ("--also hours=many", 2, "--also hours: 'many' is not a number"),
        ("--also feature=9", 2, "line 2, column 'feature'"),
        ("--method fptas", 2, "does not support several constraints"),
        ("--also hours=-1", 1, "the capacity for column 'hours'"),
    ],
)
def test_refusals_name_the_cause_and_write_nothing(tmp_path, flags, status, cause):
    assert cause in run(*ASKED, *flags.split(), "-o", tmp_path / "chosen.csv", status=status).stderr
    assert not list(tmp_path.iterdir())


def test_a_column_named_twice_goes_by_its_number():
    flags, table = ("knapsack", "-", "--capacity", "5"), "value,cost,h,h\n1,2,3,4\n"
    assert "give --also the number of one" in run(*flags, "--also", "h=3", input=table, status=2).stderr
    assert [answer(*flags, "--also", f"{number}=3", input=table)["value"] for number in (3, 4)] == [1, 0]


def test_undecided_exits_with_3_alone_and_in_a_batch(monkeypatch, tmp_path):
    def undecided(**arguments):
        raise hv.UndecidedError("none was found; allow more than this time_limit")

    monkeypatch.setitem(KINDS, "knapsack", replace(KINDS["knapsack"], solver=undecided))
    said = run(*ASKED, "-o", tmp_path / "chosen.csv", status=3).stderr
    assert said == "undecided: none was found; allow more than this --time-limit\n"
    assert not list(tmp_path.iterdir())
    lines = run(*ASKED, FEATURES, status=3).stdout.splitlines()
    assert [json.loads(line)["status"] for line in lines] == ["undecided"] * 2


def test_progress_before_any_feasible_selection():
    assert value_and_bound(-math.inf, Decimal("1.5")) == "nothing feasible yet   bound 1.5"


def test_ctrl_c_keeps_the_answer(monkeypatch, tmp_path):
    def interrupted(**arguments):
        raise hv.Interrupted(replace(hv.knapsack(**arguments), bound=300, optimal=False, status="interrupted"))

    monkeypatch.setitem(KINDS, "knapsack", replace(KINDS["knapsack"], solver=interrupted))
    assert "No selection gives more than 300" in run(*ASKED, "-o", tmp_path / "chosen.csv", status=130).stdout
    assert len(rows_of(tmp_path / "chosen.csv")) == 5


@pytest.mark.parametrize(("row", "name"), [(0, "cost"), (1, "hours")])
def test_verify_checks_every_constraint(tmp_path, row, name):
    result = json.loads(run(*ASKED, "--json").stdout)
    result["options"]["capacity"][row] = result["weight"][row]
    verified(tmp_path, FEATURES, result)
    result["options"]["capacity"][row] -= 1
    assert f"in '{name}', which exceeds" in verified(tmp_path, FEATURES, result, status=1).stdout
    result["weight"][row] -= 1
    assert f"the total of '{name}' is given as" in verified(tmp_path, FEATURES, result, status=1).stdout
    del result["weight"][row], result["options"]["capacity"][row]
    assert "for each of the 2 constraints" in verified(tmp_path, FEATURES, result, status=1).stdout


def test_verify_holds_a_benchmark_to_its_own_capacities(tmp_path):
    (file := tmp_path / "one.txt").write_text(ONE)
    result = json.loads(run("knapsack", file, "--json").stdout)
    verified(tmp_path, file, result)
    result["options"]["capacity"][1] += 1
    assert "not those that the file states" in verified(tmp_path, file, result, status=1).stdout


def test_a_file_of_many_instances_is_a_batch(tmp_path):
    (file := tmp_path / "many.txt").write_text(MANY)
    run("knapsack", file, "-o", tmp_path / "results.jsonl")
    assert run("verify", file, tmp_path / "results.jsonl").stdout.count("Verified") == 2


@pytest.mark.parametrize("flags", ["--capacity 9", "--also 3=9", "--weight 3"])
def test_a_benchmark_keeps_its_own_constraints(flags):
    said = run("knapsack", "-", *flags.split(), input=ONE, status=2).stderr
    assert f"states its own 2 constraints, so {flags.split()[0]} does not apply" in said


def test_of_many_constraints_the_fullest_are_shown():
    also = [f"--also=hours={limit}" for limit in range(911, 899, -1)]
    shown = run("knapsack", FEATURES, "--capacity", "500000", *also).stdout
    assert " 900 " in shown and " 911 " not in shown and "and 3 more, none of them fuller" in shown


def test_a_repeated_capacity_or_weight_gets_a_notice():
    flags = "--weight", "hours", "--weight", "cost", "--capacity", "900", "--capacity", "500000"
    done = run("knapsack", FEATURES, *flags)
    assert "Only the last --weight counts: cost" in done.stderr
    assert "Only the last --capacity counts: 500000" in done.stderr
    plain = run("knapsack", FEATURES, *flags[2:4], *flags[6:])
    assert done.stdout == plain.stdout and "last" not in plain.stderr


def test_a_limit_may_be_written_as_an_inequality():
    assert run(*ASKED[:-1], "hours <= 900").stdout == run(*ASKED).stdout
    assert "not the least" in run(*ASKED[:-1], "hours>=900", status=2).stderr


def test_a_limit_in_another_currency_gets_a_notice():
    flags = "knapsack", "-", "--profit", "Nutzen", "--weight", "Kosten", "--capacity"
    assert "$3k is not in the file's currency" in run(*flags, "$3k", input=GERMAN).stderr
    assert "currency" not in run(*flags, "€3k", input=GERMAN).stderr


@pytest.mark.parametrize(("total", "differs"), [(30, False), (31, True)])
def test_a_blank_total_does_not_differ_from_the_sum(total, differs):
    table = f"name,value,cost,hours\nA,5,10,2\nB,4,20,3\nTotal,9,{total},\n"
    said = run("knapsack", "-", "--capacity", "30", "--also", "hours=5", input=table).stderr
    assert "row of totals" in said and ("differs" in said) == differs
