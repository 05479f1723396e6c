"""Messages are written for the command line. Here, their flags become the app's own boxes."""

import re
from collections.abc import Container, Mapping

# Not read from processing.steps, which the first frame does not load. A test keeps the two alike.
_STEPS = (
    "detrend", "baseline", "rotate", "window", "taper", "instrument", "band", "order", "causal",
    "preset", "integrate", "differentiate", "resample", "scale",
)  # fmt: skip
_READING = {
    "encoding": "Encoding",
    "dt": "Interval",
    "units": "Units",
    "sample_type": "Sample type",
    "layout": "Layout",
}
# The name of a flag's box: its label, and the way to it.
BOXES = {
    **{name: (name.capitalize(), "press m") for name in _STEPS},
    **{name: (label, "press o in the catalog") for name, label in _READING.items()},
}
_PHRASES = {
    "with --force": "by choosing 'replace'",
    "give --event FILE": "name it in the Earthquake box (press i in the catalog)",
    "with --where": "with a query",
    " (see --differentiate)": ". Use --differentiate",
    "--preset standard": "--preset",
}
# A whole command is for the shell, and so keeps its flags.
_COMMAND = re.compile(r"((?<!this )\bsmtui [a-z]+ [^\n]*)")
_FLAG = re.compile(r"(?<![^\s(])(?:(such as )--[a-z-]+ |--([a-z][a-z\d]*(?:-[a-z]+)*))")


def in_app_words(
    message: str, at_hand: Container[str] = (), form: Mapping[str, str] | None = None
) -> str:
    """`at_hand` names the boxes that are on screen, to which no way need be given.

    `form` has the labels of a screen's own settings, by name. They are phrases, so they are quoted.
    """
    if "--" not in message:
        return message
    prose, *command = _COMMAND.split(message, maxsplit=1)
    for phrase, ours in _PHRASES.items():
        prose = prose.replace(phrase, ours)
    ways: dict[str, None] = {}

    def label(found: re.Match[str]) -> str:
        name = (found[2] or "").replace("-", "_")
        if form and name in form:
            return f"'{form[name]}'"
        if name not in BOXES:
            return found[1] or found[0]
        text, way = BOXES[name]
        if name not in at_hand:
            ways[way] = None
        return text

    text = _FLAG.sub(label, prose) + "".join(command)
    return f"{text.removesuffix('.')} ({'; '.join(ways)})" if ways else text
