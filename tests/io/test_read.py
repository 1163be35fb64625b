import gzip
import io
import json
import pickle
import zipfile
from decimal import Decimal

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import haversack as hv
from haversack.io import limits
from haversack.io.formats.lines import Lines
from tests.io.reading import read

NAMES, COSTS, VOTES = (
    ["Café résidence", "Théâtre, été", "Crèche"],
    [Decimal("1234.5"), 80_000, Decimal("-12.5")],
    [12, 3400, 7],
)
CLEAN = 'name,cost,votes\nCafé résidence,1234.5,12\n"Théâtre, été",80000,3400\nCrèche,-12.5,7\n'
RECORDS = [{"name": n, "cost": float(c), "votes": v} for n, c, v in zip(NAMES, COSTS, VOTES, strict=True)]
FRAME = pd.DataFrame(RECORDS)


def table(*costs, delimiter=";"):
    rows = zip(NAMES, costs, map(str, VOTES), strict=True)
    return "\n".join(map(delimiter.join, [("name", "cost", "votes"), *rows]))


def workbook(engine, **sheets):
    content = io.BytesIO()
    with pd.ExcelWriter(content, engine=engine) as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False, startrow=2, startcol=1)
    return content.getvalue()


FORMS = {
    "clean": CLEAN,
    **{
        encoding: CLEAN.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode()),
    "tabs": table("1234.5", "80000", "-12.5", delimiter="\t"),
    "sep line": "sep=|\n" + table("1234.5", "80000", "-12.5", delimiter="|"),
    "titles": "Budget 2024,,\nYear,2024,\n\n" + CLEAN,
    "empty rows": "\n" + CLEAN.replace("\n", "\n,,\n\n"),
    "header case": CLEAN.replace("name,cost,votes", " Name , COST (EUR) ,Votes"),
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "decimal commas": table("1.234,50", "80.000", "-12,5"),
    "spaces": table("1\u202f234,5 €", "80\u00a0000 €", "\u221212,50 €"),
    "dollars": table("$1,234.50", "$80,000", "($12.50)"),
    "codes": table("CHF 1'234.50", "CHF 80'000", "CHF 12.50-"),
    "exponents": table("1.2345e3", "8E+4", "-125e-1"),
    "totals": CLEAN + "Total,81222,3419\n",
    "unlabelled totals": CLEAN + ",81222,3419\n",
    "totals of one column": CLEAN + "\nGrand total:,81222,\n",
    "records": json.dumps(RECORDS),
    "wrapped records": json.dumps({"items": RECORDS}),
    "columns": json.dumps(FRAME.to_dict("list")),
    "pandas columns": FRAME.to_json(),
    "pandas split": FRAME.to_json(orient="split"),
    "json lines": "\n".join(map(json.dumps, RECORDS)),
    "xlsx": workbook("xlsxwriter", notes=pd.DataFrame({"read me": ["hello"]}), data=FRAME),
    "ods": workbook("odf", data=FRAME),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_like_the_clean_file(form):
    instance = pickle.loads(pickle.dumps(read(FORMS[form])))
    assert (instance.labels, instance.weights.tolist(), instance.profits.tolist()) == (NAMES, COSTS, VOTES)
    assert ("totals" in form) == any("totals" in notice for notice in instance.notices)


@pytest.mark.parametrize(
    "content",
    [
        "2 9.5\r\n4 3\r\n5 7\r\n0 1\r\n",
        "2\n9.5\n\n4 3\n5 7\n",
        "2\n0 4 3\n1 5 7\n9.5\n",
        "one\nn 2\nc 9.5\nz 5\ntime 0.00\n1,4,3,0\n2,5,7,1\n-----\n\n",
    ],
    ids=["pisinger", "kplib", "jooken", "pisinger-multi"],
)
def test_benchmark_layouts(content):
    instance = read(content)
    assert (instance.profits.tolist(), instance.weights.tolist(), instance.capacity) == (
        [4, 5],
        [3, 7],
        Decimal("9.5"),
    )


@pytest.mark.parametrize(
    "content",
    ["3\n1.5\n4\n", "3 1.5 4", "3, 1.5, 4\n", "[3, 1.5, 4]", "length\n3\n1,5\n4", '{"a": 3, "b": 1.5, "c": 4}'],
)
def test_a_list_is_both_profits_and_weights(content):
    instance = read(content)
    assert instance.profits.tolist() == instance.weights.tolist() == [3, Decimal("1.5"), 4]


def test_items_that_only_look_like_totals_stay():
    assert len(read("name,cost,votes\na,1,1\nb,2,2\nc,3,3\n").profits) == 3
    assert len(read("name,cost,votes\na,1,1\nTotal renovation of the pool,2,5\n").profits) == 2


def test_an_ambiguous_number_is_settled_by_a_flag_or_another_column():
    content = "name;cost;votes\na;1,234;5\n"
    assert [read(content, decimal=mark).weights[0] for mark in ".,"] == [1234, Decimal("1.234")]
    assert read(content.replace(";5", ";0.5")).weights[0] == 1234
    assert read(content + "b;750;1\nc;4,000;1\n").weights.tolist() == [1234, 750, 4000]
    assert read(content.replace("1,234", "$1,234")).weights[0] == 1234
    assert read("name,cost,votes\na,1.234,5\n").weights[0] == Decimal("1.234")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        ("name;cost;votes\na;1,234;5\n", {}, "line 2, column 'cost'.*ambiguous.*--decimal"),
        ("name,cost,votes\na,750,5\nb,4.000,5\n", {}, "line 3.*ambiguous"),
        (workbook("xlsxwriter", data=FRAME.assign(cost=["4.000"] * 3)), {}, "row 4.*ambiguous"),
        (table("1,5", "2.25", "3"), {}, "line 3, column 'cost'.*another decimal mark"),
        (table("$1", "2 €", "3"), {}, "mixed currencies"),
        (table("1", "", "3"), {}, "line 3, column 'cost': the cell is empty"),
        (table("n/a", "2", "3"), {}, "line 2, column 'cost': 'n/a' is not a number"),
        (table("1", "2 MIO", "3"), {}, "line 3.*not a number"),
        (table("1", "1e999999999", "3"), {}, "line 3.*exponent"),
        (table("1", "9" * 5000, "3"), {}, "line 3.*digits"),
        (CLEAN + "Pool,1,500,4\n", {}, "line 5: 4 cells"),
        (CLEAN + '"Pool,1,4\nPark,2,5\n', {}, "line 5: a quote is opened"),
        (CLEAN, {"profit": "value"}, "no column is called 'value'.*'name', 'cost', 'votes'"),
        ("a,b,c\n1,2,3\n", {}, "--profit and --weight"),
        ("cost,cost,votes\n1,2,3\n", {}, "choose with --weight"),
        (CLEAN.encode("cp1252"), {"encoding": "utf-8"}, "not utf-8 text.*--encoding"),
        (CLEAN, {"encoding": "klingon"}, "no text encoding"),
        (CLEAN, {"format": "pdf"}, "--format"),
        (CLEAN, {"count": "cost", "weight": "cost"}, "line 2, column 'cost': a count"),
        (FORMS["xlsx"], {"sheet": "other"}, "'notes', 'data'"),
        (FORMS["xlsx"][:900], {}, "damaged workbook"),
        (FORMS["gzip"][:-9], {}, "damaged gzip"),
        ("3 10\n1 2\n3 4\n", {}, "line 3: there are 2 rows.*promises 3"),
        ("2 10\n1 2\n3 x\n", {}, "line 3, column 'weight': 'x' is not a number"),
        ("2\n0 4 3\n1 5 7\n", {}, "line 3: expected the capacity"),
        ('[{"cost": 1, "votes": 2}, {"cost": 1}]', {}, "record 2, column 'votes': the cell is empty"),
        ("[1, null, 3]", {}, "entry 2"),
        ('{"a": 1, "a": 2}', {}, "occurs twice"),
        ('{"cost": [1, 2], "votes": [1]}', {}, "unequal lengths"),
        ('{"a": 1,\n "b": }', {}, "line 2, column 7: not valid JSON"),
        ("[" * 100_000, {}, "nesting"),
    ],
    # Archives hold the time at which they were made, and every worker must arrive at the same names.
    ids=lambda each: "bytes" if isinstance(each, bytes) else str(each)[:30],
)
def test_faults_are_named(content, options, message):
    with pytest.raises(hv.InputError, match=message):
        read(content, **options)


