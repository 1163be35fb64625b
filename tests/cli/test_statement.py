import json
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest

import haversack as hv
from haversack.cli.matching import questions
from tests.cli.test_commands import answer, run
from tests.cli.test_match import ledger
from tests.cli.test_pack import rows_of, verified

MATCH = "match", "ledger.csv", "--targets", "bank.csv"


@pytest.fixture(autouse=True)
def books(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ledger.csv").write_text(ledger("101.10", "220.25", "47.00", "47.00", "903.33", "-20.05"))
    bank("Ames;321,35", "Bell;47,00", "Cole;883,28", "Dunn;5,55")


def bank(*rows, header="Payer;Amount"):
    Path("bank.csv").write_text("\n".join([header, *rows]) + "\n")


def statuses(*flags, **options):
    return [each["status"] for each in answer(*MATCH, *flags, **options)["payments"]]


def test_each_payment_has_a_line():
    lines = [" ".join(line.split()) for line in run(*MATCH).stdout.splitlines()]
    assert lines[0] == "4 payments: 2 matched, 1 ambiguous, 1 unmatched."
    assert lines[4:] == [
        "Ames 321.35 matched N1 + N2: the only match this short",
        "Bell 47.00 ambiguous N3 or N4: several matches are equally short",
        "Cole 883.28 matched N5 + N6: the only match this short",
        "Dunn 5.55 unmatched no match among the unused rows",
        "",
        "Totals: matched 1,204.63; ambiguous 47.00; unmatched 5.55.",
        "Left in the ledger: 2 of 6 rows, totalling 94.00.",
    ]
    assert run(*MATCH, "-q").stdout == lines[0] + "\n"


def test_json_and_rows_have_an_entry_for_each_payment():
    saved = answer(*MATCH, "-o", "out.csv")
    first = saved["payments"][0]
    assert (first["label"], first["target"], first["match"]["labels"]) == ("Ames", Decimal("321.35"), ["N1", "N2"])
    assert saved["unused"] == [2, 3]
    assert [
        (row["Payer"], row["status"], row["rows"], row["sum"], row["candidates"]) for row in rows_of("out.csv")
    ] == [
        ("Ames", "matched", "N1 + N2", "321.35", ""),
        ("Bell", "ambiguous", "", "", "N3 or N4"),
        ("Cole", "matched", "N5 + N6", "883.28", ""),
        ("Dunn", "unmatched", "", "", ""),
    ]


def test_two_payments_for_one_row_name_each_other():
    bank("Ames;903,33", "Bell;903,33")
    shown = run(*MATCH).stdout
    assert "N5: the same rows are needed by Bell" in shown and "N5: the same rows are needed by Ames" in shown


def test_a_tolerance_shows_what_is_off():
    bank("Ames;903,30")
    shown = run(*MATCH, "--tolerance", "0.05").stdout
    assert "N5 (0.03 over)" in shown and "come to 0.03 more than their payments" in shown
    assert "unused rows under --max-items 2" in run(*MATCH, "--max-items", "2", status=1).stdout


def test_opposite_signs_get_a_notice_and_a_flag():
    bank("Ames;-321,35", "Cole;-903,33")
    assert "use --negate-targets" in run(*MATCH, status=1).stderr
    assert run(*MATCH, "--negate-targets", "-o", "saved.jsonl").stderr == ""
    assert statuses("--negate-targets") == ["matched", "matched"]
    assert "Verified" in run("verify", "ledger.csv", "saved.jsonl").stdout


def test_a_bank_export_with_two_sides_and_a_balance():
    rows = "2025-01-06,Ames,,321.35,821.35", "2025-01-07,Fees,9.00,,812.35", "2025-01-08,Cole,,903.33,1715.68"
    bank(*rows, header="Date,Description,Debit,Credit,Balance")
    assert "bank.csv: Read 'Credit' as positive and 'Debit' as negative. --targets-value" in run(*MATCH).stderr
    assert statuses() == ["matched", "unmatched", "matched"]
    assert statuses("--targets-value", "Credit") == ["matched", "matched"]
    assert answer(*MATCH, "--targets-label", "Date")["payments"][0]["label"] == "2025-01-06"


def test_the_ledgers_reading_flags_do_not_reach_the_statement():
    assert statuses("--decimal", ".", "--delimiter", ",", "--value", "2")[0] == "matched"


def test_another_sheet_of_the_same_workbook():
    book = openpyxl.Workbook()
    for row in [("invoice", "amount"), ("a", 14.5), ("b", 71.25)]:
        book.active.append(row)
    sheet = book.create_sheet("Bank")
    for row in [("payer", "amount"), ("Ames", 85.75)]:
        sheet.append(row)
    book.save("books.xlsx")
    both = "match", "books.xlsx", "--targets", "books.xlsx"
    assert "each row would match itself" in run(*both, status=2).stderr
    assert "a + b" in run(*both, "--targets-sheet", "Bank", "-o", "saved.jsonl").stdout
    assert "Verified" in run("verify", "books.xlsx", "saved.jsonl").stdout


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--limit 10", "--limit does not combine with --targets"),
        ("--target 5", "either --target"),
        ("--eps 0", "does not support --eps"),
        ("-o bank.csv", "would overwrite the input"),
        ("-o ledger.csv", "would overwrite the input"),
        ("--targets-value sum", "bank.csv: --targets-value: no column is called 'sum'"),
        ("--targets-sheet 2", "--targets-sheet is for workbooks"),
        ("--targets-decimal x", "--targets-decimal must be"),
        ("ledger.csv", "against one ledger"),
    ],
)
def test_bad_flags_are_named(flags, message):
    assert message in run(*MATCH, *flags.split(), status=2).stderr


