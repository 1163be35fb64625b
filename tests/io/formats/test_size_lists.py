import io

import pytest

import haversack as hv
from haversack.io.read import read_sizes
from tests.io.reading import noticed, read

MANY = [30 + number % 7 for number in range(25)]


def sizes(content, needs_capacity=False):
    return read_sizes(io.BytesIO(content.encode()), needs_capacity)


def lines(*numbers):
    return "".join(f"{number}\n" for number in numbers)


@pytest.mark.parametrize("end", ["\n", "\r\n", " \n\n"], ids=["LF", "CRLF", "spaced"])
def test_bpplib_is_read_when_a_capacity_is_needed(end):
    found = sizes(lines(3, 10, 4, 5, 6).replace("\n", end), needs_capacity=True)
    assert (found.weights.tolist(), found.capacity, found.counts) == ([4, 5, 6], 10, None)
    assert noticed(found, "--format list")


def test_a_short_list_that_could_be_bpplib_stays_a_list():
    found = sizes(lines(3, 10, 4, 5, 6))
    assert (found.weights.tolist(), found.capacity) == ([3, 10, 4, 5, 6], None)
    assert noticed(found, "--format bpplib")


def test_a_long_file_is_bpplib_only_for_packing_and_only_if_all_fit():
    assert sizes(lines(25, 100, *MANY)).weights.tolist() == MANY
    assert sizes(lines(25, 33, *MANY)).weights.tolist() == [25, 33, *MANY]
    listed = read(lines(25, 100, *MANY))
    assert listed.weights.tolist() == [25, 100, *MANY] and noticed(listed, "--format bpplib")
    named = read(lines(25, 100, *MANY), format="bpplib")
    assert (named.weights.tolist(), named.capacity, named.notices) == (MANY, 100, [])


def test_a_list_that_does_not_start_with_its_length_is_never_a_layout():
    found = sizes(lines(4, 10, 4, 5, 6), needs_capacity=True)
    assert (found.weights.tolist(), found.capacity, found.notices) == ([4, 10, 4, 5, 6], None, [])


def test_pairs_are_sizes_and_demands_only_for_packing():
    content = "2\n100\n45\t97\n36\t610\n"
    found = sizes(content)
    assert (found.weights.tolist(), found.counts, found.capacity) == ([45, 36], [97, 610], 100)
    assert noticed(found, "--format kplib")
    assert (read(content).weights.tolist(), read(content).counts) == ([97, 610], None)
    assert read(content, format="cutting-stock", count="demand").counts == [97, 610]


@pytest.mark.parametrize("first", ["3 2", "3\t2"], ids=["blank", "tab"])
def test_makespan(first):
    found = read(lines(first, 7, 8, 9))
    assert (found.weights.tolist(), found.parts, found.capacity) == ([7, 8, 9], 2, None)
    assert noticed(found, "of parts, 2")


@pytest.mark.parametrize(
    ("content", "layout", "message"),
    [
        ("4 2\n7\n8\n9\n", None, "line 4: there are 3 rows of items, but line 1 promises 4"),
        ("3 2.5\n7\n8\n9\n", "makespan", "line 1: the number of parts must be a whole number"),
        ("2\n", "bpplib", "line 2: expected the capacity"),
        ("2\n10\n4\n5 1\n", "bpplib", "line 4: 2 cells"),
    ],
)
def test_a_damaged_layout_is_refused(content, layout, message):
    with pytest.raises(hv.InputError, match=message):
        read(content, format=layout)


@pytest.mark.parametrize(
    "content",
    [
        "Length,Qty\n2000,3\n600,6\n",
        "Pieces,Width (mm)\n3,2000\n6,600\n",
        "Demand;Cut\n3;2000\n6;600\n",
        "Pieces,Piece length,Price,Stock,No. of copies\nrail,2000,9,6000,3\nstile,600,4,6000,6\n",
        "value,weight,count\n1,2000,3\n2,600,6\n",
        "2000 3\n600 6\n",
        "rail\t2000\t3\nstile\t600\t6\n",
        '{"sizes": [2000, 600], "counts": [3, 6]}',
        "[[2000, 3], [600, 6]]",
    ],
)
def test_quantities_are_found(content):
    found = sizes(content)
    assert (found.weights.tolist(), found.counts) == ([2000, 600], [3, 6])


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        ("Length,Stock\n2000,3\n600,6\n900,1\n", "--count Stock"),
        ("Length,Amount\n2000,3\n600,6\n900,1\n", "--count Amount"),
        ('{"3": 2000, "9": 600, "1": 900}', "--value name --count value"),
        ("1\t2000\n2\t600\n3\t900\n", "Took '2' as the size"),
    ],
)
def test_doubtful_quantities_are_not_used(content, advice):
    found = sizes(content)
    assert (found.weights.tolist(), found.counts) == ([2000, 600, 900], None)
    assert noticed(found, advice)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Part,Qty\nrail,3\n", "cannot tell which column is the size; use --value"),
        ("Length,Qty,Pieces\n5,3,1\n", "could be 'Qty' .* or 'Pieces' .*; choose with --count"),
        ("Length,Qty\n5,three\n", "line 2, column 'Qty': 'three' is not a number"),
        ("1200\t2019\n700\t2021\n", "cannot tell which column is the size"),
    ],
)
def test_unclear_quantities_are_refused(content, message):
    with pytest.raises(hv.InputError, match=message):
        sizes(content)
