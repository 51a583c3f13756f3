"""The right quantities out of saved results, and a refusal for the wrong ones."""

from dataclasses import replace
from pathlib import PurePath

import numpy as np

from jagswrap.analyses.duration.assumptions import Paper
from jagswrap.analyses.parameters.assumptions import Assumptions
from jagswrap.analyses.parameters.options import ROLES
from jagswrap.analyses.parameters.table import Estimates, Part
from jagswrap.analyses.partners import COUNTED_RATES
from jagswrap.analyses.survival.curves import mean_samples
from jagswrap.analyses.survival.sheets import BOOTSTRAP_FITS, BOOTSTRAP_NETWORK, RESPONDENT_AGES
from jagswrap.core.analysis import makers
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings, within
from jagswrap.core.schema import OVERALL
from jagswrap.core.units import MONTHS
from jagswrap.inputs.vocabulary import CAPTION, is_only
from jagswrap.methods.fitting.assumptions import TableAssumptions
from jagswrap.methods.quantities.joint import Joint
from jagswrap.report.terms import settings_in

_USUAL_CASES = (
    "empirical",
    "adjusted",
    "pooled",
    "network",
    "counted",
    "strict",
    "dhs-rule",
    OVERALL,
)


def is_usable(saved: Findings) -> bool:
    """The paper's method does not give the mean duration among entrants."""
    return not isinstance(saved.assumptions, Paper)


def is_pooled(saved: Findings) -> bool:
    """Its cases are settings, such as year/2019, where those of other results are groups."""
    return saved.kind == "pool"


def require_kind(role: str, saved: Findings) -> None:
    if saved.kind not in makers(role):
        suits = [other for other in ROLES if saved.kind in makers(other)]
        raise refusal(
            "parameters.wrong-kind", role=role, kinds=makers(role), kind=saved.kind, suits=suits
        )
    if not is_usable(saved):
        raise refusal("parameters.paper-method")


def citation(saved: Findings, case: str) -> str:
    """The user's own citation, or else the file, and where in it the table stands."""
    origin = saved.origin
    number, page = CAPTION.match(origin.caption), origin.found_on_page
    place = (f", table {number[1]}" if number else "") + (f", page {page}" if page else "")
    place += f', "{origin.row}"' if origin.row else ""
    durations = None if case.endswith("counted") else origin.source_of_durations
    also = f"; partnership duration from {durations}" if durations else ""
    if source := origin.source:
        if chosen := [part for part in case.split("/") if part not in _USUAL_CASES]:
            place += f" ({(' ' if is_pooled(saved) else ', ').join(chosen)})"
        return f"{source.rstrip('.') if place or also else source}{place}{also}"
    name = origin.records or origin.table
    of = f" of {PurePath(str(name)).name}{place}" if name else ""
    if case == OVERALL:
        return of.removeprefix(" of ")
    return f"jagswrap {saved.kind}{of} ({case}){also}"


def _estimates(saved: Findings, case: str) -> dict[str, dict]:
    return {row["quantity"]: row for row in saved.rows if row["case"] == case}


def posterior_of(saved: Findings, case: str) -> dict[str, np.ndarray]:
    return {
        name: np.append(row["estimate"], saved.posteriors[case][name])
        for name, row in _estimates(saved, case).items()
        if name in saved.posteriors.get(case, ())
    }


def groups_in(saved: Findings, case: str) -> list[str]:
    cases = dict.fromkeys(row["case"] for row in saved.rows)
    return [name.removesuffix(f"/{case}") for name in cases if name.endswith(f"/{case}")]


def fitted_groups(saved: Findings) -> list[str]:
    """Of a table. They are known as soon as it is read, except in the first saved format."""
    if not isinstance(saved.assumptions, TableAssumptions):
        return []
    read = [table["group"] for table in saved.as_read if table["group"]]
    return groups_in(saved, "combined") or groups_in(saved, "adjusted") or read


def chosen_group(saved: Findings, role: str, wanted: str | None) -> str | None:
    groups = fitted_groups(saved)
    if wanted is None:
        matches = (
            groups if len(groups) == 1 else [name for name in groups if is_only(name, "total")]
        )
    else:
        matches = [name for name in groups if name.casefold() == wanted.casefold()]
    if groups and len(matches) != 1:
        raise refusal("parameters.which-group", role=role, groups=groups, wanted=wanted)
    return matches[0] if groups else None


