import csv
import json
from collections import Counter
from dataclasses import replace
from decimal import Decimal

import pytest

import haversack as hv
from haversack.cli.questions import KINDS
from tests.cli.test_commands import ROOT, answer, run

CUTS = ROOT / "examples" / "cuts.csv"
SAWN = "--capacity", "96", "--spacing", "1/8"


def rows_of(path):
    with open(path, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def verified(tmp_path, file, result, status=0):
    (tmp_path / "result.json").write_text(json.dumps(result))
    return run("verify", file, tmp_path / "result.json", status=status)


def test_the_summary_lists_pieces_as_the_file_writes_them():
    shown = run("pack", "-", *SAWN, input="Part,Length,Qty\nrail,47 1/2,6\n").stdout
    assert shown.startswith("3 bins, proven optimal.\nPacked 6 pieces into bins of 96, with 0.125 between")
    assert shown.split("\n")[-2].split() == ["3", "2", "×", "rail", "(47", "1/2)", "95.0", "0.875"]


def test_bins_of_like_sizes_share_a_line_and_a_long_list_is_cut():
    alike = "name,size\n" + "".join(f"file {number},{(70, 30)[number % 2]}\n" for number in range(100))
    assert run("pack", "-", "--capacity", "100", input=alike).stdout.split("\n")[-2].split()[:4] == [
        "50",
        "70",
        "+",
        "30",
    ]
    shown = run("pack", "-", "--capacity", "100", input="\n".join(map(str, range(51, 81)))).stdout
    assert "and 10 more" in shown and len(shown.splitlines()) < 30


@pytest.mark.parametrize(("outcome", "status"), [("best_effort", 0), ("time_limit", 3), ("interrupted", 130)])
def test_an_unproven_number_of_bins_says_so(monkeypatch, tmp_path, outcome, status):
    def stopped_early(**arguments):
        result = replace(hv.pack(**arguments), bound=11, gap=1 / 12, optimal=False, status=outcome)
        if outcome == "interrupted":
            raise hv.Interrupted(result)
        return result

    monkeypatch.setitem(KINDS, "pack", replace(KINDS["pack"], solver=stopped_early))
    shown = run("pack", CUTS, *SAWN, "-o", tmp_path / "list.csv", status=status).stdout
    assert "No packing has fewer than 11. That 12 are needed is not proven" in shown
    assert ("--eps 0" in shown) == (status == 0) and rows_of(tmp_path / "list.csv")


def test_each_row_gets_its_bin(tmp_path):
    listing = "2.5G\t./films\n2.0G\t./music\n1.5G\t./photos\n1.9G\t./mail\n7.9G\t.\n"
    result = answer("pack", "-", "--capacity", "4.7GB", "-o", tmp_path / "discs.csv", input=listing)
    assert sorted(result["bins"]) == [[0, 2], [1, 3]] and result["options"]["capacity"] == 4_700_000_000
    for position, row in enumerate(rows_of(tmp_path / "discs.csv")):
        assert position in result["bins"][int(row["bin"]) - 1]


def test_the_cutting_list_has_every_piece(tmp_path):
    result = answer("pack", CUTS, *SAWN, "-o", tmp_path / "list.csv")
    cut, pieces, used = Counter(), Counter(), Counter()
    for row in (rows := rows_of(tmp_path / "list.csv")):
        cut[row["Part"]] += int(row["times"]) * int(row["copies"])
        pieces[row["pattern"]] += int(row["copies"])
        used[row["pattern"]] += int(row["copies"]) * Decimal(row["Length (in)"])
    assert cut == {row["Part"]: int(row["Qty"]) for row in rows_of(CUTS)}
    assert sum(map(int, {row["pattern"]: row["times"] for row in rows}.values())) == result["value"]
    for row in rows:
        assert Decimal(row["load"]) == used[row["pattern"]]
        assert Decimal(row["offcut"]) == 96 - used[row["pattern"]] - Decimal(pieces[row["pattern"]] - 1) / 8


@pytest.mark.parametrize(("capacity", "bins"), [("10", 10**9), ("1e10", 1)])
def test_a_billion_copies_are_never_listed(tmp_path, capacity, bins):
    file = tmp_path / "order.csv"
    file.write_text("length,qty\n6,1000000000\n2,2000000000\n")
    written = "-o", tmp_path / "list.csv", "--plot", tmp_path / "bins.png"
    assert run("pack", file, "--capacity", capacity, *written).stdout.startswith(f"{bins:,} bin")
    result = json.loads(run("pack", file, "--capacity", capacity, "--json").stdout)
    assert result["bins"] is None and len(rows_of(tmp_path / "list.csv")) < 10
    assert "Verified" in verified(tmp_path, file, result).stdout


def test_quantities_can_be_left_out(tmp_path):
    result = json.loads(run("pack", CUTS, *SAWN, "--count", "none", "--json").stdout)
    assert sum(map(len, result["bins"])) == 5 and "Verified" in verified(tmp_path, CUTS, result).stdout


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ([], 2, "states no capacity; give one with --capacity"),
        (["--capacity", "45"], 1, "line 2: the size of 'seat slat' is 49.5"),
        (["--capacity", "8ft"], 2, "the file is in in"),
        (["--capacity", "96", "--spacing", "-1"], 2, "spacing must not be negative"),
        (["--capacity", "96", "--max-items", "0"], 2, "--max-items must be"),
        (["--capacity", "96", "--value", "width"], 2, "--value: no column is called 'width'"),
        (["--capacity", "96", "--method", "fptas"], 2, "does not support --method fptas"),
    ],
)
def test_refusals(arguments, status, message):
    result = run("pack", CUTS, *arguments, status=status)
    assert message in result.stderr and not result.stdout


