"""The mark that a spectrally matched component carries, so that it never passes for a recording.

Its history is the mark. A format that keeps no history has `WORDS` in its header or `PREFIX` before
its file's name, and reading such a file puts the mark back.
"""

from dataclasses import replace

from smtui.model.attributes import ATTRIBUTES
from smtui.model.component import Component

STEP = "match"  # the first word of its line in the history
WORDS = "spectrally matched"
PREFIX = "matched-"
NOTICE = f"{WORDS}, so not a recorded motion"


def is_matched(component: Component) -> bool:
    return any(line.partition(" ")[0] == STEP for line in component.history)


def marked(component: Component, settings: str) -> Component:
    """With the step in its history, a notice, and a COMMENT that the catalog shows."""
    comment = component.text("COMMENT")
    if WORDS not in comment.lower():
        comment = ". ".join(filter(None, (WORDS.capitalize(), comment)))
        comment = comment.encode()[: ATTRIBUTES["COMMENT"].width].decode(errors="ignore")
    return replace(
        component,
        attributes={**component.attributes, "COMMENT": comment},
        history=(*component.history, f"{STEP} {settings}"),
        notices=tuple(dict.fromkeys((*component.notices, NOTICE))),
    )
