"""The respondents who answered one question, with their groups and their survey's design."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import message
from jagswrap.core.options.declare import names_in
from jagswrap.core.options.estimates import EstimateOptions
from jagswrap.inputs.records.exclusions import unless_few
from jagswrap.inputs.records.people.covariates import read_design
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.methods.fitting.binning import mean_variances
from jagswrap.methods.records.answerers import Answerers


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


class Sample(Answerers):
    def __init__(
        self,
        findings: Findings,
        file: RecordFile,
        options: EstimateOptions,
        column: str,
        answers: np.ndarray,
    ) -> None:
        super().__init__(findings, file, column, names_in(options.by), answers, {})
        self.options, self._analysed = options, 0
        if (~np.isnan(answers) & (self.weights > 0)).sum() < 2:
            raise refusal("quantities.no-answers", file=file.name, column=options.column)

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
                self._analysed += len(group.rows)
                yield group
            elif level is None:
                raise refusal("quantities.one-unit", file=self.file.name)
            else:
                self.reasons[rows] = "a group too small for an interval"
                self.file.say("quantities.small-group", group=level, count=len(rows))

    def finish(self, explained: tuple[str, ...] = ()) -> None:
        """Once every group has its estimate."""
        findings = self.findings
        if not findings.rows:
            raise refusal("quantities.one-unit", file=self.file.name)
        if not (findings.design.weight or findings.design.degree):
            self.file.say("quantities.unweighted")
        self.account(self._analysed, explained)

    def denominator(self, group: Group, column: str | None) -> str:
        """Who was counted. Without a `column`, those who gave no answer are among them."""
        where = self.options.where and self.options.where.replace("`", "")
        who = self.options.among or "respondents" + (f" with {where}" if where else "")
        answering = f' who answered "{column}"' if column and not self.options.among else ""
        return f"{len(group.rows):,} {who}{answering}"
