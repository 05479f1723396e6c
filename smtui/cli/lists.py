"""A flag that takes a LIST of numbers, such as periods or frequencies."""

import click

from smtui.text.display import printable
from smtui.text.number_list import read_numbers


class NumberList(click.ParamType):  # type: ignore[type-arg]
    """`0.1,0.2,1`, or `0.05..10:100` for 100 values evenly spaced in their logarithm."""

    name = "list"

    def __init__(self, example: str, percent: bool = False) -> None:
        self._example = example
        self._percent = percent

    def convert(
        self, value: str, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[float, ...]:
        try:
            return read_numbers(value, self._percent)
        except ValueError as error:
            self.fail(f"{printable(str(error))}. Give a list such as {self._example}", param, ctx)
