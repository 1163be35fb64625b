"""The commands and their own flags. What only one command needs is imported when that one runs."""

from functools import partial
from typing import Annotated, Any

import typer

from haversack import __version__
from haversack.cli import terminal
from haversack.cli.constraints.questions import KnapsackQuestion
from haversack.cli.options import MATCH_REFUSES, Shared, with_shared_flags
from haversack.cli.questions import Question
from haversack.cli.session import answer, exit_with

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _column(text: str) -> Any:
    return typer.Option(help=f"The column of {text}.", metavar="COL", show_default=False)


def _number(text: str) -> Any:
    return typer.Option(help=text, metavar="NUMBER", show_default=False)


def _statement(text: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel="A whole statement", show_default=False)


def _examples(*lines: str) -> str:
    return "Examples:\n\n" + "\n\n".join(f"haversack {line}" for line in lines)


Files = Annotated[
    list[str],
    typer.Argument(
        help="A table, workbook, JSON, list, Pabulib or benchmark file; - for standard input. Several make a batch, "
        "but JUnit reports make one list.",
        metavar="FILE...",
        show_default=False,
    ),
]
Profit = Annotated[str | None, _column("profits")]
Weight = Annotated[str | None, _column("weights")]
Value = Annotated[str | None, _column("values")]
Count = Annotated[str | None, _column("how many copies there are; inf for no limit")]
Group = Annotated[
    str | None, _column("groups. At most one item of each is taken, unless --per-group says otherwise")
]
PerGroup = Annotated[
    list[str] | None,
    typer.Option(
        help="How many to take from each group: 1 for exactly one, 0:3 for a range, 2: for no upper limit, or by "
        "label, as in QB=1,RB=2:3. May be repeated; a quota without a label is for the groups not named.",
        metavar="QUOTA",
        show_default=False,
    ),
]
MinItems = Annotated[
    int | None, typer.Option(help="Take at least this many items. Copies count.", metavar="K", show_default=False)
]
MaxItems = Annotated[
    int | None, typer.Option(help="Take at most this many items. Copies count.", metavar="K", show_default=False)
]


def _last_of(texts: list[str] | None, flag: str) -> str | None:
    """As for any flag that is repeated. But whoever repeats this one may mean a second constraint."""
    if not texts:
        return None
    if len(set(texts)) > 1:
        advice = "For another constraint use --also COL=LIMIT, and for several knapsacks multiple-knapsack."
        terminal.say("note", f"Only the last {flag} counts: {texts[-1]}. {advice}")
    return texts[-1]


def _show_version(asked: bool) -> None:
    if asked:
        print(f"haversack {__version__}")
        raise typer.Exit


