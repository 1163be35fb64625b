"""One run of a solving command: read, solve, show, write, and choose the exit status."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import typer

from haversack.cli import terminal
from haversack.cli.options import Shared
from haversack.cli.questions import Question
from haversack.cli.quota_summary import under_quotas
from haversack.cli.statuses import EXIT_STATUSES
from haversack.io.items import Items
from haversack.io.saved import saved_error, saved_result
from haversack.io.write import TABLE_SUFFIXES, check_target, to_json, write_atomically, write_table
from haversack.model.errors import InfeasibleError, InputError, Interrupted, UndecidedError
from haversack.model.run import Run

# In a batch the gravest status counts. Gravest last.
_GRAVITY = (0, 3, 1, 2, 130)


def exit_with(command: Callable[..., int], *arguments: Any) -> None:
    """Run a command, and turn what it returns or raises into the exit status."""
    try:
        status = command(*arguments)
    except InfeasibleError as error:
        terminal.say("infeasible", str(error))
        status = EXIT_STATUSES["infeasible"]
    except UndecidedError as error:
        terminal.say("undecided", str(error))
        status = EXIT_STATUSES["undecided"]
    except InputError as error:
        for notice in getattr(error, "__notes__", ()):
            terminal.say("note", notice)
        terminal.say("error", str(error))
        status = EXIT_STATUSES["error"]
    except MemoryError:
        terminal.say("error", "the input does not fit in memory")
        status = EXIT_STATUSES["error"]
    except KeyboardInterrupt:
        terminal.say("interrupted", "stopped before the work was done")
        status = EXIT_STATUSES["interrupted"]
    raise typer.Exit(status)


def answer(question: Question, files: list[str], shared: Shared) -> int:
    question.check(files, shared)
    Run(**shared.search)  # refuses bad flags before any file is read
    if shared.output is not None:
        check_target(shared.output, (*TABLE_SUFFIXES, ".jsonl"), "--output", files + question.other_inputs)
    if shared.plot is not None:
        from haversack.plotting import PICTURE_SUFFIXES, require_matplotlib

        check_target(shared.plot, PICTURE_SUFFIXES, "--plot", files)
        require_matplotlib()
    loaded = question.load(files, shared.label, shared.reading)
    if len(loaded) > 1:
        return _answer_batch(question, loaded, shared)
    if isinstance(loaded[0][1], InputError):
        raise loaded[0][1]
    return _answer_one(question, loaded[0][1], shared)


def _saved(
    question: Question, items: Items, shared: Shared, options: dict[str, Any], result: Any
) -> dict[str, Any]:
    search = {name: shared.search.get(name) for name in ("eps", "method", "seed")}
    fields = question.fields(items, options, result)
    return saved_result(question.problem, items, shared.reading, options | search, fields)


def _answer_one(question: Question, items: Items, shared: Shared) -> int:
    try:
        options = question.options(items)
    finally:
        for notice in items.notices:
            terminal.say("note", notice)
    with terminal.live_standing(shared.quiet, question.standing) as report:
        try:
            result = question.solve(items, options, **shared.search, progress=report)
        except Interrupted as interrupt:
            result = interrupt.result

    # A file that cannot be written must not cost the answer, nor a closed pipe the file.
    try:
        if shared.output is not None and shared.output.suffix.lower() == ".jsonl":
            write_atomically(
                shared.output, (to_json(_saved(question, items, shared, options, result)) + "\n").encode()
            )
        elif shared.output is not None:
            write_table(shared.output, *question.rows(items, options, result))
        if shared.plot is not None:
            _draw(result, items, options, shared.plot)
    finally:
        if shared.json:
            print(to_json(_saved(question, items, shared, options, result)))
        else:
            question.show(items, options, result, shared.quiet)
    return question.exit_status(result)


def _draw(result: Any, items: Items, options: dict[str, Any], path: Path) -> None:
    from haversack.io.instance import Instance
    from haversack.plotting import draw

    profits = next(iter(items.numbers.values()))
    names = items.column_names if items.table.named else {}
    instance = Instance(profits, items.weights, options.get("capacity"), lambda: items.labels, columns=names)
    draw(result, instance, path, proviso=under_quotas(items, options))


def _answer_batch(question: Question, loaded: list[tuple[str, Items | InputError]], shared: Shared) -> int:
    """One line of JSON for each instance, in order, as soon as those before it are done."""
    from haversack.batch import solve_many

    if shared.plot is not None or (shared.output is not None and shared.output.suffix.lower() != ".jsonl"):
        raise InputError("a batch gives JSON Lines: it does not support --plot, and --output must end in .jsonl")
    finished: dict[int, dict[str, Any]] = {}
    lines: list[str] = []
    statuses = {0}
    posed: dict[int, dict[str, Any]] = {}  # the options of each instance that has got so far

    def solve(position: int, **keywords: Any) -> Any:
        items = loaded[position][1]
        if isinstance(items, InputError):
            raise items
        posed[position] = question.options(items)
        try:
            return question.solve(items, posed[position], **keywords)
        except Interrupted as interrupt:
            deliver(position, interrupt.result, flush=False)
            raise

    def deliver(position: int, result: Any, flush: bool = True) -> None:
        file, items = loaded[position]
        notices = items.notices if isinstance(items, Items) else getattr(items, "__notes__", [])
        for notice in notices:
            terminal.say("note", f"{file}: {notice}")
        if isinstance(result, Exception):
            finished[position] = saved_error(question.problem, file, getattr(items, "name", None), result, notices)
            terminal.say(finished[position]["status"], finished[position]["error"])
            statuses.add(EXIT_STATUSES[finished[position]["status"]])
        else:
            assert isinstance(items, Items)
            finished[position] = _saved(question, items, shared, posed[position], result)
            statuses.add(question.exit_status(result))
        advance()
        while flush and len(lines) in finished:
            emit(finished.pop(len(lines)))

    def emit(record: dict[str, Any]) -> None:
        lines.append(to_json(record))
        if shared.output is None:
            print(lines[-1], flush=True)

    try:
        with terminal.progress_bar(len(loaded), shared.quiet) as advance:
            solve_many(
                [(position,) for position in range(len(loaded))], solver=solve, on_result=deliver, **shared.search
            )
    except KeyboardInterrupt:
        statuses.add(EXIT_STATUSES["interrupted"])
        for position in sorted(finished):
            emit(finished[position])
    if shared.output is not None:
        write_atomically(shared.output, "".join(line + "\n" for line in lines).encode())
    return max(statuses, key=_GRAVITY.index)
