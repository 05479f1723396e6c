"""All that leans on Textual's private members: a driver for links that drop, and the exit flag.

A test fails when one of them changes, or when another module uses one.
"""

import os
import re
import select
import signal
import sys
import threading
from codecs import getincrementaldecoder
from contextlib import suppress
from typing import Any

from textual.app import App
from textual.driver import Driver
from textual.events import Key

from smtui.tui.shell.sparing import Sparing

_PATIENCE = 0.1  # s that an Esc waits for the rest of a key's sequence
# Textual takes Esc and the key after it for Alt, and drops the Esc. The app has no Alt keys.
_LONE_ESCAPE = re.compile(r"\x1b(?![\[O])")


class _Screen:
    """Standard output, minus its errors.

    Textual's writer thread dies when the connection drops, and the app then hangs on its queue.
    """

    def __init__(self, lean: bool) -> None:
        self._sparing = Sparing() if lean else None

    def write(self, text: str) -> None:
        with suppress(OSError):
            if self._sparing:
                text = self._sparing.shortened(text, os.get_terminal_size(1))
            data = text.encode("utf-8", "replace")
            while data:
                data = data[os.write(1, data) :]

    def flush(self) -> None:
        pass

    def fileno(self) -> int:
        return 1


def _end_on_hang_up(terminal: int) -> None:
    """SIGHUP does not reach every program on a terminal, and Textual spins on one that has gone."""
    watch = select.poll()
    watch.register(terminal, 0)
    if any(event & select.POLLHUP for _, event in watch.poll()):
        os.kill(os.getpid(), signal.SIGHUP)


def _read_keys(terminal: int) -> bytes:
    """What has been typed, if anything. It ends with Esc only if no more is on its way."""
    typed = b""
    while typed[-1:] in (b"", b"\x1b") and select.select([terminal], [], [], _PATIENCE)[0]:
        try:
            more = os.read(terminal, 4096)
        except OSError:  # the terminal has gone, and the app is being stopped
            more = b""
        if not more:
            break
        typed += more
    return typed


def is_exiting(app: App[Any]) -> bool:
    return app._exit


def driver_class(lean: bool) -> type[Driver] | None:
    if sys.platform == "win32":
        return None
    from textual.drivers.linux_driver import LinuxDriver, XTermParser  # type: ignore[attr-defined]

    class PatientDriver(LinuxDriver):
        def __init__(self, *arguments: Any, **settings: Any) -> None:
            super().__init__(*arguments, **settings)
            self._file = _Screen(lean)  # type: ignore[assignment]
            self._is_suspended = False
            threading.Thread(target=_end_on_hang_up, args=[self.fileno], daemon=True).start()

        def _sigtstp_application(self, *arguments: Any) -> None:
            self._is_suspended = True
            super()._sigtstp_application(*arguments)

        def _sigcont_application(self, *arguments: Any) -> None:
            """A hang-up sends SIGCONT too. Starting twice would leave threads that never end."""
            if self._is_suspended:
                self._is_suspended = False
                super()._sigcont_application(*arguments)

        def run_input_thread(self) -> None:
            parser = XTermParser()
            # A key from a terminal in a legacy code page is lost, but the keyboard is not.
            decode = getincrementaldecoder("utf-8")("ignore").decode
            while not self.exit_event.is_set():
                for index, typed in enumerate(_LONE_ESCAPE.split(decode(_read_keys(self.fileno)))):
                    if index:
                        self.process_message(Key("escape", "\x1b"))
                    for message in parser.feed(typed) if typed else parser.tick():
                        self.process_message(message)

    return PatientDriver
