"""real cross-sections against their known durations, with each population left out in turn

real_populations.json has the surveys and their sources. Each population's time is rescaled to
resemble years of sex work. `edges` are the lower boundaries of the categories, and `left` is how
many of each had left a year later. `with_loss` is the same after a simulated loss to follow-up.
`mean_duration` and `matched_exit_rate` are the truths, by Kaplan–Meier among those who entered
near the cut, and `mean_log_se` is the standard error of the log of that mean.

The rule for the empirical SD: the log of each truth is taken to be a posterior draw, plus a normal
error with that SD, plus the truth's own error. Maximum likelihood gives one SD for the mean and
one for the matched rate. The larger is used, so that one factor stretches every duration. The
matched rate's truth has no standard error of its own, and is given the mean's.

With a follow-up, that estimate is close to zero, where so few populations determine it poorly. So
there the upper 95% limit of its likelihood is used, a choice made after seeing the fits."""

import itertools
import json
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import special, stats

import jagswrap
from benchmarks.measure import verdict
from jagswrap.analyses.duration import empirical

CANDIDATE_SDS = np.arange(0, 101) / 100
UPPER_LIMIT = stats.chi2(1).ppf(0.95) / 2  # the fall in the log likelihood
ALONE, OVERALL = "the table alone", "one overall follow-up"
TRUTHS = {"duration": "mean_duration", "matched_exit_rate": "matched_exit_rate"}
# The most that the limits may lie apart, for the mean and for the matched rate
WIDEST = {ALONE: (5, 3.2), OVERALL: (3, 2.6)}


def designs(survey):
    """The table and the options for each way of using a survey."""
    edges, people, loss = survey["edges"], sum(survey["counts"]), survey["with_loss"]
    labels = [f"{a} to <{b}" for a, b in itertools.pairwise(edges)] + [f"{edges[-1]}+"]
    table, year = {"years": labels, "count": survey["counts"]}, {"after": "1 year"}
    overall = {"left": f"{sum(survey['left'])} of {people}"}
    with_lost = {"left": f"{sum(loss['left'])} of {people}", "lost": sum(loss["lost"])}
    return {
        ALONE: (table, {}),
        OVERALL: (table, year | overall),
        "by category": (table | {"left": survey["left"]}, year),
        "overall, with the lost": (table, year | with_lost),
        "by category, with the lost": (table | loss, year),
    }


def fitted(survey, design):
    """For each quantity, draws of the log of the estimate over its truth, before any widening."""
    table, options = designs(survey)[design]
    result = jagswrap.fit_duration(table, method="calibrated", iterations=1500, **options)
    draws = result.posteriors["life-table" if options else "combined"]
    return {
        name: np.log(draws[name].to_numpy().ravel() / survey[truth])
        for name, truth in TRUTHS.items()
    }


def log_likelihoods(log_ratios, own_error):
    """Of one truth, under each candidate SD."""
    spreads = np.hypot(CANDIDATE_SDS, own_error)
    return special.logsumexp(stats.norm.logpdf(log_ratios[:, None], scale=spreads), axis=0)


def fitted_sd(likelihoods, fall):
    """The largest whose log likelihood is within `fall` of the highest, for either quantity."""
    totals = likelihoods.sum(axis=0)  # by quantity and candidate
    is_within = totals >= totals.max(axis=1, keepdims=True) - fall
    return CANDIDATE_SDS[is_within.any(axis=0)].max()


def judged(log_ratios, sd):
    errors = np.random.default_rng(0).normal(0, sd, log_ratios.size)
    lower, middle, upper = np.quantile(log_ratios + errors, [0.025, 0.5, 0.975])
    return {"held": lower < 0 < upper, "apart": np.exp(upper - lower), "error": np.expm1(middle)}


def sds_without_each(surveys, fits, fall):
    """The SD for each population from all the others, and under None that from all of them."""
    likelihoods = np.array(
        [
            [log_likelihoods(draws, survey["mean_log_se"]) for draws in fit.values()]
            for survey, fit in zip(surveys, fits, strict=True)
        ]
    )
    names = pd.Series([survey["population"] for survey in surveys])
    return {name: fitted_sd(likelihoods[names != name], fall) for name in [*names.unique(), None]}


def report(design, surveys, fits, sds):
    rows = pd.DataFrame(
        {"population": survey["population"], "quantity": name, "case": case} | judged(draws, sd)
        for survey, fit in zip(surveys, fits, strict=True)
        for name, draws in fit.items()
        for case, sd in {"as fitted": 0, "empirical": sds[survey["population"]]}.items()
    )
    print(f"\n  {design}: intervals that hold the truth")
    widened = rows[rows["case"] == "empirical"]
    each = widened.pivot_table("held", "population", "quantity", "sum", sort=False)
    print(each.assign(sd=each.index.map(sds)).to_string())
    summary = rows.groupby(["quantity", "case"]).agg(
        held=("held", "sum"),
        apart=("apart", "median"),
        error=("error", lambda errors: errors.abs().median()),
    )
    print(summary.round(2).to_string())
    for name, most in zip(TRUTHS, WIDEST.get(design, ()), strict=False):
        held, apart, _ = summary.loc[name, "empirical"]
        verdict(f"{name}, coverage in %", 100 * held / len(surveys), least=90)
        verdict(f"{name}, median ratio of the limits", apart, most=most)


def main():
    surveys = json.loads(Path(__file__).with_suffix(".json").read_text("utf-8"))
    in_use = {
        ALONE: empirical.OF_A_TABLE,
        OVERALL: empirical.OF_A_FOLLOW_UP,
    }
    sds = {}
    for design in designs(surveys[0]):
        fits = [fitted(survey, design) for survey in surveys]
        if design in in_use:  # every later design keeps the SDs of one overall follow-up
            sds = sds_without_each(surveys, fits, 0 if design == ALONE else UPPER_LIMIT)
            print(f"\n  By maximum likelihood: {sds_without_each(surveys, fits, 0)[None]:.2f}")
        report(design, surveys, fits, sds)
        if design in in_use:
            print(f"  SD fitted to all the populations: {sds[None]:.2f}")
            gap = round(abs(sds[None] - in_use[design]), 2)
            verdict("its distance from the SD in use", gap, most=0.02)
