"""The commands that fit models, and give the published ones."""

from dataclasses import replace
from typing import Any

import click

from smtui.cli.messages import tell_notices
from smtui.cli.options import Job, source_options
from smtui.cli.studies import run_study, study_options
from smtui.model.table import Table
from smtui.studies import ground_motion, models
from smtui.studies.models import FITS
from smtui.studies.study import Outcome

PREDICTIONS = ground_motion.PREDICTIONS | models.PREDICTIONS


@click.command()
@click.option(
    "--model",
    type=click.Choice(list(FITS), case_sensitive=False),
    default="linear",
    help="What to fit; linear by default.",
)
@click.option("--residuals", is_flag=True, help="Give the residuals, not the terms.")
@study_options(*FITS.values())
@source_options
def fit(job: Job, model: str, residuals: bool, **given: Any) -> None:
    """Fit a model, giving rows of TERM, VALUE, STDERR and COUNT. --plot adds a chart.

    linear, joyner-boore and mixed work on any table; mixed gives each earthquake, and each station,
    a random term. kamchatka and chernov apply those papers' methods to the Fourier spectra of the
    records.

    \b
    Examples:
      smtui fit --y 'log(PGA)' --x 'MO,log(HYPO)' --plot
      smtui fit attenu.csv --model joyner-boore --y accel --mag mag --dist dist --event event
      smtui fit ridgecrest --model mixed --y 'ln(PGA)' --x 'MO,ln(RHYPO)' --site STID
      smtui fit mydb --model kamchatka --sites KBG,PET --q0 180
    """

    study = FITS[model]
    # Scripts name the same columns for every model. An event key that goes unused does no harm.
    if all(each.name != "event" for each in study.settings) and given["texts"].pop("event", ""):
        tell_notices([f"--event is not used by --model {model}"])

    def misses(outcome: Outcome) -> Table:
        table: Table = outcome.subject.residuals.table(job.selection)
        return table

    run_study(study, job, rows=misses if residuals else None, **given)


@click.command()
@click.argument("model", type=click.Choice(list(PREDICTIONS), case_sensitive=False))
@study_options(*PREDICTIONS.values())
def predict(model: str, **given: Any) -> None:
    """Give a published model's motion for a magnitude and a distance.

    bssa14, akkar14 and bindi14 take the Joyner-Boore distance and zhao06 the rupture distance, and
    give PGA, PGV and PSA. kamchatka (hypocentral) and chernov give Fourier spectra.

    \b
    Examples:
      smtui predict bssa14 --mag 6.5 --dist 20 --vs30 400 --fault reverse --plot
      smtui predict kamchatka --mag 7 --dist 50 --site PET --plot
      smtui predict chernov --mag 6 --dist 30 --soil hard --frequencies 1,5,17
    """
    run_study(PREDICTIONS[model], None, **given)


@click.command()
@study_options(ground_motion.RESIDUALS)
@source_options
def residuals(job: Job, **given: Any) -> None:
    """Compare records or a flatfile with a ground-motion model.

    ln(observed / predicted) is divided into a bias, a term for each earthquake, one for each
    station, and a remainder. Each measure gets rows of TERM, VALUE, STDERR and COUNT.

    \b
    Examples:
      smtui residuals ridgecrest --model bssa14 --plot
      smtui residuals ridgecrest --y T1_000 --list stations --format csv
      smtui residuals mydb --model zhao06 --setting slab --chart map --save map.png
    """
    if {"chart", "chart-y"} & given["texts"].keys() and not given["drawing"].is_wanted(
        given["output"]
    ):
        given["drawing"] = replace(given["drawing"], plot=True)
    run_study(ground_motion.RESIDUALS, job, **given)
