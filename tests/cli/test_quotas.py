import itertools
import json
import random

import pytest

from haversack.cli.questions import in_flags
from haversack.cli.quotas import per_group
from haversack.model.errors import InfeasibleError, InputError
from tests.cli.test_commands import answer, run

ROSTER = "Name,Position,Salary,Points\nP1,QB,50,30\nP2,QB,50,29\nP3,WR,30,12\nP4,WR,20,8\n"
STOCK = "name,kind,cost,amount,count\na,x,3,4,3\nb,x,4,5,1\nc,y,9,2,2\nd,,1,1,2\n"


@pytest.fixture
def roster(tmp_path):
    (tmp_path / "roster.csv").write_text(ROSTER)
    return ["knapsack", tmp_path / "roster.csv", "--profit", "Points", "--weight", "Salary", "--capacity", "100"]


@pytest.fixture
def stock(tmp_path):
    (tmp_path / "stock.csv").write_text(STOCK)
    return tmp_path / "stock.csv"


def verified(file, result, status=0):
    (file.parent / "result.json").write_text(json.dumps(result, default=float))
    return run("verify", file, file.parent / "result.json", status=status).stdout


@pytest.mark.parametrize(
    ("texts", "labels", "expected"),
    [
        (["1"], ["a"], (1, 1)),
        (["0:3"], ["a"], (0, 3)),
        ([":3"], ["a"], (0, 3)),
        ([" 2: "], ["a"], (2, None)),
        (["QB=1, RB = 2:3,"], ["RB", "", "QB"], {"RB": (2, 3), "QB": (1, 1)}),
        (["QB=1", "RB=2:"], ["QB", "RB"], {"QB": (1, 1), "RB": (2, None)}),
        (["QB=1", "0:"], ["QB", "RB"], {"QB": (1, 1), "RB": (0, None)}),
        (["wide  receiver=2"], ["Wide Receiver"], {"Wide Receiver": (2, 2)}),
        (["a=1,A=2"], ["a", "A"], {"a": (1, 1), "A": (2, 2)}),
        (["Paris, TX=1,9:30=0:2"], ["Paris, TX", "9:30"], {"Paris, TX": (1, 1), "9:30": (0, 2)}),
        (["k=v=1,n=4=2"], ["k=v", "n=4"], {"k=v": (1, 1), "n=4": (2, 2)}),
        (["a=1,b=2"], ["a=1,b"], {"a=1,b": (2, 2)}),
        (["1=2,2=0"], ["1.0", "02"], {"1.0": (2, 2), "02": (0, 0)}),
    ],
)
def test_spellings(texts, labels, expected):
    assert per_group(texts, labels, []) == expected


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        *(([text], "is not a quota") for text in ("", ":", "-1", "1.5", "1-3", "QB", "QB=", "QB=1,RB=x")),
        (["3:2"], "least is above the most"),
        (["1", "2"], "twice without a label"),
        (["QB=1,0:"], "its own --per-group"),
        (["=1"], "blank label"),
        (["QB=1", "qb=2"], "'QB' two quotas"),
        (["QB=1,RV=1"], "no quota for 'rb', 'RB', and no row is in 'RV'"),
        (["Rb=1", "0"], "any of 'rb', 'RB'"),
    ],
)
def test_bad_spellings(texts, message):
    with pytest.raises(InputError, match=message):
        per_group(texts, ["QB", "rb", "RB"], [])


def test_a_label_that_no_row_has():
    notices = []
    assert per_group(["QB=1,K=0:1"], ["QB"], notices) == {"QB": (1, 1)}
    assert "'K'" in notices[0]
    with pytest.raises(InfeasibleError, match=r"1 of 'K'.*the groups are 'QB'"):
        per_group(["QB=1,K=1"], ["QB"], [])


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--per-group 1", "--per-group needs --group"),
        ("--group a --per-group x", "is not a quota"),
        ("--min-items -1", "--min-items must be at least 0"),
        ("--max-items -1", "--max-items must be at least 0"),
    ],
)
def test_bad_flags_are_refused_before_reading(flags, message):
    assert message in run("cover", "absent.csv", *flags.split(), status=2).stderr


def test_a_solvers_message_speaks_of_flags():
    message = "method='fptas' lacks min_items; per_group['max_items'] exceeds max_items=3."
    assert (
        in_flags(message) == "--method fptas lacks --min-items; --per-group for 'max_items' exceeds --max-items 3."
    )


