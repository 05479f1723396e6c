"""The names of `catalog.lineage`, under the module's earlier name."""

from smtui.catalog.lineage import Copy, copies_among, corners_in, has_waveform, relatives

__all__ = ["Copy", "copies_among", "corners_in", "has_waveform", "relatives"]
