"""`solve_many`: a batch of instances, on threads or on any executor."""

import os
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor, Future
from contextvars import copy_context
from itertools import pairwise
from queue import SimpleQueue
from typing import Any

import numpy as np

from haversack.io.instance import Instance
from haversack.io.read import read, read_sizes, read_values
from haversack.model.errors import InputError
from haversack.model.machine import usable_cores
from haversack.model.results import Selection
from haversack.model.run import CANCELLED, Run, whole_number
from haversack.model.sequences import is_sequence
from haversack.problems.knapsack import knapsack
from haversack.problems.matches import matches
from haversack.problems.multiple_knapsack import multiple_knapsack
from haversack.problems.pack import pack
from haversack.problems.partition import partition
from haversack.problems.reconcile import reconcile
from haversack.reductions.usual import opened_answers

Solver = Callable[..., Any]

RUN_OPTIONS = {"eps", "method", "time_limit", "memory_limit", "seed", "threads"}
# A lot is long enough that threads seldom wait for the GIL, and short enough to stay in the cache and to share out.
MOST_IN_A_LOT, ITEMS_IN_A_LOT, LOTS_FOR_A_THREAD = 64, 20_000, 8


def solve_many(
    instances: Iterable[Any],
    *,
    executor: Executor | None = None,
    solver: Solver = knapsack,
    threads: int | None = None,
    on_result: Callable[[int, Any], object] | None = None,
    **options: Any,
) -> list[Any]:
    """Solve each instance, and return the results in order.

    An instance that fails has its exception in its place; the others are still solved.

    Parameters
    ----------
    instances
        Each is an `Instance`, a tuple of the solver's positional arguments, a mapping of its keyword
        arguments, or the path of a file.
    executor
        Any ``concurrent.futures.Executor``, or a Dask ``Client``. By default, threads. An instance that it
        cancels has a ``CancelledError`` in its place.
    solver
        Any of this package's calls. Of an `Instance` or a file, `pack`, `partition`, `matches` and `reconcile`
        take the weights. For `pack` and the last two, a file is read as the command reads it. `multiple_knapsack`
        takes the ``capacities`` of the instance, or of the options.
    threads
        How many instances are solved at once, without an executor. By default, one for each core.
    on_result
        Called as ``on_result(position, result)`` when each is done, never twice at the same time.
    options
        Keywords for every call, such as ``eps`` or ``time_limit``. Limits are for each instance.

    Examples
    --------
    >>> results = solve_many([([6, 10], [1, 2], 2), ([1], [1], -1)])
    >>> results[0].value, type(results[1]).__name__
    (10, 'InfeasibleError')
    """
    if isinstance(instances, str | bytes | Mapping) or not isinstance(instances, Iterable):
        raise InputError(f"instances must be a sequence of instances, not {type(instances).__name__}")
    if executor is not None and hasattr(
        executor, "get_executor"
    ):  # a Dask client, whose own futures are of another kind
        executor = executor.get_executor()
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}")
    count = usable_cores() if threads is None else whole_number(threads, "threads", 1)
    batch = list(instances)
    results: list[Any] = [None] * len(batch)

    def deliver(position: int, result: Any) -> None:
        results[position] = result
        if on_result is not None:
            on_result(position, result)

    if executor is None:
        _on_threads(batch, solver, {"threads": 1} | options, count, deliver)
    else:
        _on_executor(batch, solver, {"threads": threads or 1} | options, executor, deliver)
    return results


