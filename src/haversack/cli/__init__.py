"""The ``haversack`` command."""

import sys

from haversack.cli.commands import app
from haversack.cli.streams import guarded


def main() -> None:
    sys.stdout, sys.stderr = guarded(sys.stdout), guarded(sys.stderr)
    try:
        app(prog_name="haversack")
    finally:
        sys.stdout.flush()
