"""Standard output and error that end the command with the right status when they cannot be written.

Typer and Rich would each catch a closed pipe themselves, and exit with 1, which here means "infeasible".
"""

import errno
import io
import os
import sys
from contextlib import suppress
from typing import Any, NoReturn, TextIO

from haversack.cli.statuses import CLOSED_PIPE, EXIT_STATUSES


class _Guarded(io.TextIOWrapper):
    def write(self, text: str, /) -> int:
        try:
            return super().write(text)
        except OSError as error:
            self._give_up(error)

    def flush(self) -> None:
        try:
            super().flush()
        except OSError as error:
            self._give_up(error)

    def _give_up(self, error: OSError) -> NoReturn:
        os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())  # so that what is left to flush goes quietly
        if error.errno in (errno.EPIPE, errno.EINVAL):  # Windows gives the second
            sys.exit(CLOSED_PIPE)
        with suppress(OSError):
            os.write(2, f"error: the output cannot be written: {error.strerror}\n".encode())
        sys.exit(EXIT_STATUSES["error"])


def guarded(stream: Any) -> TextIO:
    """The stream, which from now on also spells out what its encoding lacks."""
    if not isinstance(stream, io.TextIOWrapper):
        return stream or io.StringIO()  # there is none if the command was started with it closed
    stream.flush()
    return _Guarded(
        stream.buffer,
        stream.encoding,
        "backslashreplace",
        line_buffering=stream.line_buffering,
        write_through=stream.write_through,
    )
