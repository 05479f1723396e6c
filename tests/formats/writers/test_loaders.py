import runpy

import numpy as np

from smtui.formats.writers.loaders import Motion, loaders
from smtui.model.component import Component


def test_a_vertical_that_counts_downwards_is_turned_over(tmp_path):
    sizes = {}
    for verang in (0.0, 180.0):
        component = Component(np.ones(4), 0.01, attributes={"VERANG": verang})
        script = tmp_path / "motions.py"
        script.write_bytes(loaders([[Motion.of(component, "m/s2")]])["motions.py"])
        (motion,) = runpy.run_path(str(script))["MOTIONS"].values()
        sizes[motion["direction"]] = motion["size"]
    assert sizes == {"Up": 100, "Down": -100}
