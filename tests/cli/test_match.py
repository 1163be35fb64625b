import json
import random
from dataclasses import replace
from decimal import Decimal

import openpyxl
import pytest

import haversack as hv
from haversack.cli.matching.questions import match_question
from haversack.cli.questions import KINDS
from tests.cli.test_commands import INVOICES, answer, run
from tests.cli.test_pack import rows_of, verified


def ledger(*amounts):
    return "invoice,amount\n" + "".join(f"N{number},{amount}\n" for number, amount in enumerate(amounts, 1))


SMALL = ledger("12.40", "30.10", "7.50", "50.00", "-4.25")


def summary(text, *flags, status=0):
    return run("match", "-", *flags, input=text, status=status).stdout


def dense(size):
    draw = random.Random(size)
    return [Decimal(cents) / 100 for cents in draw.sample(range(1_000, 900_000), size)]


@pytest.fixture
def small(tmp_path):
    (tmp_path / "small.csv").write_text(SMALL)
    return tmp_path / "small.csv"


@pytest.fixture
def stop_early(monkeypatch):
    """Makes the solver return its true answer with other fields."""

    def stop(**fields):
        def solver(**arguments):
            found = replace(hv.matches(**arguments), complete=False, next_size=None, **fields)
            if found.status == "interrupted":
                raise hv.Interrupted(found)
            return found

        monkeypatch.setitem(KINDS, "match", replace(KINDS["match"], solver=solver))

    return stop


def test_the_shortest_match_comes_first_and_then_the_others():
    shown = summary(SMALL, "--target", "50")
    assert shown.startswith("Exact match of 1 item for 50.00: the only one this short.\n")
    assert ["5", "N4", "50.00"] in map(str.split, shown.splitlines())
    assert "1 longer match is listed, of 3 items." in shown and "N1 + N2 + N3" in shown
    assert shown.endswith("There is no other match.\n")


@pytest.mark.parametrize(
    ("flags", "line"),
    [
        ("--target 8.15", "Exact match of 2 items for 8.15: the only one."),
        ("--target=-4.25", "Exact match of 1 item for -4.25: the only one."),
        ("--target ($4.25)", "Exact match of 1 item for -4.25: the only one."),
        ("--target 8.16 --tolerance $0.01", "Match of 2 items for 8.16, 0.01 under: the only one."),
        ("--target 50 --max-items 2", "Exact match of 1 item for 50.00: the only one under --max-items 2."),
        ("--target 50 --min-items 2", "Exact match of 3 items for 50.00: the only one under --min-items 2."),
        ("--target 50 --limit 1", "Exact match of 1 item for 50.00: the only one this short."),
    ],
)
def test_quiet_gives_the_verdict_alone(flags, line):
    assert summary(SMALL, *flags.split(), "-q") == line + "\n"


def test_a_target_of_zero_needs_rows_that_cancel():
    assert answer("match", "-", "--target", "0", input=ledger(9, 4, -13, 2))["matches"] == [
        {"items": [0, 1, 2], "value": 0, "difference": 0, "labels": ["N1", "N2", "N3"]}
    ]
    assert summary(ledger(9, 4), "--target", "0", "-q", status=1) == "No match exists for 0.\n"


def test_one_invoice_in_a_large_ledger_is_a_good_match():
    amounts = dense(400)
    shown = summary(ledger(*amounts), "--target", str(sorted(amounts)[300]))
    assert shown.splitlines()[0].endswith(": the only one this short.")
    assert "No other match has just 1 item." in shown and "More exist" in shown
    assert "little" not in shown and "coincidence" not in shown


def test_an_arbitrary_amount_in_a_large_ledger_means_little():
    assert summary(ledger(*dense(400)), "--target", "19876.54", "-q").endswith("so many that it means little.\n")


