"""Functions for workers to run, which must be importable, and ways to watch processes."""

import os
import signal
import time
from pathlib import Path

from smtui.errors import DataError


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.02)
    return value


def is_running(pid):
    """A process that has ended but was never reaped does not count."""
    try:
        os.kill(pid, 0)
        status = Path(f"/proc/{pid}/stat")
        return not status.exists() or status.read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def square(number):
    print("noise on stdout")
    return number * number


def pid_after(seconds):
    time.sleep(seconds)
    return os.getpid()


def refuse_seven(number):
    if number == 7:
        raise DataError("seven is bad")
    return number


def die_once_before(marker, function, item):
    try:
        marker.touch(exist_ok=False)
    except FileExistsError:
        return function(item)
    return die(item)


def die(number):
    os.kill(os.getpid(), signal.SIGKILL)


def sign_and_hang(folder, number):
    (folder / str(os.getpid())).touch()
    time.sleep(120)


def interrupt_self(number):
    os.kill(os.getpid(), signal.SIGINT)
    time.sleep(0.01)
    return number