def test_a_roster_without_groups_gets_a_notice(roster):
    assert "--group Position would allow one of each, and --per-group" in run(*roster).stderr
    grouped = run(*roster, "--group", "Position")
    assert not grouped.stderr
    assert "Quotas held: at most 1 from each Position.\nTaken by Position: QB: 1; WR: 1." in grouped.stdout


def test_the_plot_says_that_quotas_apply(roster, tmp_path):
    run(*roster, "--group", "Position", "--plot", tmp_path / "plot.svg")
    assert "proven optimal under the quotas" in (tmp_path / "plot.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"min_items": 5}, "4 items are taken, but at least 5"),
        ({"max_items": 3}, "4 items are taken, but at most 3"),
        ({"per_group": None}, "3 items are from the group 'x', but at most 1"),
        ({"per_group": [1, None]}, "0 items are from the group 'y', but at least 1"),
        ({"per_group": {"x": [0, 2], "y": [0, 0]}}, "group 'x', but at most 2"),
        ({"per_group": {"x": [3, 3]}}, "'y' has no quota"),
        ({"per_group": {"x": [3, 3], "y": [0, 0], "z": [1, 1]}}, "group 'z', but at least 1"),
        ({"per_group": [0, 3], "min_items": 4, "max_items": 4}, "Verified"),
    ],
)
def test_verify_counts_copies(stock, changes, message):
    result = answer("cover", stock, "--demand", "13", "--count", "count")
    assert result["counts"] == [3, 0, 0, 1]
    result["options"]["columns"]["group"] = "kind"
    result["options"] |= {"per_group": [0, None]} | changes
    assert message in verified(stock, result, status=int(message != "Verified"))


def test_solved_roster(roster):
    flags = [*roster, "--group", "Position", "--per-group", "qb=1,WR=2"]
    result = answer(*flags)
    assert (result["value"], result["items"]) == (50, [0, 2, 3])
    assert result["options"]["per_group"] == {"QB": [1, 1], "WR": [2, 2]}
    assert "Verified" in verified(roster[1], result)
    summary = run(*flags).stdout
    assert summary.startswith("Total Points 50, proven optimal under the quotas.")
    assert "QB: 1 (exactly 1); WR: 2 (exactly 2)." in summary


def test_solved_subset_sum_rules_out_a_match_only_under_the_quotas():
    summary = run("subset-sum", "-", "--target", "6", "--max-items", "2", input="1\n2\n3\n").stdout
    assert "No exact match exists under the quotas." in summary
    assert "Quotas held: at most 2 in all (2 taken)." in summary
    assert answer("subset-sum", "-", "--target", "6", "--min-items", "2", input="6\n2\n3\n")["value"] == 5


@pytest.mark.parametrize(
    ("flags", "status"),
    [("--min-items 4", 1), ("--group Position --per-group 2", 1), ("--min-items 1 --method fptas", 2)],
)
def test_solved_refusals_name_no_keywords(roster, flags, status):
    error = run(*roster, *flags.split(), status=status).stderr
    assert not any(keyword in error for keyword in ("per_group", "min_items", "max_items", "method="))


def test_solved_batch_has_a_line_for_each_file(roster, tmp_path):
    (tmp_path / "short.csv").write_text(ROSTER.replace("WR", "QB"))
    flags = [*roster, tmp_path / "short.csv", "--group", "Position", "--per-group", "QB=1,WR=2"]
    lines = run(*flags, status=1).stdout.splitlines()
    assert [json.loads(line)["status"] for line in lines] == ["optimal", "infeasible"]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("problem", ["knapsack", "cover"])
def test_solved_quotas_agree_with_enumeration(stock, problem, seed):
    draw = random.Random(seed).randint
    x, y, fewest, most, limit = draw(0, 2), draw(0, 1), draw(0, 4), draw(4, 6), draw(5, 18)
    totals = [
        (3 * a + 4 * b + 9 * c + d, 4 * a + 5 * b + 2 * c + d)
        for a, b, c, d in itertools.product(range(4), range(2), range(3), range(3))
        if x <= a + b <= x + 1 and c >= y and fewest <= a + b + c + d <= most
    ]
    flags = f"--count count --group kind --per-group x={x}:{x + 1},y={y}: --min-items {fewest} --max-items {most}"
    if problem == "cover":
        flags += f" --demand {limit}"
        best = min((cost for cost, amount in totals if amount >= limit), default=None)
    else:
        flags += f" --profit cost --weight amount --capacity {limit}"
        best = max((cost for cost, amount in totals if amount <= limit), default=None)
    if best is None:
        run(problem, stock, *flags.split(), status=1)
    else:
        result = answer(problem, stock, *flags.split())
        assert result["value"] == best and "Verified" in verified(stock, result)
