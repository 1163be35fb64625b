"""Where the answer goes: files that must not be replaced, and streams that cannot be written."""

import csv
import os
import subprocess
import sys

import pytest

from tests.cli.test_commands import COMMAND, PROJECTS, answer, run

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs FIFOs, symbolic links and POSIX permissions")
SOLVE = ["knapsack", str(PROJECTS), "--capacity", "500000"]


@pytest.mark.parametrize("arguments", [SOLVE, [*SOLVE, "--json"], [*SOLVE, str(PROJECTS)], ["--help"]])
def test_a_closed_pipe_exits_quietly_with_141(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, *arguments], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")
def test_a_full_disk_behind_standard_output_is_named():
    with open("/dev/full", "wb") as full:
        done = subprocess.run([*COMMAND, *SOLVE, "--json"], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2 and done.stderr.startswith(b"error: the output cannot be written")


def test_the_file_on_standard_input_is_not_replaced(tmp_path):
    file = tmp_path / "in.csv"
    file.write_text("value\n1\n2\n")
    with open(file) as given:
        done = subprocess.run([*COMMAND, "partition", "-", "-o", file], stdin=given, capture_output=True)
    assert done.returncode == 2 and b"overwrite the input" in done.stderr and file.read_text() == "value\n1\n2\n"


@pytest.mark.parametrize(
    ("name", "prepare", "message"),
    [
        ("out", lambda path: path.touch(0o444), "read-only"),
        ("out", lambda path: os.mkfifo(path), "pipe or a device"),
        ("out", lambda path: path.symlink_to(path), "symbolic links"),
        ("out", lambda path: path.symlink_to(path.parent / "gone" / path.name), "no folder"),
        ("x" * 300, lambda _: None, "too long"),
        ("file/out", lambda path: path.parent.touch(), "no folder"),
    ],
)
@pytest.mark.parametrize(("flag", "suffix"), [("-o", ".csv"), ("--plot", ".png")])
def test_a_target_that_must_not_be_written(tmp_path, name, prepare, message, flag, suffix):
    prepare(tmp_path / (name + suffix))
    before = {path: path.lstat().st_ino for path in tmp_path.iterdir()}
    result = run(*SOLVE, flag, tmp_path / (name + suffix), status=2)
    assert message in result.stderr and not result.stdout
    assert {path: path.lstat().st_ino for path in tmp_path.iterdir()} == before


def test_a_folder_that_cannot_be_searched(tmp_path, monkeypatch):
    def refusing(path, real=os.stat, **options):
        if "locked" in str(path):  # permissions would not stop root
            raise PermissionError(13, "Permission denied")
        return real(path, **options)

    monkeypatch.setattr(os, "stat", refusing)
    assert "Permission denied" in run(*SOLVE, "-o", tmp_path / "locked" / "out.csv", status=2).stderr


@pytest.mark.parametrize(
    "command",
    [
        "subset-sum --target 1.75",
        "knapsack --capacity 5/6",
        "cover --demand 1/3",
        "partition",
        "curve --up-to 1.5",
        "curve --capacity 2/3",
    ],
)
def test_thirds_are_shown_written_and_verified_exactly(tmp_path, command):
    file = tmp_path / "in.csv"
    file.write_text("name,length\na,1/3\nb,1 1/3\nc,0.5\n")
    arguments = *command.split(), file
    for suffix in ("csv", "xlsx", "json"):
        run(*arguments, "-o", tmp_path / f"out.{suffix}")
    assert "/" in (tmp_path / "out.csv").read_text()
    if "curve" not in command:
        (tmp_path / "saved.json").write_text(run(*arguments, "--json", "--plot", tmp_path / "out.svg").stdout)
        assert "Verified" in run("verify", file, tmp_path / "saved.json").stdout


def test_written_rows_keep_their_units_and_skip_what_was_left_out(tmp_path):
    content = "name,size\na,1.5 GB\nb,\nc,700 MB\nd,900 MB\n"
    result = answer(
        "subset-sum", "-", "--target", "1.6GB", "--skip-empty", "-o", tmp_path / "out.csv", input=content
    )
    assert result["value"] == 16 * 10**8 and result["options"]["reading"]["skip_empty"]
    assert list(csv.reader((tmp_path / "out.csv").read_text().splitlines()))[1:] == [
        ["c", "700 MB"],
        ["d", "900 MB"],
    ]
