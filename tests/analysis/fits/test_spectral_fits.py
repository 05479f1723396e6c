"""Each paper's method, on records made to have known coefficients."""

from functools import partial

import numpy as np
import pytest

from smtui.analysis import fit_chernov, fit_kamchatka, predict_chernov
from smtui.errors import DataError, SmtuiWarning
from tests.analysis.fits.synthetic import database, record, table, with_spectrum

KAMCHATKA = {"c0": 0.7, "b1": 0.8, "b2": 0.45, "SOIL=2": 0.3}
MAGNITUDES = (5.0, 5.6, 6.2, 6.9, 7.3, 7.7)


def kamchatka_fas(magnitude, distance, soil, hertz):
    def path(r):
        radius = 0.4 * 10 ** (0.5 * magnitude - 1.85)
        loss = np.pi * hertz * r / (250 * np.maximum(hertz, 1) ** 0.8 * 3.5)
        return np.sqrt(np.log(1 + radius**2 / r**2)) * np.exp(-loss)

    slope = KAMCHATKA["b1" if magnitude < 6.5 else "b2"]
    level = KAMCHATKA["c0"] + slope * (magnitude - 6.5) + KAMCHATKA["SOIL=2"] * (soil == "2")
    return 10**level * path(distance) / path(100)


def kamchatka_records(dress=lambda series: series):
    for event, magnitude in enumerate(MAGNITUDES):
        for station, soil in enumerate("112"):
            distance = 30.0 + 70 * ((event + station) % 4)
            fas = partial(kamchatka_fas, magnitude, distance, soil)
            series = [dress(with_spectrum(fas, [event, station, axis])) for axis in range(2)]
            facts = {"MO": magnitude, "DIST": distance, "DISTTYPE": "D1", "SOIL": soil}
            yield from record(f"E{event}", f"S{station}", [*series, series[0] * 9], **facts)


@pytest.fixture(scope="module")
def steady(tmp_path_factory):
    return database(tmp_path_factory.mktemp("fits") / "db", kamchatka_records())


def values(fit, term, **where):
    found = (row for row in fit.table.dicts() if row["TERM"] == term)
    return [row["VALUE"] for row in found if where.items() <= row.items()]


def test_kamchatkas_coefficients_come_back(steady):
    fit = fit_kamchatka(steady, window="whole")
    for term, value in KAMCHATKA.items():
        assert values(fit, term) == pytest.approx([value] * 7, abs=0.003)
    # Six events by two site groups: the two stations on rock are averaged.
    assert {row["COUNT"] for row in fit.table.dicts() if row["TERM"] == "sigma"} == {12}
    assert "left out 18 rows: vertical components" in fit.notices


def test_the_s_window_leaves_out_what_comes_before_and_after(tmp_path):
    def dress(series):
        return np.concatenate([0.1 * series[:500], series, np.tile(0.3 * series[::-1], 4)])

    records = database(tmp_path / "db", kamchatka_records(dress))
    fit = fit_kamchatka(records)
    for term, value in KAMCHATKA.items():
        assert np.mean(values(fit, term)) == pytest.approx(value, abs=0.03)
    assert np.mean(values(fit_kamchatka(records, window="whole"), "c0")) > 0.74


def test_the_wrong_q_shows_as_scatter(steady):
    fit = fit_kamchatka(steady, window="whole", q0=100)
    assert min(values(fit, "sigma")) > 0.05


def test_named_stations_get_their_own_terms(steady):
    fit = fit_kamchatka(steady, window="whole", sites="s2")
    assert values(fit, "STID=S2") == pytest.approx([0.3] * 7, abs=0.003)


def test_workers_give_the_same_fit(steady):
    apart = fit_kamchatka(steady, jobs=2)
    assert list(apart.table.dicts()) == list(fit_kamchatka(steady).table.dicts())


def test_one_side_of_the_hinge_gives_one_slope_and_says_so(steady):
    fit = fit_kamchatka(steady.select("mag<6.5"), window="whole")
    assert not values(fit, "b2")
    assert "no event is above Mw 6.5, so b2 cannot be found" in fit.notices