def rezipped(content, member, old, new):
    result = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            target.writestr(
                name, source.read(name).replace(old, new) if name.endswith(member) else source.read(name)
            )
    return result.getvalue()


def test_size_limits(monkeypatch):
    far_cell = rezipped(FORMS["xlsx"], "sheet2.xml", b'r="D6"', b'r="XFD1048576"')
    repeated = rezipped(
        FORMS["ods"],
        "content.xml",
        b"<table:table-row>",
        b'<table:table-row table:number-rows-repeated="99999999">',
    )
    for content in (far_cell, repeated):
        with pytest.raises(hv.InputError, match="limit"):
            read(content)
    monkeypatch.setattr(limits, "MAX_BYTES", 8000)
    for content in (b"1\n" * 5000, gzip.compress(b"1\n" * 5000), FORMS["xlsx"]):
        with pytest.raises(hv.InputError, match="limit of 8,000 bytes"):
            read(content)
    monkeypatch.setattr(limits, "MAX_ROWS", 10)
    with pytest.raises(hv.InputError, match="limit of 10 rows"):
        read("1\n" * 50)


cells = st.sampled_from(
    ["7", "-3", "0.25", "1.234", "4.000", "1e3", ' "8"', "12 ", "", "x", '"a,b"', '"a\nb"', '"', "Total", "1,5"]
)


@given(
    st.lists(
        st.lists(cells | st.just("5"), min_size=3, max_size=3) | st.just(["a", "2", "3"]), min_size=2, max_size=4
    )
)
def test_the_fast_route_reads_what_the_careful_one_does(rows):
    def outcome():
        try:
            instance = read("\n".join(map(",".join, [["name", "cost", "votes"], *rows])), delimiter=",")
            return instance.profits.tolist(), instance.weights.tolist(), instance.labels
        except hv.InputError as error:
            return str(error)

    fast = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Lines, "plain_columns", lambda *_: None)
        assert outcome() == fast


def test_a_one_letter_name_is_no_part_of_a_currency_sign(tmp_path):
    (path := tmp_path / "ledger.csv").write_text("invoice,amount\nA,$10.50\nB,$4.25\n", "utf-8")
    assert hv.read(path, value="amount").labels == ["A", "B"]
