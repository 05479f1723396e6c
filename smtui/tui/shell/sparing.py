"""For slow links: leaving out of a screen update whatever the terminal shows already."""

import re

_MOVE = re.compile(r"\x1b\[(\d+);(\d+)H")
_NOT_A_STYLE = re.compile(r"\x1b(?!\[[\d;]*m|\[\?2026[hl])|[\x00-\x09\x0b-\x1a]|\n.", re.DOTALL)
_WORD = re.compile(r" +|[^ ]+")
_WORTH_A_JUMP = 5  # characters; the jump itself takes four or five bytes


class Sparing:
    """Knows each line as it was last written from its first column, and forgets when in doubt."""

    def __init__(self) -> None:
        self._lines: dict[str, str] = {}
        self._size: object = None

    def shortened(self, update: str, size: object) -> str:
        """`size` is the terminal's, which may move its lines about when that changes."""
        head, *parts = _MOVE.split(update)
        texts = (head, *parts[2::3])
        if size != self._size or head.strip("\n") or any(map(_NOT_A_STYLE.search, texts)):
            self._size, self._lines = size, {}
            return update
        pieces = [head]
        for row, column, text in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
            if text := text.removesuffix("\n"):
                before = self._lines.pop(row, "")
                if column == "1":
                    self._lines[row] = text
                    if not (text := _changes(before, text)):
                        continue
            pieces.append(f"\x1b[{row}H{text}" if column == "1" else f"\x1b[{row};{column}H{text}")
        return "".join(pieces)


def _changes(before: str, line: str) -> str:
    """Whole words are written or skipped, and only where each character is one cell."""
    if line == before:
        return ""
    if "\x1b" in before + line or not (before + line).isascii():
        return line
    written, same = [], ""
    for word in _WORD.finditer(line):
        if before[word.start() : word.end()] == word[0]:
            same += word[0]
        else:
            written += [f"\x1b[{len(same)}C" if len(same) >= _WORTH_A_JUMP else same, word[0]]
            same = ""
    return "".join(written)
