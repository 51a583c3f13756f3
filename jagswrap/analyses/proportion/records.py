"""A proportion from a column of individual records."""

import re

import numpy as np

from jagswrap.analyses.proportion import intervals
from jagswrap.analyses.proportion.options import ProportionOptions
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import about, message
from jagswrap.core.options.declare import names_in
from jagswrap.inputs.amounts import PROPORTION
from jagswrap.inputs.answers import read_answers
from jagswrap.inputs.files.numbers import read_numbers
from jagswrap.inputs.records.conditions import UNDECIDED, parse_condition
from jagswrap.inputs.records.exclusions import FEW
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.spikes import doubt_codes
from jagswrap.inputs.vocabulary import is_only
from jagswrap.methods.fitting.answers import open_records
from jagswrap.methods.quantities.closed_form import record
from jagswrap.methods.quantities.sample import Sample
from jagswrap.methods.quantities.typed import one_year
from jagswrap.methods.records.answerers import NO_ANSWER

BLANK = "a blank"
MOST_LISTED = 12  # different answers, in the log
_ORDERS = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}
_ORDERS |= {"≤": np.less_equal, "≥": np.greater_equal}


def _condition(column: str, yes: object) -> str:
    """As `where` would have it."""
    texts = [f"{one:g}" if isinstance(one, float) else str(one) for one in np.atleast_1d(yes)]  # type: ignore[call-overload]
    if len(texts) == 1 and re.match(r"\s*(?:[<>=≤≥≠]|!=)", texts[0]):
        return f"`{column}` {texts[0]}"
    answers = texts if isinstance(yes, list | tuple) else names_in(texts)
    quoted = [
        one if re.fullmatch(r"-?[\d.]+", one) else f"'{one}'" if '"' in one else f'"{one}"'
        for one in answers
    ]
    return f"`{column}` in ({', '.join(quoted)},)"


def _of_ranges(file: RecordFile, column: str, sign: str, limit: float) -> np.ndarray:
    """For answers such as `3-4` and `5+`."""
    answers = read_answers(file, column, None, are_times=False, whole=False)
    high = np.where(np.isnan(answers.top), answers.low, answers.top - 1)
    first, last = (_ORDERS[sign](ends, limit) for ends in (answers.low, high))
    if (first != last).any():
        answer = file.text(column)[(first != last).argmax()]
        raise refusal(
            "proportion.range-straddles", text=f"{sign} {limit:g}", answer=answer, column=column
        )
    return np.where(np.isnan(answers.low), np.nan, first)


def _warn_of_codes(file: RecordFile, column: str, as_no: set[str], given: set[str]) -> None:
    """Beside a few small codes, an 8 or a 9 with no label seldom means no."""
    numbers = {int(cell) for cell in given if cell.isdigit()}
    if max(numbers - {7, 8, 9}, default=9) <= 5 and (codes := sorted(as_no & {"7", "8", "9"})):
        doubt_codes(file, column, codes)


def _answers(file: RecordFile, column: str, yes: object) -> np.ndarray:
    """1, 0 or NaN."""
    cells, labels = file.text(column), file.value_labels(column)
    given = {cell: labels.get(cell, cell) for cell in sorted(set(cells) - {""})}
    if yes is None:
        words = [re.split(r"[,:(]", word)[0] for word in given.values()]
        if not all(word in ("0", "1") or is_only(word, "yes", "no") for word in words):
            raise refusal("proportion.yes-needed", column=column, answers=list(given.values()))
        return file.flags(column)
    compared = re.fullmatch(r"\s*([<>]=?|[≤≥])\s*(\d*\.?\d+)\s*", str(yes))
    has_open_top = any(label.endswith("+") for label in given.values())
    if compared and (has_open_top or read_numbers(list(given), file.grid, column)[1].any()):
        return _of_ranges(file, column, compared[1], float(compared[2]))
    condition = parse_condition(_condition(column, yes), "yes")
    assert condition
    truth = np.where(cells == "", UNDECIDED, condition.holds(file))
    as_yes, as_no = (set(cells[truth == side]) for side in (1, 0))
    if len(given) <= MOST_LISTED:
        yes, no = ([given[cell] for cell in given if cell in side] for side in (as_yes, as_no))
        file.say("proportion.answers-counted", column=column, yes=yes, no=no)
    _warn_of_codes(file, column, as_no - set(labels), set(given))
    return np.where(truth == UNDECIDED, np.nan, truth)


def from_records(findings: Findings, options: ProportionOptions) -> None:
    file, column = open_records(options)
    answers = _answers(file, column, options.yes)
    is_blank = file.text(column, codes=False, labels=True) == ""
    if options.blank == "no":
        if len(file.grid.all_columns) < 2:  # its blanks were empty lines
            raise refusal("proportion.lone-column", file=file.name)
        answers[is_blank] = 0
    sample = Sample(findings, file, options, column, answers)
    sample.reasons[is_blank & (sample.reasons == NO_ANSWER)] = BLANK
    for group in sample.groups():
        own = answers[group.rows]
        proportion, variance = group.mean(own), group.variance(own)
        if np.ptp(own) and variance > 1e-20:
            estimate = intervals.of_design(proportion, variance, group.freedom)
        else:
            estimate = intervals.of_count(round(proportion, 12), group.effective_size)
            findings.messages += about(group.name, [message("proportion.no-variance")])
        among = sample.denominator(group, None if options.blank == "no" else column)
        year = one_year(options.year)
        record(findings, group.name, PROPORTION, PROPORTION, estimate, year, among)
    blanks, used = (sample.weights[sample.reasons == one].sum() for one in (BLANK, ""))
    if options.blank is None and (absent := blanks / (blanks + used)) > FEW:
        count = int((sample.reasons == BLANK).sum())
        findings.say("proportion.blanks", count=count, column=column, move=-absent)
    sample.finish(explained=(BLANK,))
