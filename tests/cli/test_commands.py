import csv
import json
import os
import signal
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

from haversack.cli.commands import app
from tests.problems.test_limits import WIDE

ROOT = Path(__file__).parents[2]
PROJECTS, INVOICES, DURATIONS = (
    ROOT / "examples" / name for name in ("projects.csv", "invoices.csv", "durations.json")
)
HOSTILE = ["=1+1", "[red]x[/red]", "$x^$", "\x1b[2Jclear", "@SUM(A1)", "<r>b & c</r>"]
COMMAND = [sys.executable, "-m", "haversack"]


def run(*arguments, status=0, **options):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False, **options)
    assert result.exit_code == status, result.output
    return result


def answer(*arguments, **options):
    return json.loads(run(*arguments, "--json", **options).stdout, parse_float=Decimal)


@pytest.fixture
def endless(tmp_path):
    (tmp_path / "wide.txt").write_text("\n".join(map(str, WIDE)))
    return ["partition", str(tmp_path / "wide.txt"), "--parts", "7", "--eps", "0"]


def test_json_has_exact_decimals_and_the_options():
    result = answer(
        "knapsack", "-", "--capacity", "0.3", input="profit,weight\n0.1,0.1\n0.2000000000000000000001,0.2\n"
    )
    assert (result["value"], result["weight"], result["items"]) == (
        Decimal("0.3000000000000000000001"),
        Decimal("0.3"),
        [0, 1],
    )
    assert (result["format_version"], result["options"]["capacity"], result["status"]) == (
        1,
        Decimal("0.3"),
        "optimal",
    )


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["knapsack", PROJECTS], 2, "--capacity"),
        (["knapsack", PROJECTS, "--capacity", "1,000"], 2, "ambiguous"),
        (["knapsack", PROJECTS, "--capacity", "lots"], 2, "not a number"),
        (["knapsack", PROJECTS, "--capacity", "5", "--eps", "2"], 2, "eps"),
        (["knapsack", PROJECTS, "--capacity", "5", "--memory-limit", "much"], 2, "--memory-limit"),
        (["knapsack", PROJECTS, "--capacity", "5", "-o", PROJECTS], 2, "overwrite the input"),
        (["knapsack", PROJECTS, "--capacity", "5", "-o", "out.doc"], 2, "must end in"),
        (["knapsack", PROJECTS, "--capacity", "5", "--plot", "nowhere/out.png"], 2, "no folder"),
        (["knapsack", "missing.csv"], 2, "missing.csv: cannot be read"),
        (["knapsack", PROJECTS, "--capacity", "-1"], 1, "infeasible"),
        (["cover", PROJECTS, "--demand", "1e9"], 1, "infeasible"),
        (["verify", PROJECTS, DURATIONS], 2, "not a saved result"),
    ],
)
def test_refusals(arguments, status, message):
    result = run(*arguments, status=status)
    assert message in result.stderr and not result.stdout


