import gc
import os
import shutil
import socket
import sys
from itertools import count
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from smtui.system.threads import ONE_THREAD

os.environ.update(ONE_THREAD)  # as the program does, and before NumPy is loaded
# Many tests start the program, and where Python keeps no bytecode each would compile it anew.
# Compiling only what is used takes a fraction of the time that pip takes to compile all.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

ROOT = Path(__file__).resolve().parent.parent
_TESTS = count()

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")
# Hypothesis also draws constants from whichever of our modules happen to be loaded, which makes
# its examples depend on the order of the tests.
providers._get_local_constants = lambda: providers._local_constants


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, since tests of the app and of terminals spend time waiting."""
    from smtui.workers.executor import usable_cores

    return min(usable_cores() + 1, 8)


def pytest_collection_finish():
    """Else each full search for garbage goes through every module and every test again."""
    gc.freeze()
    gc.set_threshold(20_000, 20, 20)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI nothing may be skipped: a lack of data or of a tool is a failure there."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"would skip, which CI forbids: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def public_data():
    """The folder of public files, read in place."""
    folder = Path(os.environ.get("SMTUI_TEST_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the public test data is absent: set SMTUI_TEST_DATA")
    return folder.resolve()


@pytest.fixture(scope="session")
def tool():
    """Finds a program on PATH, or skips."""
    return lambda name: shutil.which(name) or pytest.skip(f"{name} is not installed")


@pytest.fixture(autouse=True)
def _loopback_only(monkeypatch):
    """A test that looks up any other host fails there, before anything is sent."""
    look_up = socket.getaddrinfo

    def guarded(host, *more, **settings):
        if host not in (None, "", "localhost", "127.0.0.1", "::1"):
            pytest.fail(f"a test may reach only loopback, not {host}")
        return look_up(host, *more, **settings)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)


@pytest.fixture(autouse=True)
def _private_user_folders(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.getbasetemp() / "state" / str(next(_TESTS))
    monkeypatch.setenv("XDG_STATE_HOME", str(folder))


@pytest.fixture
def dos(tmp_path):
    """A DOS-style database of nine components, and the samples of each."""
    from tests.dos import dos_database

    folder = tmp_path / "SMDB"
    return folder, dos_database(folder)


@pytest.fixture
def db(tmp_path):
    return tmp_path / "db"


@pytest.fixture
def inbox(tmp_path):
    return tmp_path / "in"
