"""The entry point. A command's module is imported only when that command is asked for."""

import atexit
import errno
import gc
import io
import os
import shlex
import signal
import sys
from importlib import import_module
from pathlib import Path
from types import FrameType
from typing import Any

import click

from smtui import __version__
from smtui.errors import SmtuiError, describe
from smtui.system.threads import ONE_THREAD

# By job, name: (module in `commands`, its click command, the line in `smtui --help`)
_JOBS = {
    "Look at records": {
        "app": ("app", "app", "Browse in the full-screen app (what bare smtui does)"),
        "select": ("select", "select", "List rows of the catalog (SMCAT)"),
        "selections": ("select", "selections", "List the selections that have names"),
        "plot": ("plot", "plot", "Draw a component or a record (PLOT1D, PLOT3D)"),
        "export": ("export", "export", "Write one file a component (SMEXPORT)"),
        "soil": ("soil", "soil", "List or draw stations' soil profiles"),
    },
    "Keep a catalog": {
        "import": ("database", "import_", "Add files, archives or other databases to a database"),
        "fetch": ("fetch", "fetch", "Add an earthquake's records from data centres to a database"),
        "update": ("database", "update", "Correct attributes, or join a table"),
        "remove": ("database", "remove", "Take rows out of a database"),
        "history": ("history", "history", "List a database's writes, with old and new values"),
        "undo": ("history", "undo", "Take back the latest write"),
        "redo": ("history", "redo", "Do again what undo took back"),
        "verify": ("database", "verify", "Check a database from its keys to its checksums"),
    },
    "Work on a record": {
        "modify": ("modify", "modify", "Filter, integrate, rotate or resample (MODIFY)"),
        "spectrum": ("spectra", "spectrum", "Fourier spectra, H/V and spectrograms (SPECTRUM)"),
        "response": ("spectra", "response", "Response spectra and RotD (RESPONSE)"),
        "measure": ("measure", "measure", "Intensity measures of each component"),
        "slide": ("slide", "slide", "Displacement of a rigid sliding block (Newmark)"),
    },
    "Process an earthquake": {
        "process": (
            "process",
            "process",
            "Pick, screen and filter raw records to suit their noise",
        ),
        "flatfile": ("flatfile", "flatfile", "One row a record, with its distances and spectrum"),
        "residuals": ("models", "residuals", "Compare records with a ground-motion model"),
        "predict": ("models", "predict", "A published model's motion for a magnitude and distance"),
    },
    "Choose records for a design": {
        "match": ("suites", "match", "Choose and scale records to a target spectrum"),
        "adjust": ("adjust", "adjust", "Change records to follow a target (spectral matching)"),
    },
    "Study a selection": {
        "summary": ("analysis", "summary", "Count events, stations and components"),
        "hist": ("analysis", "hist", "Histograms of attributes"),
        "map": ("analysis", "map_", "Map epicentres and stations"),
        "scatter": ("analysis", "scatter", "Draw one attribute against another"),
        "correlate": ("analysis", "correlate", "A table of correlations"),
        "fit": ("models", "fit", "Fit a linear, mixed-effects, Joyner-Boore or spectral model"),
    },
    "Set up": {
        "completion": ("completion", "completion", "Print the script for shell completion"),
    },
}
COMMANDS = {name: entry for commands in _JOBS.values() for name, entry in commands.items()}

