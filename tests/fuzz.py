"""Coverage-guided fuzzing of the file readers: ``make fuzz``. Anything but an `InputError` is a fault."""

import gzip
import io
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["haversack"]):
    import haversack as hv
    from haversack.io.read import read_sizes, read_values
    from haversack.io.write import write_table

OPTIONS = [
    {},
    {},
    {"value": "1"},
    {"decimal": ","},
    {"count": "votes", "group": "name"},
    {"format": "list"},
    {"format": "jooken"},
    {"format": "bpplib"},
    {"format": "multiple"},
    {"format": "multidimensional"},
    {"delimiter": ";"},
    {"value": "1", "skip_empty": True, "visible_only": True},
    {"capacity": "1.5G"},
    {"capacity": "1:30", "keep_digits": True},
]
SEEDS = [
    'Title\nname,cost,votes\n"a, b",1234.5,12\nc,"$1,000.00",3\nTotal,2234.5,15\n',
    "sep=;\nname;cost;votes\né;1.234,50 €;(12)\nb;1e3;inf\n",
    "2 9\n4 3\n5 7\n0 1\n",
    "2\n9\n\n4 3\n5 7\n",
    "3\n9\n4\n5\n7\n",
    "3 2\n4\n5\n7\n",
    "Part,Length,Qty\nrail,23 1/2,4\n",
    "2\n0 4 3\n1 5 7\n9\n",
    "2\n3\n9\n7\n4 3\n5 7\n6 1\n",
    "4 2 0\n6 5 4 3\n1 2 3 4\n4 3 2 1\n5 6\n",
    "2\n4 1 0\n6 5 4 3 1\n2 3 4 5\n1 2 9\n7 1 2 3 4\n",
    "one\nn 1\nc 9\nz 4\ntime 0.00\n1,4,3,0\n-----\n",
    '[{"name": "a", "cost": 1.5, "votes": 2}]',
    '{"capacity": 5, "cost": [1, 2], "votes": [3, 4]}',
    '{"a": {"cost": 1, "votes": 2}, "b": {"cost": 3, "votes": 4}}',
    '{"a": 1, "b": 2.5e-3}',
    "3, 1.5, 4",
    "1.2G\t./a\n700M\t./a/b\n2G\t.\n",
    "name,time\na,1:23:45\nb,1h 30m\nc,90s\nd,PT5M\ne,2 days 01:00:00\n",
    "name,length\na,23 1/2 in\nb,2½ in\nc,-\n",
    "name,amount\na,30.299999999999997\nb,5.551115123125783e-17\nc,12.50 CR\nd,$1.2M\n",
    "Date,Debit,Credit\n20240102,5,\n20240103,,6\nTotal,5,6\n",
    ",0\n0,50\n1,70\n",
    "META\nkey;value\nbudget;9\nPROJECTS\nproject_id;cost\n1;6\nVOTES\nvoter_id;vote\n1;1\n",
    '<testsuite><testcase name="a" time="1.5"><skipped/></testcase></testsuite>',
]


def read_one(data):
    with suppress(hv.InputError):
        instances = hv.read_all(io.BytesIO(data[1:]), **OPTIONS[sum(data[:1]) % len(OPTIONS)])
        for instance in instances:
            rows = instance.weights if isinstance(instance.capacity, tuple) else [instance.weights]
            assert {len(instance.profits)} == {len(instance.labels or instance.profits), *map(len, rows)}
    with suppress(hv.InputError):
        sizes = read_sizes(io.BytesIO(data[1:]), needs_capacity=bool(sum(data[:1]) % 2))
        assert sizes.counts is None or len(sizes.counts) == len(sizes.weights)
    with suppress(hv.InputError):
        ledger = read_values(io.BytesIO(data[1:]), needs_target=False)
        assert ledger.labels is None or len(ledger.labels) == len(ledger.weights)


def main():
    with tempfile.TemporaryDirectory() as folder:
        write_table(Path(folder, "book.xlsx"), ["name", "cost", "votes"], [["a", 1, 2]])
        contents = [each.encode() for each in SEEDS]
        contents += [
            Path(folder, "book.xlsx").read_bytes(),
            *(path.read_bytes() for path in sorted((Path(__file__).parent / "data").glob("plan.*"))),
            gzip.compress(contents[0]),
            SEEDS[1].encode("utf-16"),
            SEEDS[1].encode("cp1252"),
        ]
        for number, content in enumerate(contents):
            Path(folder, str(number)).write_bytes(b"\0" + content)
        atheris.Setup([*sys.argv, "-timeout=10", "-max_len=12000", folder], read_one)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
