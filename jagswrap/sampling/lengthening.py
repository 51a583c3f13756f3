"""Chains that run for as long as their estimates need, and keep a fixed number of draws.

Only the slow fits are continued. Each keeps every so many of its iterations, so all have as many
draws as each other, which a model average needs, and a saved result stays small.
"""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from jagswrap.core import schema
from jagswrap.core.errors import Interrupted, SamplingError
from jagswrap.core.findings import Findings, within
from jagswrap.sampling.diagnostics import LEAST_ESS, MOST_RHAT
from jagswrap.sampling.extend import continuation, joined
from jagswrap.sampling.job import Job
from jagswrap.sampling.posterior import Fit, provenance
from jagswrap.sampling.runner import Sampler

ENOUGH_DRAWS = 4000  # effective ones
KEPT_DRAWS, FEWEST_IN_A_CHAIN = 6000, 500
FIRST_THINNING, MOST_THINNING = 2, 40
# A distribution with less weight than this adds little to a model average, so its own estimates
# need only pass the usual checks, with a margin.
LEAST_WEIGHT, ENOUGH_WITHOUT_WEIGHT = 0.01, 2 * LEAST_ESS
_AIM = 4500  # above the target, so that one continuation is usually enough


def kept_in_a_chain(chains: int) -> int:
    return max(FEWEST_IN_A_CHAIN, math.ceil(KEPT_DRAWS / chains))


def lacking_draws(findings: Findings) -> dict[str, float]:
    """The fewest effective draws of each case that has too few."""
    least = findings.estimates.groupby("case")["ess"].min()
    short = least[least < ENOUGH_DRAWS].to_dict()
    for row in findings.rows_in(schema.FAMILIES):
        case = within(row.group, row.family)
        own = findings[schema.DIAGNOSTICS].query("case == @case")
        fewest = own[["ess", "ess_tail"]].min(axis=None)
        is_settled = fewest >= ENOUGH_WITHOUT_WEIGHT and own["rhat"].max() <= MOST_RHAT
        if row.weight < LEAST_WEIGHT and is_settled:
            short.pop(case, None)
    return short


@dataclass
class Lengths:
    """The fits so far, unthinned, and how thinly each is to be kept."""

    chains: int
    fits: dict[tuple[str, int, int], Fit] = field(default_factory=dict)
    thinning: dict[str, int] = field(default_factory=dict)

    def is_main(self, job: Job) -> bool:
        """A sensitivity analysis asks for a shorter fit, and gets what it asks for."""
        return (len(job.inits), job.iterations) == (self.chains, kept_in_a_chain(self.chains))

    def lengthen(self, short: Mapping[str, float]) -> bool:
        """`short` has each lacking case's effective draws. False if no fit may grow any more."""
        own = {
            key: ess
            for key in self.thinning
            for case, ess in short.items()
            if key == case or key.startswith(f"{case} (")
        }
        earlier = dict(self.thinning)
        # A model average has no fit of its own.
        for key, ess in (own or dict.fromkeys(earlier, min(short.values()))).items():
            wanted = max(earlier[key] + 1, math.ceil(earlier[key] * self._growth(ess)))
            self.thinning[key] = min(MOST_THINNING, wanted)
        return self.thinning != earlier

    def _growth(self, ess: float) -> float:
        """As if the correlation between draws fell geometrically with their distance."""
        kept = self.chains * kept_in_a_chain(self.chains)
        now, aim = ((kept - draws) / (kept + draws) for draws in (max(ess, 1), _AIM))
        return math.log(aim) / math.log(now)


@dataclass(frozen=True)
class LengtheningSampler(Sampler):
    """Asked again for the same jobs, it runs only what `lengths` has added."""

    lengths: Lengths = field(kw_only=True)

    def run(self, jobs: Mapping[str, Job]) -> dict[str, Fit]:
        fits, thinning = self.lengths.fits, self.lengths.thinning
        keys = {name: (name, len(job.inits), job.iterations) for name, job in jobs.items()}
        steps = {
            name: thinning.setdefault(name, FIRST_THINNING) if self.lengths.is_main(job) else 1
            for name, job in jobs.items()
        }
        lacking = {}
        for name, job in jobs.items():
            wanted = job.iterations * steps[name]
            if (fit := fits.get(keys[name])) is None:
                lacking[name] = dataclasses.replace(job, iterations=wanted)
            elif wanted > sum(fit.run.rounds):
                lacking[name] = continuation(fit, wanted - sum(fit.run.rounds))
        try:
            stretches = super().run(lacking) if lacking else {}
        except (SamplingError, Interrupted) as error:
            earlier = {name: fits[key] for name, key in keys.items() if key in fits}
            error.partial = (error.partial or {}) | earlier
            raise
        for name, more in stretches.items():
            fits[keys[name]] = joined(fits[keys[name]], more) if keys[name] in fits else more
        return {name: _thinned(fits[keys[name]], steps[name]) for name in jobs}


def _thinned(fit: Fit, step: int) -> Fit:
    """From the first iteration on, as JAGS thins."""
    run = dataclasses.replace(fit.run, job=dataclasses.replace(fit.run.job, thin=step))
    kept = fit.posterior.isel(draw=slice(None, None, step)).copy(deep=True)
    kept = kept.assign_coords(draw=np.arange(kept.sizes["draw"])).assign_attrs(provenance(run))
    return Fit(run, kept, list(fit.messages))
