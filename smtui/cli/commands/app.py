"""Starting the full-screen app."""

import gc
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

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
from smtui.errors import DataError, UsageError
from smtui.model.options import ReadOptions
from smtui.model.report import Report

if TYPE_CHECKING:
    from smtui.catalog.selection import Selection
    from smtui.charts.drawing.glyphs import Glyphs
    from smtui.sources.layout_question import LayoutQuestion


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
    # Plain keys are all that the app uses, and old terminals print the request for more.
    os.environ.setdefault("TEXTUAL_DISABLE_KITTY_KEY", "1")
    gc.disable()  # importing makes many objects and no garbage
    from smtui.tui.app import SmtuiApp

    gc.freeze()
    gc.enable()
    progress = ProgressBar()
    report = Report(progress)
    try:
        with open_executor(jobs, scheduler) as executor:
            work = Work(executor, report, progress)
            selection = _open_or_ask(sources, where, options, work, choose_glyphs(glyphs), lean)
        selection = selection.sort(*split_list(sort))
        names = [selection.field(name).name for name in split_list(columns)]
    except BaseException:
        progress.clear()
        tell_report(report)
        raise

    if not sources:
        report.notices.clear()  # the app's heading says which source was taken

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


def _open_or_ask(
    sources: Sequence[Path],
    where: Sequence[str],
    options: ReadOptions,
    work: Work,
    glyphs: "Glyphs",
    lean: bool,
) -> "Selection":
    """A file that needs a layout is asked about. If the user leaves, the refusal stands."""
    question: LayoutQuestion | None = None
    while True:
        try:
            return open_selection(sources, where, options, work)
        except DataError as error:
            from smtui.sources.layout_question import layout_question

            work.progress.clear()
            again = question and question.again(options, error)
            if not (question := layout_question(sources, options, error, work.report) or again):
                raise
            from smtui.cli.layout_app import LayoutApp

            asking = LayoutApp(question, glyphs, lean)
            asking.run(mouse=not lean)
            if asking.return_code:  # a signal ended it
                raise click.exceptions.Exit(asking.return_code) from None
            if asking.answer is None:
                raise
        options = asking.answer
        for told in (work.report.failures, work.report.notices, work.report.skipped):
            told.clear()