@app.callback(
    epilog=_examples(
        "knapsack projects.xlsx --profit votes --weight cost --capacity 8,000,000",
        "match invoices.csv --target 1432.50",
        "partition durations.json --parts 8 -o shards.csv",
        "pack cuts.csv --capacity 96 --spacing 1/8",
    )
)
def haversack(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Knapsack, subset sum, matching, partition and bin packing, with the items and a proven bound.

    Exit status: 0 answered; 1 infeasible, no match, or verify failed; 2 bad input; 3 stopped by a limit, or undecided; 130 interrupted;
    141 the reader closed the pipe.
    """


@app.command(
    "knapsack",
    epilog=_examples(
        "knapsack projects.xlsx --profit votes --weight cost --capacity 8,000,000 -o chosen.csv --plot budget.png",
        "knapsack projects.csv --weight cost --capacity 500000 --also hours=900",
        "knapsack roster.csv --capacity 60000 --group position --per-group QB=1,RB=2:3,WR=3:4 --max-items 7",
        "knapsack instance.kp --method fptas --eps 0.01 --json",
        "knapsack instances/*.kp --eps 0 > results.jsonl",
    ),
)
@with_shared_flags
def knapsack(
    files: Files,
    shared: Shared,
    capacity: Annotated[
        list[str] | None, _number("The limit on the total weight, unless the file states it.")
    ] = None,
    profit: Profit = None,
    weight: Annotated[list[str] | None, _column("weights")] = None,
    also: Annotated[
        list[str] | None,
        typer.Option(
            help="A further constraint: the limit on the total of another column, as in hours=900. May be repeated.",
            metavar="COL=LIMIT",
            show_default=False,
        ),
    ] = None,
    count: Count = None,
    group: Group = None,
    per_group: PerGroup = None,
    min_items: MinItems = None,
    max_items: MaxItems = None,
) -> None:
    """Choose the items with the most profit within a capacity, or within several."""
    columns = {"profit": profit, "weight": _last_of(weight, "--weight"), "count": count, "group": group}
    quotas = {"per_group": per_group, "min_items": min_items, "max_items": max_items}
    question = KnapsackQuestion("knapsack", columns, {"capacity": _last_of(capacity, "--capacity")}, quotas)
    exit_with(lambda: answer(question.with_also(also or []), files, shared))


@app.command(
    "multiple-knapsack",
    epilog=_examples(
        "multiple-knapsack parcels.csv --capacity 1200 --capacity 800 -o loads.csv --plot vans.png",
        "multiple-knapsack parcels.csv --profit fee --weight kg --capacity 12x1200 --capacity 3x800",
    ),
)
@partial(with_shared_flags, refused=("method",))
def multiple_knapsack(
    files: Files,
    shared: Shared,
    capacity: Annotated[
        list[str] | None,
        _number("What a knapsack holds, unless the file states them. Repeat it for each; 3x1200 is three of 1200."),
    ] = None,
    profit: Profit = None,
    weight: Weight = None,
    count: Count = None,
) -> None:
    """Choose the items with the most profit for several knapsacks, and a knapsack for each."""
    from haversack.cli.knapsacks.questions import KnapsacksQuestion

    columns = {"profit": profit, "weight": weight, "count": count}
    exit_with(
        answer, KnapsacksQuestion("multiple-knapsack", columns, capacities=tuple(capacity or ())), files, shared
    )


@app.command("subset-sum", epilog=_examples("subset-sum invoices.csv --value amount --target 1432.50 --eps 0"))
@with_shared_flags
def subset_sum(
    files: Files,
    shared: Shared,
    target: Annotated[str | None, _number("The sum to match.")] = None,
    value: Value = None,
    count: Count = None,
    min_items: MinItems = None,
    max_items: MaxItems = None,
) -> None:
    """Find one set of values that adds up to a target, or comes closest below it. For payments, use match."""
    columns, quotas = {"value": value, "count": count}, {"min_items": min_items, "max_items": max_items}
    exit_with(answer, Question("subset-sum", columns, {"target": target}, quotas), files, shared)


@app.command(
    "match",
    epilog=_examples(
        "match invoices.csv --target 1432.50 --tolerance 0.02 --max-items 6",
        "match invoices.csv --targets statement.csv --targets-value Credit -o payments.xlsx",
        "match books.xlsx --sheet Invoices --targets books.xlsx --targets-sheet Bank",
    ),
)
@partial(with_shared_flags, refused=MATCH_REFUSES)
def match(
    files: Files,
    shared: Shared,
    target: Annotated[str | None, _number("The sum to match, such as a payment.")] = None,
    tolerance: Annotated[str | None, _number("How far off a sum may be, on either side. 0 by default.")] = None,
    min_items: Annotated[
        int, typer.Option(help="The fewest items in a match. 1 by default.", metavar="K", show_default=False)
    ] = 1,
    max_items: Annotated[
        int | None, typer.Option(help="The most items in a match.", metavar="K", show_default=False)
    ] = None,
    limit: Annotated[
        str | None,
        typer.Option(help="How many matches to list, or all. 10 by default.", metavar="N", show_default=False),
    ] = None,
    value: Annotated[str | None, _column("amounts")] = None,
    targets: Annotated[
        str | None, _statement("A file of payments, in place of --target. No row is used twice.", metavar="FILE")
    ] = None,
    targets_value: Annotated[str | None, _statement("Its column of amounts.", metavar="COL")] = None,
    targets_label: Annotated[str | None, _statement("Its column that names the payments.", metavar="COL")] = None,
    targets_sheet: Annotated[str | None, _statement("Its sheet, by name or number.", metavar="NAME")] = None,
    targets_format: Annotated[str | None, _statement("As --format, for this file.", metavar="NAME")] = None,
    targets_encoding: Annotated[str | None, _statement("As --encoding, for this file.", metavar="NAME")] = None,
    targets_delimiter: Annotated[str | None, _statement("As --delimiter, for this file.", metavar="CHAR")] = None,
    targets_decimal: Annotated[str | None, _statement("As --decimal, for this file.", metavar="MARK")] = None,
    negate_targets: Annotated[
        bool,
        _statement("Reverse the payments' signs, where they are opposite to the ledger's.", "--negate-targets"),
    ] = False,
) -> None:
    """Find the fewest items that add up to a payment, and whether others do too."""
    from haversack.cli.matching.questions import match_question
    from haversack.cli.matching.statement import Statement

    own = {
        "value": targets_value,
        "label": targets_label,
        "sheet": targets_sheet,
        "format": targets_format,
        "encoding": targets_encoding,
        "delimiter": targets_delimiter,
        "decimal": targets_decimal,
    }
    typed, sizes = {"target": target, "tolerance": tolerance}, {"min_items": min_items, "max_items": max_items}

    def ask() -> int:
        statement = Statement.from_flags(targets, own, negate_targets, shared)
        return answer(match_question(value, typed, sizes, limit, statement), files, shared)

    exit_with(ask)


@app.command("cover", epilog=_examples("cover offers.csv --cost price --amount tonnes --demand 120"))
@with_shared_flags
def cover(
    files: Files,
    shared: Shared,
    demand: Annotated[str | None, _number("The total amount to reach.")] = None,
    cost: Annotated[str | None, _column("costs")] = None,
    amount: Annotated[str | None, _column("amounts")] = None,
    count: Count = None,
    group: Group = None,
    per_group: PerGroup = None,
    min_items: MinItems = None,
    max_items: MaxItems = None,
) -> None:
    """Choose the items with the least cost that meet a demand."""
    columns = {"cost": cost, "amount": amount, "count": count, "group": group}
    quotas = {"per_group": per_group, "min_items": min_items, "max_items": max_items}
    exit_with(answer, Question("cover", columns, {"demand": demand}, quotas), files, shared)


@app.command(
    "partition",
    epilog=_examples("partition durations.json --parts 8 -o shards.csv", "partition numbers.txt --equal-counts"),
)
@with_shared_flags
def partition(
    files: Files,
    shared: Shared,
    parts: Annotated[
        int | None,
        typer.Option(help="How many parts: 2, unless the file states it.", metavar="K", show_default=False),
    ] = None,
    value: Value = None,
    count: Annotated[str | None, _column("how many copies there are")] = None,
    equal_counts: Annotated[bool, typer.Option("--equal-counts", help="Keep the parts' sizes within one.")] = False,
) -> None:
    """Split values into parts whose sums are as even as possible."""
    exit_with(
        answer,
        Question("partition", {"value": value, "count": count}, {}, {"parts": parts, "equal_counts": equal_counts}),
        files,
        shared,
    )


@app.command(
    "pack",
    epilog=_examples(
        "pack cuts.csv --capacity 96 --spacing 1/8 -o cutting-list.xlsx --plot bars.png",
        "pack folders.txt --capacity 4.7GB -o discs.csv",
        "pack lengths.json --capacity 2048 --max-items 8 --json",
    ),
)
@with_shared_flags
def pack(
    files: Files,
    shared: Shared,
    capacity: Annotated[str | None, _number("What one bin holds, unless the file states it.")] = None,
    value: Annotated[str | None, _column("sizes")] = None,
    count: Annotated[str | None, _column("quantities. Found by its name; none counts each row once")] = None,
    max_items: Annotated[
        int | None, typer.Option(help="The most items in one bin. Copies count.", metavar="K", show_default=False)
    ] = None,
    spacing: Annotated[str | None, _number("The room lost between neighbours, such as a saw's width.")] = None,
) -> None:
    """Fit all the items into the fewest bins, or cut them from the fewest bars."""
    columns, typed = {"size": value, "count": count}, {"capacity": capacity, "spacing": spacing}
    exit_with(answer, Question("pack", columns, typed, {"max_items": max_items}), files, shared)


@app.command("curve", epilog=_examples("curve projects.csv --profit votes --capacity 8,000,000 --plot curve.png"))
@with_shared_flags
def curve(
    files: Files,
    shared: Shared,
    up_to: Annotated[str | None, _number("The largest capacity of interest.")] = None,
    capacity: Annotated[str | None, _number("A budget to report around, and to mark in the plot.")] = None,
    profit: Profit = None,
    weight: Weight = None,
) -> None:
    """Show the best profit for every capacity. --eps is 0.001 by default."""
    exit_with(
        answer,
        Question("curve", {"profit": profit, "weight": weight}, {"up_to": up_to, "capacity": capacity}),
        files,
        shared,
    )


@app.command(
    "verify",
    epilog=_examples(
        "knapsack projects.csv --capacity 500 --json > result.json", "verify projects.csv result.json"
    ),
)
def verify(
    files: Annotated[
        list[str],
        typer.Argument(
            help="The file that was solved, or the test reports.", metavar="FILE...", show_default=False
        ),
    ],
    result: Annotated[
        str,
        typer.Argument(
            help="What --json printed, or -o wrote to a .jsonl file.", metavar="RESULT.json", show_default=False
        ),
    ],
    targets: Annotated[
        str | None,
        typer.Option(
            help="The statement that was matched, if it is not where the result says.",
            metavar="FILE",
            show_default=False,
        ),
    ] = None,
) -> None:
    """Recheck a saved result's feasibility and value in exact arithmetic. Does not re-prove the bound."""
    from haversack.cli.verify import verify_file

    exit_with(verify_file, files, result, targets)
