"""Files whose numbers pass 128 bits on one scale."""

import csv
import json
import pickle
import re
from decimal import Decimal

import openpyxl
import pytest

import haversack as hv
from tests.cli.test_commands import answer, run
from tests.problems.test_any_range import softmax

COLUMNS = {
    "softmax": list(map(repr, softmax(40, 60).tolist())),
    "dual": ["0.5", "0.25", "1.2345678901234567e-23", "0.75", "1e-23"],
    "extremes": ["1e300", "2e300", "2.5e300", "5e-324", "3"],
    "tiny": ["1", "1.5e-300", "2.25e-290"],
    "past floats": ["1e400", "1e400", "1e-400"],
}


@pytest.fixture(params=COLUMNS)
def cells(request):
    return COLUMNS[request.param]


@pytest.fixture
def file(tmp_path, cells):
    (tmp_path / "scores.csv").write_text(
        "name,value\n" + "".join(f"n{at},{cell}\n" for at, cell in enumerate(cells))
    )
    return tmp_path / "scores.csv"


@pytest.mark.parametrize("last", ["", "Total,1\n"])
def test_read_exactly(file, cells, last):
    file.write_text(file.read_text() + last)
    instance = pickle.loads(pickle.dumps(hv.read(file)))
    assert instance.profits.tolist() == list(map(Decimal, cells))
    assert len(instance.notices) == bool(last)


@pytest.mark.parametrize("parts", [2, 3])
def test_summary_and_verify_are_short(file, tmp_path, parts):
    (tmp_path / "result.json").write_text(run("partition", file, "--parts", parts, "--json").stdout)
    shown = run("partition", file, "--parts", parts).stdout + run("verify", file, tmp_path / "result.json").stdout
    assert "Verified" in shown and "within 0%" not in shown and not re.search(r"[\d,]{61}", shown)


def test_rows_are_written_exactly(file, cells, tmp_path):
    for suffix in ("csv", "json", "xlsx"):
        run("partition", file, "-o", tmp_path / f"out.{suffix}")
    written = [
        [row["value"] for row in csv.DictReader((tmp_path / "out.csv").read_text().splitlines())],
        [row["value"] for row in json.loads((tmp_path / "out.json").read_text(), parse_float=str)],
        [row[1] for row in openpyxl.load_workbook(tmp_path / "out.xlsx").active.values][1:],
    ]
    for column in written:
        assert [Decimal(str(each)) for each in column] == list(map(Decimal, cells))
        assert max(len(str(each)) for each in column) < 60


def test_plot(file, cells, tmp_path):
    drawable = cells is not COLUMNS["past floats"]
    result = run("partition", file, "--plot", tmp_path / "plot.png", status=0 if drawable else 2)
    assert (tmp_path / "plot.png").exists() if drawable else "too large to draw" in result.stderr


def test_eps_0_is_refused_in_flags(file):
    error = run("partition", file, "--eps", "0", status=2).stderr
    assert "too many for --eps 0" in error and "numpy" not in error


def test_a_result_from_when_every_tiny_number_was_noise_still_verifies(tmp_path):
    file = tmp_path / "duals.csv"
    file.write_text("value\n0.5\n0.25\n0\n")
    result = answer("partition", file)
    file.write_text("value\n0.5\n0.25\n1.2345678901234567e-23\n")
    (tmp_path / "new.json").write_text(json.dumps(result, default=float))
    del result["options"]["tiny_is_noise"]
    (tmp_path / "old.json").write_text(json.dumps(result, default=float))
    assert "Verified" in run("verify", file, tmp_path / "old.json").stdout
    assert "off by 1.23456789012e-23" in run("verify", file, tmp_path / "new.json", status=1).stdout
    assert "was read as 0" in run("curve", file).stderr