def test_too_little_for_the_kamchatka_fit(steady):
    with pytest.raises(DataError, match="at least 4 events, and there are 3"):
        fit_kamchatka(steady.select("mag=6..7.5"))
    with pytest.raises(DataError, match="too few"):
        fit_kamchatka(steady.select("stid=S0"), site="EVID")
    with pytest.raises(DataError, match="no waveforms"):
        fit_kamchatka(table(MO=[6.0]))


def chernov_records():
    """Near-zone levels of 1 + 0.4 (M - 6) on hard soil, and 0.1 less on soft."""
    for magnitude in (5.0, 6.0, 7.0):
        for soil, name in (("1", "hard"), ("2", "soft")):
            for station, distance in enumerate((2.0, 12.0, 28.0, 30.0, 33.0, 150.0)):
                level = 10 ** (1 + 0.4 * (magnitude - 6) - 0.1 * (name == "soft"))

                def fas(hertz, place=(magnitude, distance), level=level, name=name):
                    return level * predict_chernov(*place, hertz, soil=name).decay

                facts = {"MO": magnitude, "DIST": distance, "DISTTYPE": "D4", "SOIL": soil}
                series = [with_spectrum(fas, [station, axis]) for axis in range(2)]
                yield from record(f"E{magnitude:.0f}", f"S{soil}{station}", series, **facts)
    facts = {"MO": 7.0, "DIST": 30.0, "DISTTYPE": "D4", "SOIL": "1"}
    yield from record("E7", "WILD", [with_spectrum(lambda f: f * 0 + 200, 1)], **facts)
    yield from record("E7", "DEAD", [np.zeros(500)], **facts)
    yield from record("E7", "S10", [series[0]], "V", **facts)
    yield from record("E7", "MUD", series, **facts | {"SOIL": "3"})


@pytest.fixture(scope="module")
def soils(tmp_path_factory):
    return database(tmp_path_factory.mktemp("fits") / "db", chernov_records())


def test_chernovs_levels_slope_and_ratio_come_back(soils):
    fit = fit_chernov(soils)
    assert values(fit, "level", SOIL="hard", MAG=7) == pytest.approx([1.4] * 18, abs=0.01)
    assert values(fit, "level", SOIL="soft", MAG=5) == pytest.approx([0.5] * 18, abs=0.01)
    assert values(fit, "slope") == pytest.approx([0.4] * 36, abs=0.01)
    ratios = values(fit, "ratio", MAG=7, DIST=31.62)
    assert ratios[16] == pytest.approx(3.2 * 10**-0.1, rel=0.02)  # at 17 Hz
    assert not values(fit, "ratio", DIST=12.59)  # one record on each soil is too few


def test_chernov_counts_what_it_drops(soils):
    notices = "\n".join(fit_chernov(soils).notices)
    for part in ("dropped 18 values", "1 row: dead", "2 rows: SOIL 3", "1 row: another version"):
        assert part in notices
    assert "binned 38 spectra on soft" in fit_chernov(soils, with_soil_3=True).notices[0]


def test_too_little_for_the_chernov_fit(soils):
    with pytest.raises(DataError, match="at least 3 records of one soil"):
        fit_chernov(soils.select("dist<5"))
    assert any("no ratio" in notice for notice in fit_chernov(soils.select("soil=1")).notices)


def test_a_damaged_component_is_named_and_the_rest_are_fitted(tmp_path):
    records = database(tmp_path / "db", kamchatka_records())
    with next((tmp_path / "db").rglob("*.W")).open("r+b") as samples:
        samples.write(b"damage")
    with pytest.warns(SmtuiWarning, match="^E0S0AN:") as caught:
        fit = fit_kamchatka(records, window="whole")
    assert [each.filename for each in caught] == [__file__]
    assert "left out 1 row: could not be read or processed" in fit.notices
    assert values(fit, "b1") == pytest.approx([0.8] * 7, abs=0.003)