def test_a_statement_without_payments_is_refused():
    bank()
    assert "has no payments" in run(*MATCH, status=2).stderr
    assert "both be standard input" in run("match", "-", "--targets", "-", status=2).stderr


@pytest.mark.parametrize(("outcome", "status"), [("best_effort", 0), ("time_limit", 3), ("interrupted", 130)])
def test_doubts_and_a_stopped_search_are_shown(monkeypatch, outcome, status):
    def stopped_early(**arguments):
        done = hv.reconcile(**arguments)
        payments = replace(done[0], chance=0.4), *done[1:3], replace(done[3], reason="stopped", searched_up_to=2)
        done = replace(done, payments=payments, status=outcome)
        if outcome == "interrupted":
            raise hv.Interrupted(done)
        return done

    monkeypatch.setattr(questions, "reconcile", stopped_early)
    shown = run(*MATCH, "-o", "out.csv", status=status).stdout
    assert shown.startswith(
        "4 payments: 2 matched (1 doubtful), 1 ambiguous, 1 unmatched; the search did not finish."
    )
    assert "no match of up to 2 rows; longer ones are not ruled out" in shown
    assert rows_of("out.csv")[0]["warning"].startswith("may be coincidence: 8 in 20")


FORGERIES = {
    "sum of the match of payment 1": lambda saved: saved["payments"][0]["match"].update(items=[0, 2]),
    "sum of candidate 2 of payment 2": lambda saved: saved["payments"][1]["candidates"][1].update(items=[4]),
    "payment 4 is called matched": lambda saved: saved["payments"][3].update(status="matched"),
    "item 0 is used twice": lambda saved: saved["payments"][2].update(match=saved["payments"][0]["match"]),
    "the unused rows": lambda saved: saved["unused"].pop(),
    "the statement has 4": lambda saved: saved["payments"].pop(),
}


@pytest.mark.parametrize("fault", FORGERIES)
def test_verify_finds_a_forgery(tmp_path, fault):
    saved = json.loads(run(*MATCH, "--json").stdout)
    FORGERIES[fault](saved)
    assert fault in verified(tmp_path, "ledger.csv", saved, status=1).stdout


def test_verify_reads_the_statement_again():
    run(*MATCH, "-o", "saved.jsonl")
    check = "verify", "ledger.csv", "saved.jsonl"
    Path("bank.csv").rename("moved.csv")
    assert "name it with --targets" in run(*check, status=2).stderr
    assert "no row is used twice" in run(*check, "--targets", "moved.csv").stdout
    bank("Ames;321,35", "Boyd;47,00", "Cole;883,28", "Dunn;5,56")
    shown = run(*check, status=1).stdout
    assert (
        "payment 2 has another label" in shown and "the amount of payment 4 is given as 5.55, but is 5.56" in shown
    )


@pytest.mark.parametrize(("sign", "differs"), [("£", False), ("$", True)])
def test_payments_in_another_currency_get_a_notice(sign, differs):
    Path("ledger.csv").write_text("invoice,amount\nA,£10.50\nB,£4.25\n", "utf-8")
    Path("bank.csv").write_text(f"payer,amount\nAmes,{sign}10.50\nBell,{sign}4.25\n", "utf-8")
    assert ("not in the ledger's currency" in run(*MATCH).stderr) == differs
