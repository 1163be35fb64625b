"""Reading files, beside `pandas.read_csv`."""

import argparse
import tempfile
from pathlib import Path

import numpy as np

import haversack as hv
from benchmarks.harness import print_table, run_sections, shown, timed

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


if __name__ == "__main__":
    run_sections(__doc__, [reading])
