"""tests/data/plan.* is one workbook as LibreOffice calculated and saved it. The others come from libraries."""

import io
import re
from decimal import Decimal as D
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

import haversack as hv
from haversack.io import limits
from tests.io.reading import noticed, read
from tests.io.test_read import rezipped

DATA = Path(__file__).parents[2] / "data"


@pytest.fixture(params=["xlsx", "ods", "xls"])
def plan(request):
    return DATA / f"plan.{request.param}"


def test_numbers_have_fifteen_digits(plan):
    assert hv.read(plan).weights.tolist() == [D("0.3"), D("54.12"), D("0.333333333333333")]


def test_calculated_zeros_and_durations_are_numbers(plan):
    assert hv.read(plan, value="zero").weights.tolist() == [0, 0, 0]
    assert hv.read(plan, value="took").weights.tolist() == [90, 26 * 3600, 5]
    assert hv.read(plan, value="blank", skip_empty=True).weights.tolist() == [1, 2]


@pytest.mark.parametrize(
    "options", [{"value": "broken"}, {"value": "broken", "skip_empty": True}, {"group": "broken"}]
)
def test_an_error_cell_is_named(plan, options):
    with pytest.raises(hv.InputError, match="row 3, column 'broken': cell E3 holds the error #DIV/0!"):
        hv.read(plan, **options)


def test_a_merged_label_covers_its_rows(plan):
    assert hv.read(plan, group="site").groups == ["North", "North", "South"]


def test_hidden_sheets_and_rows(plan):
    everything, shown, asked = hv.read(plan), hv.read(plan, visible_only=True), hv.read(plan, sheet="old")
    assert everything.labels == ["a", "b", "c"] and noticed(everything, "row 4", "--visible-only")
    assert shown.labels == ["a", "b"] and noticed(shown, "hidden sheets: 'old'")
    assert asked.labels == ["gone"] and noticed(asked, "is hidden")


def by_openpyxl(rows, *merges):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for merge in merges:
        book.active.merge_cells(merge)
    book.save(content)
    return content.getvalue()


def by_xlsxwriter(rows, result=0):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        for number, (cell,) in enumerate(rows):
            sheet.write(number, 0, cell, *[None, result] * str(cell).startswith("="))
    return content.getvalue()


def by_xlwt(rows):
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("one")
    for number, (cell,) in enumerate(rows):
        sheet.write(number, 0, xlwt.Formula(cell[1:]) if str(cell).startswith("=") else cell)
    book.save(content)
    return content.getvalue()


def by_odfpy(rows, sheets=1, **result):
    book, content = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for number in range(sheets):
        book.spreadsheet.addElement(sheet := table.Table(name=f"sheet {number}"))
        for (cell,) in rows:
            sheet.addElement(row := table.TableRow())
            if str(cell).startswith("="):
                row.addElement(table.TableCell(formula=f"of:{cell}", **result))
            elif isinstance(cell, str):
                row.addElement(own := table.TableCell(valuetype="string"))
                own.addElement(text.P(text=cell))
            else:
                row.addElement(table.TableCell(valuetype="float", value=cell))
    book.save(content)
    return content.getvalue()


def without_references(rows):
    content = by_openpyxl(rows)
    for row in range(1, len(rows) + 1):
        content = rezipped(content, "sheet1.xml", b' r="A%d"' % row, b"")
    return content


@pytest.mark.parametrize(
    "write",
    [
        by_openpyxl,
        by_xlsxwriter,
        by_xlwt,
        by_odfpy,
        without_references,
        lambda rows: by_odfpy(rows, valuetype="float", value=0),
    ],
)
def test_a_formula_that_was_never_calculated_is_named(write):
    assert read(write([["amount"], [5], [7]])).weights.tolist() == [5, 7]
    with pytest.raises(hv.InputError, match="cell A4 has a formula that was never calculated"):
        read(write([["amount"], [5], [7], ["=2*3"]]), skip_empty=True)


def test_formulas_do_no_harm_with_a_result_or_out_of_use():
    assert read(by_xlsxwriter([["amount"], [5], ["=2*3"]], result=6)).weights.tolist() == [5, 6]
    rows = [
        ["name", "cost", "votes", "check"],
        ["a", 1, 2, "=B2*2"],
        ["b", 3, 4, "=B3*2"],
        ["Total", "=B2+B3", "=C2+C3"],
    ]
    assert read(by_openpyxl(rows)).weights.tolist() == [1, 3]


def test_a_merged_number_is_refused_and_tall_rows_are_not():
    rows = [["name", "cost"], ["a", 5], ["b", None], ["c", 7]]
    with pytest.raises(hv.InputError, match=r"row 3.*merged"):
        read(by_openpyxl(rows, "B2:B3"))
    assert read(by_openpyxl(rows, "A2:A3", "B2:B3")).weights.tolist() == [5, 7]


def test_long_whole_numbers_keep_their_digits():
    assert read(by_xlwt([["amount"], [2**53 - 1], [1]])).weights.tolist() == [2**53 - 1, 1]


def test_only_the_sheet_that_is_read_must_be_small():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active["XFD1048576"] = 1
    book.create_sheet("data").append([4])
    book.save(content)
    assert read(content.getvalue(), sheet=2).weights.tolist() == read(content.getvalue()).weights.tolist() == [4]
    with pytest.raises(hv.InputError, match="limit"):
        read(content.getvalue(), sheet=1)


def test_the_sheets_of_an_ods_count_together(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 25)
    assert len(read(by_odfpy([[1]] * 10, sheets=2)).weights) == 10
    with pytest.raises(hv.InputError, match=re.escape("25 cells in all sheets together")):
        read(by_odfpy([[1]] * 10, sheets=3))


def test_a_closing_formula_that_adds_up_is_a_total():
    rows = [["amount"], [5], [7], ["=SUM(A2:A3)"]]
    assert read(by_xlsxwriter(rows, result=12)).weights.tolist() == [5, 7]
    assert read(by_odfpy(rows, valuetype="float", value=12)).weights.tolist() == [5, 7]
    assert read(by_xlsxwriter([*rows[:3], [12]])).weights.tolist() == [5, 7, 12]
    assert read(by_openpyxl([["name", "amount"], ["a", 5], ["b", 7], [None, "=B2+B3"]])).weights.tolist() == [5, 7]


def test_a_label_that_is_merged_both_ways():
    content = by_openpyxl([["x", "site", "cost"], ["North", None, 5], [None, None, 7]], "A2:B3")
    assert read(content, value="cost", group="site").groups == ["North", "North"]


def test_a_hidden_column_or_one_of_zeros_is_mentioned_if_it_is_used(plan):
    notices = hv.read(plan, value="zero")
    assert noticed(notices, "hides the column 'zero'") and noticed(notices, "formulas give 0")
    assert not noticed(hv.read(plan), "'zero'")


def test_an_ods_that_would_exhaust_memory_is_refused(monkeypatch):
    monkeypatch.setattr("haversack.io.formats.workbook.ods.usable_memory", lambda: 1000)
    with pytest.raises(hv.InputError, match="10 cells do not fit"):
        read(by_odfpy([[1]] * 10))
