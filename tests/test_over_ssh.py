"""The app through a real OpenSSH server, which this starts on loopback with keys of its own."""

import getpass
import os
import shlex
import socket
import subprocess
import time
from pathlib import Path

import psutil
import pytest

import smtui
from tests.agency_files import contents, faults, imported, knet_record
from tests.terminal import ENTER, ESCAPE, PROGRAM, Terminal
from tests.workers.tasks import wait_until

BRAILLE = "[\u2801-\u28ff]"


@pytest.fixture
def connect(tmp_path, tool, monkeypatch):
    """Gives a function that runs a command on the server, in a terminal."""
    monkeypatch.setenv("PATH", f"{os.environ['PATH']}:/usr/sbin")
    for name in ("host", "user"):
        keygen = [tool("ssh-keygen"), "-q", "-t", "ed25519", "-N", "", "-f", tmp_path / name]
        subprocess.run(keygen, check=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    (tmp_path / "known").write_text(f"[127.0.0.1]:{port} {(tmp_path / 'host.pub').read_text()}")
    (tmp_path / "sshd_config").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {tmp_path / 'host'}\nPidFile none\n"
        f"AuthorizedKeysFile {tmp_path / 'user.pub'}\nAuthenticationMethods publickey\n"
        "StrictModes no\nUsePAM yes\nDisableForwarding yes\nPrintMotd no\n"
    )
    if os.geteuid() == 0:
        Path("/run/sshd").mkdir(exist_ok=True)  # where it drops its privileges
    log = tmp_path / "sshd.log"
    server = subprocess.Popen([tool("sshd"), "-D", "-f", tmp_path / "sshd_config", "-E", log])

    def run(*words):
        passed = [name for name in ("XDG_STATE_HOME", "PYTHONPATH") if name in os.environ]
        settings = ["LANG=C.UTF-8", *(f"{name}={os.environ[name]}" for name in passed)]
        return Terminal(
            *("-tt", "-F", os.devnull, "-i", tmp_path / "user", "-p", port),
            *("-o", f"UserKnownHostsFile={tmp_path / 'known'}", "-o", "IdentitiesOnly=yes"),
            *("-o", "BatchMode=yes", f"{getpass.getuser()}@127.0.0.1"),
            shlex.join(["exec", "env", *settings, PROGRAM, *map(str, words)]),
            program=tool("ssh"),
        )

    try:
        assert wait_until(lambda: log.exists() and "listening" in log.read_text()), log.read_text()
        run.server = psutil.Process(server.pid)
        yield run
    finally:
        server.terminate()
        server.wait()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_filter_plot_edit_and_lose_the_connection_in_mid_write(connect, db, inbox, tmp_path):
    imported(db, *knet_record(inbox), *knet_record(inbox, "TST002"), measures=True)
    more = tmp_path / "more"
    for number in range(60):
        knet_record(more, f"NEW{number:03d}", count=4000)
    with connect(db, "--jobs", 2) as terminal:
        terminal.wait_for("6 of 6")
        terminal.send(f"/stid=TST002{ENTER}{ENTER}")
        terminal.wait_for(rf"(?s)18-TST002\.UP.*peak.*{BRAILLE}")
        terminal.send(ESCAPE)
        terminal.wait_for("3 of 6")
        terminal.send(f"lllE6.6{ENTER}")
        terminal.wait_for("MO is now 6.6 in 6 rows")
        edited = contents(db)

        terminal.send(f"i{more}{ENTER}")
        deadline = time.monotonic() + 60
        while not any(db.glob("STAGE/SCRATCH/????????????????*")):  # the first file is in hand
            assert time.monotonic() < deadline, terminal.text
            terminal.read(0.005)
        running = connect.server.children(recursive=True)
        terminal.child.kill(9)
    assert len(running) >= 3  # the server's own, the app, and a worker
    assert wait_until(lambda: all(map(has_ended, running)))
    assert contents(db) == edited
    assert faults(db) == []

    with connect(db) as terminal:
        terminal.wait_for("6 of 6")
        terminal.send("z")
        terminal.wait_for("Undid")
        terminal.send("q")
        assert terminal.wait_for_exit() == 0
    assert set(smtui.open(db).numbers("MO")) == {6.2}
    assert not (db / "STAGE").exists()
