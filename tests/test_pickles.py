"""Pickled results hold only data, and those of every release still open and work."""

import gzip
import io
import pickle
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import haversack as hv
from haversack.model.stored import PICKLE_VERSION

DATA = Path(__file__).parent / "data"
# Each maps a name to an object, the columns that it was made from, and its `to_dict()` at the time.
STORED = {
    f"{path.name.partition('.')[0]}: {name}": entry
    for path in sorted(DATA.glob("*.pickle.gz"))
    for name, entry in pickle.loads(gzip.decompress(path.read_bytes())).items()
}


def copied(result):
    return pickle.loads(pickle.dumps(result))


def total(column, selection):
    return sum(Fraction(str(column[item])) for item in selection.items)


def spread(numbers, count=25):
    return numbers[:: max(len(numbers) // count, 1)].tolist() + numbers[-1:].tolist()


def check_curve(curve, profits, weights):
    for capacity in spread(curve.weights):
        chosen = curve.select(capacity)
        assert total(weights, chosen) <= Fraction(str(capacity))
        assert chosen.bound >= total(profits, chosen) == chosen.value >= curve(capacity)


def check_sums(sums, values):
    for entry in spread(sums.sums):
        assert 0 <= total(values, sums.select(entry)) - Fraction(entry) <= sums.error
    for count in range(0, len(values), len(values) // 5):
        reachable = sum(values[:count])
        assert abs(total(values, sums.select(reachable)) - Fraction(reachable)) <= sums.error


@pytest.mark.parametrize("name", STORED)
@pytest.mark.parametrize("again", [False, True], ids=["as stored", "stored again"])
def test_stored_objects_open_whole(name, again):
    stored, columns, fields = STORED[name].values()
    stored = copied(stored) if again else stored
    if isinstance(stored, hv.Instance):
        assert [stored.profits.tolist(), stored.weights.tolist()] == columns
        assert hv.knapsack(**stored.arguments() | {"capacity": 10**6}).value == sum(columns[0])
        return
    assert stored.to_dict() == fields
    if isinstance(stored, hv.Curve):
        check_curve(stored, *columns)
        more = stored + hv.profit_curve([5], [0])
        assert float(more(stored.weights[-1])) >= (1 - more.eps) * (float(stored.profits[-1]) + 5)
    elif isinstance(stored, hv.SumSet):
        check_sums(stored, *columns)


def test_an_old_pickle_opens_without_importing_the_package_first():
    program = "import gzip, pickle, sys; print(len(pickle.load(gzip.open(sys.argv[1]))))"
    done = subprocess.run([sys.executable, "-c", program, DATA / "unversioned.pickle.gz"], capture_output=True)
    assert int(done.stdout) == sum(name.startswith("unversioned") for name in STORED)


@pytest.mark.parametrize("method", ["auto", "fptas"])
def test_a_pickle_names_no_private_class(method):
    named = set()

    class Watcher(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(name if module.startswith("haversack") else None)
            return super().find_class(module, name)

    weights = np.random.default_rng(0).integers(1, 10**5, 80)
    curve = hv.profit_curve(weights + 10**4, weights, eps=0.05, method=method)
    Watcher(io.BytesIO(pickle.dumps([curve, hv.subset_sums(weights, method=method)]))).load()
    assert named == {None, "Curve", "SumSet"}


@pytest.mark.parametrize("options", [{}, {"eps": 0.01, "method": "fptas"}, {"eps": 1e-6, "memory_limit": 10**7}])
def test_a_stored_curve_reaches_steps_that_no_search_would_find(options):
    # Every step is an exact subset sum of 56-bit numbers.
    weights = (2 ** np.random.default_rng(0).uniform(42, 56, 90)).astype(np.int64)
    check_curve(copied(hv.profit_curve(weights, weights, **options)), weights.tolist(), weights.tolist())


@pytest.mark.parametrize(
    ("values", "eps"),
    [
        (np.random.default_rng(0).integers(-(2**50), 2**50, 300), 1e-4),
        (np.random.default_rng(1).integers(2**50, 2**50 + 2**30, 41), 1e-5),
        (np.repeat([2**41 + 3, 3**27, 5**18], 12), 0),
    ],
    ids=["signed", "clustered", "few kinds"],
)
def test_a_stored_set_of_sums_finds_its_items(values, eps):
    check_sums(copied(hv.subset_sums(values, eps=eps)), values.tolist())


def test_a_stored_set_refuses_a_total_far_from_every_sum():
    for far in (15, -1, 31, 10**30):
        with pytest.raises(hv.InfeasibleError, match="not in the set"):
            copied(hv.subset_sums([10, 20])).select(far)


@pytest.mark.parametrize("result", [hv.profit_curve([1], [1]), hv.subset_sums([1])])
def test_a_later_version_is_refused_by_name(result):
    with pytest.raises(hv.InputError, match="upgrade"):
        object.__new__(type(result)).__setstate__(result.__getstate__() | {"version": PICKLE_VERSION + 1})
