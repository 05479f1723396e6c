"""What a chart says was done to the samples."""

import numpy as np
import pytest

from smtui.charts.comparison import before_and_after
from smtui.model.component import Component, Record
from smtui.processing.modify import modify
from smtui.processing.steps import Steps


def wavelet(datatype):
    time = np.arange(4000) * 0.01 - 20
    return Component(np.sin(12 * time) * np.exp(-(time**2)), 0.01, datatype)


@pytest.mark.parametrize("datatype", ["A", "A-UC"])
@pytest.mark.parametrize(
    "steps, said",
    [
        (Steps(band=(0.2, 20.0)), "filtered acceleration, 0.2 to 20 Hz"),
        (Steps(band=(0.2, None)), "filtered acceleration, above 0.2 Hz"),
        (Steps(preset="standard"), "filtered acceleration, 0.1 to"),
    ],
)
def test_a_filtered_trace_is_never_called_unfiltered(datatype, steps, said):
    before = wavelet(datatype)
    (after,) = modify(Record((before,)), steps).components
    caption = before_and_after(before, after, "velocity").caption
    assert f"After: V from the {said}" in caption
    assert "unfiltered" not in caption


def test_a_lone_file_is_titled_with_its_name(tmp_path):
    from smtui.charts.records import title_of
    from smtui.sources.opening import open_source

    for name, title in (("kobe", "KOBE"), ("my shaking table", "my shaking table")):
        (path := tmp_path / f"{name}.csv").write_text("t,a (g)\n0,0.1\n0.01,0.2\n0.02,-0.1\n")
        assert title_of(list(open_source([path]).dicts())) == title
