"""The name by which the sample's rebuild script reads StationXML."""

from smtui.formats.fdsn.stationxml import read_channels

__all__ = ["read_channels"]
