import pandas as pd
import pytest

import haversack as hv

ITEMS = hv.Instance([60, 100, 120], [10, 20, 30], 50, ["a", "b", "c"])


def test_a_selection_shows_chosen_against_left():
    (axes,) = hv.plot(hv.knapsack(**ITEMS.arguments()), ITEMS).axes
    assert [each.get_offsets().tolist() for each in axes.collections] == [[[10, 60]], [[20, 100], [30, 120]]]
    assert "proven optimal" in axes.get_title("left")


def test_a_curve_marks_the_budget():
    (axes,) = hv.plot(hv.profit_curve(ITEMS.profits, ITEMS.weights), capacity=50).axes
    assert [text.get_text() for text in axes.texts] == ["budget 50\nbuys 220"]


def test_a_split_shows_its_loads():
    (axes,) = hv.plot(hv.partition([5, 4, 3], 3)).axes
    assert [bar.get_height() for bar in axes.patches] == [5, 4, 3]


@pytest.mark.parametrize(
    "result",
    [hv.knapsack([], [], 0), hv.partition([]), hv.pack([], 0), hv.profit_curve([], []), hv.subset_sums([1, 2])],
)
def test_any_result_can_be_saved(result, tmp_path):
    hv.plot(result, path=tmp_path / "picture.pdf")
    assert (tmp_path / "picture.pdf").read_bytes().startswith(b"%PDF")


def test_the_instance_must_be_the_results():
    with pytest.raises(hv.InputError, match="3 items"):
        hv.plot(hv.knapsack([1], [1], 1), ITEMS)


def test_labels_go_by_position_in_a_sorted_frame():
    frame = pd.DataFrame({"name": ["low", "high"], "votes": [1, 90], "cost": [9, 1]}).sort_values("cost")
    items = hv.Instance(frame["votes"], frame["cost"], 1, frame["name"])
    (axes,) = hv.plot(hv.knapsack(**items.arguments()), items).axes
    assert [text.get_text() for text in axes.texts] == ["high"]


def test_a_few_bins_show_their_labelled_pieces_and_the_spacing():
    cuts = hv.Instance([40, 15], [40, 15], labels=["rail", "peg"])
    (axes,) = hv.plot(hv.pack(cuts.weights, 100, counts=[6, 3], spacing=2), cuts).axes
    assert [(text.get_text(), text.get_position()[0]) for text in axes.texts] == [
        ("rail (40)", 20),
        ("rail (40)", 62),
        ("peg (15)", 91.5),
    ]
    assert [tick.get_text() for tick in axes.get_yticklabels()] == ["3 bins"]


def test_many_bins_are_sampled_from_the_fullest_to_the_emptiest():
    (axes,) = hv.plot(hv.pack(range(51, 101), 100, counts=10**9)).axes
    loads = [path.vertices[:, 1].max() for path in axes.collections[0].get_paths()[1::2]]
    assert loads == [size for size in range(100, 50, -1) for _ in range(8)]
    assert axes.get_xlim() == (0, 50 * 10**9)


def test_matches_have_no_picture():
    with pytest.raises(hv.InputError, match="not Matches"):
        hv.plot(hv.matches([4, 9], 13))
    with pytest.raises(hv.InputError, match="not Reconciliation"):
        hv.plot(hv.reconcile([4, 9], [13]))


def test_several_constraints_show_how_full_each_is():
    items = hv.Instance([60, 100, 120], [[10, 20, 30], [1, 5, 4]], [50, 6])
    best = hv.knapsack(**items.arguments())
    for figure in (hv.plot(best, items), hv.plot(best, capacity=[50, 6])):
        assert [text.get_text() for text in figure.axes[0].texts] == ["40 of 50 (80%)", "5 of 6 (83.3%)"]
    assert hv.plot(best).axes[0].get_xlabel() == "item"
    with pytest.raises(hv.InputError, match="3 capacities"):
        hv.plot(best, capacity=[50, 6, 1])


def test_each_knapsack_is_drawn_against_its_own_capacity():
    (axes,) = hv.plot(hv.multiple_knapsack(ITEMS.profits, ITEMS.weights, [22, 35]), ITEMS).axes
    assert [bar.get_paths()[0].vertices[:, 0].max() for bar in axes.collections] == [22, 35]
    assert [text.get_text() for text in axes.texts] == ["b (20)", "c (30)"]
    assert axes.get_xlabel().endswith("1 item left out")


def test_many_knapsacks_are_drawn_from_the_largest():
    (axes,) = hv.plot(hv.multiple_knapsack([1], [1], range(1, 31))).axes
    assert [path.vertices[:, 1].max() for path in axes.collections[0].get_paths()[::2]] == list(range(30, 0, -1))