def _lots(batch: list[Any], solver: Solver, options: dict[str, Any], threads: int) -> list[range]:
    """The positions, in lots that one thread takes at a time. Only small knapsacks in plain arrays share a lot."""
    most = min(MOST_IN_A_LOT, len(batch) // (LOTS_FOR_A_THREAD * threads))
    if solver is not knapsack or not options.keys() <= RUN_OPTIONS or options.get("method", "auto") != "auto":
        most = 1
    starts: list[int] = []
    items = 0
    for position, instance in enumerate(batch):
        is_plain = isinstance(instance, tuple | list) and len(instance) == 3 and type(instance[0]) is np.ndarray
        size = instance[0].size if is_plain else ITEMS_IN_A_LOT + 1
        items += size
        if not starts or items > ITEMS_IN_A_LOT or position - starts[-1] >= most:
            starts.append(position)
            items = size
    return [range(start, stop) for start, stop in pairwise([*starts, len(batch)])]


def _quick_answers(instances: list[Any], options: dict[str, Any]) -> Sequence[Selection | None]:
    """For a lot, the answers that the engine's opening proves."""
    try:
        return opened_answers(instances, Run(**options))
    except (InputError, MemoryError):
        return [None] * len(instances)  # each then meets the same in its own call


def _solve_one(instance: Any, solver: Solver, options: dict[str, Any]) -> Any:
    try:
        if isinstance(instance, tuple | list):
            return solver(*instance, **options)
        if isinstance(instance, str | os.PathLike):
            instance = _read(instance, solver, options)
        if isinstance(instance, Instance):
            _check_solver(instance, solver, options)
            return solver(**(_arguments(instance, solver) | options))
        if isinstance(instance, Mapping):
            return solver(**(options | dict(instance)))
        raise InputError(
            f"an instance must be an Instance, a tuple, a mapping or a path, not {type(instance).__name__}"
        )
    except TypeError as error:
        return InputError(f"the instance does not suit the solver: {error}")
    except Exception as error:
        return error.with_traceback(None)


def _read(path: str | os.PathLike[str], solver: Solver, options: dict[str, Any]) -> Instance:
    if solver is pack:
        return read_sizes(path, "capacity" not in options)
    if solver in (matches, reconcile):
        return read_values(path, solver is matches and "target" not in options)
    return read(path)


def _check_solver(instance: Instance, solver: Solver, options: dict[str, Any]) -> None:
    """Refuse to solve another problem than the instance states. A caller's own solver is given all of it."""
    name, of_one_constraint = instance.name or "the instance", (pack, partition, matches, reconcile)
    if instance.capacities is not None and solver in (knapsack, *of_one_constraint):
        raise InputError(f"{name} has several knapsacks; pass solver=multiple_knapsack")
    if is_sequence(instance.capacity) and solver in (multiple_knapsack, *of_one_constraint):
        raise InputError(f"{name} has several constraints; pass solver=knapsack")
    if solver is multiple_knapsack and instance.capacities is None and "capacities" not in options:
        raise InputError(f"{name} states no capacities of several knapsacks; pass capacities, or solver=knapsack")


def _arguments(instance: Instance, solver: Solver) -> dict[str, Any]:
    """The calls that have one column take the weights. For `matches`, the capacity is the target."""
    arguments = instance.arguments()
    if solver in (pack, partition, matches, reconcile):
        del arguments["profits"]
        arguments["sizes" if solver is pack else "values"] = arguments.pop("weights")
    if solver is matches and "capacity" in arguments:
        arguments["target"] = arguments.pop("capacity")
    if solver in (partition, reconcile, multiple_knapsack):
        arguments.pop("capacity", None)
    if solver is partition:
        arguments |= {} if instance.parts is None else {"parts": instance.parts}
    return arguments


def _on_threads(
    batch: list[Any], solver: Solver, options: dict[str, Any], count: int, deliver: Callable[[int, Any], None]
) -> None:
    # Workers draw from one iterator, since a future for each would cost as much as a small solve.
    waiting, lock = iter(_lots(batch, solver, options, count)), threading.Lock()
    failures: list[BaseException] = []

    def work() -> None:
        # Ctrl-C reaches only the main thread. This passes it on to the solves in the others.
        CANCELLED.set(failures)
        try:
            for lot in waiting:
                answers = _quick_answers(batch[lot.start : lot.stop], options) if len(lot) > 1 else [None]
                for position, answer in zip(lot, answers, strict=True):
                    if failures:
                        return
                    result = _solve_one(batch[position], solver, options) if answer is None else answer
                    with lock:
                        deliver(position, result)
        except BaseException as failure:
            failures.append(failure)

    workers = [threading.Thread(target=work) for _ in range(min(count, len(batch)) - 1)]
    for worker in workers:
        worker.start()
    copy_context().run(work)
    for worker in workers:
        while worker.is_alive():
            try:
                worker.join()
            except KeyboardInterrupt as interrupt:
                failures.append(interrupt)
    if failures:
        raise failures[0]


def _on_executor(
    batch: list[Any],
    solver: Solver,
    options: dict[str, Any],
    executor: Executor,
    deliver: Callable[[int, Any], None],
) -> None:
    # Callbacks, because `as_completed` never hears of a future that an executor cancels as it shuts down.
    done: SimpleQueue[Future[Any]] = SimpleQueue()
    positions: dict[Future[Any], int] = {}
    try:
        for position, instance in enumerate(batch):
            try:
                future = executor.submit(_solve_one, instance, solver, options)
            except Exception as error:  # it could not be sent
                deliver(position, error)
                continue
            if not isinstance(future, Future):
                raise InputError(
                    f"executor.submit must return a concurrent.futures.Future, not {type(future).__name__}"
                )
            positions[future] = position
            future.add_done_callback(done.put)
        while positions:
            future = done.get()
            try:
                result = future.result()
            except Exception as error:  # it was cancelled, or its worker was lost
                result = error
            deliver(positions.pop(future), result)
    finally:
        for future in positions:
            future.cancel()
