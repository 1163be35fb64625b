"""From files to their instances, with errors that name the file and carry what the reader had noticed."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from haversack.io.columns.roles import usual_names
from haversack.io.formats.detect import read_contents
from haversack.io.formats.header import Wanted
from haversack.io.formats.junit import Report, joined_reports
from haversack.io.items import Items, Request, items_of
from haversack.io.source import Source, name_of, read_bytes
from haversack.io.table import Content
from haversack.model.errors import InputError


class _Opened(NamedTuple):
    file: str
    contents: list[Content]
    notices: list[str]

    @property
    def is_report(self) -> bool:
        return any(isinstance(content.table, Report) for content in self.contents)


def load_each(sources: Sequence[Source], request: Request) -> list[tuple[str, Items | InputError]]:
    """Each instance, or the error of its file, with the file's name. Test reports together are one instance."""
    opened: list[tuple[str, _Opened | InputError]] = []
    for source in sources:
        try:
            opened.append((name_of(source), _open(source, request)))
        except InputError as error:
            opened.append((name_of(source), error))
    readable = [each for _, each in opened if isinstance(each, _Opened)]
    if len(opened) > 1 and readable and all(each.is_report for each in readable):
        # A split without the tests of a damaged report would look like a whole answer.
        failures = [(file, each) for file, each in opened if isinstance(each, InputError)]
        opened = [failures[0]] if failures else [(readable[0].file, _joined(readable))]

    loaded: list[tuple[str, Items | InputError]] = []
    for file, each in opened:
        try:
            loaded += (
                [(file, each)]
                if isinstance(each, InputError)
                else [(file, items) for items in _items(each, request)]
            )
        except InputError as error:
            loaded.append((file, error))
    return loaded


def load(sources: Sequence[Source], request: Request) -> list[Items]:
    """As `load_each`, but raises the first error."""
    instances = []
    for _, each in load_each(sources, request):
        if isinstance(each, InputError):
            raise each
        instances.append(each)
    return instances


def _open(source: Source, request: Request) -> _Opened:
    file = name_of(source)
    notices: list[str] = []
    wanted = Wanted(
        list(request.named.values()), usual_names(request.roles), len(request.roles), "size" in request.roles
    )
    with _naming(file, notices):
        contents = read_contents(read_bytes(source), file, request.reading, wanted, request.needs_capacity, notices)
    return _Opened(file, contents, notices)


def _joined(reports: list[_Opened]) -> _Opened:
    notices = [notice for each in reports for notice in each.notices]
    content = joined_reports([each.contents[0].table for each in reports], notices)
    return _Opened(f"{reports[0].file} and {len(reports) - 1:,} more", [content], notices)


def _items(opened: _Opened, request: Request) -> Iterator[Items]:
    for content in opened.contents:
        notices = list(opened.notices)
        with _naming(opened.file, notices):
            items = items_of(content, opened.file, request, notices)
        yield items


@contextmanager
def _naming(file: str, notices: list[str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        cause = str(error)
        joint = ", " if re.match(r"(line|row|record|entry|number|test case) \d", cause) else ": "
        named = InputError(f"{file}{joint}{cause}")
        for notice in notices:
            named.add_note(notice)
        raise named from None
