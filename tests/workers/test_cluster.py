"""A real scheduler and two real workers, with every listener on loopback and no dashboards."""

import json
import logging
import os
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from functools import partial

import psutil
import pytest

from smtui.batch.run import measure_results
from smtui.batch.spectra import ResponseRequest, spectra
from smtui.errors import DataError, SmtuiError
from smtui.importing.run import import_sources
from smtui.sources.opening import open_source
from smtui.workers import cluster as clusters
from smtui.workers.executor import open_executor
from tests.cli.records import rows, shaking, write_record
from tests.cli.test_select import smtui
from tests.conftest import ROOT
from tests.workers import tasks

HOST = "127.0.0.1"
_LOCAL = ("--host", HOST, "--no-dashboard", "--dashboard-address", f"{HOST}:0")


class Dask:
    def __init__(self, folder, stack):
        self._folder, self._stack = folder, stack
        self.workers = []
        announcement = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", announcement)
        tasks.wait_until(lambda: announcement.exists() and announcement.read_text().endswith("}"))
        self.address = json.loads(announcement.read_text())["address"]

    def _start(self, *arguments):
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *_LOCAL],
            cwd=self._folder,
            env={
                **os.environ,
                "PYTHONPATH": str(ROOT),
                "OPENBLAS_NUM_THREADS": "1",
                "DASK_TEMPORARY_DIRECTORY": str(self._folder),
            },
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self._stack.callback(process.wait)
        self._stack.callback(process.kill)
        return process

    def staff(self):
        """Bring the workers up to two."""
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        while len(self.workers) < 2:
            self.workers.append(
                self._start("worker", self.address, "--no-nanny", "--nthreads", "1")
            )
        pids = {worker.pid for worker in self.workers}
        with open_executor(scheduler=self.address) as executor:
            tasks.wait_until(lambda: set(executor.map(tasks.pid_after, [0.1] * 4)) == pids)


@contextmanager
def started(folder):
    with ExitStack() as stack:
        yield Dask(folder, stack)


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with started(tmp_path_factory.mktemp("dask")) as running:
        yield running


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    for seed in range(8):
        write_record(folder, f"S{seed}", shaking(seed))
    return folder


def contents(database):
    """Every file's bytes, less the history and the day of writing that a dBASE header holds."""
    paths = (p for p in database.rglob("*") if p.is_file() and p.parent.name != "SMTUI.HIS")
    return {p.relative_to(database): p.read_bytes()[4 * (p.suffix == ".DBF") :] for p in paths}


def test_the_cluster_listens_on_loopback_alone(dask):
    dask.staff()
    for process in (dask.scheduler, *dask.workers):
        sockets = psutil.Process(process.pid).net_connections()
        assert {each.laddr.ip for each in sockets} == {HOST}


def test_commands_give_identical_results(dask, files, tmp_path, monkeypatch):
    dask.staff()
    there = ("--scheduler", dask.address)
    monkeypatch.chdir(files.parent)  # the workers are elsewhere, and the name is relative
    assert smtui("import", tmp_path / "here", files.name, "--jobs", 1).exit_code == 0
    assert smtui("import", tmp_path / "there", files.name, *there).exit_code == 0
    assert contents(tmp_path / "there") == contents(tmp_path / "here")
    for command in (["measure"], ["response"], ["response", "--rotd", 50, "--band", "0.5,20"]):
        expected = rows(*command, tmp_path / "here", "--jobs", 1)
        assert rows(*command, tmp_path / "here", *there) == expected != []


class Deadly:
    """An executor whose first item kills the worker that takes it, once."""

    def __init__(self, executor, marker):
        self._executor, self._marker = executor, marker

    def map(self, function, items):
        return self._executor.map(partial(tasks.die_once_before, self._marker, function), items)


def _import(files, folder, executor):
    import_sources(folder, [files], executor=executor)
    return contents(folder)


def _measure(files, folder, executor):
    return [each.columns for each in measure_results(open_source([files]), executor=executor)]


def _respond(files, folder, executor):
    found = spectra(open_source([files]), ResponseRequest(), executor=executor)
    return [each.columns["PSA"].tobytes() for each in found]


@pytest.mark.parametrize("work", [_import, _measure, _respond])
def test_results_are_identical_when_a_worker_is_killed(dask, files, tmp_path, work):
    dask.staff()
    with open_executor(1) as serial, open_executor(scheduler=dask.address) as executor:
        found = work(files, tmp_path / "there", Deadly(executor, tmp_path / "died"))
        assert found == work(files, tmp_path / "here", serial)
    assert tasks.wait_until(lambda: any(worker.poll() == -9 for worker in dask.workers))


def test_a_workers_error_is_raised_as_it_is(dask):
    if not dask.workers:
        dask.staff()
    with open_executor(scheduler=dask.address) as executor, pytest.raises(DataError, match="seven"):
        list(executor.map(tasks.refuse_seven, range(9)))


def test_another_version_on_the_workers_is_refused(dask, monkeypatch):
    if not dask.workers:
        dask.staff()
    monkeypatch.setattr(clusters, "__version__", "0.0.0")
    with open_executor(scheduler=dask.address) as executor, pytest.raises(SmtuiError, match="same"):
        list(executor.map(abs, [1]))


def test_no_workers_and_a_lost_scheduler_are_errors_not_hangs(tmp_path, monkeypatch):
    monkeypatch.setattr(clusters, "WORKERLESS_SECONDS", 0.5)
    monkeypatch.setattr(clusters, "CONNECT_SECONDS", 2)
    with started(tmp_path) as dask, open_executor(scheduler=dask.address) as executor:
        with pytest.raises(SmtuiError, match=r"no workers.*dask worker"):
            list(executor.map(abs, [1]))

        def items():
            yield 1
            dask.scheduler.kill()

        monkeypatch.setattr(clusters, "WORKERLESS_SECONDS", 60)
        with pytest.raises(SmtuiError, match="lost the Dask scheduler"):
            list(executor.map(abs, items()))
    # The client logs its attempts to reconnect, with tracebacks, while and after it closes.
    assert not logging.getLogger("distributed.client").isEnabledFor(logging.CRITICAL)


def test_a_closed_port_gets_a_clear_message(files, monkeypatch):
    monkeypatch.setattr(clusters, "CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:  # ours for the length of the test, and never listening
        reserved.bind((HOST, 0))
        address = f"tcp://{HOST}:{reserved.getsockname()[1]}"
        result = smtui("measure", files, "--scheduler", address)
    assert (result.exit_code, result.stdout) == (1, "")
    assert result.stderr.startswith(f"error: no Dask scheduler answers at {address}.")


def test_a_malformed_address_is_bad_usage(files):
    result = smtui("measure", files, "--scheduler", f"tcp://{HOST}:port")
    assert (result.exit_code, "is not an address" in result.stderr) == (2, True)


def test_without_dask_the_extra_is_named(files, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert ".[cluster]" in smtui("measure", files, "--scheduler", f"tcp://{HOST}:port").stderr
