"""A chart of the record view that has settings, which a form sets."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import ClassVar, TypeAlias

from smtui.errors import UsageError
from smtui.text.number_list import read_numbers
from smtui.tui.record.panes import ChartPane
from smtui.tui.widgets.boxes import Entry
from smtui.tui.widgets.form import Form

Texts: TypeAlias = Mapping[str, str]


class SettingsPane(ChartPane):
    TITLE: ClassVar[str]
    ENTRIES: ClassVar[tuple[Entry, ...]]

    def __init__(self, reload: Callable[[], None]) -> None:
        super().__init__(reload)
        self.texts = {e.name: e.choices[0] if e.choices else e.value for e in self.ENTRIES}

    @abstractmethod
    def request(self, texts: Texts) -> object:
        """What these settings ask for. Raises `UsageError`, which keeps the form open."""

    def action_turn(self, name: str) -> None:
        choices = next(entry.choices for entry in self.ENTRIES if entry.name == name)
        self.texts[name] = choices[(choices.index(self.texts[name]) + 1) % len(choices)]
        self.reload()

    async def action_settings(self) -> None:
        async def submit(form: Form) -> None:
            self.request(form.values)
            self.texts = form.values
            await form.close()
            self.reload()

        entries = [replace(entry, value=self.texts[entry.name]) for entry in self.ENTRIES]
        await self.app.push_screen(Form(self.TITLE, entries, submit))


def typed_numbers(text: str, what: str, percent: bool = False) -> tuple[float, ...]:
    try:
        return read_numbers(text, percent) if text else ()
    except ValueError as error:
        raise UsageError(f"{what}: {error}") from None


def flags_for(**values: str | None) -> list[str]:
    pairs = ((f"--{name.replace('_', '-')}", value) for name, value in values.items() if value)
    return [word for pair in pairs for word in pair]
