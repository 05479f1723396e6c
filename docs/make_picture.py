"""Makes the README's picture from the real app in a pseudo-terminal: python -m docs.make_picture"""

import tempfile
from pathlib import Path

import matplotlib
from PIL import Image, ImageDraw, ImageFont

from tests.terminal import ENTER, Terminal

SIZE = (100, 26)
WIDE, HIGH, MARGIN = 18, 36, 24  # pixels; the picture is then halved, which smooths it
PAPER, INK = "#1b1e24", "#d7dae0"
COLOURS = {
    "red": "#ef6b73", "green": "#98c379", "brown": "#e5c07b", "blue": "#61afef",
    "magenta": "#c678dd", "cyan": "#56b6c2", "brightblack": "#7f848e",
}  # fmt: skip
FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))  # of braille, bit by bit


def screen():
    with (
        tempfile.TemporaryDirectory() as state,
        Terminal(size=SIZE, cwd=state, XDG_STATE_HOME=state) as terminal,
    ):
        terminal.wait_for("68 of 68")
        terminal.send(f"/mag>6.5 dist<40{ENTER}lllllllss j kk")
        terminal.wait_for("2 marked")
        terminal.wait_for_quiet(2)
        return terminal.screen


def colour(name, usual):
    return usual if name == "default" else COLOURS.get(name.removeprefix("bright"), f"#{name}")


def draw(cells):
    image = Image.new("RGB", (SIZE[0] * WIDE + 2 * MARGIN, SIZE[1] * HIGH + 2 * MARGIN), PAPER)
    pen = ImageDraw.Draw(image)
    fonts = [ImageFont.truetype(FONTS / f"DejaVuSansMono{x}.ttf", 30) for x in ("", "-Bold")]
    for row in range(SIZE[1]):
        for column in range(SIZE[0]):
            cell, x, y = cells.buffer[row][column], MARGIN + column * WIDE, MARGIN + row * HIGH
            ink, paper = colour(cell.fg, INK), colour(cell.bg, PAPER)
            ink, paper = (paper, ink) if cell.reverse else (ink, paper)
            pen.rectangle((x, y, x + WIDE - 1, y + HIGH - 1), paper)
            if cell.underscore:
                pen.line((x, y + HIGH - 3, x + WIDE, y + HIGH - 3), ink, 2)
            if not "\u2800" <= cell.data <= "\u28ff":
                pen.text((x, y), cell.data, ink, fonts[cell.bold])
                continue
            for bit, (across, down) in enumerate(DOTS):
                if ord(cell.data) >> bit & 1:
                    pen.circle((x + 4 + across * 9, y + 4 + down * 9), 3, ink)
    return image.reduce(2)


if __name__ == "__main__":
    draw(screen()).save(Path(__file__).with_name("app.png"), optimize=True)