def parts_of(saved: Findings, role: str, assumed: Assumptions) -> list[Part]:
    """Every group where none is named or is a total, and every year of a pooled trend."""
    if is_pooled(saved):
        settings = settings_in(saved)
        if assumed.case not in (None, "pooled"):
            return [Part(case=assumed.case, setting=settings.get(assumed.case, ""))]
        return [
            Part(None, case, case.partition("/")[2], setting, case.startswith(("pooled", "year/")))
            for case, setting in settings.items()
        ]
    groups = fitted_groups(saved)
    is_open = assumed.group is None and not any(is_only(name, "total") for name in groups)
    takes_one = assumed.target == "stisim" and role == "stay"
    if is_open and groups[1:] and not takes_one:
        return [Part(name, assumed.case, name, is_everyone=False) for name in groups]
    return [Part(chosen_group(saved, role, assumed.group), assumed.case)]


def partners_in(saved: Findings, group: str | None, origin: str, joint: Joint) -> Estimates:
    """With the rate a year."""
    case = within(group, saved.assumptions.main_case)
    values, rows = posterior_of(saved, case), _estimates(saved, case)
    if saved.assumptions.count_from:
        samples = saved[COUNTED_RATES][saved[COUNTED_RATES]["group"] == (group or "")]
        values = {name: np.append(row["estimate"], samples[name]) for name, row in rows.items()}
    per = rows["rate"]["unit"].removeprefix("per ") + "s"
    yearly = {name: values[name] * 12 / MONTHS[per] for name in values if name.endswith("rate")}
    yearly["current"] = values["current"]
    source = Estimates(origin, citation(saved, case), yearly, group)
    return with_joint_duration(saved, source, joint, "years")


def with_joint_duration(
    saved: Findings, source: Estimates, joint: Joint, per: str = ""
) -> Estimates:
    """Rates of partner change for the study's own draws of an assumed duration.

    The counts say nothing about the duration, so one draw of it can be exchanged for another.
    """
    if not saved.origin.duration_step or saved.assumptions.count_from:
        return source
    ((assumed,),) = joint.find(saved.origin.duration_step)
    unit = next(row["unit"] for row in saved.rows if row["quantity"] == "rate")
    months = MONTHS[per or unit.removeprefix("per ") + "s"]
    values = {name: joint.aligned(one, source.origin) for name, one in source.values.items()}
    fitted, drawn = months * values["current"] / values["rate"], 12 * assumed.values
    drawn[0] = fitted[0]  # the estimates stay those of the fit
    factor = saved.assumptions.rate_factor(fitted, drawn / fitted)
    rates = {name: factor * one for name, one in values.items() if name.endswith("rate")}
    rates["current"] = rates["rate"] * drawn / months
    return replace(source, origin="", values=rates, uses=assumed.steps)


def partnerships_in(saved: Findings, group: str | None, case: str) -> Estimates | None:
    """With times in years. None where that curve or distribution was not fitted."""
    name = within(group, case)
    if not (rows := _estimates(saved, name)):
        return None
    if case == "adjusted":
        mean = rows["restricted_mean"]
        samples = {"restricted_mean": mean_samples(saved, group, mean["lower"], mean["upper"])}
    else:
        sheet = BOOTSTRAP_NETWORK if case == "network" else BOOTSTRAP_FITS
        replicates = saved[sheet][saved[sheet]["case"] == name] if sheet in saved else {}
        samples = {quantity: replicates.get(quantity, []) for quantity in rows}
    values = {
        quantity: np.append(rows[quantity]["estimate"], draws)
        * (MONTHS.get(rows[quantity]["unit"], 12) / 12)
        for quantity, draws in samples.items()
    }
    basis = {"adjusted": "restricted_mean", "network": "mean_degree"}.get(case, "distribution")
    return Estimates("partnerships", citation(saved, name), values, group, basis)


def debut_in(saved: Findings, sex: str) -> Estimates | None:
    """The mean and SD of age at first sex for women or men, if the survey may include them."""
    network = partnerships_in(saved, None, "network")
    if network is None or "debut_mean" not in network.values:
        return None
    sexes = set(saved[RESPONDENT_AGES]["sex"])
    if sex not in sexes and sexes != {"unknown"}:
        return None
    name = f"debut_{sex}" if f"debut_{sex}_mean" in network.values else "debut"
    values = {part: network[f"{name}_{part}"] for part in ("mean", "sd")}
    return replace(network, values=values, basis="debut") if values["sd"][0] > 0 else None
