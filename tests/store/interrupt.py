"""Runs one write again and again, stopping it at a later step each time.

    python -m tests.store.interrupt kill|full|ctrl-c|limit DATABASE OUT COMMAND...

A step is whatever changes the disk, as Python's audit events tell. Run N works on a copy of the
database, OUT/N, in a process of its own. OUT/N.json says how it ended.
"""

import contextlib
import errno
import gc
import io
import itertools
import json
import os
import resource
import shutil
import signal
import sys
from pathlib import Path

from smtui.cli.main import cli

CHANGES = ("os.rename", "os.remove", "os.mkdir", "os.rmdir", "os.chmod", "os.truncate")


def stop_at(step, how, folder):
    """Gives a list that is filled if the step is reached."""
    steps, reached = itertools.count(), []

    def hook(event, args):
        writes = event == "open" and args[2] & (os.O_WRONLY | os.O_RDWR)
        if not (writes or event in CHANGES) or reached:
            return
        path = str(args[0])
        if event == "os.mkdir" and Path(path).is_dir():
            return
        if (not path.startswith("/") or path.startswith(str(folder))) and next(steps) == step:
            reached.append(event)
            if how == "full":
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            os.kill(os.getpid(), signal.SIGKILL if how == "kill" else signal.SIGINT)

    if how == "limit":  # the system itself refuses a write part of the way through a file
        resource.setrlimit(resource.RLIMIT_FSIZE, (400 * step, resource.RLIM_INFINITY))
    else:
        sys.addaudithook(hook)
    return reached


def run(command, folder):
    with contextlib.redirect_stderr(io.StringIO()) as said:
        try:
            cli([part.replace("{}", str(folder)) for part in command], prog_name="smtui")
        except SystemExit as end:
            return end.code, said.getvalue()


def main(how, database, out, *command):
    signal.signal(signal.SIGINT, signal.default_int_handler)
    gc.disable()  # which in each child would copy every page
    for step in itertools.count(-1):
        folder = Path(out, str(step) if step >= 0 else "whole")
        if Path(database).exists():
            shutil.copytree(database, folder)
        if step < 0:
            run(command, folder)  # and every module is now loaded, once for all the runs
            sys.dont_write_bytecode = True  # a limit would cut it short
            continue
        ending = folder.with_suffix(".json")
        if not (child := os.fork()):
            reached = stop_at(step, how, folder)
            code, said = run(command, folder)
            stopped = bool(reached or code)
            reached.append("over")
            resource.setrlimit(resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
            ending.write_text(json.dumps({"code": code, "said": said}))
            os._exit(stopped)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status == -signal.SIGKILL:
            ending.write_text(json.dumps({"code": status, "said": ""}))
        if status == 0 or step > 300:
            return


if __name__ == "__main__":
    main(*sys.argv[1:])
