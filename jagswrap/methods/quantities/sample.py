"""The respondents who answered one question, with their groups and their survey's design."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from jagswrap.core import schema
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import message
from jagswrap.core.options.declare import names_in
from jagswrap.core.options.estimates import EstimateOptions
from jagswrap.inputs.answers import REPEATED, repeated_people
from jagswrap.inputs.records.exclusions import unless_few, warn_of_exclusions
from jagswrap.inputs.records.people.covariates import read_design, read_levels
from jagswrap.inputs.records.people.weights import no_weight, read_weights
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.methods.fitting.answers import NO_ANSWER
from jagswrap.methods.fitting.binning import mean_variances
from jagswrap.methods.records import accounting


@dataclass(frozen=True)
class Group:
    name: str | None
    rows: np.ndarray  # of the file
    weights: np.ndarray
    units: np.ndarray  # each row's sampling unit
    strata: np.ndarray  # of every sampling unit, including those with nobody in this group
    design_effect: float

    def mean(self, values: np.ndarray) -> float:
        return float(np.average(values, weights=self.weights))

    def variance(self, values: np.ndarray) -> float:
        """Of the weighted mean, by linearisation."""
        variances = mean_variances(values[:, None], self.weights, self.units, self.strata)
        return self.design_effect * float(variances.item())

    @property
    def freedom(self) -> int:
        """The design's degrees of freedom, as R's survey counts them."""
        units = np.unique(self.units)
        return len(units) - len(np.unique(self.strata[units]))

    @property
    def effective_size(self) -> float:
        return float(self.weights.sum() ** 2 / (self.weights**2).sum()) / self.design_effect


class Sample:
    def __init__(
        self, findings: Findings, file: RecordFile, options: EstimateOptions, answers: np.ndarray
    ) -> None:
        """`answers` are NaN where there is none."""
        self.findings, self.file, self.options = findings, file, options
        findings.design = accounting.with_columns(findings.design, file)
        self.weights = read_weights(file)
        answered = np.flatnonzero(~np.isnan(answers) & (self.weights > 0))
        if len(answered) < 2:
            raise refusal("quantities.no-answers", file=file.name, column=options.column)
        self.codes, self.levels = np.zeros(len(answers), dtype=int), list[str | None]([None])
        if by := names_in(options.by):
            self.codes[answered], levels = read_levels(file, by, answered)
            self.levels = [*levels]
        checks = {
            no_weight(file): ~(self.weights > 0),
            NO_ANSWER: np.isnan(answers),
            "no group": self.codes < 0,
        }
        groups = np.where(self.weights > 0, self.codes, -1)
        repeats = repeated_people(file, pd.factorize(answers)[0], groups)
        self.reasons = np.select(list(checks.values()), list(checks), repeats).astype(object)

    def groups(self) -> Iterator[Group]:
        usable = np.flatnonzero(self.reasons == "")
        units, strata = read_design(self.file, usable, self.file.row_ids()[usable])
        if lonely := int((np.bincount(strata) == 1).sum()):
            caution = message("quantities.lonely-strata", count=lonely, total=len(strata))
            self.file.messages.append(unless_few(caution))
        for code, level in enumerate(self.levels):
            own = self.codes[usable] == code
            rows, effect = usable[own], self.options.design_effect
            group = Group(level, rows, self.weights[rows], units[own], strata, effect)
            if group.freedom > 0:
                yield group
            elif level is None:
                raise refusal("quantities.one-unit", file=self.file.name)
            else:
                self.reasons[rows] = "a group too small for an interval"
                self.file.say("quantities.small-group", group=level, count=len(rows))

    def account(self, explained: tuple[str, ...] = ()) -> None:
        """Reasons for exclusion that are `explained` need no caution here."""
        findings, file, reasons = self.findings, self.file, self.reasons
        if not findings.rows:
            raise refusal("quantities.one-unit", file=file.name)
        unexplained = np.where(np.isin(reasons, [REPEATED, *explained]), "", reasons)
        if (unexplained != "").any():
            warn_of_exclusions(file, unexplained)
        if (reasons != "").any():
            findings.append(schema.SET_ASIDE, file.listing(reasons))
        if not (findings.design.weight or findings.design.degree):
            file.say("quantities.unweighted")
        accounting.record_files(findings, [file])
        flow = accounting.Flow(findings, file)
        flow.exclude(reasons)
        flow.state("Answers analysed", flow.left)

    def denominator(self, group: Group, column: str | None) -> str:
        """Who was counted. Without a `column`, those who gave no answer are among them."""
        where = self.options.where and self.options.where.replace("`", "")
        who = self.options.among or "respondents" + (f" with {where}" if where else "")
        answering = f' who answered "{column}"' if column and not self.options.among else ""
        return f"{len(group.rows):,} {who}{answering}"