@pytest.mark.parametrize(
    ("amounts", "flags", "words"),
    [
        ((6, 6, 11), "--target 17", "1 other differs from the first only in the choice among rows of the same"),
        ((6, 0, 0), "--target 6", "3 others differ from the first only by rows of amount 0"),
        ((6, 50, -50), "--target 6", "only by further rows that cancel out"),
        ((1, 9, 3, 7), "--target 10", "There are 2 matches of 2 items, so the amounts alone cannot tell"),
        ((1, 9, 3, 7), "--target 10 --limit 1", "one of at least 2 equally short"),
        ((21, 20), "--target 20 --tolerance 1", "There are 2 matches of 1 item, of which this is the nearest"),
    ],
    ids=["twins", "zeros", "cancelling", "rivals", "cut-off", "nearest"],
)
def test_rivals_are_described(amounts, flags, words):
    assert words in summary(ledger(*amounts), *flags.split())


def test_no_match_gives_the_nearest_and_a_tolerance_that_works():
    shown = summary(SMALL, "--target", "19.88", status=1)
    assert shown.startswith("No match exists for 19.88.") and "--tolerance 0.02 would reach 19.90." in shown
    assert "15.65  4.23 under" in shown and "19.90   0.02 over" in shown
    assert "0.02 over" in summary(SMALL, "--target", "19.88", "--tolerance", "0.02")


def test_long_output_is_cut():
    many = summary(ledger(*[1] * 12), "--target", "6", "--limit", "all")
    assert "There are 924 matches of 6 items" in many and "… and 914 more" in many
    long = summary(ledger(*range(1, 61)), "--target", "1830")
    assert "Exact match of 60 items" in long and "… and 40 more" in long and len(long.splitlines()) < 30


@pytest.mark.parametrize(
    ("outcome", "status"), [("best_effort", 0), ("time_limit", 3), ("memory_limit", 3), ("interrupted", 130)]
)
def test_a_stopped_search_claims_nothing(stop_early, outcome, status):
    stop_early(status=outcome, listed_up_to=0)
    shown = summary(SMALL, "--target", "8.15", status=status)
    assert "N5" in shown and "shorter ones are not ruled out" in shown
    assert not any(claim in shown for claim in ("only", "no other", "No other", "No match"))
    stop_early(status=outcome, listed_up_to=2, nearest_proven=False)
    shown = summary(SMALL, "--target", "19.88", status=status or 3)
    assert "nor ruled out" in shown and "none of up to 2 items" in shown and "nearest found" in shown


def test_a_match_of_several_rows_is_not_vouched_for_while_its_chance_is_unknown(stop_early):
    stop_early(status="time_limit", listed_up_to=2)
    shown = summary(ledger(1, 2, 7, 3, 40), "--target", "10", status=3)
    assert "the only one this short, but it may be coincidence" in shown and "coincidence is not ruled out" in shown


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--target 5 --eps 0", "does not support --eps"),
        ("--target 5 --method fptas", "does not support --method"),
        ("--target 5 --plot a.png", "does not support --plot"),
        ("--target 5 --limit 0", "--limit must be"),
        ("--target 5 --limit some", "--limit must be"),
        ("--target 5 --tolerance=-1", "--tolerance must be at least 0"),
        ("--target 5 --tolerance 1%", "cannot be a percentage"),
        ("--target 5 --min-items 3 --max-items 2", "--max-items 2 is below --min-items"),
        ("--target five", "--target: 'five' is not a number"),
        ("--target 5 --negate-targets", "--negate-targets needs --targets"),
        ("--target 5 --targets-sheet 2", "--targets-sheet needs --targets"),
        ("--limit 3", "give one with --target, or a file of them with --targets"),
    ],
)
def test_bad_flags_are_named(flags, message):
    assert message in run("match", "-", *flags.split(), input=SMALL, status=2).stderr


def test_help_and_notices_offer_only_what_match_has():
    assert "--eps" not in run("match", "--help").stdout and "--eps" in run("cover", "--help").stdout
    notices = run("match", "-", "--target", "4", input="item,amount,qty\na,4,2\nb,9,7\n").stderr
    assert "Each row counts once" in notices and "--count" not in notices


def test_progress_speaks_of_matches():
    question = match_question(None, {}, {}, None, None)
    assert question.standing(1200, 4) == "1,200 found   trying sets of 4 items"


