"""Ask a simulated population what the real survey asked."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

MEASURES = (
    "mean_degree",
    "ongoing_age",
    "no_partner",
    "two_or_more_in_year",
    "two_or_more",
    "new_partner_rate",
    "single_rate",
)
YEAR = 12


@dataclass(frozen=True)
class Questionnaire:
    """Spans are in months."""

    youngest: int
    proportions: np.ndarray  # of respondents: (men or women, year of age from `youngest`)
    window: float
    most_partners: int
    hiatus: float | None  # where the survey did not ask which partnerships go on

    @property
    def oldest(self) -> int:
        return self.youngest + self.proportions.shape[1] - 1


def partnerships_of(months: list[np.ndarray]) -> pd.DataFrame:
    """One row for each partner of each person, with times in months before the interview.

    `months` ends with the present one. Each has a row for every tie of that month: its two
    people, its age, and the number of months that it has left, that one included.
    """
    ties = pd.concat(
        pd.DataFrame(
            {
                "one": month[:, 0],
                "other": month[:, 1],
                "first": month[:, 2] + ago,
                "last": ago,
                "going": (ago == 0) & (month[:, 2] + month[:, 3] > 1),
            }
        )
        for ago, month in enumerate(reversed(months))
    )
    pairs = ties.groupby(["one", "other"], as_index=False).agg(
        {"first": "max", "last": "min", "going": "any"}
    )
    return pd.concat([pairs.assign(person=pairs[side]) for side in ("one", "other")])


def _weights(age: np.ndarray, woman: np.ndarray, asked: Questionnaire) -> np.ndarray:
    """They give the agents the respondents' distribution of age and sex."""
    eligible = (age >= asked.youngest) & (age < asked.oldest + 1)
    years = asked.proportions.shape[1]
    cell = (woman * years + np.floor(age).astype(int) - asked.youngest)[eligible]
    weights = np.zeros(len(age))
    weights[eligible] = asked.proportions.ravel()[cell] / np.bincount(cell)[cell]
    return weights / weights.sum()


def interview(
    partnerships: pd.DataFrame, age: np.ndarray, woman: np.ndarray, asked: Questionnaire
) -> dict[str, float]:
    """`age` and `woman` are indexed by person, and the dead have a negative age."""
    weights = _weights(age, woman, asked)

    def each(rows: pd.DataFrame) -> np.ndarray:
        return np.bincount(rows["person"], minlength=len(age))

    recent = partnerships[partnerships["last"] < asked.window]
    recent = recent.sort_values(["last", "first"], ascending=[True, False])
    listed = recent.groupby("person").head(asked.most_partners)
    ongoing = listed[listed["last"] < asked.hiatus if asked.hiatus else listed["going"]]
    span = min(np.ceil(asked.window), YEAR)
    new = listed[listed["first"] < span]
    single = new[(new["first"] == new["last"]) & ~new["going"]]
    if asked.hiatus:  # the survey cannot tell that a recent one is over
        single = single[single["last"] >= asked.hiatus]
    degree, in_year = each(ongoing), each(partnerships[partnerships["last"] < YEAR])
    ages = weights[ongoing["person"]] @ ongoing["first"]
    return {
        "mean_degree": weights @ degree,
        "ongoing_age": ages / max(weights @ degree, 1e-9),
        "no_partner": weights @ (in_year == 0),
        "two_or_more_in_year": weights @ (in_year >= 2),
        "two_or_more": weights @ (degree >= 2),
        "new_partner_rate": weights @ each(new) * YEAR / span,
        "single_rate": weights @ each(single) * YEAR / span,
    }
