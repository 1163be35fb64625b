"""The saved result: one JSON object that holds an answer and the options that posed its problem."""

from dataclasses import asdict
from typing import Any

from haversack.io.formats.detect import Reading
from haversack.io.formats.encoding import decode
from haversack.io.formats.json import parse_documents
from haversack.io.formats.workbook import ZIP_MARK
from haversack.io.items import Items
from haversack.io.source import Source, name_of, read_bytes
from haversack.model.errors import InfeasibleError, InputError, UndecidedError

FORMAT_VERSION = 1


def saved_result(
    problem: str, items: Items, reading: Reading, options: dict[str, Any], fields: dict[str, Any]
) -> dict[str, Any]:
    """``fields`` are the result's own, and ``options`` the problem's and the solver's."""
    return {
        "format_version": FORMAT_VERSION,
        "problem": problem,
        "file": items.file,
        "instance": items.name,
        **fields,
        "options": options | read_as(items, reading),
        "notices": items.notices,
    }


def read_as(items: Items, reading: Reading) -> dict[str, Any]:
    """What it takes to read the same items again."""
    return {
        "columns": items.column_names,
        "reading": asdict(reading),
        "layout": items.layout,
        "tiny_is_noise": items.table.tiny_is_noise,
    }


def saved_error(
    problem: str, file: str, instance: str | None, error: Exception, notices: list[str]
) -> dict[str, Any]:
    """What stands in a batch for an instance that has no answer."""
    status = {InfeasibleError: "infeasible", UndecidedError: "undecided"}.get(type(error), "error")
    return {
        "format_version": FORMAT_VERSION,
        "problem": problem,
        "file": file,
        "instance": instance,
        "status": status,
        "error": str(error) or type(error).__name__,
        "notices": notices,
    }


def load_results(source: Source) -> list[dict[str, Any]]:
    """The saved results in a file, their numbers still as text."""
    name = name_of(source)
    try:
        content = read_bytes(source)
        text = "" if content.startswith(ZIP_MARK) else decode(content, None, [])
        results = parse_documents(text) if text.lstrip().startswith("{") else []
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if not results or not all(isinstance(each, dict) and "format_version" in each for each in results):
        raise InputError(
            f"{name} is not a saved result; save one with --json > RESULT.json or -o RESULT.jsonl, and verify that. "
            "A table of rows from -o does not say what was asked"
        )
    for result in results:
        if result["format_version"] != str(FORMAT_VERSION):
            raise InputError(
                f"{name} has format_version {result['format_version']}; this release reads {FORMAT_VERSION}"
            )
    return results
