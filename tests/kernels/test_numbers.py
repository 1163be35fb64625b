import csv
import json

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from haversack import _kernels


@given(st.lists(st.integers(-(2**63), 2**63 - 1) | st.integers(0, 99)))
def test_extent(instruction_set, values):
    assert _kernels.numbers.extent(np.array(values, np.int64)) == (min(values, default=0), sum(map(abs, values)))


rough_text = st.text('a1é ,,"\n', max_size=30).map(lambda text: text + "\n")


@settings(max_examples=600)
@given(rough_text, st.integers(1, 3))
def test_split_columns_agrees_with_the_csv_module_or_gives_up(text, width):
    columns = _kernels.numbers.split_columns(text, ",", width, 99)
    rows = list(csv.reader(text.splitlines(True), skipinitialspace=True))
    assert not columns or [column.split("\0") for column in columns] == list(map(list, zip(*rows, strict=True)))


def test_split_columns_takes_tidy_rows():
    assert _kernels.numbers.split_columns('a, "b,""c"""\né,1\n', ",", 2, 99) == ["a\0é", 'b,"c"\x001']


@given(st.lists(st.lists(st.text('a,"\n', max_size=3), min_size=1, max_size=4), max_size=5))
def test_table_extent(rows):
    text = "".join(",".join(cell and '"{}"'.format(cell.replace('"', '""')) for cell in row) + "\n" for row in rows)
    widths = [max((index + 1 for index, cell in enumerate(row) if cell), default=0) for row in rows]
    expected = sum(map(bool, widths)), max(widths, default=0), max(map(len, rows), default=1) - 1
    assert _kernels.numbers.table_extent(text, ",") == expected


words = st.text('a,:[}"\\ é', max_size=4)
documents = st.recursive(
    st.none() | st.floats(allow_nan=False) | words,
    lambda inner: st.lists(inner, max_size=5) | st.dictionaries(words, inner, max_size=5),
)


@given(st.lists(documents, min_size=1, max_size=4), st.sampled_from([None, 1]))
def test_json_extent(values, indent):
    def extent(value):
        if not isinstance(value, list | dict):
            return 0, 0, 1
        inner = [(0, len(value), 0), *map(extent, value.values() if isinstance(value, dict) else value)]
        depths, lengths, counts = zip(*inner, strict=True)
        return max(depths) + 1, max(lengths), sum(counts)

    text = "\n".join(json.dumps(each, indent=indent, ensure_ascii=False) for each in values)
    depth, longest, count = extent(values)
    assert _kernels.numbers.json_extent(text, 999) == (depth - 1, longest, count)
