"""Limits, progress, interruption and threads. No test here looks at the clock."""

import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

import haversack as hv
from benchmarks import families
from haversack.model import run
from tests.oracles import profit_table

HARD = families.jooken(300, 10**6, 10, 0.1, 1e-2, 300, 1)
WIDE = np.random.default_rng(0).integers(2**50, 2**51, 90)
# None of these finishes, so a limit that was not kept would hang the test.
ENDLESS = {
    "knapsack": partial(hv.knapsack, WIDE + WIDE[::-1] // 2**45, WIDE, int(WIDE.sum()) // 2, eps=0),
    "fptas": partial(hv.knapsack, WIDE + 2**47, WIDE, int(WIDE.sum()) // 2, method="fptas", eps=1e-6),
    "groups": partial(
        hv.knapsack, WIDE + WIDE[::-1] // 2**45, WIDE, int(WIDE.sum()) // 3, groups=np.arange(90) // 2, eps=0
    ),
    "cover": partial(hv.cover, WIDE + WIDE[::-1] // 2**45, WIDE, int(WIDE.sum()) // 2, eps=0),
    "partition": partial(hv.partition, WIDE.astype(object) * 2**50 + WIDE[::-1], eps=0),
    "many parts": partial(hv.partition, WIDE, 7, eps=0),
    "pack": partial(hv.pack, WIDE, int(WIDE.sum()) // 15 + 2, eps=0),
    "curve": partial(hv.profit_curve, WIDE + 5, WIDE, eps=0),
    "sums": partial(hv.subset_sums, WIDE, eps=1e-11),
}


@pytest.mark.parametrize("name", ENDLESS)
@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"time_limit": 0.05}, {"memory_limit": 1}])
def test_a_limit_returns_an_answer(name, limit):
    result = ENDLESS[name](**limit)
    assert result.status in ("time_limit", "memory_limit")
    assert 0 < (result.gap if isinstance(result, hv.Result) else result.eps) <= 1


@pytest.mark.parametrize("options", [{"eps": 0}, {"eps": 1e-3, "method": "fptas"}])
def test_the_standing_is_true_wherever_the_solve_is_cut_off(monkeypatch, options):
    monkeypatch.setattr(run, "PROGRESS_INTERVAL", 0)
    optimum = profit_table(*HARD)[-1]
    reports = []
    hv.knapsack(*HARD, progress=lambda *standing: reports.append(standing), **options)
    assert len(reports) > 3
    for stop in range(1, min(len(reports), 7)):  # the last report comes after the solve
        heard = []

        def progress(value, bound, seconds, heard=heard, stop=stop):
            heard.append(seconds)
            assert value <= optimum <= bound
            if len(heard) == stop:
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt) as caught:
            hv.knapsack(*HARD, progress=progress, **options)
        result = caught.value.result
        assert result.value == HARD.profits[result.items].sum() <= optimum <= result.bound
        assert result.weight <= HARD.capacity and heard == sorted(heard)


@pytest.mark.parametrize("size", [2**12, 2**15, 2**18, 2**21])
def test_the_standing_is_true_under_any_memory_limit(size):
    result = hv.knapsack(*HARD, eps=0, memory_limit=size)
    assert result.value <= profit_table(*HARD)[-1] <= result.bound
    curve = hv.profit_curve(*HARD[:2], up_to=HARD.capacity, eps=1e-5, memory_limit=size)
    assert np.all(curve(np.arange(HARD.capacity + 1)) >= (1 - curve.eps) * profit_table(*HARD))


def test_progress_ends_on_the_answer_and_its_errors_reach_the_caller():
    heard = []
    result = hv.cover([1.5, 2.5], [1, 2], 2, progress=lambda *standing: heard.append(standing))
    assert heard[-1][:2] == (result.value, result.bound) == (2.5, 2.5)
    with pytest.raises(ZeroDivisionError):
        ENDLESS["knapsack"](progress=lambda *_: 1 / 0)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a timer signal")
@pytest.mark.parametrize("name", ["knapsack", "partition", "many parts", "curve"])
def test_a_signal_interrupts_a_kernel(name):
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(hv.Interrupted) as caught:
            signal.setitimer(signal.ITIMER_REAL, 0.2)
            ENDLESS[name]()
    finally:
        signal.signal(signal.SIGALRM, previous)
    assert caught.value.result.status == "interrupted"


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_peak_memory_stays_under_the_limit():
    program = """
from benchmarks.harness import timed
from tests.problems.test_limits import ENDLESS
for name in ("knapsack", "fptas", "curve", "sums"):
    print(timed(lambda: ENDLESS[name](memory_limit=64 << 20, time_limit=1).status).peak_bytes)
"""
    printed = subprocess.run(
        [sys.executable, "-c", program],
        capture_output=True,
        check=True,
        cwd=families.__file__.rpartition("benchmarks")[0],
    )
    assert max(map(int, printed.stdout.split())) <= 64 << 20


def test_calls_from_several_threads_agree():
    problems = [HARD, *(families.pisinger(name, 400, 10**5, 0) for name in families.PISINGER_CLASSES)] * 3
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda problem: hv.knapsack(*problem, threads=3), problems))
    assert together == [hv.knapsack(*problem, threads=1) for problem in problems]
