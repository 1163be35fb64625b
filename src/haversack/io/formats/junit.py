"""JUnit XML, which most test runners write: one item for each test case, with its time in seconds."""

import re
from collections import Counter
from collections.abc import Sequence

from haversack.io import limits
from haversack.io.formats.xml import Attributes, parse_xml
from haversack.io.table import Content, Plain, Row, Table
from haversack.model.errors import InputError

_HEADER = ["name", "time", "classname", "testcase", "file"]
_CONTROLS = re.compile(r"[\x01-\x08\x0b\x0c\x0e-\x1f]")
_SECONDS = re.compile(r"\d+(\.\d+)?([eE][-+]?\d+)?")


class Report(Table):
    def __init__(self, rows: list[Row]) -> None:
        super().__init__(list(_HEADER), unit="test case")
        self.may_have_totals = False
        self.fill(rows)


def _content(rows: list[Row]) -> Content:
    return Content(Report(rows), preset=("time", "time"))


def read_junit(text: str) -> Content:
    limits.check(text.count("<testcase"), limits.MAX_ROWS, "rows")
    rows: list[Row] = []
    roots: list[str] = []

    def start(element: str, attributes: Attributes) -> None:
        if not roots:
            roots.append(element)
            if element not in ("testsuites", "testsuite"):
                raise InputError(f"is XML of the kind <{element:.60}>; of XML, only JUnit's test reports are read")
        elif element == "testcase":
            own, group, time = (attributes.get(each, "") for each in ("name", "classname", "time"))
            name = ".".join(filter(None, (group, own))) or f"#{len(rows) + 1}"
            rows.append(
                [name, Plain(time) if _SECONDS.fullmatch(time) else time, group, own, attributes.get("file", "")]
            )
        elif element == "skipped" and rows and not rows[-1][1]:
            rows[-1][1] = Plain("0")

    # Runners copy what tests print, escape codes included, though XML forbids those.
    parse_xml(_CONTROLS.sub("", text).lstrip(), start)
    return _content(rows)


def joined_reports(reports: Sequence[Table], notices: list[str]) -> Content:
    """Several reports as one list."""
    rows = [row for report in reports for row in report.rows_at(range(len(report)))]
    notices.append(f"Read {len(reports):,} test reports as one list of {len(rows):,} tests.")
    reports_with = Counter(name for report in reports for name in set(report.column(0)))
    if repeated := [name for name, count in reports_with.items() if count > 1]:
        notices.append(
            f"Tests that are in more than one report count each time: {len(repeated):,}, such as {repeated[0]!r:.80}."
        )
    return _content(rows)
