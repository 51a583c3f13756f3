"""Run the same jobs in two engines and compare them draw by draw."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import ndtri

from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.options.computing import HAS_PYJAGS
from jagswrap.sampling.diagnostics import describe
from jagswrap.sampling.engines.installation import installed_version
from jagswrap.sampling.job import PROGRAM, Job, Run, last_digit
from jagswrap.sampling.posterior import Fit, elements
from jagswrap.sampling.runner import Sampler

FALSE_ALARM = 1e-4  # for one fit, where the comparison is within Monte Carlo error
TO_DIGITS = "equal to six digits"


def crosscheck_jobs(jobs: Mapping[str, Job], sampler: Sampler) -> Findings:
    needs_no_r = sampler.engine == PROGRAM and HAS_PYJAGS and not installed_version("rpy2")
    # rjags goes first, so that a missing R is reported at once.
    theirs = dataclasses.replace(sampler, engine="pyjags" if needs_no_r else "rjags").run(jobs)
    return compare(sampler.run(jobs), theirs)


def compare(ours: Mapping[str, Fit], theirs: Mapping[str, Fit]) -> Findings:
    findings = Findings("crosscheck")
    for case, fit in ours.items():
        versions = fit.run.jags_version, theirs[case].run.jags_version
        engines = findings.settings["engines"] = [fit.run.engine, theirs[case].run.engine]
        findings.versions |= {f"JAGS in {e}": v for e, v in zip(engines, versions, strict=True)}
        findings.messages += fit.messages
        excuse = _why_draws_may_differ(fit.run, theirs[case].run)
        row, failure = _compare_fit(fit, theirs[case], exactly=excuse is None)
        if excuse and row["verdict"] not in ("identical", TO_DIGITS):
            findings.warnings.append(
                f"{excuse}, so draws that differ were compared within Monte Carlo error."
            )
        elif versions[0] != versions[1] and not failure:
            findings.notes.append(
                f"{_releases(fit.run, theirs[case].run)}."
                + " Draws marked identical match bit for bit." * (row["verdict"] == "identical")
            )
        findings.append(schema.CROSSCHECK, [{"case": case, "model": fit.run.job.model_name, **row}])
        findings.add(case, "largest_difference", None, estimate=row["largest_difference"])
        findings.failures += [f"{case}: {failure}"] if failure else []
    return findings


def _compare_fit(ours: Fit, theirs: Fit, exactly: bool) -> tuple[dict[str, Any], str | None]:
    first, second = dict(elements(ours.posterior)), dict(elements(theirs.posterior))
    row: dict[str, Any] = {"values": sum(draws.size for draws in first.values())}
    if first.keys() != second.keys():
        odd = sorted(first.keys() ^ second.keys())[0]
        return row | {"largest_difference": np.nan, "verdict": "differ"}, f"one engine lacks {odd}."
    unequal = {
        name: wrong
        for name, draws in first.items()
        if (wrong := (draws != second[name]) & ~(np.isnan(draws) & np.isnan(second[name]))).any()
    }
    gaps = [abs(first[name][wrong] - second[name][wrong]).max() for name, wrong in unequal.items()]
    row["largest_difference"] = float(max(gaps, default=0))
    if not unequal:
        return row | {"verdict": "identical"}, None
    if ours.run.engine == PROGRAM:
        unequal = {
            name: beyond
            for name, wrong in unequal.items()
            if (beyond := wrong & ~_is_rounded(first[name], second[name])).any()
        }
        if not unequal:
            return row | {"verdict": TO_DIGITS}, None
    if exactly:
        name, wrong = next(iter(unequal.items()))
        chain, draw = np.argwhere(wrong)[0]
        return row | {"verdict": "differ"}, (
            f"{name} differs first at draw {draw + 1} of chain {chain + 1}: {ours.run.engine} gave "
            f"{first[name][chain, draw]:.17g} and {theirs.run.engine} "
            f"{second[name][chain, draw]:.17g}. "
            "Run `jagswrap doctor` to see whether the two JAGS builds match."
        )
    limit = -ndtri(FALSE_ALARM / 4 / len(first))
    for name in unequal:
        pair = first[name], second[name]
        if np.allclose(*pair, rtol=1e-8, atol=1e-12):
            continue
        centre = np.median(pair)
        for what, both in {"means": pair, "spreads": [abs(d - centre) for d in pair]}.items():
            one, other = map(describe, both)
            if not abs(one["estimate"] - other["estimate"]) <= limit * np.hypot(
                one["mcse"], other["mcse"]
            ):
                return row | {"verdict": "differ"}, (
                    f"the {what} of {name}, {one['estimate']:.4g} and {other['estimate']:.4g}, "
                    "differ by more than Monte Carlo error. Raise --iterations to be sure."
                )
    return row | {"verdict": "within Monte Carlo error"}, None


def _is_rounded(written: np.ndarray, exact: np.ndarray) -> np.ndarray:
    with np.errstate(invalid="ignore"):
        return abs(written - exact) <= last_digit(exact) * (0.5 + 1e-9)


def _releases(ours: Run, theirs: Run) -> str:
    return " and ".join(f"{run.engine} has JAGS {run.jags_version}" for run in (ours, theirs))


def _why_draws_may_differ(ours: Run, theirs: Run) -> str | None:
    if ours.job.uses_linear_algebra:
        return (
            "This model works with matrices, and the engines use different linear algebra libraries"
        )
    if ours.jags_version.split(".")[:2] != theirs.jags_version.split(".")[:2]:
        return _releases(ours, theirs)
    return None
