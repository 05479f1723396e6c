"""The installed program, end to end, in a pseudo-terminal."""

import re
import signal
import termios

import pytest

from smtui.sources.opening import open_source, sample_folder
from tests.cli.test_export import samples_in
from tests.terminal import ENTER, ESCAPE, UP, Terminal

BRAILLE = "[\u2801-\u28ff]"
COLOUR = re.compile(rb"\x1b\[(?:\d+;)*(?:3[0-8]|4[0-8]|9[0-7]|10[0-7])(?:;\d+)*m")


def filter_plot_and_export(terminal, query, count):
    terminal.wait_for(r"(\d+) of \1")
    terminal.send(f"/{query}{ENTER}")
    terminal.wait_for(rf"{count} of \d+  {query}")
    terminal.send(ENTER)
    terminal.wait_until(lambda: "RECID" not in terminal.text and re.search(BRAILLE, terminal.text))
    terminal.wait_for(r"(?i)\bUp\b")
    terminal.send(ESCAPE)
    terminal.wait_for("RECID")
    terminal.send(f"eout{ENTER}")
    terminal.wait_for(f"Exported {count} files")
    terminal.send("q")
    assert terminal.wait_for_exit() == 0


def test_the_sample_from_opening_to_export(tmp_path):
    chosen = open_source([sample_folder()]).select("evname~ridge")
    with Terminal(cwd=tmp_path) as terminal:
        filter_plot_and_export(terminal, "evname~ridge", len(chosen))
    assert len(chosen) == 9
    for handle in chosen.handles():
        segment = handle.segment
        stored = segment.path.read_bytes()[segment.offset :][: 4 * segment.count]
        assert samples_in(tmp_path / "out" / f"{handle.recid}.caf").tobytes() == stored


def test_a_dos_database_from_opening_to_export(dos, tmp_path):
    folder, samples = dos
    with Terminal(folder, cwd=tmp_path) as terminal:
        filter_plot_and_export(terminal, "stname~Бухара", 3)
    for name in ("NS", "EW", "UD"):
        exported = samples_in(tmp_path / "out" / f"GAZ76BUK.{name}.caf")
        assert exported.tobytes() == samples[f"GAZ76BUK.{name}"].tobytes()


def tour(terminal):
    """Through the preview, a dialog and the record."""
    terminal.wait_for(r"(\d+) of \1")
    for key, sign in (("e", "Folder"), (ENTER, r"(?i)\bUp\b[\s\S]*Esc")):
        terminal.send(key)
        terminal.wait_for(sign)
        terminal.wait_for_quiet()
        terminal.send(ESCAPE)
        terminal.wait_until(lambda: "Esc" not in terminal.text)
    terminal.send("q")
    assert terminal.wait_for_exit() == 0


@pytest.mark.parametrize(
    "arguments, environment",
    [(["--glyphs", "ascii"], {}), ([], {"LANG": "C"}), ([], {"TERM": "vt100"})],
)
def test_ascii_throughout(dos, arguments, environment):
    with Terminal(dos[0], *arguments, **environment) as terminal:
        tour(terminal)
    assert terminal.output.isascii()


def test_the_linux_console_gets_only_glyphs_that_its_font_has():
    with Terminal(TERM="linux") as terminal:
        tour(terminal)
    text = terminal.output.decode()
    assert {c for c in text if not c.encode("cp437", "ignore")} <= set("♦↑↓")  # its low codes


@pytest.mark.parametrize("environment", [{"NO_COLOR": "1"}, {"TERM": "vt100"}])
def test_no_colour(dos, environment):
    with Terminal(dos[0], **environment) as terminal:
        tour(terminal)
    assert not COLOUR.search(terminal.output)


def test_only_the_terminals_own_colours_and_no_mouse_when_lean(dos):
    with Terminal(dos[0], "--lean") as terminal:
        tour(terminal)
    assert not re.search(rb"[34]8;[25];|\x1b\[\?100[03]h", terminal.output)


def test_resizing(dos):
    with Terminal(dos[0]) as terminal:
        terminal.wait_for("9 of 9")
        assert "STNAME" not in terminal.text
        terminal.resize(20, 5)
        terminal.wait_for_quiet()
        terminal.resize(160, 48)
        terminal.wait_for("STNAME")
        terminal.wait_for(r"\bUp\b")


def test_a_key_in_a_legacy_code_page_does_not_end_the_app(dos):
    with Terminal(dos[0]) as terminal:
        terminal.wait_for("9 of 9")
        terminal.send("я".encode("cp1251") + b"\xff")
        terminal.wait_for_quiet()
        terminal.send("G")
        terminal.wait_for("row 9")


@pytest.mark.parametrize("stop", ["\x03", signal.SIGTERM])
def test_stopping_restores_the_terminal(dos, stop):
    with Terminal(dos[0]) as terminal:
        terminal.wait_for("9 of 9")
        terminal.send("/")
        terminal.wait_for("apply")
        terminal.send(stop) if isinstance(stop, str) else terminal.child.kill(stop)
        terminal.wait_for_exit()
        assert termios.tcgetattr(terminal.child.child_fd)[3] & termios.ECHO
    farewell = terminal.output.rpartition(b"\x1b[?1049l")[2]
    assert b"\x1b[?25h" in farewell
    assert b"Traceback" not in terminal.output


def test_a_stray_sigcont_does_not_keep_the_app_from_ending(dos):
    with Terminal(dos[0]) as terminal:
        terminal.wait_for("9 of 9")
        terminal.child.kill(signal.SIGCONT)
        terminal.send("G")
        terminal.wait_for("row 9")
        terminal.send("q")
        assert terminal.wait_for_exit() == 0


def test_a_dropped_connection_ends_the_app_and_leaves_only_whole_files(tmp_path):
    with Terminal("--jobs", 2, cwd=tmp_path) as terminal:
        terminal.wait_for(r"(\d+) of \1")
        terminal.send(f"eout{ENTER}")
        terminal.wait_until(lambda: any(tmp_path.glob("out/*.caf")))
        terminal.hang_up()
    for path in (tmp_path / "out").iterdir():
        assert path.name == "catalog.csv" or path.read_bytes().endswith(b"\nEND\n")


def test_esc_is_not_lost_in_front_of_another_key(dos):
    """A slow link delivers both in one packet."""
    with Terminal(dos[0]) as terminal:
        terminal.wait_for("9 of 9")
        for keys, sign in (
            (f"{ENTER}{ESCAPE}G", r"9 of 9 +row 9"),
            (f"{ENTER}m{ESCAPE}{ESCAPE}{UP}", r"9 of 9 +row 8"),
            (f"f{ESCAPE}/mo>6{ENTER}", "6 of 9  mo>6"),
            (f"/{ESCAPE}{ENTER}", "row 1 of 6"),
        ):
            terminal.send(keys)
            terminal.wait_for(sign)
