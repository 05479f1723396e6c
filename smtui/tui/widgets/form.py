"""A dialog that asks a few things and then acts."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar

from textual.widget import Widget

from smtui.tui.shell.keys import Key
from smtui.tui.shell.view import Dialog, Line
from smtui.tui.widgets.boxes import Boxes, Entry


class Form(Dialog):
    """Enter calls `submit(form)`, plain or async, which reads `values` and closes the form.

    If it raises, or the work that it starts fails, the form stays open with the message.
    """

    PLACES: ClassVar = ("Dialogs",)
    DEFAULT_CSS = "Form #about { height: auto; text-wrap: wrap; margin-bottom: 1; }"

    def __init__(
        self,
        heading: str,
        entries: Sequence[Entry],
        submit: Callable[["Form"], Any],
        about: str = "",
        on_choice: Callable[["Form"], None] | None = None,
    ) -> None:
        super().__init__(heading)
        self.boxes = Boxes(entries)
        self.box_names = self.boxes.boxes
        self._submit = submit
        self._about = about
        self._when_chosen = on_choice

    def body(self) -> Iterable[Widget]:
        if self._about:
            yield Line(self._about, id="about")
        if self.boxes.entries:
            yield self.boxes

    def on_mount(self) -> None:
        if self.boxes.entries:
            self.boxes.enter()

    def footer_keys(self) -> list[Key]:
        is_alone = len(self.boxes.entries) < 2
        return [key for key in super().footer_keys() if not (is_alone and key.place == "Boxes")]

    def on_choice_changed(self) -> None:
        if self._when_chosen:
            self._when_chosen(self)

    @property
    def values(self) -> dict[str, str]:
        return self.boxes.values

    async def action_submit(self) -> None:
        await self.app.attempt(self._submit, self)
