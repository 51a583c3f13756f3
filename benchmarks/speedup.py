"""effective draws a second: counts in pyjags against respondents in rjags

Each side is one chain on one core, with compilation and adaptation counted. The baseline runs
fewer than the paper's 100,000 iterations. Its sampling time and effective draws are scaled up to
that length and its start-up is counted once, so the short run costs it nothing."""

import dataclasses
import os
from statistics import geometric_mean

from benchmarks.measure import verdict
from jagswrap.analyses.replicate.knight_mishra import studies
from jagswrap.sampling.diagnostics import arviz, describe
from jagswrap.sampling.runner import Sampler

FULL = 100_000
BASELINE = int(os.environ.get("BASELINE_ITERATIONS", 20_000))


def fits(form, **options):
    sampler = Sampler(chains=1, **options)
    jobs = {case: job for s in studies(form=form).values() for case, job in s.jobs(sampler).items()}
    return sampler.run(jobs)


def ess(fit):
    node = "duration" if "duration" in fit.posterior else "monthly_rate"
    return describe(fit.posterior[node].to_numpy())["ess"]


def main():
    arviz()  # or importing it would share the cores with the first fits
    ours = fits("counts", iterations=FULL)
    theirs = fits("respondents", iterations=BASELINE, engine="rjags")
    start_only = {case: dataclasses.replace(f.run.job, iterations=1) for case, f in theirs.items()}
    starts = Sampler(engine="rjags").run(start_only)
    print(f"  The baseline is scaled from {BASELINE:,} iterations.")
    print(f"  {'fit':<20}{'ours':>10}{'baseline':>10}{'its ESS':>9}{'ratio':>10}")
    ratios = {}
    for case, fit in ours.items():
        start, scale, few = starts[case].run.seconds, FULL / BASELINE, ess(theirs[case])
        slow = scale * few / (start + scale * (theirs[case].run.seconds - start))
        fast = ess(fit) / fit.run.seconds
        ratios[case] = fast / slow
        print(f"  {case:<20}{fast:>10,.0f}{slow:>10.1f}{few:>9.0f}{fast / slow:>10,.0f}")
    verdict("geometric mean", geometric_mean(ratios.values()), least=1000)
    verdict("interruption", ratios["interruption"], least=1000)
    verdict("lowest", min(ratios.values()), least=300)