_OWN_FLAGS = ("-h", "--help", "--version")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module, name, _ = COMMANDS[cmd_name]
        command: click.Command = getattr(import_module(f"smtui.cli.commands.{module}"), name)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        for job, commands in _JOBS.items():
            with formatter.section(job):
                formatter.write_dl([(name.ljust(width), row[2]) for name, row in commands.items()])

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[Any]:
        from click.shell_completion import CompletionItem

        if incomplete.startswith("-"):
            app = self.get_command(ctx, "app")
            assert app is not None
            return app.shell_complete(click.Context(app, ctx, resilient_parsing=True), incomplete)
        named = [
            CompletionItem(name, help=about)
            for name, (_, _, about) in COMMANDS.items()
            if name.startswith(incomplete)
        ]
        return named or [CompletionItem(incomplete, type="file")]

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Anything that does not start with a command is for the app."""
        ctx.meta["typed"] = shlex.join(args)
        if args and (args[0] in COMMANDS or args[0] in _OWN_FLAGS):
            return super().parse_args(ctx, args)
        if ctx.resilient_parsing:
            return super().parse_args(ctx, ["app", *args] if args else args)
        if args and args[0].isalpha() and not Path(args[0]).exists():
            from difflib import get_close_matches

            for nearest in get_close_matches(args[0].lower(), COMMANDS, n=1, cutoff=0.7):
                ctx.fail(f"'{args[0]}' is neither a command nor a file. Did you mean {nearest}?")
        return super().parse_args(ctx, ["app", *args])

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        from smtui.cli.arguments import prepared

        name, command, words = super().resolve_command(ctx, args)
        if name and command and not ctx.resilient_parsing:
            words = list(prepared(name, command, words))
        return name, command, words

    def invoke(self, ctx: click.Context) -> Any:
        from smtui.cli.messages import complain

        try:
            try:
                return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except (click.ClickException, click.exceptions.Exit, click.Abort):
            raise
        except BrokenPipeError:
            _drop_output()  # the reader has all that it wants
            ctx.exit(0)
        except KeyboardInterrupt:
            complain("interrupted")
            ctx.exit(130)
        except Exception as error:
            if os.environ.get("SMTUI_DEBUG"):
                raise
            if isinstance(error, OSError) and _is_of_output(error):
                _drop_output()
                complain(_of_output(error))
            else:
                complain(describe(error))
            ctx.exit(error.exit_code if isinstance(error, SmtuiError) else 1)


def _is_of_output(error: OSError) -> bool:
    """A write to a named file has been explained by whoever made it."""
    is_closed = isinstance(error, io.UnsupportedOperation) and not sys.stdout.writable()
    return is_closed or (error.errno in (errno.ENOSPC, errno.EBADF) and _output_fails())


def _output_fails() -> bool:
    try:
        sys.stdout.flush()
        os.write(sys.stdout.fileno(), b"")
    except OSError as error:
        return not isinstance(error, io.UnsupportedOperation)
    return False


def _of_output(error: OSError) -> str:
    return f"cannot write to standard output: {error.strerror or 'it is closed'}"


def _drop_output() -> None:
    """Python would complain again when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    subcommand_metavar="[COMMAND] [SOURCE]...",
    epilog="For a command's options: smtui COMMAND --help",
)
@click.version_option(__version__, prog_name="smtui")
def cli() -> None:
    """A strong-motion database for the terminal.

    A SOURCE is a database folder, a .dbf, a CSV table or spreadsheet, record files, a folder or
    archive of them, or - for standard input. 'sample' and 'ridgecrest' come with smtui. With none,
    smtui uses this folder if it is a database, else the sample.

    \b
    Examples:
      smtui
      smtui download.zip
      smtui select --where 'mag>=6 dist<20' --sort=-MAXACC
      smtui export --where 'evname~napa' --out napa
    """


def _leave(number: int, frame: FrameType | None) -> None:
    """Unwind as for Ctrl-C, so that drafts, locks and workers are cleared away."""
    signal.signal(number, signal.SIG_IGN)
    raise SystemExit(128 + number)


def run() -> None:
    for name, value in ONE_THREAD.items():
        os.environ.setdefault(name, value)
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, _leave)
    # A closed stream's number would go to the next file that is opened.
    if sys.stderr is None:
        sys.stderr = Path(os.devnull).open("w")  # noqa: SIM115
    if sys.stdout is None:
        sys.stdout = Path(os.devnull).open()  # noqa: SIM115  (so that only a write fails)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    atexit.register(gc.freeze)  # looking for garbage on the way out takes a tenth of a short run
    try:
        cli(prog_name="smtui")
    except OSError as error:  # in printing the help, which click does before any command runs
        _drop_output()
        sys.exit(f"error: {_of_output(error)}")
