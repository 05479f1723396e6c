"""Starting the full-screen app."""

import gc
import os
import sys
from collections.abc import Sequence
from pathlib import Path

import click

from smtui.cli.messages import ProgressBar, tell_report
from smtui.cli.options import (
    Work,
    executor_flags,
    open_selection,
    read_options,
    sources_argument,
    split_list,
    where_option,
)
from smtui.errors import UsageError
from smtui.model.options import ReadOptions
from smtui.model.report import Report


@click.command()
@sources_argument
@where_option
@click.option("--sort", "-s", metavar="A,-B", help="Sort by these; a minus is descending.")
@click.option("--columns", "-c", metavar="A,B", help="The columns to show, in order.")
@click.option("--lean", is_flag=True, help="For slow links: no preview and no mouse.")
@click.option(
    "--glyphs",
    type=click.Choice(["braille", "blocks", "ascii"], case_sensitive=False),
    help="What charts are drawn with. By default, the best that the terminal has.",
)
@read_options
@executor_flags
def app(
    sources: Sequence[Path],
    where: Sequence[str],
    sort: str | None,
    columns: str | None,
    lean: bool,
    glyphs: str | None,
    options: ReadOptions,
    jobs: int | None,
    scheduler: str | None,
) -> None:
    """Browse, filter, plot and export, full screen. The word 'app' can be left out."""
    from smtui.charts.drawing.glyphs import choose_glyphs
    from smtui.system.pipes import take_keyboard
    from smtui.workers.executor import open_executor

    take_keyboard(sources)
    if (
        not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())
        or os.getenv("TERM") == "dumb"
    ):
        raise UsageError(
            "the app needs a terminal, and there is none here. To list rows, use: smtui select"
        )
    progress = ProgressBar()
    report = Report(progress)
    try:
        with open_executor(jobs, scheduler) as executor:
            selection = open_selection(sources, where, options, Work(executor, report, progress))
        selection = selection.sort(*split_list(sort))
        names = [selection.field(name).name for name in split_list(columns)]
    except BaseException:
        progress.clear()
        tell_report(report)
        raise

    if not sources:
        report.notices.clear()  # the app's heading says which source was taken

    # Plain keys are all that the app uses, and old terminals print the request for more.
    os.environ.setdefault("TEXTUAL_DISABLE_KITTY_KEY", "1")
    gc.disable()  # importing makes many objects and no garbage
    from smtui.tui.app import SmtuiApp

    gc.freeze()
    gc.enable()
    screen = SmtuiApp(
        selection,
        report=report,
        columns=names,
        glyphs=choose_glyphs(glyphs),
        lean=lean,
        jobs=jobs,
        scheduler=scheduler,
    )
    screen.run(mouse=not lean)
    raise click.exceptions.Exit(screen.return_code or 0)
