"""Charts to stdout or to an image: --plot, --glyphs, --width, --height and a chart's --save."""

import shutil
import sys
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from smtui.charts.drawing.glyphs import GLYPHS, choose_glyphs
from smtui.cli.messages import tell, tell_notices
from smtui.cli.options import Command, stack
from smtui.cli.output import Output

if TYPE_CHECKING:
    from smtui.charts.drawing.chart import Figure

_IMAGES = (".png", ".svg", ".pdf")
_SIZE = click.IntRange(1, 2000)
_MOST_LINES = 48


def is_image(path: Path | None) -> bool:
    return path is not None and path.suffix.lower() in _IMAGES


@dataclass(frozen=True)
class Drawing:
    plot: bool = False
    glyphs: str | None = None
    width: int | None = None
    height: int | None = None
    linear: bool = False
    bare: bool = False

    def is_wanted(self, output: Output) -> bool:
        """Whether a chart was asked for. An image that cannot be saved is refused here, early."""
        if output.save and is_image(output.save):
            from smtui.charts.drawing.image import check_name

            check_name(output.save)
            return True
        return self.plot

    def give(self, figure: "Figure", output: Output) -> None:
        """Save the chart if --save names an image. Print it unless that is all that was asked."""
        from smtui.charts.conversion import bare, shown_as

        if progress := click.get_current_context().meta.get("progress"):
            progress.stop()
        figure = shown_as(bare(figure) if self.bare else figure, output.units, self.linear)
        if output.save and is_image(output.save):
            from smtui.charts.drawing.image import save

            tell_notices(save(figure, output.save, output.force))
            tell(f"saved {output.save}")
        if self.plot or not is_image(output.save):
            self.print(figure)

    def print(self, figure: "Figure") -> None:
        """As wide as the terminal, and no taller. Colour goes only to a terminal that wants it."""
        from rich.console import Console

        from smtui.charts.drawing.glyphs import has_colour
        from smtui.charts.drawing.terminal import draw

        columns, lines = shutil.get_terminal_size()
        down = -(-len(figure.charts) // max(1, figure.columns))
        width = self.width or columns
        height = self.height or min(max(lines - 2, 4), _MOST_LINES, 10 * down + width // 6)
        colour = sys.stdout.isatty() and has_colour()
        texts = draw(figure, width, height, choose_glyphs(self.glyphs), colour)
        while texts and not texts[-1]:
            texts.pop()
        console = Console(width=width, force_terminal=colour)
        for text in texts:
            if colour:
                with console.capture() as styled:
                    console.print(text, end="")
            sys.stdout.write((styled.get() if colour else text.plain) + "\n")


def chart_options(command: Command) -> Command:
    """For a command whose result is a chart. Passes `drawing: Drawing`."""

    @stack(
        click.option(
            "--glyphs",
            type=click.Choice(GLYPHS, case_sensitive=False),
            help="The characters to draw with. By default, the finest that the terminal has.",
        ),
        click.option("--width", type=_SIZE, metavar="N", help="Columns for the chart."),
        click.option("--height", type=_SIZE, metavar="N", help="Lines for the chart."),
        click.option("--linear", is_flag=True, help="Draw on linear axes, not logarithmic ones."),
        click.option("--bare", is_flag=True, help="Leave the title and notes out of the chart."),
    )
    @wraps(command)
    def wrapper(
        glyphs: str | None,
        width: int | None,
        height: int | None,
        linear: bool,
        bare: bool,
        **values: Any,
    ) -> None:
        command(
            drawing=Drawing(values.pop("plot", False), glyphs, width, height, linear, bare),
            **values,
        )

    return wrapper


# For a command that gives rows unless a chart is asked for. Passes `drawing: Drawing`.
drawing_options = stack(
    click.option("--plot", is_flag=True, help="Draw a chart in the terminal."), chart_options
)
