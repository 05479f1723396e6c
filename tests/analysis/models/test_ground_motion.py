import csv
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtui.analysis.models.ground_motion.model import PGA, PGV
from smtui.analysis.models.ground_motion.registry import MODELS, model_named
from smtui.analysis.models.ground_motion.scenario import Scenario
from smtui.errors import UsageError
from smtui.model.units import G

RAKES = {0: "strike-slip", -90: "normal", 90: "reverse"}
QUANTITIES = {"MEAN": "median", "TOTAL": "sigma", "INTER": "tau", "INTRA": "phi"}
TABLES = {
    "BSSA_2014_MEAN": ("bssa14", {}),
    "BSSA_2014_NOSOF_MEAN": ("bssa14", {}),
    "BSSA_2014_CALIFORNIA_MEAN": ("bssa14", {"region": "california"}),
    "BSSA_2014_JAPAN_MEAN": ("bssa14", {"region": "japan"}),
    "BSSA_2014_TOTAL_STD": ("bssa14", {}),
    "BSSA_2014_INTER_STD": ("bssa14", {}),
    "BSSA_2014_INTRA_STD": ("bssa14", {}),
    "AKKAR2013_MEAN": ("akkar14", {}),
    "AKKAR2013_STD_TOTAL": ("akkar14", {}),
    "B14_Rjb_Vs30_MEAN": ("bindi14", {}),
    "B14_Rjb_Vs30_TOTAL_STD": ("bindi14", {}),
    "B14_Rhypo_Vs30_MEAN": ("bindi14", {"metric": "RHYPO"}),
    "B14_Rhypo_Vs30_TOTAL_STD": ("bindi14", {"metric": "RHYPO"}),
    "Z06Asc_MEAN": ("zhao06", {}),
    "Z06Asc_STD_TOTAL": ("zhao06", {}),
    "Z06SInter_MEAN": ("zhao06", {"setting": "interface"}),
    "Z06SInter_STD_TOTAL": ("zhao06", {"setting": "interface"}),
    "Z06SSlab_MEAN": ("zhao06", {"setting": "slab"}),
    "Z06SSlab_STD_TOTAL": ("zhao06", {"setting": "slab"}),
}


def misses(folder, table):
    """Relative, by row and period."""
    name, choices = TABLES[table]
    with (folder / "network" / "gmm" / "tables" / f"{table}.csv").open() as file:
        heads, *rows = csv.reader(file)
    quantity = QUANTITIES[rows[0][heads.index("result_type")].split("_")[0]]
    columns = {
        head.lower(): np.array([row[place] for row in rows], dtype=float)
        for place, head in enumerate(heads)
        if head != "result_type"
    }
    scenario = Scenario(
        columns["rup_mag"],
        next(values for head, values in columns.items() if head.startswith("dist_")),
        columns["site_vs30"],
        [RAKES[rake] for rake in columns["rup_rake"]] if "rup_rake" in columns else "",
        columns.get("rup_hypo_depth", 10),
        columns.get("site_z1pt0", np.nan) / 1000,
        **choices,
    )
    measures = list(columns)[list(columns).index("damping") + 1 :]
    periods = np.array([{"pga": PGA, "pgv": PGV}.get(head, head) for head in measures], float)
    expected = np.column_stack([columns[head] for head in measures])
    if quantity == "median":
        expected *= np.where(periods == PGV, 1, G)
    found = getattr(MODELS[name].predict(scenario, periods), quantity)
    if "JAPAN" in table:  # it has Japan's basin term, and the global attenuation
        for region, power in (("global", 1), ("japan", -1)):
            plain = replace(scenario, region=region, z1=np.nan)
            found = found * MODELS[name].predict(plain, periods).median ** power
    return np.abs(found / expected - 1)


@pytest.mark.parametrize("table", TABLES)
def test_each_model_agrees_with_its_verification_table(public_data, table):
    assert misses(public_data, table).max() < (5e-3 if table.startswith("Z06") else 5e-4)


