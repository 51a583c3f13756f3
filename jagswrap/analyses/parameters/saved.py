"""The right quantities out of saved results, and a refusal for the wrong ones."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np

from jagswrap.analyses.duration import empirical
from jagswrap.analyses.parameters.matched import matched_draws
from jagswrap.analyses.parameters.options import ROLES
from jagswrap.analyses.parameters.supply import Source
from jagswrap.analyses.survival.saved_means import mean_samples
from jagswrap.core import schema
from jagswrap.core.analysis import makers
from jagswrap.core.errors import InputError
from jagswrap.core.findings import Findings, within
from jagswrap.core.units import MONTHS
from jagswrap.core.wording import quoted
from jagswrap.inputs.files.documents.spanned import CAPTION
from jagswrap.inputs.vocabulary import is_only

POOR_EVIDENCE = -3.0  # a Bayes factor of 20 against
_USUAL_CASES = ("empirical", "adjusted", "pooled", "network")


def require_kind(role: str, saved: Findings) -> None:
    if saved.kind not in makers(role):
        wanted = " or ".join(f"`jagswrap {kind}`" for kind in makers(role))
        fits = [f" Give it as --{other}." for other in ROLES if saved.kind in makers(other)]
        raise InputError(
            f"--{role} needs a result of {wanted}, not of `{saved.kind}`.{''.join(fits)}"
        )
    if not is_usable(saved):
        raise InputError(
            "--stay needs the mean duration among entrants, but this result used the paper's "
            "method. Its censoring and interruption stages describe those surveyed, whose "
            "durations are up to twice as long because of length-biased sampling, and its "
            "sampling stage estimates the mean current duration. Run `jagswrap duration` again "
            "with --method calibrated."
        )


def citation(saved: Findings, case: str) -> str:
    """The user's own citation, or else the file, and where in it the table stands."""
    origin = saved.origin
    number, page = CAPTION.match(origin.caption), origin.found_on_page
    place = (f", table {number[1]}" if number else "") + (f", page {page}" if page else "")
    durations = origin.source_of_durations
    also = f"; partnership duration from {durations}" if durations else ""
    if source := origin.source:
        chosen = [part for part in case.split("/") if part not in _USUAL_CASES]
        place += f" ({(' ' if saved.kind == 'pool' else ', ').join(chosen)})" * bool(chosen)
        return f"{source.rstrip('.') if place or also else source}{place}{also}"
    name = origin.records or origin.table
    of = f" of {PurePath(str(name)).name}{place}" if name else ""
    return f"jagswrap {saved.kind}{of} ({case}){also}"


def _estimates(saved: Findings, case: str) -> dict[str, dict]:
    return {row["quantity"]: row for row in saved.rows if row["case"] == case}


def posterior_of(saved: Findings, case: str) -> dict[str, np.ndarray]:
    return {
        name: np.append(row["estimate"], saved.posteriors[case][name])
        for name, row in _estimates(saved, case).items()
    }


def groups_in(saved: Findings, case: str) -> list[str]:
    cases = dict.fromkeys(row["case"] for row in saved.rows)
    return [name.removesuffix(f"/{case}") for name in cases if name.endswith(f"/{case}")]


def fitted_groups(saved: Findings) -> list[str]:
    """Of a table. They are known as soon as it is read, except in the first saved format."""
    if saved.kind not in ("duration", "partners"):
        return []
    read = [table["group"] for table in saved.as_read if table["group"]]
    return groups_in(saved, "combined" if saved.kind == "duration" else "adjusted") or read


def chosen_group(saved: Findings, role: str, wanted: str | None) -> str | None:
    groups = fitted_groups(saved)
    if wanted is None:
        matches = (
            groups if len(groups) == 1 else [name for name in groups if is_only(name, "total")]
        )
    else:
        matches = [name for name in groups if name.casefold() == wanted.casefold()]
    if groups and len(matches) != 1:
        fix = "Name one with --group." if wanted is None else f'--group "{wanted}" is none of them.'
        raise InputError(f"--{role} has the groups {quoted(groups)}. {fix}")
    return matches[0] if groups else None


@dataclass(frozen=True)
class Stay:
    source: Source  # with duration and sd in years, and any matched_exit_rate
    steady: Source  # the same without the errors of real populations
    family: str | None  # None for the Bayesian model average
    evidence: dict[str, float]  # the log marginal likelihood of each distribution
    # Only at steady state: the starts of the table's cells, and (estimate, draws) of proportions.
    table: tuple[np.ndarray, np.ndarray] | None
    returning: bool
    averaged_mean: float | None = None  # where one distribution's fit stands in for the average


def _with_median(draws: np.ndarray) -> np.ndarray:
    return np.append(np.median(draws), draws)


def require_case(case: str | None, cases: Sequence[str]) -> None:
    if case is not None and case not in cases:
        raise InputError(
            f'--case "{case}" names no distribution or model in --stay. Choose one of '
            f"{', '.join(cases[:12])}."
        )


def lognormal_stay_in(saved: Findings, group: str | None, case: str | None) -> Stay:
    """The lognormal fit to a survey. One with the model average's moments would miss its table."""
    stay = stay_in(saved, group, case, None)
    lognormal = within(chosen_group(saved, "stay", group), "lognormal")
    if stay.family not in (None, "two-kinds") or lognormal not in saved.posteriors:
        return stay
    fitted = stay_in(saved, group, case, None, "lognormal")
    return replace(fitted, averaged_mean=float(stay.source["duration"][0]))


