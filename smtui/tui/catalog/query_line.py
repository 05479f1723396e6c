"""The query line, over the foot of the catalog: completion, history and a live count."""

from collections.abc import Callable
from os.path import commonprefix
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from smtui.catalog.selection import Selection
from smtui.errors import QueryError
from smtui.query.complete import complete
from smtui.text.display import printable
from smtui.text.grid import width_of
from smtui.tui.catalog.query_history import read_history, remember
from smtui.tui.rows.browsing import Browsing
from smtui.tui.shell.view import Line, View
from smtui.tui.shell.work import Latest, Task
from smtui.tui.widgets.boxes import TextBox

_EXAMPLE = "mag>=6 dist<80 soil=rock evname~napa maxacc>0.1g"
_MOST_CANDIDATES = 30
_REST = 0.08  # s


class QueryLine(View):
    PLACES: ClassVar = ("Query line",)
    DEFAULT_CSS = """
    QueryLine, QueryLine:ansi { background: transparent; }
    QueryLine #foot { dock: bottom; height: auto; background: ansi_default; }
    QueryLine #typing { height: 1; }
    QueryLine #prompt { width: 2; text-style: bold; color: ansi_cyan; }
    QueryLine #count { width: auto; padding: 0 1; text-style: bold; }
    QueryLine #caret { display: none; color: ansi_red; text-style: bold; }
    """

    def __init__(self, browsing: Browsing, applied: Callable[[Selection], None]) -> None:
        super().__init__()
        self._browsing = browsing
        self._applied = applied
        self._box = TextBox(browsing.selection.query, _EXAMPLE)
        self._candidates = Line()
        self._caret = Line(id="caret")
        self._count = Line(id="count")
        self._history = [*(q for q in read_history() if q != self._box.value), self._box.value]
        self._recalled = len(self._history) - 1
        self._cycle: list[tuple[str, int]] = []  # what further presses of Tab give
        self._latest = Latest(self, _REST)

    def compose(self) -> ComposeResult:
        with Vertical(id="foot"):
            yield self._candidates
            yield Horizontal(Line("/", id="prompt"), self._box, self._count, id="typing")
            yield from (self._caret, self.message_line, self.key_line)

    def on_mount(self) -> None:
        self._box.enter()

    def before_key(self) -> None:
        super().before_key()
        self._caret.display = False

    def on_input_changed(self) -> None:
        table, text, cursor = self._browsing.everything, self._box.value, self._box.cursor_position

        def look_ahead() -> tuple[list[str], str]:
            candidates = complete(table, text, cursor).candidates
            try:
                return candidates, f"{len(table.select(text))} of {len(table)}"
            except QueryError:
                return candidates, ""

        self._latest.ask(look_ahead, self._show_ahead)

    def _show_ahead(self, result: tuple[list[str], str] | Exception) -> None:
        candidates, count = ([], "") if isinstance(result, Exception) else result
        self._count.show(count)
        if not self._is_cycling():
            words = "  ".join(map(printable, candidates[:_MOST_CANDIDATES]))
            self._candidates.show(Text(f"  {words}", "dim"))

    def _is_cycling(self) -> bool:
        return bool(self._cycle) and self._cycle[-1][0] == self._box.value

    def action_complete(self) -> None:
        """Add what the candidates share; where that is nothing, go round them."""
        if not self._is_cycling():
            text, cursor = self._box.value, self._box.cursor_position
            found = complete(self._browsing.everything, text, cursor)
            words = found.candidates
            if len(shared := commonprefix(words)) > cursor - found.start and len(words) > 1:
                words = [shared, *words]
            head, tail = text[: found.start], text[cursor:]
            self._cycle = [(head + printable(w) + tail, len(head) + len(w)) for w in words]
        if self._cycle:
            self._cycle.append(self._cycle.pop(0))
            self._box.put(*self._cycle[-1])

    def action_recall(self, step: int) -> None:
        self._history[self._recalled] = self._box.value
        self._recalled = max(0, min(self._recalled + step, len(self._history) - 1))
        self._box.put(printable(self._history[self._recalled]))

    def action_apply(self) -> None:
        query = self._box.value
        self._latest.drop()

        def select(task: Task) -> Selection | QueryError:
            try:
                selection = self._browsing.filtered(query)
            except QueryError as error:
                return error
            task.check()
            return selection

        self.app.work("Selecting", select, self._finish)

    async def _finish(self, result: Selection | QueryError) -> None:
        if isinstance(result, QueryError):
            self.say(error=result.reason)
            self._box.cursor_position = len(self._box.value)
            if width_of(self._box.value) < self._box.size.width or not self._box.size.width:
                self._caret.show(" " * (2 + width_of(self._box.value[: result.position])) + "^")
                self._caret.display = True
            else:
                self._box.cursor_position = result.position
            return
        remember(result.query)
        await self.close()
        self._applied(result)

    async def action_leave(self) -> None:
        await self.close()
