import multiprocessing
import threading
from concurrent.futures import CancelledError, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import haversack as hv
from benchmarks import families
from tests.oracles import profit_table
from tests.problems.test_limits import ENDLESS

PROBLEMS = [families.pisinger("weakly correlated", 40, 100, seed) for seed in range(12)]


def check_batch(tmp_path, **options):
    (tmp_path / "small.kp").write_text("2 3\n5 3\n4 1\n")
    odd_ones = [
        ([1], [1, 2], 1),
        hv.Instance([1, 2], [1, 1], 1),
        {"profits": [1], "weights": [1], "capacity": -1},
        7,
    ]
    files = [tmp_path / "small.kp", hv.read(tmp_path / "small.kp"), tmp_path / "missing"]
    heard = []
    results = hv.solve_many(
        [*PROBLEMS, *odd_ones, *files], eps=0, on_result=lambda at, _: heard.append(at), **options
    )
    assert [each.value for each in results[:12]] == [profit_table(*problem)[-1] for problem in PROBLEMS]
    outcomes = [getattr(each, "value", type(each)) for each in results[12:]]
    assert outcomes == [hv.InputError, 2, hv.InfeasibleError, hv.InputError, 5, 5, hv.InputError]
    assert sorted(heard) == list(range(19))

    contents = {"sizes.txt": "3\n10\n4\n5\n6\n", "orders.txt": "2\n10\n6 3\n4 5\n", "bare.csv": "size,qty\n6,3\n"}
    for name, content in contents.items():
        (tmp_path / name).write_text(content)
    packings = [([6, 6, 4], 10), {"sizes": [6], "capacity": 10, "counts": 10**9}, hv.Instance([1], [11], 10)]
    results = hv.solve_many([*packings, *(tmp_path / name for name in contents)], solver=hv.pack, **options)
    outcomes = [getattr(each, "value", type(each)) for each in results]
    assert outcomes == [2, 10**9, hv.InfeasibleError, 2, 4, hv.InputError]


@pytest.mark.parametrize("threads", [1, 3])
def test_threads(tmp_path, threads):
    check_batch(tmp_path, threads=threads)


def test_processes(tmp_path):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        check_batch(tmp_path, executor=pool)


def test_dask_cluster(tmp_path):
    from distributed import Client, LocalCluster

    settings = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
        **settings,
    )
    with cluster, Client(cluster) as client:
        check_batch(tmp_path, executor=client)
        shards = [problem[:2] for problem in PROBLEMS[:4]]
        curve = sum(hv.solve_many(shards, solver=hv.profit_curve, executor=client.get_executor(), eps=0.01))
    profits, weights = map(np.concatenate, zip(*shards, strict=True))
    exact = profit_table(profits, weights, weights.sum())
    found = curve(np.arange(len(exact)))
    assert np.all(found <= exact) and np.all(found >= (1 - curve.eps) * exact)
    assert profits[curve.select(1000).items].sum() >= found[1000]


def test_ctrl_c_stops_the_other_threads():
    def solver(interrupts, **options):
        if interrupts:
            raise KeyboardInterrupt
        return ENDLESS["many parts"](**options)

    with pytest.raises(KeyboardInterrupt):
        hv.solve_many([(False,), (True,), (False,)], solver=solver, threads=2)
    assert hv.knapsack(*PROBLEMS[0], time_limit=9).optimal


def test_an_executor_that_cancels_its_futures_leaves_errors_in_their_place():
    all_sent = threading.Event()

    class ShutsDown(ThreadPoolExecutor):
        sent = 0

        def submit(self, *arguments):
            future = super().submit(*arguments)
            self.sent += 1
            if self.sent == 3:
                self.shutdown(wait=False, cancel_futures=True)
                all_sent.set()
            return future

    results = hv.solve_many([()] * 3, executor=ShutsDown(1), solver=lambda **_: all_sent.wait())
    assert [type(each) for each in results[1:]] == [CancelledError] * 2


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("options", [{}, {"eps": 0.01}, {"memory_limit": 30_000}, {"max_items": 9}])
def test_lots_give_what_single_calls_do(threads, options):
    instances = [
        families.pisinger(name, 30 * size, 10**4, size)
        for name in families.PISINGER_CLASSES
        for size in range(1, 6)
    ]
    instances[7] = instances[7]._replace(weights=instances[7].weights * 0.5)
    instances[20] = instances[20]._replace(capacity=-1)
    results = hv.solve_many(instances, threads=threads, **options)
    assert isinstance(results.pop(20), hv.InfeasibleError)
    assert results == [hv.knapsack(*each, **options) for each in instances if each.capacity >= 0]


def test_a_bad_option_fails_each_instance_of_a_lot():
    assert all("eps must be" in str(each) for each in hv.solve_many(PROBLEMS * 9, eps=2, threads=1))


def test_files_and_instances_suit_partition(tmp_path):
    (tmp_path / "jobs").write_text("5 3\n9\n5\n4\n6\n3\n")
    batch = [tmp_path / "jobs", hv.Instance([1, 1], [2, 5], 9, counts=[5, 2])]
    assert [each.sums for each in hv.solve_many(batch, solver=hv.partition)] == [(9, 9, 9), (10, 10)]
    assert hv.solve_many(batch[:1], solver=hv.partition, parts=1)[0].sums == (27,)


def test_a_capacity_for_the_batch_leaves_a_list_whole(tmp_path):
    (tmp_path / "list.txt").write_text("3\n10\n4\n5\n6\n")
    assert hv.solve_many([tmp_path / "list.txt"], solver=hv.pack, capacity=10)[0].item_count == 5


def test_matching_takes_tuples_instances_and_ledgers(tmp_path):
    path = tmp_path / "ledger.csv"
    path.write_text("invoice,customer,amount\na,Ames,4\nb,Ames,9\nc,Bell,13\n")
    for found in hv.solve_many([path, ([4, 9, 13],), hv.read(path, value="amount")], solver=hv.matches, target=13):
        assert [match.items.tolist() for match in found] == [[2], [0, 1]]
    (found,) = hv.solve_many([hv.Instance([0, 0], [4, 9], capacity=9)], solver=hv.matches)
    assert found[0].items.tolist() == [1]
    (done,) = hv.solve_many([path], solver=hv.reconcile, targets=[9, 17])
    assert [payment.match.items.tolist() for payment in done] == [[1], [0, 2]]
