"""Run the command on a folder of instances, and check each answer against the folder's ``optima.csv``.

That file has the columns ``file``, ``value`` and ``proven`` (``no`` where the value is only the best known).
"""

import argparse
import csv
import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import haversack as hv


def faults(result: dict, path: Path, known: Fraction, proven: bool, eps: Fraction) -> list[str]:
    if "error" in result:
        return [result["error"]]
    instance = hv.read(path)
    value, weight = (
        sum(Fraction(each) for each in column[result["items"]].tolist())
        for column in (instance.profits, instance.weights)
    )
    checks = {
        "the items do not give the value": value == result["value"],
        "the items do not fit": weight <= instance.capacity,
        "not within eps of the known value": value >= (1 - eps) * known,
        "not within eps of its own bound": value >= (1 - eps) * result["bound"],
        "the bound is below the known value": result["bound"] >= known,
        "above the proven optimum": not proven or value <= known,
    }
    return [fault for fault, holds in checks.items() if not holds]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--method", default="fptas")
    parser.add_argument("--eps", default="0.01")
    parser.add_argument("--every", type=int, default=1, metavar="K", help="check only every K-th instance")
    arguments = parser.parse_args()
    with open(arguments.folder / "optima.csv", newline="") as file:
        rows = list(csv.DictReader(file))[:: arguments.every]
    paths = [arguments.folder / row["file"] for row in rows]
    flags = ["--json", "--method", arguments.method, "--eps", arguments.eps]
    printed = subprocess.run(
        [sys.executable, "-m", "haversack", "knapsack", *paths, *flags], stdout=subprocess.PIPE, check=False
    )
    failed = 0
    for row, path, line in zip(rows, paths, printed.stdout.splitlines(), strict=True):
        found = faults(
            json.loads(line, parse_float=Fraction),
            path,
            Fraction(row["value"]),
            row["proven"] != "no",
            Fraction(arguments.eps),
        )
        failed += bool(found)
        for fault in found:
            print(f"{row['file']}: {fault}")
    print(f"{len(rows) - failed} passed, {failed} failed")
    return int(failed > 0 or printed.returncode != 0)


if __name__ == "__main__":
    sys.exit(main())