@pytest.mark.parametrize(
    "arguments",
    [
        ["knapsack", PROJECTS, "--capacity", "500000"],
        ["knapsack", PROJECTS, "--capacity", "500000", "--group", "district", "--max-items", "4"],
        ["knapsack", PROJECTS, "--capacity", "500000", "--count", "votes", "--profit", "votes"],
        ["knapsack", PROJECTS, "--capacity", "500000", "--method", "fptas"],
        ["subset-sum", INVOICES, "--target", "1.274,85"],
        ["cover", PROJECTS, "--demand", "5000"],
        ["partition", DURATIONS],
        ["partition", DURATIONS, "--parts", "5", "--equal-counts"],
    ],
)
def test_solve_show_write_plot_and_verify(tmp_path, arguments):
    shown = run(*arguments, "-o", tmp_path / "rows.csv", "--plot", tmp_path / "plot.png")
    assert "Columns: " in shown.stdout and (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    saved, text = tmp_path / "result.json", run(*arguments, "--json").stdout
    result = json.loads(text)
    with open(tmp_path / "rows.csv", encoding="utf-8") as file:
        assert len(list(csv.DictReader(file))) == len(
            result["items"] if "items" in result else json.loads(DURATIONS.read_text())
        )

    saved.write_text(text)
    assert "does not re-prove the bound" in run("verify", arguments[1], saved).stdout
    saved.write_text(json.dumps(result | {"value": result["value"] - 1, "bound": result["bound"] - 1}))
    assert "the value is given as" in run("verify", arguments[1], saved, status=1).stdout


@pytest.mark.parametrize(
    ("option", "value", "message"), [("capacity", 1000, "exceeds the capacity"), ("max_items", 2, "at most 2")]
)
def test_verify_finds_an_infeasible_answer(tmp_path, option, value, message):
    result = json.loads(run("knapsack", PROJECTS, "--capacity", "500000", "--json").stdout)
    result["options"][option] = value
    (tmp_path / "result.json").write_text(json.dumps(result))
    assert message in run("verify", PROJECTS, tmp_path / "result.json", status=1).stdout


def test_curve(tmp_path):
    arguments = "curve", PROJECTS, "--capacity", "500000", "--eps", "0", "--up-to", "900000"
    assert "+10%" in run(*arguments, "-o", tmp_path / "steps.json", "--plot", tmp_path / "curve.svg").stdout
    result, steps = answer(*arguments), json.loads((tmp_path / "steps.json").read_text())
    assert [[step["cost"] for step in steps], [step["votes"] for step in steps]] == [
        result["weights"],
        result["profits"],
    ]
    assert result["profits"][-1] == answer("knapsack", PROJECTS, "--capacity", "900000")["value"]


def test_labels_stay_text_everywhere(tmp_path):
    rows = [{"name": name, "cost": number + 1, "votes": 10 * number + 1} for number, name in enumerate(HOSTILE)]
    (tmp_path / "in.json").write_text(json.dumps(rows))
    arguments = "knapsack", tmp_path / "in.json", "--capacity", "99"
    shown = run(*arguments, "-o", tmp_path / "out.xlsx", "--plot", tmp_path / "plot.svg").stdout
    assert "\x1b" not in shown and "[red]x[/red]" in shown and "\\x1b[2Jclear" in shown
    assert "$x^$" in (tmp_path / "plot.svg").read_text()
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active["A"]
    assert {cell.data_type for cell in cells} == {"s"} and [cells[1].value, cells[6].value] == HOSTILE[::5]
    run(*arguments, "-o", tmp_path / "out.csv")
    assert "\n'=1+1,1,1" in (tmp_path / "out.csv").read_text()
    run(*arguments, "-o", tmp_path / "out.json")
    assert json.loads((tmp_path / "out.json").read_text()) == rows


def test_a_failed_write_keeps_the_old_file_and_the_answer(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    (tmp_path / "out.csv").write_text("old")
    result = run("knapsack", PROJECTS, "--capacity", "500000", "-o", tmp_path / "out.csv", status=2)
    assert "No space left" in result.stderr and "proven optimal" in result.stdout
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_batch_keeps_its_order_and_reports_a_bad_file_in_place(tmp_path):
    many = "".join(f"case{c}\nn 2\nc {c}\nz 0\ntime 0.00\n1,4,3,0\n2,5,7,0\n-----\n\n" for c in (3, 7, 10))
    (tmp_path / "many.csv").write_text(many)
    (tmp_path / "bad.kp").write_text("2 5\n1 1\n")
    printed = run("knapsack", tmp_path / "many.csv", tmp_path / "bad.kp", tmp_path / "many.csv", status=2).stdout
    assert [line.get("value", line["status"]) for line in map(json.loads, printed.splitlines())] == [
        4,
        5,
        9,
        "error",
        4,
        5,
        9,
    ]
    run("knapsack", tmp_path / "many.csv", "-o", tmp_path / "out.jsonl")
    assert run("verify", tmp_path / "many.csv", tmp_path / "out.jsonl").stdout.count("Verified") == 3


def test_a_limit_exits_3_with_the_answer_and_a_quiet_pipe(endless):
    result = run(*endless, "--time-limit", "0.4", status=3)
    assert "stopped by the time limit" in result.stdout and not result.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_prints_the_answer(endless):
    ours, theirs = os.openpty()
    process = subprocess.Popen(
        [*COMMAND, *endless, "--json"],
        stdout=subprocess.PIPE,
        stderr=theirs,
        env=os.environ | {"TERM": "xterm", "TTY_COMPATIBLE": "1", "TTY_INTERACTIVE": "1"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(theirs)
    try:
        shown = b""
        while b"gap" not in shown:
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate(timeout=60)[0])
    finally:
        process.kill()
        os.close(ours)
    assert (process.returncode, result["status"], len(result["parts"])) == (130, "interrupted", 7)


def test_help_has_examples_and_needs_no_heavy_import():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "knapsack", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "Examples" in done.stdout and "scipy" not in done.stderr and "matplotlib" not in done.stderr
