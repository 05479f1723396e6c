"""What is done to a command's words before click reads them."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import click

# A script's unset variable may leave these empty where the command only looks.
_MAY_BE_EMPTY = ("where", "columns", "sort")
_WRITERS = ("update", "remove", "export", "modify", "process", "adjust")


def prepared(name: str, command: click.Command, words: Sequence[str]) -> Iterator[str]:
    """An empty value is refused, and a bare @NAME becomes --where @NAME."""
    options = {flag: each for each in command.params for flag in each.opts if flag[0] == "-"}
    remaining = iter(words)
    for word in remaining:
        flag, equals, value = word.partition("=")
        option = options.get(flag)
        if word == "--":
            yield from (word, *remaining)
        elif isinstance(option, click.Option) and not option.is_flag:
            following = None if equals else next(remaining, None)
            is_empty = not (value if equals else following or "").strip()
            tolerated = option.name in _MAY_BE_EMPTY and name not in _WRITERS
            if is_empty and (equals or following is not None) and not tolerated:
                raise click.UsageError(
                    f"{option.opts[0]} is empty. Give it a value, or leave it out"
                )
            yield from (word,) if following is None else (word, following)
        elif not word.strip():
            raise click.UsageError("an argument is empty. Name a file or folder, or leave it out")
        elif word[0] == "@" and "--where" in options and not Path(word).exists():
            yield from ("--where", word)
        else:
            yield word