def stay_in(
    saved: Findings,
    group: str | None,
    case: str | None,
    timescale: float | None,
    instead: str | None = None,
) -> Stay:
    """With a `timescale`, in years, it has the matched exit rate. `instead` names a distribution
    whose draws replace those of the case."""
    pooled = saved.kind == "pool"
    group = chosen_group(saved, "stay", group)
    # The widening is redone here, so that results which were saved without it have it too.
    widened = not pooled and case in (None, "empirical")
    fitted = instead or ("combined" if widened else case or "pooled")
    name = within(group, fitted)
    start = within(group, "")
    cases = [one.removeprefix(start) for one in saved.posteriors if one.startswith(start)]
    require_case(None if widened else fitted, cases)
    values = posterior_of(saved, name)
    duration = values["duration"]
    steady = saved.kind == "pool" or saved.assumptions.is_simple
    if "sd" in values:
        sd = values["sd"]
    elif pooled:  # every survey has the pooled shape
        shape = posterior_of(saved, "pooled")
        sd = duration * shape["sd"] / shape["duration"]
    elif steady:  # format 1; the length-biased mean is the second moment over the first
        sd = np.sqrt(duration * np.maximum(values["eventual_stay"] - duration, 0))
    else:
        raise InputError("--stay holds no SD of durations. Run that `jagswrap duration` again.")
    if returning := "career" in values:  # a geometric number of spells
        spells = values["career"] / duration
        duration, sd = values["career"], np.sqrt(spells * (sd**2 + (spells - 1) * duration**2))
    families = saved[schema.POOLED_FAMILIES if pooled else schema.FAMILIES]
    if group:
        families = families[families["group"] == group]
    values = {"duration": duration, "sd": sd}
    if timescale and (matched := matched_draws(saved, group, fitted, timescale)) is not None:
        values["matched_exit_rate"] = _with_median(matched)
    source = as_fitted = Source("stay", citation(saved, name), values)
    if widened:
        factors = empirical.error_factors((len(duration) - 1,), saved.sampling.seed or 0, group)
        values = {
            quantity: _with_median(draws[1:] * factors ** empirical.POWERS[quantity])
            for quantity, draws in values.items()
        }
        source = Source(
            "stay", citation(saved, name if instead else within(group, "empirical")), values
        )
    return Stay(
        source,
        as_fitted,
        case
        if case in schema.DURATION_DISTRIBUTIONS
        else getattr(saved.assumptions, "family", None),
        dict(zip(families["family"], families["log_evidence"], strict=True)),
        _fitted_table(saved, group, name) if steady and not returning and not pooled else None,
        returning,
    )


def _fitted_table(
    saved: Findings, group: str | None, case: str
) -> tuple[np.ndarray, np.ndarray] | None:
    run, posterior = saved.runs.get(within(group, "gamma")), saved.posteriors[case]
    if run is None or "cut" not in run.job.data or len(run.job.data["cut"]) < 5:
        return None
    starts = np.asarray(run.job.data["knot"])[np.asarray(run.job.data["cut"], dtype=int)[:-1] - 1]
    shares = posterior["chance"].to_numpy().reshape(-1, len(starts))
    return starts, np.vstack([shares.mean(axis=0), shares])


def partners_in(saved: Findings, group: str | None) -> Source:
    """With the rate a year."""
    case = within(chosen_group(saved, "partners", group), "adjusted")
    values = posterior_of(saved, case)
    per = _estimates(saved, case)["rate"]["unit"].removeprefix("per ") + "s"
    yearly = {name: values[name] * 12 / MONTHS[per] for name in values if name.endswith("rate")}
    return Source("partners", citation(saved, case), yearly | {"current": values["current"]})


def partnerships_in(saved: Findings, group: str | None, case: str) -> Source | None:
    """With times in years. None where that curve or distribution was not fitted."""
    name = within(group, case)
    if not (rows := _estimates(saved, name)):
        return None
    if case == "adjusted":
        mean = rows["restricted_mean"]
        samples = {"restricted_mean": mean_samples(saved, group, mean["lower"], mean["upper"])}
    else:
        sheet = schema.BOOTSTRAP_NETWORK if case == "network" else schema.BOOTSTRAP_FITS
        replicates = saved[sheet][saved[sheet]["case"] == name] if sheet in saved else {}
        samples = {quantity: replicates.get(quantity, []) for quantity in rows}
    values = {
        quantity: np.append(rows[quantity]["estimate"], draws)
        * (MONTHS.get(rows[quantity]["unit"], 12) / 12)
        for quantity, draws in samples.items()
    }
    return Source("partnerships", citation(saved, name), values)


def debut_in(saved: Findings, sex: str) -> Source | None:
    """The mean and SD of age at first sex for women or men, if the survey may include them."""
    network = partnerships_in(saved, None, "network")
    if network is None or "debut_mean" not in network.values:
        return None
    sexes = set(saved[schema.RESPONDENT_AGES]["sex"])
    if sex not in sexes and sexes != {"unknown"}:
        return None
    name = f"debut_{sex}" if f"debut_{sex}_mean" in network.values else "debut"
    values = {part: network[f"{name}_{part}"] for part in ("mean", "sd")}
    return replace(network, values=values) if values["sd"][0] > 0 else None


def most_partners(saved: Findings) -> int | None:
    """The most that anyone described, which earlier releases saved only in a note."""
    notes = (re.match(r"Nobody described more than (\d+) ", note) for note in map(str, saved.said))
    return saved.settings.get("most_partners") or next((int(n[1]) for n in notes if n), None)


def is_usable(saved: Findings) -> bool:
    """The paper's method does not give the mean duration among entrants."""
    return saved.kind != "duration" or saved.assumptions.method == "calibrated"
