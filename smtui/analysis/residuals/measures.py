"""The measures that a ground-motion model gives, by the names of the columns that hold them."""

import re
from dataclasses import dataclass

from smtui.analysis.models.ground_motion.model import PGA, PGV
from smtui.errors import UsageError
from smtui.model.measures import spectral_name

_NAMED = {"PGA": PGA, "MAXACC": PGA, "ACC": PGA, "PGV": PGV, "MAXVEL": PGV}
_NAMED |= {"PSA02": 0.2, "PSA10": 1.0, "PSA30": 3.0}
_PERIOD = re.compile(r"(?:T|P?SA\()?(\d{1,4}(?:[._]\d*)?|\.\d+)S?\)?")


@dataclass(frozen=True)
class Measure:
    period: float  # s, or PGA or PGV

    @property
    def name(self) -> str:
        """Its column in a flatfile."""
        return {PGA: "PGA", PGV: "PGV"}.get(self.period) or spectral_name(self.period)

    @property
    def words(self) -> str:
        return f"PSA at {self.period:g} s" if self.period > 0 else self.name

    @property
    def unit(self) -> str:
        return "cm/s" if self.period == PGV else "cm/s2"


def find_measure(text: str) -> Measure | None:
    """From PGA, PGV, T1_000, PSA10, SA(1.0) or a bare period."""
    name = text.strip().upper()
    if name in _NAMED:
        return Measure(_NAMED[name])
    found = _PERIOD.fullmatch(name)
    return Measure(round(float(found[1].replace("_", ".")), 3)) if found else None


def measure_named(text: str) -> Measure:
    if (measure := find_measure(text)) is None:
        raise UsageError(
            f"the models give no '{text}'. They give PGA, PGV and PSA, such as T1_000 for 1 s"
        )
    return measure
