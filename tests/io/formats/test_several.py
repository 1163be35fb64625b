"""The layouts of several constraints and of several knapsacks."""

import io
import pickle

import pytest

import haversack as hv
from tests.io.reading import noticed, read

ONE = "4 2 0\n6 5 4 3\n1 2 3 4\n4 3 2 1\n5 6\n"
MANY = " 2 \n 4 2 0 \n 6 5 4 3 1 \n 2 3 4 4 3 \n 2 1 5 6 \n 2 1 7 \n 7 2 3 4 \n 5 \n"
FLEET = "2\n3\n9\n7\n4 3\n5 7\n8 6\n"


@pytest.mark.parametrize(
    "text",
    [ONE, ONE.replace("\n", "\r\n"), ONE.replace(" ", "\t"), "4 2 0\n6 5 4 3 1 2 3\n4 4 3 2 1 5 6", "1\n" + ONE],
    ids=["plain", "crlf", "tabs", "wrapped", "counted"],
)
def test_several_constraints(text):
    instance = read(text)
    assert (instance.profits.tolist(), instance.capacity) == ([6, 5, 4, 3], (5, 6))
    assert [row.tolist() for row in instance.weights] == [[1, 2, 3, 4], [4, 3, 2, 1]]
    assert hv.knapsack(**instance.arguments()).weight == (4, 6)


def test_a_file_of_many():
    instances = hv.read_all(io.BytesIO(MANY.encode()))
    assert [(each.name, each.capacity) for each in instances] == [("instance 1", (5, 6)), ("instance 2", 5)]
    assert [result.value for result in hv.solve_many(instances)] == [10, 7]
    with pytest.raises(hv.InputError, match="holds 2 instances"):
        read(MANY)


@pytest.mark.parametrize("text", [FLEET, FLEET.replace(" ", "\t").replace("\n", "\r\n")], ids=["plain", "tabs"])
def test_several_knapsacks_have_the_weight_first(text):
    instance = pickle.loads(pickle.dumps(read(text)))
    assert (instance.weights.tolist(), instance.profits.tolist()) == ([4, 5, 8], [3, 7, 6])
    assert (instance.capacities, instance.capacity) == ((9, 7), None)
    assert hv.multiple_knapsack(**instance.arguments()).value == 13


DAMAGED = {
    "ends after 15 of the 17 numbers of the instance": ONE[:-4],
    "ends before instance 2 of 2": MANY[: MANY.index(" 2 1 7")],
    "line 6: the instance ends here": ONE + "7\n",
    "line 4: expected a number": ONE.replace("2 1\n", "2 x\n"),
    "2 rows of items, but line 2 promises 3": FLEET[:-4],
    "expected the capacity of knapsack 2 of 2": FLEET.replace("9\n", ""),
}


@pytest.mark.parametrize("cause", DAMAGED)
def test_damage_is_named(cause):
    with pytest.raises(hv.InputError, match=cause):
        read(DAMAGED[cause])


@pytest.mark.parametrize(
    ("text", "options", "weights"),
    [
        ("2\n9\n4 3\n5 7\n", {}, [3, 7]),
        ("2\n1 4 3\n2 5 7\n9\n", {}, [3, 7]),
        ("1 1 0\n4 3 9\n", {"value": "3"}, [0, 9]),
        ("2 1 0 4 3 5 7 9\n", {}, [2, 1, 0, 4, 3, 5, 7, 9]),
        ("2\n5\n700\n1 200\n", {}, [2, 5, 700, 1200]),
        ("3\t2\t8\t7\n5\t2\n9\t4\n8\t3\n2\t6\n9\t5\n", {}, [2, 2, 4, 3, 6, 5]),
    ],
    ids=["kplib", "jooken", "table", "one line", "thousands", "empty cells"],
)
def test_files_that_look_alike_keep_their_reading(text, options, weights):
    assert read(text, **options).weights.tolist() == weights


def test_a_guess_gets_a_notice_whose_advice_works():
    small, spaced = "3 2 0\n6 5 4\n1 2 3\n3 2 1\n5 6\n", "1\n1\n500\n1 200\n"
    assert read(small).capacity == (5, 6) and noticed(read(small), "--format csv")
    assert read(spaced).capacities == (500,) and noticed(read(spaced), "--delimiter none")
    assert read(spaced, delimiter="none").weights.tolist() == [1, 1, 500, 1200]
    assert read(" ".join(ONE.split()), format="multidimensional").capacity == (5, 6)


@pytest.mark.parametrize("text", [ONE, FLEET], ids=["constraints", "knapsacks"])
@pytest.mark.parametrize("options", [{"capacity": 5}, {"value": "profit"}], ids=["capacity", "value"])
def test_read_drops_no_capacity(text, options):
    with pytest.raises(hv.InputError, match=r"several capacities|this is a problem of"):
        read(text, **options)


def test_solve_many_needs_the_solver_that_the_file_is_for(tmp_path):
    paths = [tmp_path / "one.txt", tmp_path / "fleet.txt"]
    for path, text in zip(paths, (ONE, FLEET), strict=True):
        path.write_text(text)
    solved, refused = hv.solve_many(paths)
    assert solved.value == 10 and "pass solver=multiple_knapsack" in str(refused)
    refused, solved = hv.solve_many(paths, solver=hv.multiple_knapsack)
    assert solved.value == 13 and "pass solver=knapsack" in str(refused)
    for solver in (hv.pack, hv.partition, hv.matches, hv.subset_sum, hv.cover, hv.profit_curve):
        assert all(isinstance(each, hv.InputError) for each in hv.solve_many(paths, solver=solver))


def test_a_control_character_after_a_count_is_a_blank():
    """Python strips it from a text, but not from a number."""
    assert read("2\x1c\n3\n9\n7\n4 3\n5 7\n6 1\n").weights.tolist() == [4, 5, 6]
