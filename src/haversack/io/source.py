"""From a path or stream to bytes."""

import gzip
import io
import os
import sys
import zlib
from typing import IO, Any, TypeAlias

from haversack.io import limits
from haversack.model.errors import InputError

Source: TypeAlias = str | os.PathLike[str] | IO[Any]


def name_of(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fspath(source)
    if not hasattr(source, "read"):
        raise InputError(f"path must be a file's name or an open file, not {type(source).__name__}")
    return str(getattr(source, "name", "the stream"))


def read_bytes(source: Source) -> bytes:
    """The content, unpacked if it is gzip."""
    try:
        if source == "-":
            if sys.stdin is None:
                raise InputError("is closed")
            content = sys.stdin.buffer.read(limits.MAX_BYTES + 1)
        elif isinstance(source, str | os.PathLike):
            with open(source, "rb") as file:
                size = os.fstat(file.fileno()).st_size
                limits.check(size, limits.MAX_BYTES, "bytes")
                content = file.read(size + 1)
                content += read_at_most(file)  # a pipe or a device has no size
        else:
            content = source.read(limits.MAX_BYTES + 1)
    except UnicodeError as error:
        raise InputError(f"cannot be read as text ({error}); open it in binary, or give its name") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None
    content = content.encode() if isinstance(content, str) else content
    limits.check(len(content), limits.MAX_BYTES, "bytes")
    if content.startswith(b"\x1f\x8b"):
        try:
            content = read_at_most(gzip.GzipFile(fileobj=io.BytesIO(content)))
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"damaged gzip data: {error}") from None
        limits.check(len(content), limits.MAX_BYTES, "bytes once unpacked")
    return content


def read_at_most(file: IO[bytes] | io.BufferedIOBase) -> bytes:
    """All of a file, or a little more than the limit."""
    pieces, size = [], 0
    while size <= limits.MAX_BYTES and (piece := file.read(1 << 22)):
        pieces.append(piece)
        size += len(piece)
    return b"".join(pieces)
