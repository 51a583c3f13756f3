"""Knight et al. (2023): the settings behind its tables, and published against reproduced."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import pandas as pd

from jagswrap.analyses.duration.assumptions import Paper
from jagswrap.analyses.duration.options import STAGES
from jagswrap.analyses.duration.paper import PaperDuration, crude_mean
from jagswrap.analyses.partners.paper import ASSUMPTIONS, PaperPartners
from jagswrap.analyses.partners.rates import Durations, PartnershipDuration, window
from jagswrap.analyses.replicate import sheets
from jagswrap.analyses.replicate.assumptions import Assumptions
from jagswrap.core.findings import Findings, within
from jagswrap.core.resources import data_path
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.partition import count_partition, duration_partition
from jagswrap.inputs.tables.reader import read_tables
from jagswrap.methods.fitting.group import Group, count_group
from jagswrap.methods.fitting.model import Model
from jagswrap.methods.fitting.record import record_outcome, record_strata
from jagswrap.sampling.diagnostics import bound_errors, describe
from jagswrap.sampling.job import Job
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

RECALL_MONTHS = 1.0
PARTNERSHIP_MONTHS = {"new": 1 / 30, "regular": 4.0, "nonpaying": 36.0}
STOPPED = 0.45
STOPPED_SIZE, STOPPED_SIZE_IN_TEXT = 100, 328
CRUDE_MEDIAN_YEARS = 4.0
MODELS = (
    *(f"duration-{stage}" for stage in STAGES),
    *(f"partners-{kind}" for kind in PARTNERSHIP_MONTHS),
)
# The published numbers have Monte Carlo error of their own, and two decimals.
TOLERANCE = {"mean": 0.025, "lower": 0.045, "upper": 0.045}
ROUNDING = 0.005
PUBLISHED_TABLES = {"A.2": sheets.TABLE_A2, "A.3": sheets.TABLE_A3}


@dataclass(frozen=True)
class Replica:
    group: Group
    model: Model

    def jobs(self, sampler: Sampler) -> dict[str, Job]:
        jobs = self.model.jobs(self.group, sampler)
        return {within(self.group.name, name): job for name, job in jobs.items()}


def studies(models: tuple[str, ...] = MODELS, form: str = "counts") -> dict[str, Replica]:
    tables = {table.group: table for table in read_tables(data_path("knight-mishra-table-a1"))}
    chosen = {}
    if stages := tuple(stage for stage in STAGES if f"duration-{stage}" in models):
        years = dataclasses.replace(tables["years"], group=None)
        model = PaperDuration(
            Paper(stages=stages, form=form, stopped=STOPPED, stopped_size=STOPPED_SIZE)
        )
        group = Group(Evidence.of_table(years), duration_partition(years, "paper"))
        chosen["years"] = Replica(group, model)
    for kind, months in PARTNERSHIP_MONTHS.items():
        if f"partners-{kind}" in models:
            partition = count_partition(tables[kind])
            if kind == "nonpaying":  # the published numbers read "3+" as exactly 3
                partition = dataclasses.replace(partition, edges=np.append(partition.edges, 3))
            duration: Durations = {kind: PartnershipDuration(months, months)}
            group = Group(Evidence.of_table(tables[kind]), partition)
            chosen[kind] = Replica(group, PaperPartners(RECALL_MONTHS, duration, form=form))
    return chosen


def _following_the_text(chosen: dict[str, Replica], sampler: Sampler) -> dict[str, Job]:
    """Shorter fits for the two settings in which the paper's text differs from its tables."""
    brief = dataclasses.replace(sampler, iterations=max(1, sampler.iterations // 5))
    jobs = {}
    years, nonpaying = chosen.get("years"), chosen.get("nonpaying")
    if (
        years
        and isinstance(years.model, PaperDuration)
        and "interruption" in years.model.assumed.stages
    ):
        model = PaperDuration(
            dataclasses.replace(years.model.assumed, stopped_size=STOPPED_SIZE_IN_TEXT)
        )
        jobs["text/interruption"] = model.jobs(years.group, brief)["interruption"]
    if nonpaying:
        fits = nonpaying.model.jobs(count_group(nonpaying.group.evidence), brief)
        jobs["text/nonpaying/adjusted"] = fits["adjusted"]
    return jobs


def replicate(models: tuple[str, ...], form: str, sampler: Sampler) -> Findings:
    chosen = studies(models, form)
    jobs = {case: job for study in chosen.values() for case, job in study.jobs(sampler).items()}
    slowest_first = dict(sorted(jobs.items(), key=lambda item: item[0] != "interruption"))
    fits = sampler.run(slowest_first | _following_the_text(chosen, sampler))

    findings = Findings(
        "replicate", assumptions=Assumptions(form, models), sampling=sampler.sampling
    )
    for study in chosen.values():
        table, prefix = study.group.table, within(study.group.name, "")
        study_fits = {
            name: fits[prefix + name] for name in (*STAGES, *ASSUMPTIONS) if prefix + name in fits
        }
        outcome = study.model.interpret(study.group, study_fits, sampler.seed)
        outcome.units.pop("turnover", None)
        record_strata(findings, table, study.group.partition)
        record_outcome(findings, table.group, outcome, study_fits, "mean")
    _compare(findings)
    _record_text_readings(findings, fits)
    if set(chosen) - {"years"}:
        findings.append(sheets.BIAS_CURVES, _bias_curves())
    return findings


def _compare(findings: Findings) -> None:
    published = pd.read_csv(data_path("knight-mishra-results"), comment="#")
    rows = {(row["case"], row["quantity"]): row for row in findings.rows}
    if any(stage in findings.posteriors for stage in STAGES):
        rows["crude", "median"] = {"estimate": CRUDE_MEDIAN_YEARS}
        rows["crude", "mean"] = {"estimate": crude_mean(CRUDE_MEDIAN_YEARS)}
    for paper in published.to_dict("records"):
        case, quantity = paper["case"], paper["quantity"]
        if (ours := rows.get((case, quantity))) is None:
            continue
        errors = [np.nan]
        if case in findings.posteriors:
            errors = [ours["mcse"], *bound_errors(findings.posteriors[case][quantity].to_numpy())]
        for statistic, error in zip(TOLERANCE, errors, strict=False):
            column = "estimate" if statistic == "mean" else statistic
            difference = ours[column] - paper[column]
            agrees = abs(difference) <= TOLERANCE[statistic] * paper[column] + ROUNDING
            row = {
                "case": case,
                "quantity": quantity,
                "statistic": "value" if case == "crude" else statistic,
                "published": paper[column],
                "reproduced": ours[column],
                "difference": difference,
                "mcse": error,
                "agrees": bool(agrees),
            }
            findings.append(PUBLISHED_TABLES[paper["table"]], [row])
            if not agrees:
                missed = {"statistic": statistic, "tolerance": TOLERANCE[statistic]}
                findings.say("replicate.disagrees", **row | missed)


def _record_text_readings(findings: Findings, fits: dict[str, Fit]) -> None:
    differences = {
        "interruption": (
            "duration",
            "Sample behind the 45% who ever stopped",
            str(STOPPED_SIZE),
            str(STOPPED_SIZE_IN_TEXT),
        ),
        "nonpaying/adjusted": ("monthly_rate", "Top non-paying category", "exactly 3", "3 or more"),
    }
    for case, (node, setting, in_tables, in_text) in differences.items():
        for source, value, key in (("tables", in_tables, case), ("text", in_text, f"text/{case}")):
            if f"text/{case}" in fits:
                summary = describe(fits[key].posterior[node].to_numpy())
                numbers = {name: summary[name] for name in ("estimate", "lower", "upper", "mcse")}
                row = {"setting": setting, "source": source, "value": value, "case": case}
                findings.append(sheets.TEXT_AGAINST_TABLES, [row | numbers])


def _bias_curves() -> pd.DataFrame:
    """Figure 5: what each assumption returns when the true rate is 1."""
    duration = np.geomspace(0.1, 10, 41)
    curves = []
    for recall in (0.1, 1.0, 10.0):
        for assumption in ASSUMPTIONS:
            rate = (recall + duration) / window(assumption, recall, duration)
            curve = {"recall": recall, "assumption": assumption, "duration": duration}
            curves.append(pd.DataFrame({**curve, "rate": rate, "current": rate * duration}))
    return pd.concat(curves, ignore_index=True)
