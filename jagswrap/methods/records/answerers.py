"""The people in a file with one answer each: who counts, in which group, and with what weight."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.inputs.answers import REPEATED, repeated_people
from jagswrap.inputs.records import dhs
from jagswrap.inputs.records.exclusions import FEW, first_reasons, warn_of_exclusions
from jagswrap.inputs.records.people.covariates import read_levels
from jagswrap.inputs.records.people.unasked import NOT_ASKED, shares_kept, unasked
from jagswrap.inputs.records.people.weights import check_weights, no_weight, read_weights
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.methods.records import accounting

NO_ANSWER = "no answer"


class Answerers:
    def __init__(
        self,
        findings: Findings,
        file: RecordFile,
        column: str,
        by: Sequence[str],
        answers: np.ndarray,
        unusable: Mapping[str, np.ndarray],
    ) -> None:
        """`answers` are NaN where there is none. `unusable` has further reasons for exclusion."""
        self.findings, self.file = findings, file
        findings.design = accounting.with_columns(findings.design, file)
        weights = read_weights(file)
        self.weights = weights * _shares_asked(file, column, weights)
        checks = {no_weight(file): ~(weights > 0), NOT_ASKED: self.weights == 0}
        checks |= {NO_ANSWER: np.isnan(answers), **unusable}
        answered = np.flatnonzero(first_reasons(checks) == "")
        self.codes, self.levels = np.zeros(len(answers), dtype=int), list[str | None]([None])
        if by and answered.size:
            self.codes[answered], levels = read_levels(file, by, answered)
            self.levels = [*levels]
        reasons = first_reasons(checks | {"no group": self.codes < 0})
        usable = np.where(reasons == "", pd.factorize(answers)[0], -1)
        self.reasons = np.where(reasons == "", repeated_people(file, usable, self.codes), reasons)
        check_weights(file, np.flatnonzero(self.reasons == ""))

    def account(self, analysed: int, explained: Sequence[str] = (), unlisted: str = "") -> None:
        """Reasons that are `explained` need no caution here. One may be `unlisted` too."""
        findings, file, reasons = self.findings, self.file, self.reasons
        unexplained = np.where(np.isin(reasons, [REPEATED, NOT_ASKED, *explained]), "", reasons)
        if (unexplained != "").any():
            warn_of_exclusions(file, unexplained)
        if ((listed := np.where(reasons == unlisted, "", reasons)) != "").any():
            findings.append(schema.SET_ASIDE, file.listing(listed))
        accounting.record_files(findings, [file])
        flow = accounting.Flow.of_rows(findings, file)
        flow.exclude(reasons)
        flow.end("Answers analysed", analysed)


def _shares_asked(file: RecordFile, column: str, weights: np.ndarray) -> np.ndarray:
    """A recode shows who was not asked about partners. That matters if this question went too."""
    everyone = np.ones(len(weights))
    if not file.layout.preset or not (shown := dhs.shown_of_people(file)).had_none.any():
        return everyone
    left_out = unasked(shown, is_whole=True)
    answers = file.text(column, codes=False)[left_out & ~shown.never]
    if left_out.mean() <= FEW or not answers.size or (answers != "").mean() > FEW:
        return everyone
    return shares_kept(file, shown, left_out, np.nan_to_num(weights), "excluded")
