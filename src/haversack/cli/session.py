"""One run of a solving command: read, solve, show, write, and choose the exit status."""

from collections.abc import Callable
from typing import Any

import typer

from haversack.batch import solve_many
from haversack.cli import summary, terminal
from haversack.cli.export import result_rows
from haversack.cli.options import Shared
from haversack.cli.questions import Question
from haversack.io.instance import Instance
from haversack.io.items import Dataset
from haversack.io.saved import saved_error, saved_result
from haversack.io.write import TABLE_SUFFIXES, check_target, to_json, write_atomically, write_table
from haversack.model.errors import InfeasibleError, InputError, Interrupted
from haversack.model.run import Run
from haversack.plotting import PICTURE_SUFFIXES, plot, require_matplotlib

EXIT_STATUSES = {"infeasible": 1, "error": 2, "time_limit": 3, "memory_limit": 3, "interrupted": 130}
# In a batch the gravest status counts. Gravest last.
_GRAVITY = (0, 3, 1, 2, 130)


def exit_with(command: Callable[..., int], *arguments: Any) -> None:
    """Run a command, and turn what it returns or raises into the exit status."""
    try:
        status = command(*arguments)
    except InfeasibleError as error:
        terminal.say("infeasible", str(error))
        status = EXIT_STATUSES["infeasible"]
    except InputError as error:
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
    Run(**shared.search)  # refuses bad flags before any file is read
    if shared.output is not None:
        check_target(shared.output, (*TABLE_SUFFIXES, ".jsonl"), "--output", files)
    if shared.plot is not None:
        check_target(shared.plot, PICTURE_SUFFIXES, "--plot", files)
        require_matplotlib()
    reading = shared.reading
    loaded: list[tuple[str, Dataset | InputError]] = []
    for file in files:
        try:
            loaded += [(file, dataset) for dataset in question.load(file, shared.label, reading)]
        except InputError as error:
            loaded.append((file, error))
    if len(loaded) > 1:
        return _answer_batch(question, loaded, shared)
    if isinstance(loaded[0][1], InputError):
        raise loaded[0][1]
    return _answer_one(question, loaded[0][1], shared)


def _saved(question: Question, dataset: Dataset, shared: Shared, result: Any) -> dict[str, Any]:
    options = question.options(dataset, shared.decimal) | {
        name: shared.search.get(name) for name in ("eps", "method", "seed")
    }
    return saved_result(question.problem, dataset, shared.reading, options, result.to_dict())


def _answer_one(question: Question, dataset: Dataset, shared: Shared) -> int:
    for notice in dataset.notices:
        terminal.say("note", notice)
    options = question.options(dataset, shared.decimal)
    with terminal.live_standing(shared.quiet) as report:
        try:
            result = question.kind.solver(**question.arguments(dataset, options), **shared.search, progress=report)
        except Interrupted as interrupt:
            result = interrupt.result
    status = EXIT_STATUSES.get(result.status, 0)

    # A file that cannot be written must not cost the answer, nor a closed pipe the file.
    try:
        if shared.output is not None and shared.output.suffix.lower() == ".jsonl":
            write_atomically(shared.output, (to_json(_saved(question, dataset, shared, result)) + "\n").encode())
        elif shared.output is not None:
            write_table(shared.output, *result_rows(dataset, result))
        if shared.plot is not None:
            columns = list(dataset.numbers.values())
            names = dataset.column_names if dataset.table.named else {}
            instance = Instance(
                columns[0], columns[-1], options.get("capacity"), lambda: dataset.labels, columns=names
            )
            plot(result, instance, path=shared.plot)
    finally:
        if shared.json:
            print(to_json(_saved(question, dataset, shared, result)))
        else:
            summary.show(question.problem, dataset, options, result, shared.quiet)
    return status


def _answer_batch(question: Question, loaded: list[tuple[str, Dataset | InputError]], shared: Shared) -> int:
    """One line of JSON for each instance, in order, as soon as those before it are done."""
    if shared.plot is not None or (shared.output is not None and shared.output.suffix.lower() != ".jsonl"):
        raise InputError("a batch gives JSON Lines: it does not support --plot, and --output must end in .jsonl")
    finished: dict[int, dict[str, Any]] = {}
    lines: list[str] = []
    statuses = {0}

    def solve(dataset: Dataset | InputError, **keywords: Any) -> Any:
        if isinstance(dataset, InputError):
            raise dataset
        try:
            return question.kind.solver(
                **question.arguments(dataset, question.options(dataset, shared.decimal)), **keywords
            )
        except Interrupted as interrupt:
            deliver(
                next(at for at, (_, each) in enumerate(loaded) if each is dataset), interrupt.result, flush=False
            )
            raise

    def deliver(position: int, result: Any, flush: bool = True) -> None:
        file, dataset = loaded[position]
        if isinstance(result, Exception):
            finished[position] = saved_error(question.problem, file, getattr(dataset, "name", None), result)
            terminal.say(finished[position]["status"], finished[position]["error"])
        else:
            assert isinstance(dataset, Dataset)
            finished[position] = _saved(question, dataset, shared, result)
        advance()
        while flush and len(lines) in finished:
            emit(finished.pop(len(lines)))

    def emit(record: dict[str, Any]) -> None:
        statuses.add(EXIT_STATUSES.get(record["status"], 0))
        lines.append(to_json(record))
        if shared.output is None:
            print(lines[-1], flush=True)

    try:
        with terminal.progress_bar(len(loaded), shared.quiet) as advance:
            solve_many([(dataset,) for _, dataset in loaded], solver=solve, on_result=deliver, **shared.search)
    except KeyboardInterrupt:
        statuses.add(EXIT_STATUSES["interrupted"])
        for position in sorted(finished):
            emit(finished[position])
    if shared.output is not None:
        write_atomically(shared.output, "".join(line + "\n" for line in lines).encode())
    return max(statuses, key=_GRAVITY.index)
