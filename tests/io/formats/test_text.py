import bz2
import csv
import io
import json
import lzma
import pickle
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import haversack as hv
from haversack.io import limits
from haversack.io.files import load
from haversack.io.formats import lines
from haversack.io.formats.detect import Reading
from haversack.io.items import Request
from tests.cli.test_commands import answer, run
from tests.io.reading import noticed, read

BUDGET = 'META\nkey;value\nbudget;100.5\nnum_projects;2\nPROJECTS\nproject_id;cost;votes;name\n1;60;2;"Pond; big"\n2;50;1;Path\nVOTES\nvoter_id;vote\n1;1,2\n2;1\n'
REPORT = '<?xml version="1.0"?><testsuites time="99"><testsuite time="99"><testsuite>{}</testsuite></testsuite></testsuites>'


@pytest.mark.parametrize(
    "rows",
    [
        '"Big park,10,20\nlibrary,30,40\n"Small" pool,5,6\nx,1,1\n',
        '"Big park,10,20\nlibrary,30,40\npipe 3",5,6\nx,1,1\n',
        '"Smith, J,10,20\nb,30,40\nc 5",5,6\n',
        '",10,20\n",5,6\nx,1,1\n',
        'a,10,"20\n',
        '"Big park,10,20\n' + "library,30,40\n" * 20_000,
    ],
    ids=[
        "closed by another",
        "closed by inches",
        "with a comma",
        "ditto marks",
        "on the last line",
        "in a long file",
    ],
)
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("before", [0, 150])
def test_a_stray_quote_is_named_by_its_line(rows, delimiter, before):
    with pytest.raises(hv.InputError, match=f"line {2 + before}: a quote is opened"):
        read(("name,value,cost\n" + "a,1,2\n" * before + rows).replace(",", delimiter))


def test_quotes_that_lose_nothing_are_read():
    instance = read('name,value,cost\n"Two\nlines, ""quoted""" ,1,2\npipe 3",3,4\n"Small" pool,5,6\n')
    assert read('amount,address\n10,"Main St\n12, Springfield"\n20,x\n').weights.tolist() == [10, 20]
    assert instance.labels == ['Two\nlines, "quoted"', 'pipe 3"', "Small pool"]


@given(
    st.lists(st.text('ab ,"\né', max_size=6), min_size=1, max_size=12),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_whatever_a_csv_writer_wrote_is_read_back(names, quoting):
    text = io.StringIO()
    csv.writer(text, quoting=quoting).writerows(
        [("name", "cost"), *((f"x{name}", f"${len(name)}") for name in names)]
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lines, "BLOCK_CELLS", 4)
        instance = read(text.getvalue(), delimiter=",")
    assert instance.labels == [f"x{name}".strip() for name in names] and instance.weights.tolist() == list(
        map(len, names)
    )


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["RE-101", "RE-102"]),
        ("cp1252", ["Müller Straße", "Café Crème"]),
        ("cp1250", ["Žluťoučký kůň příliš", "Řeřicha a růže"]),
        ("cp1251", ["Детская площадка", "Ремонт дороги"]),
        ("mac_roman", ["Müller", "Café"]),
    ],
)
@pytest.mark.parametrize("form", ["1.234,50 €", "€1.234,50", "1\u00a0234,50\u00a0€", "€ 1234,5"])
def test_the_euro_sign_in_legacy_code_pages(encoding, names, form):
    instance = read("".join(["name;amount\r\n", *(f"{name};{form}\r\n" for name in names)]).encode(encoding))
    assert (instance.weights.tolist(), instance.labels) == ([1234.5, 1234.5], names)


@pytest.mark.parametrize(
    ("encoding", "cell"), [("cp1252", "12½"), ("cp1252", "¥12,5"), ("cp1250", "12,50 zł"), ("cp1250", "12,50 Kč")]
)
def test_numbers_choose_the_code_page(encoding, cell):
    assert read(f"name;amount\r\na;{cell}\r\n".encode(encoding)).weights.tolist() == [12.5]


def test_notices_come_with_errors():
    content = "A title\nname,cost\né,1\nb,x\n".encode("cp1252")
    printed = run("partition", "-", input=content, status=2).stderr.splitlines()
    assert [line.split(":")[0] for line in printed] == ["note", "note", "error"] and "cp1252" in printed[0]


@pytest.mark.parametrize(
    "content", [BUDGET, "\ufeff" + BUDGET.replace("\n", "\r\n"), BUDGET.replace("100.5", "100,50")]
)
def test_pabulib(content):
    instance = read(content)
    assert (instance.profits.tolist(), instance.weights.tolist(), instance.capacity) == ([2, 1], [60, 50], 100.5)
    assert instance.labels == ["Pond; big", "Path"] and not instance.notices


def test_pabulib_without_a_tally_or_with_a_fault():
    instance = read(BUDGET.replace("cost;votes", "cost;district").replace("60;2", "60;x").replace("50;1", "50;y"))
    assert instance.profits.tolist() == [2, 1] and noticed(instance, "ballots")
    with pytest.raises(hv.InputError, match="line 8, column 'cost'"):
        read(BUDGET.replace("2;50", "2;fifty"))


