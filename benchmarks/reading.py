"""Reading files, beside `pandas.read_csv`."""

import argparse
import tempfile
from pathlib import Path

import numpy as np

import haversack as hv
from benchmarks.harness import GIB, measure, print_table, run_sections, shown, timed

# A header, and a row from its number, a whole profit, and a cost in cents.
FILES = {
    "two whole columns": ("profit,weight", lambda i, p, c: f"{p},{c}"),
    "id, name, cost with cents, votes": (
        "id,name,cost,votes",
        lambda i, p, c: f"{i},project {i},{c / 100:.2f},{p}",
    ),
    "semicolons, currency, decimal commas": (
        "name;cost;votes",
        lambda i, p, c: f"project {i};{c / 100:_.2f} €;{p}".replace(".", ",").replace("_", "."),
    ),
}


def reading(arguments: argparse.Namespace) -> None:
    """`hv.read`"""
    import pandas as pd

    def rows():
        with tempfile.TemporaryDirectory() as folder:
            for name, (header, row) in FILES.items():
                for size in (10**5, 10**6):
                    path, numbers = (
                        Path(folder, "items.csv"),
                        np.random.default_rng(0).integers(1, 10**7, (size, 2)).tolist(),
                    )
                    path.write_text("\n".join([header, *(row(i, *each) for i, each in enumerate(numbers))]) + "\n")
                    del numbers
                    own = timed(lambda p=path: repr(hv.read(p)))
                    peer = timed(lambda p=path: len(pd.read_csv(p))) if "," in header else None
                    versus = f"{own.seconds / peer.seconds:.2f}" if peer else "n/a"
                    yield name, f"{size:,}", shown(own), f"{own.peak_bytes >> 20} MiB", versus

    print_table(["file", "rows", "time", "peak memory", "times `pandas.read_csv`'s"], rows())


# Each is a little past a limit.
OVERSIZED = {
    "JSON, 1.1 x 10^7 records": lambda: "[" + '{"value":12},' * 11_000_000 + "1]",
    "JSON Lines, 1.1 x 10^7 records": lambda: '{"value": 1}\n' * 11_000_000,
    "3 x 10^7 numbers on one line": lambda: "12 " * 30_000_000,
    "CSV, 5.1 x 10^7 cells": lambda: "value,a,b,c,d,e,f,g,h,i\n" + "1,2,3,4,5,6,7,8,9,1\n" * 5_100_000,
}


def refusals(arguments: argparse.Namespace) -> None:
    """Files past the limits, under a cap of 4 GiB"""

    def refusal(path: Path) -> str:
        try:
            hv.read(path)
        except hv.InputError as error:
            return str(error).partition("limit of ")[2]
        return "not refused"

    def rows():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "items")
            for name, text in OVERSIZED.items():
                path.write_text(text())
                own = measure(lambda: lambda: refusal(path), memory=4 * GIB)
                yield name, own.answer, shown(own), f"{own.peak_bytes >> 20} MiB"

    print_table(["file", "limit", "time", "peak memory"], rows())


if __name__ == "__main__":
    run_sections(__doc__, [reading, refusals])
