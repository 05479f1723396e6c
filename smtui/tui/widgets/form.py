"""A dialog that asks a few things and then acts."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar

from textual.widget import Widget

from smtui.tui.shell.keys import Key
from smtui.tui.shell.view import Dialog, Line
from smtui.tui.widgets.boxes import Boxes, Entry

_LINES_BESIDE_BOXES = 12  # for the border, the text above, an error and the keys


class Form(Dialog):
    """Enter calls `submit(form)`, plain or async, which reads `values` and closes the form.

    If it raises, or the work that it starts fails, the form stays open with the message,
    and the cursor goes to the box that the message names.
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
        self._about = Line(about, id="about")
        self._when_chosen = on_choice

    def body(self) -> Iterable[Widget]:
        if self._about.text:
            yield self._about
        if self.boxes.entries:
            yield self.boxes

    def on_mount(self) -> None:
        if self.boxes.entries:
            self.boxes.enter()

    def footer_keys(self) -> list[Key]:
        is_alone = len(self.boxes.entries) < 2
        return [key for key in super().footer_keys() if not (is_alone and key.place == "Boxes")]

    def say(self, message: str = "", error: str = "") -> None:
        super().say(message, error)
        is_crowded = len(self.boxes.entries) + _LINES_BESIDE_BOXES > self.app.size.height
        self._about.display = not (error and is_crowded)
        if error and (name := self.box_named(error)):
            self.boxes.enter(name)

    def box_named(self, error: str) -> str:
        """The first that it names: by its flag, its label in quotes, or as its opening words."""
        places = {}
        for entry in self.boxes.entries:
            flag, label = re.escape(entry.name.replace("_", "-")), re.escape(entry.label)
            names = rf"'{label}'|(?<!\S)--{flag}(?![\w-])|^(?i:{label}|{flag})[: ]"
            if found := re.search(names, error):
                places[entry.name] = found.start()
        return min(places, key=places.__getitem__, default="")

    def on_choice_changed(self) -> None:
        if self._when_chosen:
            self._when_chosen(self)

    @property
    def values(self) -> dict[str, str]:
        return self.boxes.values

    async def action_submit(self) -> None:
        await self.app.attempt(self._submit, self)
