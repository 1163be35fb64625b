"""Run seeded random cases of every call against independent oracles."""

import argparse
import sys
from collections import Counter

from tests.soak import run_case


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--cases", type=int, default=100_000)
    arguments = parser.parse_args()
    counts = Counter(map(run_case, range(arguments.first, arguments.first + arguments.cases)))
    print(", ".join(f"{name} {count}" for name, count in counts.most_common()), file=sys.stderr)
    print(f"{counts.total()} passed, 0 failed")


if __name__ == "__main__":
    main()
