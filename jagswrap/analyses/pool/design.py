"""The predictors of each survey's scale, and of the cases to report."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from jagswrap.core.errors import refusal
from jagswrap.core.resources import read_model
from jagswrap.inputs.reviews.reader import ReviewedSurvey
from jagswrap.methods.calibrated.model_priors import numbers_in, statements

# On the log scale: of the level, of a decade's trend, and of a category's effect
LINE_PRIORS = "level ~ dnorm(centre, SD); log_trend ~ dnorm(0, SD); effect[g] ~ dnorm(0, SD)"


@dataclass(frozen=True)
class Design:
    surveys: np.ndarray  # (survey, coefficient); each coefficient is standard normal
    cases: dict[str, np.ndarray]  # a row for `pooled`, each year and each category
    decade: np.ndarray | None  # the change in a row over ten years
    year: float | None  # that of `pooled`
    study: np.ndarray  # numbered from 0; a survey that names none is a study of its own
    # The predictors before scaling and rotation, for the plain form. Unused ones are all 0.
    decades: np.ndarray
    members: np.ndarray


def design_of(
    surveys: Sequence[ReviewedSurvey],
    trend: bool,
    at: Sequence[float],
    by: str | None,
    independent: bool = False,
) -> Design:
    sds = numbers_in(statements(read_model("parts/pool/priors-line").text), LINE_PRIORS)
    if sds is None:
        raise refusal("pool.line-prior")
    level_sd, decade_sd, category_sd = sds
    columns = [np.full((len(surveys), 1), level_sd)]
    year, decades = None, np.zeros(len(surveys))
    if trend:
        years = np.array([survey.year for survey in surveys], dtype=float)
        year = float(years.mean())
        decades = (years - year) / 10
        columns.append(decade_sd * (years - year)[:, None] / 10)
    members = pd.get_dummies([survey.category for survey in surveys] if by else [], dtype=float)
    centred = (members - members.mean()).to_numpy() if by else np.zeros((len(surveys), 1))
    if by:
        columns.append(category_sd * centred)
    matrix = np.hstack(columns)
    unit_rows = np.eye(matrix.shape[1])
    cases = {"pooled": level_sd * unit_rows[0]}
    decade = decade_sd * unit_rows[1] if trend else None
    if decade is not None and year is not None:
        cases |= {f"year/{one:g}": cases["pooled"] + decade * (one - year) / 10 for one in at}
    for level in members:
        effects = category_sd * ((members.columns == level) - members.mean()).to_numpy()
        cases[f"{by}/{level}"] = cases["pooled"] + np.pad(effects, (1 + trend, 0))

    # Rotated to orthogonal columns, the priors stay the same and one-at-a-time updates mix well.
    turn = np.linalg.eigh(matrix.T @ matrix)[1]
    studies = pd.Series([(survey.study, survey.study or survey.name) for survey in surveys])
    return Design(
        matrix @ turn,
        {name: row @ turn for name, row in cases.items()},
        None if decade is None else decade @ turn,
        year,
        np.arange(len(surveys)) if independent else pd.factorize(studies)[0],
        decades,
        centred,
    )
