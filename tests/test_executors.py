"""Work units on pools of threads and processes, and on a Dask cluster on loopback."""

import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager

import cysignals  # noqa: F401 (Ctrl-C is handled as in Sage, even in a background job)
import pytest
from power_job import POINTS, PowerJob, wait_for
from published import published

from sage_birkhoff import BirkhoffPolytope, MemoryLimitError
from sage_birkhoff.cli import main
from sage_birkhoff.runtime import dask_workers, machine
from sage_birkhoff.runtime.dask_workers import Cluster
from sage_birkhoff.runtime.settings import Settings

GB = 10**9
POOLS = {
    "threads": lambda: ThreadPoolExecutor(2),
    "processes": lambda: ProcessPoolExecutor(2, multiprocessing.get_context("spawn")),
}


@pytest.fixture
def job(tmp_path):
    return PowerJob(tmp_path)


@pytest.fixture
def eight_cores(monkeypatch):
    monkeypatch.setattr(machine, "resources", lambda: machine.Resources(8, 8 * GB))


@contextmanager
def meanwhile(action):
    thread = threading.Thread(target=action)
    thread.start()
    try:
        yield
    finally:
        thread.join()


def compute_with_both_kernels(executor):
    (expected,) = [entry["value"] for entry in published("birkhoff_ehrhart") if entry["n"] == 6]
    for engine in ("residue", "series"):
        polynomial = BirkhoffPolytope(6).ehrhart_polynomial(engine, executor=executor)
        assert list(map(str, polynomial)) == expected


def interrupt_and_resume(job, executor, checkpoint):
    def press_control_c():
        job.wait_until_at(7)
        os.kill(os.getpid(), signal.SIGINT)

    job.hold(7)
    with meanwhile(press_control_c), pytest.raises(KeyboardInterrupt):
        job.solve(executor=executor, checkpoint=checkpoint)
    wait_for(lambda: job.log("stopped"))
    wait_for(lambda: len(job.log("started")) == len(job.log("stopped") + job.log("finished")))
    stored = len(list(checkpoint.glob("*/*.json")))
    resumed = PowerJob(checkpoint)
    resumed.solve(executor=executor, checkpoint=checkpoint)
    assert len(resumed.log("finished")) == 9 - stored


@pytest.mark.usefixtures("eight_cores")
@pytest.mark.parametrize("kind", POOLS)
def test_a_pool_divides_the_machine_and_stops_on_control_c(job, kind):
    with POOLS[kind]() as pool:
        interrupt_and_resume(job, pool, job.folder / "checkpoint")
    assert {(entry["threads"], entry["memory"]) for entry in job.log("finished")} == {(4, 4 * GB)}


@pytest.mark.parametrize("kind", POOLS)
def test_the_kernels_run_in_a_pool(kind):
    with POOLS[kind]() as pool:
        compute_with_both_kernels(pool)


@pytest.mark.usefixtures("eight_cores")
def test_a_pool_runs_fewer_units_at_once_if_memory_is_short(tmp_path):
    job = PowerJob(tmp_path, least_memory=3 * GB)
    with ThreadPoolExecutor(8) as pool:
        job.solve(executor=pool)
        with pytest.raises(MemoryError, match="too little memory"):
            job.solve(executor=pool, memory_limit=2 * GB)
    assert {entry["memory"] for entry in job.log("finished")} == {4 * GB}


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    return tmp_path / "temporary"


def test_a_pool_outlives_a_cleaning_of_temporary_files(job, temporary):
    def clean():
        job.wait_until_at(4)
        shutil.rmtree(temporary)
        job.let_go(4)

    job.hold(4)
    with ThreadPoolExecutor(1) as pool, meanwhile(clean):
        job.solve(executor=pool)
    assert job.log("stopped") == []
    assert list(temporary.iterdir()) == []


