import itertools
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from smtui.errors import DataError, SmtuiError, UsageError
from smtui.workers import executor as executors
from smtui.workers.executor import SERIAL, open_executor
from tests.conftest import ROOT
from tests.workers import tasks


@pytest.fixture(scope="module")
def pool():
    with open_executor(2) as executor:
        yield executor


@pytest.fixture(params=["serial", "pool"])
def executor(request, pool):
    return pool if request.param == "pool" else SERIAL


def test_results_come_in_order_whatever_the_function_prints(executor):
    assert list(executor.map(tasks.square, range(500))) == [n * n for n in range(500)]
    assert list(executor.map(tasks.square, [])) == []


def test_only_a_bounded_number_of_items_is_taken_ahead(executor):
    endless = itertools.count()
    assert list(itertools.islice(executor.map(abs, endless), 3000)) == list(range(3000))
    assert next(endless) < 3500


def test_large_items_are_taken_only_a_few_ahead(pool):
    taken = itertools.count()
    results = pool.map(len, (bytes(1_100_000) for _ in taken))
    assert list(itertools.islice(results, 40)) == [1_100_000] * 40
    assert next(taken) <= 40 + 6


def test_one_map_can_feed_another(executor):
    fourth_powers = executor.map(tasks.square, executor.map(tasks.square, range(300)))
    assert list(fourth_powers) == [n**4 for n in range(300)]


@pytest.mark.parametrize("faulty", ["function", "items"])
def test_an_error_comes_after_the_results_before_it(executor, faulty):
    results = (
        executor.map(tasks.refuse_seven, range(20))
        if faulty == "function"
        else executor.map(abs, map(tasks.refuse_seven, range(20)))
    )
    assert list(itertools.islice(results, 7)) == list(range(7))
    with pytest.raises(DataError, match="seven is bad"):
        next(results)


def test_explicit_jobs_are_obeyed_and_workers_end_with_the_block():
    with open_executor(3) as executor:
        pids = set()
        tasks.wait_until(
            lambda: pids.update(executor.map(tasks.pid_after, [0.02] * 9)) or len(pids) == 3
        )
    assert os.getpid() not in pids
    assert not any(map(tasks.is_running, pids))


def test_a_short_job_stays_here_and_a_long_one_takes_on_workers(monkeypatch):
    monkeypatch.setattr(executors, "usable_cores", lambda: 2)
    with open_executor() as executor:
        assert set(executor.map(tasks.pid_after, [0] * 5)) == {os.getpid()}
        assert set(executor.map(tasks.pid_after, [0] + [0.1] * 5)) == {os.getpid()}  # nearly done
        pids = list(executor.map(tasks.pid_after, [0] + [0.1] * 12))
    assert pids[0] == os.getpid() != pids[-1]


def test_workers_keep_blas_to_one_thread_and_ignore_ctrl_c(pool):
    assert list(pool.map(os.getenv, ["OPENBLAS_NUM_THREADS"])) == ["1"]
    assert list(pool.map(tasks.interrupt_self, range(3))) == [0, 1, 2]


def test_a_worker_that_dies_is_replaced(pool, tmp_path):
    assert list(
        pool.map(partial(tasks.die_once_before, tmp_path / "died", abs), range(20))
    ) == list(range(20))
    assert (tmp_path / "died").exists()


def test_work_that_always_kills_its_worker_is_an_error(pool):
    with pytest.raises(SmtuiError, match=r"worker process died.*signal 9.*--jobs 1"):
        list(pool.map(tasks.die, [1]))
    assert list(pool.map(abs, [-1])) == [1]


def test_a_pool_starts_from_a_thread_while_stderr_is_replaced(monkeypatch):
    def work():
        with open_executor(2) as executor:
            return list(executor.map(abs, [-1, -2]))

    monkeypatch.setattr(sys, "stderr", object())
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(work).result() == [1, 2]


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGHUP, signal.SIGINT])
def test_busy_workers_never_outlive_their_parent(tmp_path, ending):
    script = (
        "import functools, pathlib, signal, sys\n"
        "from smtui.workers.executor import open_executor\n"
        "from tests.workers.tasks import sign_and_hang\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "signal.signal(signal.SIGHUP, signal.SIG_DFL)\n"
        "with open_executor(2) as executor:\n"
        "    list(executor.map(functools.partial(sign_and_hang, pathlib.Path(sys.argv[1])), 'ab'))"
    )
    command = [sys.executable, "-c", script, tmp_path]
    with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.DEVNULL) as parent:
        try:
            tasks.wait_until(lambda: len(list(tmp_path.iterdir())) == 2)
        finally:
            parent.send_signal(ending)
    pids = [int(path.name) for path in tmp_path.iterdir()]
    assert tasks.wait_until(lambda: not any(map(tasks.is_running, pids)), 20)


@pytest.mark.parametrize("settings", [(0, None), (2, "tcp://127.0.0.1:port"), (None, " ")])
def test_impossible_settings_are_refused(settings):
    with pytest.raises(UsageError, match=r"--jobs|--scheduler"), open_executor(*settings):
        pass
