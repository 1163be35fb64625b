"""What a whole process costs, and how far wide input overruns a short time limit."""

import argparse
import statistics
import subprocess
import sys
from decimal import Decimal
from time import perf_counter

import numpy as np

import haversack as hv
from benchmarks.harness import duration, figure, print_table, run_sections, shown, timed

ROUNDS = 15
PROCESSES = {
    "importing NumPy": ["-c", "import numpy"],
    "a first `knapsack` call": ["-c", "import haversack as hv; hv.knapsack([60, 100, 120], [10, 20, 30], 50)"],
    "the command on the example": ["-m", "haversack", "knapsack", "examples/projects.csv", "--capacity", "500000"],
}


def processes(arguments: argparse.Namespace) -> None:
    """A new process each time, in turns"""
    seconds: dict[str, list[float]] = {name: [] for name in PROCESSES}
    for _ in range(ROUNDS):
        for name, flags in PROCESSES.items():
            started = perf_counter()
            subprocess.run([sys.executable, *flags], capture_output=True, check=True)
            seconds[name].append(perf_counter() - started)
    medians = {name: statistics.median(times) for name, times in seconds.items()}
    rows = ((name, duration(own), figure(own / medians["importing NumPy"])) for name, own in medians.items())
    print_table(["process", "time", "times NumPy's"], rows)


def overruns(arguments: argparse.Namespace) -> None:
    """A million items, with a time limit of 0"""
    size, rng = 10**6, np.random.default_rng(0)
    floats, whole = rng.random(size), rng.integers(1, 10**9, size)
    columns = {
        "int64": whole,
        "100-bit integers": whole.astype(object) * (2**70 + 1) + 1,
        "floats of 17 digits": floats,
        "`Decimal`s": np.array([Decimal(each).scaleb(-2) for each in whole.tolist()]),
    }
    calls = {
        "knapsack": lambda column, limit: hv.knapsack(column[::-1], column, limit, time_limit=0),
        "partition": lambda column, limit: hv.partition(column, time_limit=0),
        "pack": lambda column, limit: hv.pack(column, limit // 10**5, time_limit=0),
        "profit_curve": lambda column, limit: hv.profit_curve(column[::-1], column, time_limit=0),
    }

    def row(name: str, column: np.ndarray) -> list[str]:
        limit = int(column.sum()) // 2
        return [name, *(shown(timed(lambda call=call: call(column, limit).status)) for call in calls.values())]

    print_table(["numbers", *(f"`{name}`" for name in calls)], map(row, columns, columns.values()))


if __name__ == "__main__":
    run_sections(__doc__, [processes, overruns])