# From pygmm 0.8.0: PGA (g), PGV, PSA (g) at 0.2, 1 and 3 s, and the sigma of PGA.
# fmt: off
PYGMM = [
    ("bssa14", Scenario(6.5, 20, 300, "strike-slip"),
     [0.178628, 17.5586, 0.431311, 0.181287, 0.0431824, 0.605086]),
    ("bssa14", Scenario(5, 150, 200, "2", region="Italy"),
     [0.00158493, 0.140986, 0.00352461, 0.00125365, 0.000195954, 0.672469]),
    ("bssa14", Scenario(7.4, 80, 900, "Thrust", region="turkey"),
     [0.0544093, 5.34647, 0.108468, 0.0353444, 0.010284, 0.605086]),
    ("akkar14", Scenario(7, 25, 350, "reverse"),
     [0.155331, 16.2577, 0.332949, 0.176388, 0.0415269, 0.7121]),
    ("akkar14", Scenario(7, 25, 350, "reverse oblique", metric="REPI"),
     [0.216485, 21.2164, 0.457263, 0.215967, 0.0512886, 0.7312]),
    ("akkar14", Scenario(7, 25, 350, 4, metric="rhypo"),
     [0.25835, 24.5029, 0.544033, 0.240479, 0.0567456, 0.7347]),
]
# fmt: on


@pytest.mark.parametrize(("name", "scenario", "expected"), PYGMM)
def test_regions_and_distance_metrics_agree_with_pygmm(name, scenario, expected):
    motion = model_named(name).predict(scenario, [PGA, PGV, 0.2, 1, 3])
    found = [*(motion.median / [G, 1, G, G, G]), motion.sigma[0]]
    assert found == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_periods_between_the_tables_are_interpolated_on_log_axes(model):
    low, high = model.periods[7:9]
    motion = model.predict(Scenario(6, 30), [low, (low * high) ** 0.5, high, 0.004, PGA])
    assert motion.median[1] == pytest.approx((motion.median[0] * motion.median[2]) ** 0.5)
    assert motion.tau[1] == pytest.approx((motion.tau[0] + motion.tau[2]) / 2)
    assert motion.median[3] == motion.median[4]


@given(
    st.sampled_from(list(MODELS.values())),
    st.lists(
        st.tuples(st.floats(0.1, 10), st.floats(0, 2000), st.floats(10, 5000), st.integers(1, 5)),
        min_size=1,
        max_size=4,
    ),
    st.sampled_from(["crust", "interface", "slab"]),
)
def test_rows_together_give_what_each_gives_alone(model, rows, setting):
    periods = [3, PGA, 0.033, 0.77]
    together = model.predict(Scenario(*zip(*rows, strict=True), setting=setting), periods)
    assert np.all(together.median > 0) and np.all((together.sigma > 0.4) & (together.sigma < 1.2))
    for place, row in enumerate(rows):
        alone = model.predict(Scenario(*row, setting=setting), periods)
        assert alone.median == pytest.approx(together.median[place], rel=1e-12)
        assert alone.phi == pytest.approx(together.phi[place], rel=1e-12)


def test_many_rows_are_right_across_blocks():
    distances = np.linspace(0, 300, 1000)
    model = MODELS["bssa14"]
    whole = model.predict(Scenario(6, distances), model.periods).median
    assert whole[-1] == pytest.approx(model.predict(Scenario(6, 300), model.periods).median)


@pytest.mark.parametrize(
    ("name", "scenario", "periods", "message"),
    [
        ("zhao06", Scenario(6, 10), [PGV], "zhao06 has no PGV"),
        ("bindi14", Scenario(6, 10), [1, 4], "from 0 to 3 s, not 4"),
        ("bssa14", Scenario(6, 10), [np.nan], "not nan"),
        ("bssa14", Scenario([6, np.nan], 10), [1], "magnitude must be"),
        ("bssa14", Scenario(6, -1), [1], "distance must be"),
        ("bssa14", Scenario(6, 1, 0.76), [1], "Vs30 must be"),
        ("bssa14", Scenario(6, 1, fault="sideways"), [1], "not 'sideways'"),
        ("bssa14", Scenario(6, 1, metric="RRUP"), [1], "takes RJB, not RRUP"),
        ("bssa14", Scenario([6, 7], [1, 2, 3]), [1], "same length"),
        ("bssa", Scenario(6, 1), [1], "The models are bssa14"),
    ],
)
def test_what_a_model_cannot_give_is_refused(name, scenario, periods, message):
    with pytest.raises(UsageError, match=message):
        model_named(name).predict(scenario, periods)


def test_cases_outside_the_authors_range_are_named():
    found = MODELS["bssa14"].outside(Scenario([2.5, 7.5, 6], [10, 10, 500], fault="normal"))
    assert {phrase: rows.tolist() for phrase, rows in found.items()} == {
        "Mw below 3": [True, False, False],
        "distance above 400 km": [False, False, True],
        "a normal fault above Mw 7": [False, True, False],
    }
