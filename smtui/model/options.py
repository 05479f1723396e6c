"""What the user can tell a reader that a file does not say."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    encoding: str | None = None
    dt: float | None = None  # s, for plain columns of numbers
    units: str | None = None  # for files that name none
    sample_type: str | None = None  # a NumPy type such as >f4, for foreign .W files
    layout: str | None = None  # as typed: skip=3,columns=t:N:E,units=g

    @property
    def layout_items(self) -> dict[str, str]:
        """The layout's settings by name. One without a value, such as `table`, has ''."""
        found = re.findall(r"""(\w+)(?:=(?:"([^"]*)"|'([^']*)'|([^,]*)))?""", self.layout or "")
        return {name.lower(): "".join(values).strip() for name, *values in found}