def test_files_in_the_layouts_make_a_batch_that_verifies(tmp_path):
    files = {"short.txt": "3\n10\n4\n5\n6\n", "orders.txt": "2\n10\n6 3\n4 5\n", "long.txt": "1\n10\n11\n"}
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    run("pack", *(tmp_path / name for name in files), "-o", tmp_path / "all.jsonl", status=1)
    results = list(map(json.loads, (tmp_path / "all.jsonl").read_text().splitlines()))
    assert [each.get("value", each["status"]) for each in results] == [2, 4, "infeasible"]
    for name in ("short.txt", "orders.txt"):
        assert "Verified" in run("verify", tmp_path / name, tmp_path / "all.jsonl").stdout


PATTERN = {"items": [0, 1], "counts": [1, 1], "times": 2, "sum": 10}


@pytest.mark.parametrize(
    ("changes", "options", "status", "message"),
    [
        ({}, {}, 0, "Verified"),
        ({"patterns": [PATTERN | {"times": 1}]}, {}, 1, "item 0 is placed 1 times, but must be exactly 2"),
        ({"patterns": [PATTERN | {"items": [0, -1]}]}, {}, 1, "there is no item -1"),
        ({"patterns": [PATTERN | {"times": 3}, PATTERN | {"times": -1}]}, {}, 2, "at least 1"),
        ({"patterns": [PATTERN | {"sum": 9}]}, {}, 1, "the sum of pattern 1 is given as 9"),
        ({"capacity": 9}, {"capacity": 9}, 1, "needs 10, which exceeds the capacity 9"),
        ({"spacing": 0.1}, {"spacing": 0.1}, 1, "needs 10.1 with its spacing"),
        ({"capacity": 11}, {}, 1, "the capacity is given as 11"),
        ({}, {"max_items": 1}, 1, "has 2 items, but at most 1"),
        ({"value": 1, "bound": 1}, {}, 1, "the value is given as 1, but is 2"),
        ({"bound": 3}, {}, 1, "wrong side"),
        ({"bins": [[0, 0], [1, 1]]}, {}, 1, "do not agree with the patterns"),
        ({"sums": [10, 9]}, {}, 1, "do not agree with the patterns"),
    ],
)
def test_verify_rechecks_a_packing(tmp_path, changes, options, status, message):
    file = tmp_path / "order.csv"
    file.write_text("length,qty\n6,2\n4,2\n")
    result = answer("pack", file, "--capacity", "10")
    result |= changes | {"options": result["options"] | options, "gap": 0, "stats": {}}
    assert message in verified(tmp_path, file, result, status).output


def test_partition_uses_quantities_only_when_told(tmp_path):
    plain = run("partition", CUTS)
    assert "Split 5 items" in plain.stdout and "--count Qty would use that column" in plain.stderr
    arguments = "partition", CUTS, "--parts", "3", "--count", "Qty"
    shown = run(*arguments, "-o", tmp_path / "parts.csv", "--plot", tmp_path / "parts.svg").stdout
    assert "Split 30 pieces into 3 parts" in shown and " × seat slat" in shown
    result = json.loads(run(*arguments, "--json").stdout)
    names = [row["Part"] for row in rows_of(CUTS)]
    assert {
        (row["Part"], int(row["part (haversack)"])): int(row["copies"]) for row in rows_of(tmp_path / "parts.csv")
    } == Counter((names[position], number) for number, part in enumerate(result["parts"], 1) for position in part)
    assert "Verified" in verified(tmp_path, CUTS, result).stdout
    result["parts"][0].pop()
    assert "must be exactly" in verified(tmp_path, CUTS, result, status=1).stdout


@pytest.mark.parametrize(("flags", "sums"), [([], [9, 9, 9]), (["--parts", "2"], [13, 14])])
def test_a_makespan_file_gives_the_default_parts(tmp_path, flags, sums):
    (tmp_path / "jobs").write_text("5 3\n9\n5\n4\n6\n3\n")
    result = json.loads(run("partition", tmp_path / "jobs", *flags, "--json").stdout)
    assert sorted(result["sums"]) == sums and "Verified" in verified(tmp_path, tmp_path / "jobs", result).stdout
