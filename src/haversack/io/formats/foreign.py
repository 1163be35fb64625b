"""Formats that are not read, so that they can be refused by name."""

import re

from haversack.io.formats.json import LIMIT_NAMES
from haversack.model.errors import InputError

_UNPACK = "unpack it first (only gzip is read as it is)"
_SAVE = "save the table as CSV or xlsx"
_SIGNATURES = {
    rb"%PDF-": ("a PDF document", _SAVE),
    rb"PAR1[\x00-\x1f]": ("a Parquet file", _SAVE),
    rb"ARROW1\0|FEA1[\x00-\x08]|\xff\xff\xff\xff": ("an Arrow or Feather file", _SAVE),
    rb"ORC[\x00-\x08]|Obj\x01": ("an ORC or Avro file", _SAVE),
    rb"SQLite format 3\0": ("an SQLite database", _SAVE),
    rb".{8}DUCK[\x00-\x7f]\0": ("a DuckDB database", _SAVE),
    rb"\0\x01\0\0Standard (Jet|ACE)": ("an Access database", _SAVE),
    rb"\x93NUMPY": ("a NumPy array (.npy)", "load it in Python, and pass it to a call"),
    rb"\x80[\x02-\x05]": ("a Python pickle", "load it in Python, and pass its columns to a call"),
    rb"\x89HDF|MATLAB \d": ("an HDF5 or MATLAB file", _SAVE),
    rb"RD[AX][23]\n|X\n\0\0|<stata_dta>|\$FL[23]@": ("a data file of R, Stata or SPSS", _SAVE),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP": ("an image", _SAVE),
    rb"BZh\d1AY": ("a bzip2 archive", _UNPACK),
    rb"\xfd7zXZ": ("an xz archive", _UNPACK),
    rb"\x28\xb5\x2f\xfd": ("a Zstandard archive", _UNPACK),
    rb"7z\xbc\xaf|Rar!\x1a": ("a 7z or RAR archive", _UNPACK),
    rb".{257}ustar[\0 ]": ("a tar archive", _UNPACK),
    rb"\{\\rtf": ("an RTF document", _SAVE),
    rb"\s*OFXHEADER:|!Type:(Bank|CCard|Cash)|(\{1:[^\n]*\n)?:20:[^\n]*\n:2[15]:": (
        "a bank statement in OFX, QIF or MT940",
        _SAVE,
    ),
    rb"(\*[^\n]*\n)*NAME[^\n]*\n(OBJSENSE\s+\w+\s+)?ROWS\s": ("a model in MPS format", "give its items as a table"),
    rb"(\\[^\n]*\n|\s)*(?i:maximize|minimize)\s*\n.{0,2000}?(?i:subject to|\nst\b)": (
        "a model in LP format",
        "give its items as a table",
    ),
}
_HTML = re.compile(
    r"\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<(!doctype html|html|table|head|body|meta|div)\b",
    re.IGNORECASE | re.DOTALL,
)
_XML = re.compile(
    r"\s*<(\?xml|!DOCTYPE|!--|testsuites?\b|[A-Za-z][\w:.-]*(\s+[\w:.-]+\s*=|>[ \n]*<.*</))", re.DOTALL
)
_MEMBERS = {
    r"word/.*": ("a Word document", _SAVE),
    r"ppt/.*": ("a PowerPoint presentation", _SAVE),
    r"Index/.*\.iwa|Index\.zip": ("a document of Apple's Numbers", "export it as CSV or xlsx"),
    r".*\.npy": ("a NumPy archive (.npz)", "load it in Python, and pass its arrays to a call"),
}
# By their suffixes, and by how they open.
_TEXTS = {
    "YAML": (
        "yaml yml",
        r"(#.*\n|\n|\w+: .*\n)*(---\s*\n\w+:|%YAML|\w+: *\n +(- |\w+:)|(\w+: *\n)?- \w+: |\w+: \[)",
    ),
    "TOML or INI": ("toml ini cfg", r"(#.*\n|\n|\w+ = .*\n)*(\[\[?[\w.]+\]\]?\n\w+ ?=|\w+ = \[)"),
    "Markdown": ("", r"(.*\n){0,20}?(.*\|.*\n\|? *:?--+:? *\|[-:| ]*\n|```)"),
    "SQL": ("sql", r"(--.*\n|\n)*(CREATE TABLE|INSERT INTO)"),
    "ARFF": ("arff", r"(%.*\n|\n)*(?i:@relation)"),
}
# This much of YAML is a table with blanks between its cells.
_NAMES_AND_NUMBERS = re.compile(rf"(?:(?!{'|'.join(LIMIT_NAMES)})\S+: +[-\d.]+\s*)++")
_START = 4096  # the bytes or characters that a format is judged by


def refusal(name: str, advice: str = _SAVE) -> InputError:
    return InputError(f"is {name}, a format that is not read; {advice}")


def refuse_by_signature(content: bytes) -> None:
    for signature, known in _SIGNATURES.items():
        if re.match(signature, content[:_START], re.DOTALL):
            raise refusal(*known)


def archive_refusal(members: list[str]) -> InputError:
    """For a zip archive that is no workbook."""
    matching = (
        known for pattern, known in _MEMBERS.items() if any(re.fullmatch(pattern, each) for each in members)
    )
    return refusal(*next(matching, ("a zip archive", _UNPACK)))


def looks_like_xml(text: str) -> bool:
    if _HTML.match(text[:_START]):
        raise refusal("an HTML page", "open it in a spreadsheet, and save the table as CSV or xlsx")
    return _XML.match(text[:_START]) is not None


def refuse_foreign_text(text: str, suffix: str) -> None:
    for name, (suffixes, opening) in _TEXTS.items():
        if re.match(opening, text[:_START]) or (
            suffix in suffixes.split() and not _NAMES_AND_NUMBERS.fullmatch(text)
        ):
            raise refusal(name, "convert it to CSV or JSON. If it is a plain table after all, say --format csv")
