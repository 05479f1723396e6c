"""The commands that fit models, and give the published ones."""

from typing import Any

import click

from smtui.cli.messages import tell_notices
from smtui.cli.options import Job, source_options
from smtui.cli.studies import run_study, study_options
from smtui.model.table import Table
from smtui.studies.models import FITS, PREDICTIONS
from smtui.studies.study import Outcome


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
    """Fit a model, giving rows of TERM, VALUE, STDERR and COUNT. --plot adds the residuals.

    linear and joyner-boore work on any table. kamchatka and chernov apply those papers' methods
    to the Fourier spectra of the records.

    \b
    Examples:
      smtui fit --y 'log(PGA)' --x 'MO,log(HYPO)' --plot
      smtui fit attenu.csv --model joyner-boore --y accel --mag mag --dist dist --event event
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
    """Give a published model's Fourier spectrum for a magnitude and a distance.

    \b
    Examples:
      smtui predict kamchatka --mag 7 --dist 50 --site PET --plot
      smtui predict chernov --mag 6 --dist 30 --soil hard --frequencies 1,5,17
    """
    run_study(PREDICTIONS[model], None, **given)
