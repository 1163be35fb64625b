"""Rows that are no items."""

import pytest

import haversack as hv
from tests.cli.test_commands import answer, run
from tests.io.reading import noticed, read

STATEMENT = """Date,Description,{},{},Balance
2024-01-01,Opening balance,,,2000.00
2024-01-02,Rent,800.00,,1200.00
2024-01-03,Client A,,450.00,1650.00
2024-01-04,Client B,,125.50,1775.50
2024-01-05,Power,60.00,,1715.50
,Total,860.00,575.50,
2024-01-31,Closing balance,,,1715.50
"""


@pytest.mark.parametrize(
    ("content", "kept"),
    [
        ("500\t./a\n300\t./b\n804\t.\n", ["./a", "./b"]),
        ("500\ta\n300\tb\n800\ttotal\n", ["a", "b"]),
        ("1.2G\t/var\n700M\t/var/log\n500M\t/var/my lib\n", ["/var/log", "/var/my lib"]),
        ("8\t./a/x/y\n20\t./a/x\n500\t./a\n300\t./ab\n804\t.\n804\ttotal\n", ["./a", "./ab"]),
        ("20\ta/x\n500\ta/\n300\tb/\n", ["a/", "b/"]),
        ("4096\t.\n9000\t./a\n300\t./b\n", [".", "./a", "./b"]),
        ("A,10\nA/B,5\n", ["A", "A/B"]),
        ("500M\t2019\n1.4G\t2020\n", ["2019", "2020"]),
        ("500\ta/x\n300\ta/y\n", ["a/x", "a/y"]),
    ],
)
def test_no_folder_of_du_counts_twice(content, kept):
    instance = read(content)
    assert instance.labels == kept and len(instance.weights) == len(kept)
    assert noticed(instance, "Left out") == (len(kept) < content.count("\n"))


@pytest.mark.parametrize(
    "names", [("Debit", "Credit"), ("Paid out", "Paid in"), ("Withdrawals (£)", "Deposits (£)"), ("Soll", "Haben")]
)
def test_one_side_of_a_statement(names):
    debits, credits = (read(STATEMENT.format(*names), value=name) for name in names)
    assert (debits.weights.tolist(), credits.weights.tolist()) == ([800, 60], [450, 125.5])
    assert credits.labels == ["Client A", "Client B"] and noticed(credits, names[0], "lines 3, 6")


@pytest.mark.parametrize("sign", ["", "-"])
def test_both_sides_of_a_statement_are_netted_and_verified(tmp_path, sign):
    file = tmp_path / "statement.csv"
    file.write_text(
        STATEMENT.format("Debit Amount", "Credit Amount")
        .replace(",800", f",{sign}800")
        .replace(",60", f",{sign}60")
    )
    assert answer("subset-sum", file, "--target", "-350")["items"] == [0, 1]
    (tmp_path / "saved.json").write_text(run("subset-sum", file, "--target", "390", "--json").stdout)
    assert "its value is 390" in run("verify", file, tmp_path / "saved.json").stdout


def test_a_row_with_no_amount_or_two_is_an_error():
    content = "Name,Debit,Credit\na,5,\nb,,6\n"
    with pytest.raises(hv.InputError, match=r"line 4.*--skip-empty"):
        read(content + "c,,\nd,,1\n", value="Credit")
    assert "line 4: both" in run("partition", "-", input=content + "c,1,2\n", status=2).stderr


@pytest.mark.parametrize(
    "content",
    [
        "name,cost,votes,n\na,1,2,1\nb,,3,1\nc,4,NaN,1\nd,5,6,2\ne,7,8,\nf,9,9,1\n",
        '{"name": ["a", "b", "d", "f"], "cost": [1, null, 5, 9], "votes": [2, 3, 6, 9], "n": [1, 1, 2, 1]}',
    ],
)
def test_rows_with_gaps_go_only_on_request(content):
    with pytest.raises(hv.InputError, match="--skip-empty"):
        read(content)
    instance = read(content, count="n", skip_empty=True)
    assert (instance.labels, instance.weights.tolist(), instance.counts) == (["a", "d", "f"], [1, 5, 9], [1, 2, 1])
    assert noticed(instance, "a number is missing")


def test_totals_are_found_above_remarks_and_in_rounded_sizes():
    assert read("name,amount\na,10\nb,20\nTotal,30\nPrinted on Monday,\n", skip_empty=True).labels == ["a", "b"]
    assert read("name,size\na,1.2G\nb,700M\nTotal size,1.9G\n").labels == ["a", "b"]


@pytest.mark.parametrize("rows", ["a,-5,\nb,-3,\nc,2,\nd,,9\n", "a,5 DR,\nb,3 DR,\nc,-2 DR,\nd,,9 CR\n"])
def test_debits_are_negative_however_they_are_written(rows):
    assert answer("subset-sum", "-", "--target", "3", input="Name,Debit,Credit\n" + rows)["items"] == [0, 1, 2, 3]


def test_a_usual_name_comes_before_a_ledger():
    assert answer("partition", "-", input="Product,In,Out,Weight\nA,5,,12\nB,,3,14\n")["value"] == 12


def test_a_table_without_rows_is_mentioned():
    assert noticed(read("name,amount\n"), "no rows")
