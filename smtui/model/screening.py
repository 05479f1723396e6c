"""The columns that `process` stores, and those that a flatfile adds to the catalog's."""

from smtui.model.field import Field, Kind

ACCEPTED, REJECTED = "accepted", "rejected"
SETTABLE = ("pick", "highpass", "lowpass")
PENDING = "a typed decision awaits process"  # in REASON, until the copy follows it
LOWEST_HIGHPASS = 0.005  # Hz
USABLE_RATIO = 1.25  # the lowest usable frequency, over the high-pass corner

_SPELLINGS = {
    ACCEPTED: (ACCEPTED, "accept", "a", "yes", "y", "ok", "good", "keep", "pass", "passed"),
    REJECTED: (REJECTED, "reject", "r", "no", "n", "bad", "refuse", "refused", "fail", "failed"),
}


def _screened(name: str, kind: Kind, unit: str, description: str) -> Field:
    return Field(name, kind, unit=unit, description=description, group="Processing")


SCREENING: tuple[Field, ...] = (
    _screened("PICK", "number", "s", "P arrival, from the first sample"),
    _screened("HIGHPASS", "number", "Hz", "Low corner of the filter"),
    _screened("LOWPASS", "number", "Hz", "High corner of the filter"),
    _screened("TMAX", "number", "s", "Longest usable period"),
    _screened("FMIN", "number", "Hz", "Lowest usable frequency, 1/TMAX"),
    _screened("PASSED", "logical", "", "Whether the component is fit to use"),
    _screened("REASON", "text", "", "Why it is refused, or in doubt"),
    _screened("REVIEW", "text", "", "A person's verdict: accepted or rejected"),
    _screened("MANUAL", "text", "", "Which of pick, highpass and lowpass a person set"),
)

FLATFILE: tuple[Field, ...] = (
    Field("MW", description="Moment magnitude"),
    Field("REPI", unit="km", description="Epicentral distance"),
    Field("RHYPO", unit="km", description="Hypocentral distance"),
    Field("RJB", unit="km", description="Distance to the rupture's surface projection"),
    Field("RRUP", unit="km", description="Closest distance to the rupture"),
    Field("COMPONENT", "text", description="How the two horizontals are made one"),
)


def review_named(text: str) -> str:
    """ACCEPTED or REJECTED, however it is typed. Nothing for any other word."""
    return next((key for key, words in _SPELLINGS.items() if text.strip().lower() in words), "")


def lowest_usable(highpass: float) -> float:
    """FMIN, without the product's rounding error."""
    return round(USABLE_RATIO * highpass, 10)


def longest_usable(highpass: float) -> float:
    """TMAX."""
    return round(1 / (USABLE_RATIO * highpass), 6)
