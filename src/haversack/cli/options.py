"""The flags that every solving command takes."""

import copy
import functools
import inspect
import re
from collections.abc import Callable, Container
from dataclasses import dataclass, fields
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from haversack.io.formats.detect import FORMATS, Reading
from haversack.model.errors import InputError

# The shared flags that `match` does not take, and what to tell whoever gives one.
MATCH_REFUSES = {
    "eps": "--tolerance says how far off a sum may be, and --time-limit how long to search",
    "method": "it has only one",
    "plot": "-o writes the rows",
}


def _flag(panel: str, text: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel=panel, show_default=False)


_search, _reading, _output = (functools.partial(_flag, panel) for panel in ("Search", "Reading", "Output"))


@dataclass(frozen=True)
class Shared:
    eps: Annotated[
        float | None,
        _search(
            "Allowed share of the optimum to lose. 0 proves optimality. By default: a short try at a proof, then 1e-6."
        ),
    ] = None
    method: Annotated[str, _search("auto, or fptas for the paper's scheme alone.", metavar="NAME")] = "auto"
    time_limit: Annotated[float | None, _search("Stop with the best answer so far.", metavar="SECONDS")] = None
    memory_limit: Annotated[str | None, _search("The same for memory: bytes, or 500M, 2G.", metavar="SIZE")] = None
    seed: Annotated[int | None, _search("For the random choices of the scheme and of local searches.")] = None
    threads: Annotated[int | None, _search("By default, one for each core.")] = None
    label: Annotated[str | None, _reading("The column that names the items.", metavar="COL")] = None
    format: Annotated[
        str | None, _reading(f"Found from the content, or one of: {', '.join(FORMATS)}.", metavar="NAME")
    ] = None
    sheet: Annotated[str | None, _reading("A workbook's sheet, by name or number.", metavar="NAME")] = None
    encoding: Annotated[str | None, _reading("Such as utf-8 or cp1250.", metavar="NAME")] = None
    delimiter: Annotated[str | None, _reading("One character, or tab, space or none.", metavar="CHAR")] = None
    decimal: Annotated[str | None, _reading("The decimal mark: . or ,", metavar="MARK")] = None
    skip_empty: Annotated[bool, _reading("Leave out rows whose number is missing.", "--skip-empty")] = False
    visible_only: Annotated[bool, _reading("Leave out a workbook's hidden rows.", "--visible-only")] = False
    keep_digits: Annotated[
        bool, _reading("Do not round float noise, such as 0.30000000000000004.", "--keep-digits")
    ] = False
    json: Annotated[bool, _output("Print the result as one JSON object.", "--json")] = False
    output: Annotated[
        Path | None,
        _output(
            "Write the rows to .csv, .tsv, .xlsx or .json, or the result to .jsonl.",
            "--output",
            "-o",
            metavar="FILE",
        ),
    ] = None
    plot: Annotated[Path | None, _output("Draw a picture to .png, .svg, .pdf or .jpg.", metavar="FILE")] = None
    quiet: Annotated[bool, _output("Print only the first line, and no progress.", "--quiet", "-q")] = False

    @property
    def reading(self) -> Reading:
        return Reading(**{each.name: getattr(self, each.name) for each in fields(Reading)})

    @property
    def search(self) -> dict[str, Any]:
        """The solver's keywords, without those left to their defaults."""
        memory = None if self.memory_limit is None else _bytes(self.memory_limit)
        given = {
            "eps": self.eps,
            "method": self.method,
            "time_limit": self.time_limit,
            "memory_limit": memory,
            "seed": self.seed,
            "threads": self.threads,
        }
        return {name: value for name, value in given.items() if value is not None}


def _bytes(text: str) -> int:
    match = re.fullmatch(
        r"(\d{1,20}(?:\.\d{1,9})?(?:e\d{1,2})?) ?(?:([kmgt])i?)?b?", text.strip().lower(), re.ASCII
    )
    if match is None:
        raise InputError(f"--memory-limit must be a size such as 500M or 2G, not {text!r}")
    return int(Fraction(match[1]) * 1024 ** " kmgt".index(match[2] or " "))


def _hidden(parameter: inspect.Parameter) -> inspect.Parameter:
    kind, flag = get_args(parameter.annotation)
    flag = copy.copy(flag)
    flag.hidden = True
    return parameter.replace(annotation=Annotated[kind, flag])


def with_shared_flags(command: Callable[..., None], refused: Container[str] = ()) -> Callable[..., None]:
    """Show Typer the fields of `Shared` in place of the command's parameter ``shared``.

    The help leaves out those that the command takes only to say why they are ``refused``.
    """
    own = [each for each in inspect.signature(command).parameters.values() if each.name != "shared"]
    shared = [
        _hidden(each) if name in refused else each for name, each in inspect.signature(Shared).parameters.items()
    ]

    @functools.wraps(command)
    def spliced(**arguments: Any) -> None:
        command(shared=Shared(**{each.name: arguments.pop(each.name) for each in fields(Shared)}), **arguments)

    parameters = [each.replace(kind=inspect.Parameter.KEYWORD_ONLY) for each in own + shared]
    spliced.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    spliced.__annotations__ = {each.name: each.annotation for each in parameters}
    return spliced