def test_several_test_reports_are_one_list(tmp_path):
    cases = [
        '<testcase classname="a" name="one" time="1,009.0"><failure>at line 5</failure></testcase><testcase name="two" time="6.500"/>',
        '<testcase classname="b" name="three" time="4e0"/><testcase classname="b" name="all off"><skipped/>\x1b[0m</testcase>',
    ]
    files = [tmp_path / f"{number}.xml" for number in range(2)]
    for file, each in zip(files, cases, strict=True):
        file.write_text(REPORT.format(each))
    instance = hv.read(files)
    assert (instance.labels, instance.weights.tolist()) == (
        ["a.one", "two", "b.three", "b.all off"],
        [1009, 6.5, 4, 0],
    )
    assert sorted(answer("partition", *files)["sums"]) == [10.5, 1009]
    (tmp_path / "saved.json").write_text(run("partition", *files, "--json").stdout)
    assert "Verified" in run("verify", *files, tmp_path / "saved.json").stdout

    files[1].write_text(REPORT.format(cases[1])[:-9])
    damaged = run("partition", *files, status=2)
    assert "1.xml: not valid XML" in damaged.stderr and not damaged.stdout


@pytest.mark.parametrize("last", ["30", "3e1"], ids=["integers", "any numbers"])
def test_a_json_list_reads_the_same_by_either_route(last):
    (items,) = load([io.StringIO(f"[\n  1000,0 ,\n\t{last}\n]\n")], Request(("value",), {}, Reading()))
    assert items.numbers["value"].integers.tolist() == [1000, 0, 30]
    assert items.table.place(2, 0) == "entry 3, column 'value'"


def test_a_test_or_a_project_is_never_a_total():
    assert len(read(REPORT.format('<testcase name="a" time="1"/><testcase name="Total" time="1"/>')).weights) == 2
    assert read(BUDGET.replace("Path", "Razem")).labels[-1] == "Razem"


def test_xml_entities_are_refused():
    with pytest.raises(hv.InputError, match="entities"):
        read('<!DOCTYPE testsuite [<!ENTITY a "1">]><testsuite><testcase name="x" time="&a;"/></testsuite>')


def saved(save):
    content = io.BytesIO()
    save(content)
    return content.getvalue()


def zipped(member):
    def save(content):
        with zipfile.ZipFile(content, "w") as archive:
            archive.writestr(member, "cost\n1\n")

    return saved(save)


FRAME = pd.DataFrame({"cost": [1, 2], "votes": [3, 4]})
FOREIGN = {
    "Parquet": saved(FRAME.to_parquet),
    "Feather": saved(FRAME.to_feather),
    "pickle": pickle.dumps(FRAME),
    "npy": saved(lambda content: np.save(content, [1, 2])),
    "npz": saved(lambda content: np.savez(content, [1, 2])),
    "HTML": FRAME.to_html(),
    "XML of the kind <data>": FRAME.to_xml(parser="etree"),
    "PDF": b"%PDF-1.4\n1 0 obj\n2 0 obj\n",
    "bzip2": bz2.compress(b"1\n2\n"),
    "xz": lzma.compress(b"1\n2\n"),
    "zip archive": zipped("items.csv"),
    "Word": zipped("word/document.xml"),
    "YAML": "capacity: 10\nitems:\n  - cost: 1\n    votes: 3\n",
    "TOML or INI": "capacity = 10\nweights = [3, 4, 5]\n",
    "TOML": "capacity = 10\n[[items]]\ncost = 1\n",
    "Markdown": "| cost | votes |\n|---|---|\n| 1 | 3 |\n",
    "OFX": "OFXHEADER:100\nDATA:OFXSGML\n",
    "MPS": "NAME  knap\nROWS\n N  obj\n",
}


@pytest.mark.parametrize("name", FOREIGN)
def test_a_format_that_is_not_read_is_named(name):
    with pytest.raises(hv.InputError, match=name):
        read(FOREIGN[name])


@pytest.mark.parametrize(
    ("build", "options"),
    [
        (lambda size: json.dumps([1] * size), {}),
        (lambda size: json.dumps({"items": [{"name": 'a, "b": [', "value": 1}] * size}), {}),
        (lambda size: json.dumps({f"t{number}": 1 for number in range(size)}), {}),
        (lambda size: '{"value": 1}\n' * size, {}),
        (lambda size: "1  " * size, {}),
        (lambda size: ",".join("1" * size), {}),
        (lambda size: "1 1\n" * (size // 2) + "1" * (size % 2), {"format": "list"}),
        (lambda size: "a,b,c,d,value\n" + '"x,y",x,x,x,1\n' * (size - 1), {"value": "value"}),
        (lambda size: "value,a,b,c,d\n" + "1\n" * size, {"delimiter": ",", "value": "value"}),
        (lambda size: REPORT.format('<testcase time="1"/>' * size), {}),
    ],
)
def test_limits_are_counted_before_anything_is_built(monkeypatch, build, options):
    monkeypatch.setattr(limits, "MAX_ROWS", 400)
    monkeypatch.setattr(limits, "MAX_CELLS", 2000)
    assert len(read(build(398), **options).weights) >= 397
    if "value" in options:  # these are to pass the limit on cells
        monkeypatch.setattr(limits, "MAX_ROWS", 999)
    monkeypatch.setattr("haversack.io.table.Table.fill", None)
    monkeypatch.setattr(lines.Lines, "blocks", None)
    monkeypatch.setattr(json, "JSONDecoder", None)
    with pytest.raises(hv.InputError, match="limit"):
        read(build(402), **options)
