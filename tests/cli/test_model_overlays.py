"""A ground-motion model over a scatter, and over a record's response spectrum."""

import numpy as np
import pytest

from smtui.analysis.models.ground_motion.registry import MODELS
from smtui.analysis.models.ground_motion.scenario import Scenario
from smtui.batch.spectra import ResponseRequest, spectra
from smtui.charts.drawing.chart import Band, Line
from smtui.charts.ground_motion import over_response
from smtui.charts.spectra import spectra_figure
from smtui.model.report import Report
from smtui.sources.opening import open_source, sample_folder
from smtui.studies.overview import SCATTER
from smtui.studies.study import Request
from tests.cli.test_select import smtui
from tests.tui.driving import running


def drawn(chart, kind):
    return [each for each in chart.series if isinstance(each, kind)]


def test_each_magnitude_of_a_scatter_gets_its_own_curve():
    rows = open_source([sample_folder()]).select("verang=90")
    outcome = SCATTER.run(Request(rows), {"x": "HYPO", "y": "PSA10", "model": "bssa14"})
    (chart,) = outcome.figure().charts
    lines, bands = drawn(chart, Line), drawn(chart, Band)
    assert [line.label.split()[1] for line in lines] == ["6.02,", "6.8,", "7.1,"]
    vs30 = round(np.nanmedian(rows.select("mag>7").numbers("VS30")))
    motion = MODELS["bssa14"].predict(Scenario(7.1, np.sqrt(lines[2].x ** 2 - 8**2), vs30), 1)
    assert lines[2].y == pytest.approx(motion.median[:, 0])
    assert np.log(bands[2].high / lines[2].y) == pytest.approx(motion.sigma[:, 0])
    assert "in 26 rows, Md stands in for Mw" in outcome.notices


def test_a_records_model_is_for_its_own_earthquake_and_site():
    rows = open_source([sample_folder()]).select("recid=RID.CCC.N")
    request, columns = ResponseRequest((0.1, 1.0, 8.0)), ("PSA", "SA", "SD")
    results = list(spectra(rows, request, report=Report()))
    figure = spectra_figure(request, results, columns)
    psa, sa, sd = over_response(figure, request, results, columns, rows, "akkar14").charts
    (row,) = rows.dicts()
    scenario = Scenario(7.1, row["HYPO"], row["VS30"], metric="RHYPO")
    line = drawn(psa, Line)[-1]
    assert (line.x[0], line.x[-1]) == (0.1, 4)
    assert line.y == pytest.approx(MODELS["akkar14"].predict(scenario, line.x).median)
    assert drawn(sd, Line)[-1].y == pytest.approx(line.y * (line.x / 2 / np.pi) ** 2)
    assert not drawn(sa, Band)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("scatter --x MO", "MO is not one"),
        ("scatter --y ARIAS", "and not ARIAS"),
        ("scatter --y ln(PGA)", "plain or log axes"),
        ("response -w recid=RID.CCC.N --periods 1", "Add --plot"),
        ("response -w recid=RID.CCC.N --periods 1 --plot --damping 0.02", "for 5% damping"),
        ("response -w recid=RID.CCC.N --periods 1 --plot --energy", "PSA, PSV, SD and RotD only"),
    ],
)
def test_a_chart_that_no_model_gives_is_refused(words, message):
    result = smtui(*words.split(), "--model", "bssa14")
    assert result.exit_code == 2 and message in result.stderr


async def test_a_key_lays_a_model_over_the_response_tab():
    async with running(open_source([sample_folder()]).select("stid=CCC")) as session:
        await session.press("enter", "4", "K", "y")
        assert "Boore and others (2014), RotD50: Mw 7.1 at 34.5 km" in session.text
        assert "--model bssa14" in session.app.clipboard
