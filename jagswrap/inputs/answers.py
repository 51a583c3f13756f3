"""A column with one answer a respondent: numbers, ranges such as `16-25`, or labelled codes."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from jagswrap.core.errors import refusal
from jagswrap.core.messages import message
from jagswrap.core.units import MONTHS
from jagswrap.inputs.files.numbers import read_numbers
from jagswrap.inputs.records.blocks import key
from jagswrap.inputs.records.lookalikes import ID, UNIT, kind_of
from jagswrap.inputs.records.people.ids import read_ids
from jagswrap.inputs.records.people.sharing import IDS, check_ids
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.spikes import check_numbers
from jagswrap.inputs.records.times.units import read_units, units_in_column
from jagswrap.inputs.records.unused import UNUSED
from jagswrap.inputs.stated_periods import first_heading, stated_unit, words_of
from jagswrap.inputs.tables.headings import units_in
from jagswrap.inputs.tables.labels import End, Label, looks_like_date, read_labels, why_unreadable
from jagswrap.inputs.tables.shares import position

REPEATED, CONFLICTING = "a further row of the same person", "different answers from one person"
LEAST_AGREEING = 0.9  # of the ids with several rows, if those rows are one person's


@dataclass(frozen=True)
class Answers:
    """For each record. Times are in `unit`."""

    low: np.ndarray  # the answer, or the start of its range; NaN where there is none
    top: np.ndarray  # where the next range would start; NaN for an exact answer
    unit: str | None
    # Where people chose among categories of time: those in order, and each record's own.
    categories: list[Label]
    category: np.ndarray
    in_whole_units: bool  # each row is a whole number of its own unit, and `unit` is the longest


def read_answers(
    file: RecordFile, column: str, unit: str | None, are_times: bool, whole: bool = True
) -> Answers:
    """Answers that are not times are counts, unless they need not be `whole`."""
    cells = file.text(column)
    low = read_numbers(cells.tolist(), file.grid, column)[0]
    labels = _labels(file, column, cells, low)
    in_labels = {end.unit for one in labels.values() for end in (one.low, one.high) if end}
    if are_times:
        longest = sorted(filter(None, in_labels), key=MONTHS.__getitem__)[-1:]
        stated = stated_unit(file, heading := first_heading(file, column))
        if unit and stated and stated != unit and not longest:
            values = words_of(file, heading) | {"unit": stated, "given": unit}
            file.doubt("records.other-unit", {"unit": stated}, **values)
        unit = unit or stated or next(iter([*units_in(column), *longest]), None)
    elif not whole and (named := sorted(filter(None, in_labels))):
        raise refusal("records.answers-have-units", column=column, unit=named[-1])
    is_labelled = np.array([cell in labels for cell in cells])
    check_numbers(file, column, np.where(is_labelled, np.nan, low))
    ends = {cell: _ends(label, unit, are_times) for cell, label in labels.items()}
    pairs = [ends.get(cell, (number, np.nan)) for cell, number in zip(cells, low, strict=True)]
    low, top = np.array(pairs).T
    file.refuse(np.isinf(low), column, "number")
    in_whole_units = False
    if are_times:
        unit, factors = _row_units(file, column, unit, low)
        is_mixed = np.size(factors) > 1 and np.mean(factors == 1) > 0.05 and np.nanmin(factors) < 1
        in_whole_units = bool(is_mixed and not (low % 1 > 0).any())
        low, top = low * factors, top * factors
    elif whole:
        file.refuse(low % 1 > 0, column, "whole")
    in_order = []
    if are_times and is_labelled[low >= 0].all() and not np.isnan(top).all():
        in_order = sorted(labels, key=lambda cell: position(labels[cell], unit))
    categories = list({labels[cell].text: labels[cell] for cell in in_order}.values())
    texts = [labels[cell].text if cell in labels else "" for cell in cells]
    chosen = pd.Index([label.text for label in categories]).get_indexer(texts)
    return Answers(low, top, unit, categories, chosen, in_whole_units)


def _labels(
    file: RecordFile, column: str, cells: np.ndarray, numbers: np.ndarray
) -> dict[str, Label]:
    """What each code or text stands for. Categories that nobody chose are among them."""
    declared, present = file.value_labels(column), set(cells) - {""}
    texts = {cell: cell for cell in sorted(set(cells[np.isnan(numbers)]) - {""})}
    missing = file.layout.missing_in(column)
    texts |= {code: text for code, text in declared.items() if code not in missing}
    # A message about a category points to the first row that has it.
    first = dict(zip(cells[::-1], np.array(file.grid.numbers)[file.rows][::-1], strict=True))
    read = read_labels(list(texts.values()), [first.get(cell, 0) for cell in texts], column)
    labels = {cell: label for cell, label in zip(texts, read, strict=True) if label}
    unread = [cell for cell in texts if cell not in labels and cell in present]
    if dates := [cell for cell in unread if cell not in declared and looks_like_date(cell)]:
        at = file.place((cells == dates[0]).argmax())
        raise refusal("records.answer-unreadable", at=at, cause=why_unreadable(dates[0]))
    as_text = np.isin(cells, [cell for cell in unread if cell not in declared])
    file.refuse(as_text, column, "range")
    if unread := [cell for cell in unread if cell != "0"]:
        codes = [f"{code} {declared[code]}" for code in unread[:6]]
        if np.isin(cells, unread).sum() > (cells != "").sum() / 2 or _are_codes(labels, declared):
            raise refusal("records.labels-unreadable", file=file.name, column=column, codes=codes)
        file.say("records.labels-as-numbers", column=column, codes=codes)
    if _are_codes(labels, declared):
        bare = ~np.isin(cells, [*declared, ""]) & ~np.isnan(numbers)
        if bare.sum() < (cells != "").sum() / 2:
            file.refuse(bare, column, "label")
        file.say("records.read-by-labels", column=column)
    return labels


def _are_codes(labels: dict[str, Label], declared: dict[str, str]) -> bool:
    """Whether codes stand for other numbers than themselves, as 3 for `6-10`."""
    differing = [
        code
        for code, label in labels.items()
        if code in declared and code.isdigit() and not label.order[0] <= int(code) <= label.order[1]
    ]
    return len(differing) > 1


def _ends(label: Label, unit: str | None, are_times: bool) -> tuple[float, float]:
    def size(end: End, steps: int = 0) -> float:
        return (end.value + steps * end.step) * (
            MONTHS[end.unit] / MONTHS[unit] if end.unit and unit else 1
        )

    if label.low and label.low == label.high:
        return size(label.low), np.nan
    low = size(label.low, label.low.excluded) if label.low else 0
    top = size(label.high, not label.high.excluded) if label.high else math.inf
    return low, np.nan if not are_times and top == low + 1 else top


def _row_units(
    file: RecordFile, column: str, unit: str | None, low: np.ndarray
) -> tuple[str | None, np.ndarray | float]:
    """The unit of the answers, and what brings each row to it, by a column such as `time_unit`."""
    found = [h for h in file.grid.header if kind_of(h) == UNIT and units_in_column(file, h)]
    own = [f"{key(column)}{end}" for end in ("_unit", "_units", "unit", "_u")]
    headings = [h for h in file.grid.header if key(h) in own and file.has_values(h)]
    headings += [h for h in found if key(h) in ("unit", "units", "time_unit")]
    if not headings:
        columns = set(map(key, file.grid.all_columns))
        others = [h for h in found if key(h).rpartition("_")[0] not in columns]
        if others := [h for h in others if units_in_column(file, h) != {unit}]:
            said = message("records.unused-units", columns=others[:6], of_answers=True)
            file.fails(UNUSED, said, "records.unit-unused", column=column)
        return unit, 1.0
    units = read_units(file, headings[0], may_be_dhs=False)
    file.refuse(np.full(len(low), not any(units)), headings[0], "unit")
    unit = max(filter(None, units), key=MONTHS.__getitem__)
    months = np.array([MONTHS.get(one or "", np.nan) for one in units])
    file.say("records.row-units", column=headings[0])
    return unit, np.where((low == 0) & np.isnan(months), 1, months / MONTHS[unit])


def repeated_people(file: RecordFile, answers: np.ndarray, group: np.ndarray) -> np.ndarray:
    """For each record, a reason to exclude it because its respondent has other rows."""
    reasons = np.full(len(file.rows), "", dtype=object)
    name = file.layout.columns.get("id")
    if name:
        file.require(name, "id")
        ids = read_ids(file, name)
    elif name := next((h for h in file.grid.header if kind_of(h) == ID), None):
        ids = file.peek(name)
    else:
        return reasons
    rows = pd.DataFrame({"id": ids, "group": group, "answer": answers})
    rows = rows[(ids != "") & (answers >= 0)]
    of_person = rows.groupby(["id", "group"])["answer"]
    later, differ = of_person.cumcount() > 0, of_person.transform("nunique") > 1
    if not later.any():
        file.passes(IDS, message("records.ids-differ", column=name))
        return reasons
    found = message("records.ids-repeat", count=later.sum(), column=name)
    if (of_person.nunique()[of_person.size() > 1] == 1).mean() >= LEAST_AGREEING:
        check_ids(file, name, rows[["id", "group"]], quietly=True)
        file.remarks(IDS, message("records.same-people", found=found, merged=True))
        reasons[rows.index] = np.select([differ, later], [CONFLICTING, REPEATED], "")
        return reasons
    advice = message("records.tell-apart")
    if "id" in file.layout.columns:
        raise refusal(
            "records.answers-differ", at=file.place(differ.idxmax()), found=found, advice=advice
        )
    found = message("records.same-people", found=found, merged=False)
    file.fails(IDS, found, "records.ids-ignored", advice=advice)
    return reasons
