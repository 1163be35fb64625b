"""The ``haversack`` command."""

import os
import sys

from haversack.cli.commands import app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        app(prog_name="haversack")
    except BrokenPipeError:
        # The reader has left, as `head` does. Keep the interpreter from complaining as it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
