"""One run of STIsim's network, with no disease, and yearly surveys at its end."""

import math
from collections import deque
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from jagswrap.analyses.parameters.matching.interview import (
    YEAR,
    Questionnaire,
    interview,
    partnerships_of,
)
from jagswrap.analyses.parameters.stisim import import_starsim, network_keywords

SURVEYS = 10  # a year apart; their mean has less chance in it than one survey
_FIRST_PARTNERS = 15  # an age before which few partnerships begin
_OLDER_PARTNERS = 10  # years by which a partner may be older than any respondent
_LONGEST_RECALL = 60  # months; older partners change no measure


@dataclass(frozen=True)
class Population:
    agents: int  # at the end of a run
    growth: float  # of births, per year
    mortality: float  # per year, at every age
    asked: Questionnaire

    @property
    def years(self) -> int:
        """By the first survey, even the oldest respondent's partnerships all began in the run."""
        return max(self.asked.oldest + 1 - _FIRST_PARTNERS, 0) + SURVEYS - 1


@dataclass(frozen=True)
class Simulation:
    values: dict[str, float]  # by STIsim's names
    stay_distribution: str | None
    population: Population
    seed: int


def _demography(ss: Any, population: Population) -> tuple[Any, list[Any]]:
    """People in a stable distribution of ages, and the births and deaths that keep it so."""
    decline, years = population.growth + population.mortality, population.years
    ages = np.arange(population.asked.oldest + _OLDER_PARTNERS)
    sizes = np.exp(-decline * (np.arange(len(ages) + years) + 0.5))
    first_births = population.agents / sizes.sum() * math.exp(-population.growth * years)

    class Births(ss.Demographics):
        # The sexes alternate. A chance excess of either would be the largest noise in a run.
        def init_post(self) -> None:
            super().init_post()
            everyone = self.sim.people.auids
            by_age = everyone[np.argsort(self.sim.people.age.values)]
            self.sim.people.female[by_age] = np.arange(len(by_age)) % 2 == 0

        def step(self) -> None:
            times = np.arange(self.ti + 1) / YEAR
            due = np.cumsum(np.append(0, first_births / YEAR * np.exp(population.growth * times)))
            born = self.sim.people.grow(round(due[-1]) - round(due[-2]))
            self.sim.people.age[born] = 0
            self.sim.people.female[born] = np.asarray(born) % 2 == 0

    pyramid = pd.DataFrame({"age": ages, "value": sizes[: len(ages)]})
    people = ss.People(round(first_births * pyramid["value"].sum()), age_data=pyramid)
    deaths = ss.Deaths(death_rate=ss.peryear(population.mortality), rate_units=1)
    return people, [Births(), deaths] if population.mortality else [Births()]


def simulate(run: Simulation) -> dict[str, float]:
    ss, asked = import_starsim(), run.population.asked
    import stisim

    recall = math.ceil(min(max(asked.window, YEAR), _LONGEST_RECALL))
    months: deque[np.ndarray] = deque(maxlen=recall)
    surveys = []

    def survey(sim: Any) -> None:
        ties, people = sim.networks[0].edges, sim.people
        columns = (ties.p1, ties.p2, sim.ti - ties.ti_formed, ties.dur)
        months.append(np.column_stack(columns).astype(int))
        years_left, month = divmod(run.population.years * YEAR - sim.ti, YEAR)
        if years_left < SURVEYS and month == 0:
            age, woman = np.full(people.n_uids, -1.0), np.zeros(people.n_uids, dtype=int)
            age[people.auids], woman[people.auids] = people.age.values, people.female.values
            surveys.append(interview(partnerships_of(list(months)), age, woman, asked))

    people, demographics = _demography(ss, run.population)
    ss.Sim(
        people=people,
        networks=stisim.StructuredSexual(**network_keywords(run.values, run.stay_distribution)),
        demographics=demographics,
        analyzers=survey,
        dur=run.population.years,
        dt=1 / YEAR,
        rand_seed=run.seed,
        verbose=0,
    ).run()
    return pd.DataFrame(surveys).mean().to_dict()
