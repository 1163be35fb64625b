"""From bytes to text."""

import codecs
import io
import re
from contextlib import suppress
from itertools import islice

from haversack.io.columns.cell import is_number
from haversack.model.errors import InputError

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

# A currency sign on its own or beside digits. In a wrong code page, such a byte would be a lone letter.
_LONE_SIGN = re.compile(r"(?<![^\s\d\"(),./:;\[|_-])[€£](?![^\s\d\"(),./:;\]|_-])")
_NUMBER_CELL = re.compile(rb'(?<![^\n\t;,|"])[^\n\t;,|"\d]{0,8}\d[^\n\t;,|"]{0,24}(?![^\n\t;,|"])')
_MOST_LINES, _MOST_BYTES, _MOST_CELLS = 2000, 1 << 18, 200  # that a code page is guessed from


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
    """Currency signs and fractions narrow the choice down, and the words decide the rest."""
    from charset_normalizer import from_bytes

    lines = islice((line for line in io.BytesIO(content) if not line.isascii()), _MOST_LINES)
    sample = b"".join(lines)[:_MOST_BYTES]
    cells = list(dict.fromkeys(_NUMBER_CELL.findall(sample)))
    cells = [cell for cell in cells if not cell.isascii()][:_MOST_CELLS]
    signs = {
        name: len(_LONE_SIGN.findall(sample.decode(name, "replace")))
        + sum(is_number(cell.decode(name, "replace")) for cell in cells)
        for name in _CODE_PAGES
    }
    candidates = [name for name in _CODE_PAGES if signs[name] == max(signs.values())]
    if signs[candidates[0]]:
        sample = re.sub(rb"(?<![A-Za-z\x80-\xff])[\x80-\xff]\xa0?(?![A-Za-z\x80-\xff])|(?<=\d)\xa0.", b" ", sample)
    matches = from_bytes(sample, cp_isolation=candidates, threshold=0.5)
    # A few accents are too little to go by, so a near tie goes to the more common code page.
    scores = {name: match.coherence - 4 * match.chaos for match in matches for name in match.could_be_from_charset}
    ranked = sorted(
        _CODE_PAGES, key=lambda name: (name not in candidates, 0.15 * (name != "cp1252") - scores.get(name, -9))
    )
    for name in ranked if b"\0" not in content else ():
        with suppress(UnicodeError):
            content.decode(name)
            return name
    raise InputError("is not a text file, or is in an encoding that must be named with --encoding")