def test_a_task_whose_temporary_file_is_gone_is_sent_again_within_a_bound(job, temporary):
    class Cleaning(ThreadPoolExecutor):
        def submit(self, *arguments):
            if self.cleanings:
                self.cleanings -= 1
                shutil.rmtree(temporary)
            return super().submit(*arguments)

    with Cleaning(1) as pool:
        pool.cleanings = 2
        job.solve(executor=pool)
        pool.cleanings = 3
        with pytest.raises(RuntimeError, match=r"3 times, but the temporary file .* has vanished"):
            job.solve(executor=pool)


def test_a_broken_pool_says_what_is_kept(job):
    def kill_the_worker():
        os.kill(job.wait_until_at(7)[0]["pid"], signal.SIGKILL)

    job.hold(7)
    with (
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool,
        meanwhile(kill_the_worker),
        pytest.raises(RuntimeError) as caught,
    ):
        job.solve(executor=pool, checkpoint=job.folder)
    assert f"the finished 77% are kept in '{job.folder}'" in caught.value.__notes__[0]


@pytest.mark.usefixtures("eight_cores")
def test_any_other_executor_gives_a_unit_the_whole_machine(job):
    class Immediate(Executor):
        def submit(self, function, *arguments):
            future = Future()
            future.set_result(function(*arguments))
            return future

    job.solve(executor=Immediate())
    job.solve(executor=Immediate(), threads=3, memory_limit=GB)
    limits = {(entry["threads"], entry["memory"]) for entry in job.log("finished")}
    assert limits == {(8, 8 * GB), (3, GB)}


def test_an_executor_that_drops_its_tasks_is_an_error(job):
    class Dropping(Executor):
        def submit(self, function, *arguments):
            future = Future()
            future.cancel()
            return future

    with pytest.raises(RuntimeError, match="the executor cancelled a work unit"):
        job.solve(executor=Dropping())


@contextmanager
def local_client(workers, threads, memory):
    distributed = pytest.importorskip("distributed", reason="needs the extra 'dask'")
    cluster = distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=threads,
        processes=True,
        memory_limit=memory,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )
    with cluster, distributed.Client(cluster) as client:
        yield client


@pytest.fixture(scope="module")
def client():
    with local_client(2, 1, GB) as client:
        yield client


@pytest.fixture(scope="module")
def crowded_client():
    with local_client(1, 32, GB) as client:
        yield client