def test_rows_are_written_once_for_each_match(tmp_path):
    for suffix in ("csv", "json", "xlsx"):
        summary(ledger(6, 6, 11), "--target", "17", "-o", tmp_path / f"rows.{suffix}")
    expected = [("N1", 6, 1), ("N3", 11, 1), ("N2", 6, 2), ("N3", 11, 2)]
    assert [tuple(row.values()) for row in rows_of(tmp_path / "rows.csv")] == [
        tuple(map(str, row)) for row in expected
    ]
    assert [tuple(row.values()) for row in json.loads((tmp_path / "rows.json").read_text())] == expected
    assert list(openpyxl.load_workbook(tmp_path / "rows.xlsx").active.values) == [
        ("invoice", "amount", "match"),
        *expected,
    ]
    summary(SMALL, "--target", "1", "-o", tmp_path / "rows.csv", status=1)
    assert (tmp_path / "rows.csv").read_text().split() == ["invoice,amount,match"]


def test_a_batch_has_the_gravest_status(small):
    lines = run("match", small, INVOICES, "--target", "50", status=1).stdout.splitlines()
    assert [(len(each["matches"]), each["complete"]) for each in map(json.loads, lines)] == [(2, True), (0, True)]


@pytest.mark.parametrize("suffix", ["csv", "tsv", "json", "xlsx"])
def test_verify_points_from_a_table_of_rows_to_the_saved_result(small, tmp_path, suffix):
    run("match", small, "--target", "50", "-o", tmp_path / f"rows.{suffix}")
    assert "-o RESULT.jsonl" in run("verify", small, tmp_path / f"rows.{suffix}", status=2).stderr


@pytest.mark.parametrize(("target", "status"), [("50", 0), ("19.88", 1), ("1/3", 1)])
def test_a_saved_result_verifies(small, tmp_path, target, status):
    run("match", small, "--target", target, "-o", tmp_path / "saved.jsonl", status=status)
    shown = run("verify", small, tmp_path / "saved.jsonl").stdout
    assert shown.startswith("Verified") and "does not re-prove that no other match exists" in shown


FORGERIES = {
    "sum of match 1": lambda saved: saved["matches"][0].update(value=51),
    "is off by": lambda saved: saved["matches"][0].update(items=[0], value=12.4, difference=-37.6, labels=["N1"]),
    "not among the file's 5": lambda saved: saved["matches"][0].update(items=[-2]),
    "repeat": lambda saved: saved["matches"][0].update(items=[3, 3]),
    "other labels": lambda saved: saved["matches"][0].update(labels=["N9"]),
    "same rows as match 2": lambda saved: saved["matches"].append(saved["matches"][1]),
    "should come before": lambda saved: saved["matches"].reverse(),
    "at most 2": lambda saved: saved["options"].update(max_items=2),
    "at least 2": lambda saved: saved["options"].update(min_items=2),
    "the limit is 1": lambda saved: saved["options"].update(limit=1),
    "the target is given as": lambda saved: saved.update(target=49),
    "also to leave out": lambda saved: saved.update(next_size=4),
    "the file has 5": lambda saved: saved.update(item_count=4),
    "is not below the target": lambda saved: saved.update(below=saved["matches"][0], matches=[]),
}


@pytest.mark.parametrize("fault", FORGERIES)
def test_verify_finds_a_forgery(small, tmp_path, fault):
    saved = json.loads(run("match", small, "--target", "50", "--json").stdout)
    FORGERIES[fault](saved)
    assert fault in verified(tmp_path, small, saved, status=1).stdout


def test_a_long_target_beside_whole_amounts_keeps_every_digit():
    saved = answer("match", "-", "--target", "7.01234567890123456789", "--tolerance", "0.5", input=ledger(3, 4))
    assert saved["matches"][0]["difference"] == Decimal("-0.01234567890123456789")


def test_subset_sum_does_not_pass_its_set_off_as_the_one():
    shown = run("subset-sum", "-", "--target", "50", input=SMALL).stdout
    assert "Other sets may have the same sum; haversack match" in shown
    assert "of no items" in run("subset-sum", "-", "--target", "0", "-q", input=ledger(9, 4)).stdout
