"""Data centres by name or address, and which to ask where the user names none."""

import re
import warnings
from dataclasses import dataclass
from urllib.parse import urlsplit

from smtui.errors import UsageError, missing_extra
from smtui.text.display import printable

USUAL_CATALOG = "USGS"

_WORLDWIDE = "EARTHSCOPE"
# Centres that hold a region's accelerograms, by south, north, west and east.
_REGIONAL = (
    ("SCEDC", (30, 38.5, -123, -113)),
    ("NCEDC", (34, 43, -128, -116)),
    ("EIDA", (27, 72, -32, 50)),
    ("GEONET", (-53, -28, 163, 180)),
)


@dataclass(frozen=True)
class Provider:
    name: str  # for messages
    url: str


def is_address(text: str) -> bool:
    return "://" in text


def provider(text: str) -> Provider:
    """A name is looked up in ObsPy's list, which follows the centres as they move."""
    text = text.strip()
    if is_address(text):
        return _by_address(text)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            from obspy.clients.fdsn.header import URL_MAPPINGS
    except ImportError as error:
        raise missing_extra("seed", "Fetching") from error
    if text.upper() not in URL_MAPPINGS:
        names = ", ".join(name for name in sorted(URL_MAPPINGS) if "+" not in name)
        raise UsageError(
            f"'{printable(text)}' is no data centre that smtui knows. Give an address that starts "
            f"with https://, or one of {names}"
        )
    return Provider(text.upper(), URL_MAPPINGS[text.upper()])


def usual_providers(latitude: float, longitude: float) -> list[str]:
    regional = (
        name
        for name, (south, north, west, east) in _REGIONAL
        if south <= latitude <= north and west <= longitude <= east
    )
    return [*regional, _WORLDWIDE]


def _by_address(text: str) -> Provider:
    try:
        parts = urlsplit(text)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable:
        raise UsageError(
            f"'{printable(text)}' is not an address that starts with http:// or https://"
        )
    path = re.sub(r"/fdsnws(/.*)?$", "", parts.path).rstrip("/")
    return Provider(
        printable(parts.netloc.rpartition("@")[2]), f"{parts.scheme}://{parts.netloc}{path}"
    )
