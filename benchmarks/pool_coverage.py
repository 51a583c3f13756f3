"""coverage of `pool --trend` on simulated reviews of 12 surveys; REVIEWS sets how many"""

import os

import numpy as np

from benchmarks.calibration import populations
from benchmarks.calibration.reviews import TRUTH, simulated_review
from benchmarks.measure import verdict
from jagswrap.analyses.duration.calibrated import MIXED
from jagswrap.analyses.pool import draws
from jagswrap.analyses.pool.analysis import unsettled, weights_of
from jagswrap.analyses.pool.design import design_of
from jagswrap.analyses.pool.jobs import pooled_jobs
from jagswrap.analyses.pool.members import member_of
from jagswrap.inputs.reviews.reader import read_review
from jagswrap.sampling.runner import Sampler

STAYS = (populations.gamma, populations.exponential, populations.lognormal, populations.weibull)
BATCH = 20


def covered(seeds):
    jobs, designs = {}, {}
    for seed in seeds:
        frame = simulated_review(12, np.random.default_rng(seed), STAYS[seed % len(STAYS)])
        surveys = read_review(frame, None, None, None, None).surveys
        designs[seed] = design_of(surveys, True, [], None)
        sampler = Sampler(chains=1, adapt=200, iterations=1000, seed=seed)
        own = pooled_jobs([member_of(one, None) for one in surveys], designs[seed], MIXED, sampler)
        jobs |= {f"{seed}/{family}": job for family, job in own.items()}
    fits = Sampler().run(jobs)
    for seed, design in designs.items():
        own = {family: fits[f"{seed}/{family}"] for family in MIXED}
        combined = draws.mixed(
            list(map(draws.standard, own.values())),
            weights_of(own, design, unsettled(own))[0],
            seed,
        )
        pooled = draws.cases(combined, design, range(12), 1, seed, timescale=3)["pooled"]
        yield [0.025 < (pooled[name] < truth).mean() < 0.975 for name, truth in TRUTH.items()]


def main():
    reviews = int(os.environ.get("REVIEWS", 200))
    batches = (range(start, min(start + BATCH, reviews)) for start in range(0, reviews, BATCH))
    shares = 100 * np.mean([row for seeds in batches for row in covered(seeds)], axis=0)
    for name, share in zip(TRUTH, shares, strict=True):
        verdict(f"{name}, % of {reviews} covered", share, least=93 - 2 * np.sqrt(95 * 5 / reviews))
