"""Finding the mark of a spectrally matched record in a file, where it has no history to say so."""

import re
from dataclasses import replace

from smtui.formats.parsing.reading import RawFile, Reading
from smtui.model.matched import NOTICE, PREFIX, WORDS, is_matched, marked

_HEADER_BYTES = 632  # SAC's whole header, and the first lines of any text
_SAID = re.compile(rf"{WORDS}|\bmatched (acceleration|velocity|displacement)".encode())


def with_mark(file: RawFile, reading: Reading) -> Reading:
    component = reading.component
    if is_matched(component):
        notices = tuple(dict.fromkeys((*component.notices, NOTICE)))
        return replace(reading, component=replace(component, notices=notices))
    # Without zero bytes, the words read alike in UTF-16.
    header = file.data[:_HEADER_BYTES].replace(b"\0", b"").lower()
    if file.basename.lower().startswith(PREFIX) or _SAID.search(header):
        return replace(reading, component=marked(component, "target=unknown"))
    return reading
