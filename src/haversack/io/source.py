"""From a path or stream to bytes, and from bytes to text."""

import codecs
import gzip
import io
import os
import sys
import zlib
from typing import IO, Any, TypeAlias

from haversack.io import limits
from haversack.model.errors import InputError

Source: TypeAlias = str | os.PathLike[str] | IO[Any]

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# What spreadsheets write, most common first. Rarer code pages would only win guesses by accident.
_CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "iso8859_2", "mac_roman"),
    *("cp850", "cp852", "koi8_r", "cp874", "cp932", "gb18030", "cp949", "cp950"),
]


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
            content = sys.stdin.buffer.read(limits.MAX_BYTES + 1)
        elif isinstance(source, str | os.PathLike):
            with open(source, "rb") as file:
                size = os.fstat(file.fileno()).st_size
                limits.check(size, limits.MAX_BYTES, "bytes")
                content = file.read(size + 1)
                content += read_at_most(file)  # a pipe or a device has no size
        else:
            content = source.read(limits.MAX_BYTES + 1)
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


def decode(content: bytes, encoding: str | None, notices: list[str]) -> str:
    """The text, with ``\\n`` for every line end."""
    chosen = encoding or _marked_encoding(content)
    try:
        text = content.decode(chosen or "utf-8")
    except (LookupError, TypeError):
        raise InputError(f"there is no text encoding called {encoding!r}; try utf-8, utf-16 or cp1252") from None
    except UnicodeError as error:
        if chosen:
            raise InputError(f"is not {chosen} text ({error}); name its encoding with --encoding") from None
        text = content.decode(errors="replace")
        broken = text.count("\ufffd")
        if 3 * broken < len(text) - len(text.encode("ascii", "ignore")):
            notices.append(f"The text is UTF-8 but for {broken:,} bytes, which were replaced.")
        else:
            chosen = _guess_code_page(content)
            notices.append(f"The text is not UTF-8, and was read as {chosen}. If names look wrong, use --encoding.")
            text = content.decode(chosen)
    if "\0" in text.rstrip("\0"):
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line}: a NUL character; this is no text file, or its encoding needs --encoding")
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Digits and delimiters make every other byte of UTF-16 a zero.
    even, odd = content[:4096:2].count(0), content[1:4096:2].count(0)
    if max(even, odd) > 8 * min(even, odd) + min(len(content), 4096) // 16:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guess_code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes

    lines = [line for line in content.splitlines() if not line.isascii()]
    matches = from_bytes(b"\n".join(lines[:2000])[: 1 << 18], cp_isolation=_CODE_PAGES, threshold=0.5)
    # A few accents are too little to go by, so a near tie goes to the more common code page.
    scores = {name: match.coherence - 4 * match.chaos for match in matches for name in match.could_be_from_charset}
    ranked = sorted(_CODE_PAGES, key=lambda name: 0.15 * (name != "cp1252") - scores.get(name, -9))
    for name in ranked if b"\0" not in content else ():
        try:
            content.decode(name)
        except UnicodeError:
            continue
        return name
    raise InputError("is not a text file, or is in an encoding that must be named with --encoding")
