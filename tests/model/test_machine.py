import os
import subprocess
import sys

import pytest

from haversack.model import machine


@pytest.fixture
def cgroups(tmp_path, monkeypatch):
    """Lays out control groups on a machine with 64 cores."""

    def forget():
        machine.usable_memory.cache_clear()
        machine._core_quotas.cache_clear()

    def lay_out(own, files):
        for name, text in {"own": own, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text + "\n")
        forget()

    monkeypatch.setattr(machine, "OWN_CGROUPS", tmp_path / "own")
    monkeypatch.setattr(machine, "CGROUP_ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    yield lay_out
    forget()


@pytest.mark.parametrize(
    ("own", "files", "cores"),
    [
        (
            "0::/jobs/mine/step",
            {
                "jobs/memory.max": "9000000",
                "jobs/mine/memory.max": "5000000",
                "jobs/mine/step/memory.max": "max",
                "jobs/other/memory.max": "1",
                "jobs/cpu.max": "250000 100000",
                "jobs/mine/cpu.max": "max 100000",
            },
            3,
        ),
        (
            "5:memory:/job\n4:cpu,cpuacct:/job/task\n1:name=systemd:/x\n0::/",
            {
                "memory/memory.limit_in_bytes": "9223372036854771712",
                "memory/job/memory.limit_in_bytes": "5000000",
                "cpu/job/cpu.cfs_quota_us": "10000",
                "cpu/job/cpu.cfs_period_us": "100000",
                "cpu/job/task/cpu.cfs_quota_us": "-1",
                "cpu/job/task/cpu.cfs_period_us": "100000",
            },
            1,
        ),
        ("0::/as/the/host/sees/it", {"memory.max": "5000000", "cpu.max": "max 100000"}, 64),
    ],
    ids=["version 2", "version 1", "a container's own root"],
)
def test_the_tightest_group_on_the_way_up_counts(cgroups, own, files, cores):
    cgroups(own, files)
    assert (machine.usable_memory(), machine.usable_cores()) == (5_000_000, cores)


def test_the_command_works_without_posix():
    program = """
import os, signal, sys
sys.modules.update(dict.fromkeys(["resource", "fcntl", "pwd", "grp", "termios"]))
for module, name in [(os, "sysconf"), (os, "sched_getaffinity"), (os, "O_NONBLOCK"), (signal, "SIGPIPE")]:
    vars(module).pop(name, None)
from haversack.cli import main
main()
"""
    done = subprocess.run(
        [sys.executable, "-c", program, "partition", "-", "-q"], input=b"3 4 7", capture_output=True
    )
    assert b"Smaller sum 7, proven optimal" in done.stdout, done.stderr