def test_dask_workers_use_their_own_limits_and_no_sage(job, client):
    job.solve(executor=client)
    for entry in job.log("finished"):
        assert entry["pid"] != os.getpid()
        assert not entry["sage"]
        assert entry["memory"] <= 0.75 * GB
        assert 1 <= entry["threads"] <= max(os.cpu_count() // 2, 1)


def test_the_kernels_run_on_dask_without_sage_or_its_signal_handlers(client):
    compute_with_both_kernels(client)
    loaded = set().union(*client.run(lambda: list(sys.modules)).values())
    assert {"sage_birkhoff.kernel._residue", "sage_birkhoff.kernel._series"} <= loaded
    assert not {"sage", "cysignals"} & loaded


def test_the_command_line_reaches_a_scheduler(client, capsys):
    def tasks_done():
        counts = client.run(lambda dask_worker: dask_worker.state.executed_count)
        return sum(counts.values())

    before = tasks_done()
    assert main(["volume", "4", "--scheduler", client.scheduler.address]) == 0
    assert capsys.readouterr().out == "176/2835\n"
    assert tasks_done() > before


def test_control_c_stops_the_units_on_a_dask_cluster(job, client):
    interrupt_and_resume(job, client, job.folder / "checkpoint")


def test_the_error_of_a_dask_worker_reaches_the_caller(tmp_path, client):
    with pytest.raises(MemoryError, match="too little memory"):
        PowerJob(tmp_path, least_memory=2 * GB).solve(executor=client.get_executor())


def test_a_dask_worker_may_be_killed_in_mid_run(job, client):
    victims = []

    def kill_a_worker():
        victims.append(job.wait_until_at(4)[0]["pid"])
        os.kill(victims[0], signal.SIGKILL)
        job.let_go(4)

    job.hold(4)
    with meanwhile(kill_a_worker):
        job.solve(executor=client)
    workers = [entry["pid"] for entry in job.log("finished") if 4 in dict(entry["pairs"])]
    assert workers
    assert victims[0] not in workers
    # Later tests count the workers, and Dask takes a moment to replace this one.
    client.wait_for_workers(2, timeout=60)


def test_memory_limit_never_lifts_the_share_of_a_dask_task(job, crowded_client):
    job.solve(executor=crowded_client, memory_limit=GB)
    assert max(entry["memory"] for entry in job.log("finished")) <= 0.75 * GB / 32
    capped = PowerJob(job.folder, least_memory=10**6 + 1)
    with pytest.raises(MemoryError, match="too little memory"):
        capped.solve(executor=crowded_client, memory_limit=10**6)


def test_a_dask_worker_runs_fewer_units_at_once_if_memory_is_short(tmp_path, crowded_client):
    job, at_once = PowerJob(tmp_path, least_memory=GB // 4), []

    def watch():
        wait_for(lambda: len(job.log("started")) >= 2)
        tasks = lambda dask_worker: dask_worker.state.executing_count  # noqa: E731
        wait_for(lambda: sum(crowded_client.run(tasks).values()) == 9)
        at_once.append(len(job.log("started")))
        for point in POINTS:
            job.let_go(point)

    for point in POINTS:
        job.hold(point)
    with meanwhile(watch):
        job.solve(executor=crowded_client)
    assert at_once == [2]
    assert {entry["memory"] for entry in job.log("finished")} == {0.75 * GB / 2}


def test_a_call_is_forecast_for_the_workers(client, monkeypatch):
    monkeypatch.setattr(machine, "resources", lambda: machine.Resources(64, 1000))
    for executor in (client, client.get_executor()):
        settings = Settings(executor=executor)
        assert (settings.workers(), settings.usable_memory()) == (2, 0.75 * GB)
        assert settings.usable_threads() <= max(os.cpu_count() // 2, 1)
        assert settings.here().usable_memory() == 1000
    assert str(BirkhoffPolytope(4).volume(executor=client)) == "176/2835"
    with pytest.raises(MemoryLimitError, match="the memory available is 1 kB"):
        BirkhoffPolytope(5).volume(engine="symbolic", executor=client)
    with pytest.raises(MemoryLimitError, match=r"worker offers 750 MB.*workers with more memory"):
        BirkhoffPolytope(15).volume(executor=client, memory_limit=100 * GB)


def test_a_forecast_divides_the_time_among_the_workers_that_have_work(monkeypatch):
    def seconds(quantity, workers, engine="residue"):
        monkeypatch.setattr(dask_workers, "survey", lambda executor: Cluster(workers, 4, 100 * GB))
        with ThreadPoolExecutor() as stand_in:
            return BirkhoffPolytope(14).estimate(quantity, engine, executor=stand_in).seconds

    whole = "ehrhart_polynomial"
    assert seconds(whole, 10) == pytest.approx(seconds(whole, 1) / 10)
    assert seconds(whole, 10, None) == seconds(whole, 10)
    # Its 20 primes make two units.
    assert seconds("volume", 10) == pytest.approx(seconds("volume", 1) / 2)


def test_a_unit_that_keeps_losing_its_workers_is_sent_again_within_a_bound(job):
    distributed = pytest.importorskip("distributed", reason="needs the extra 'dask'")

    class Dying(Executor):
        def __init__(self, losses):
            self.losses = losses

        def submit(self, function, task):
            future = Future()
            if task.unit[0].point == 7 and self.losses:
                self.losses -= 1
                future.set_exception(distributed.KilledWorker("task", None, 3))
            else:
                future.set_result(function(task))
            return future

    job.solve(executor=Dying(2))
    with pytest.raises(RuntimeError, match=r"kept dying.*nothing is kept"):
        job.solve(executor=Dying(3))
    with pytest.raises(RuntimeError, match=r"kept dying.*the finished 88% are kept in"):
        job.solve(executor=Dying(3), checkpoint=job.folder)
