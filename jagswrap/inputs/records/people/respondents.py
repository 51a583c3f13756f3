"""Everyone who was interviewed: the denominator of a prevalence."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from jagswrap.core.errors import refusal
from jagswrap.core.messages import message
from jagswrap.inputs.files.grid import Source
from jagswrap.inputs.records import dhs
from jagswrap.inputs.records.conditions import Condition
from jagswrap.inputs.records.exclusions import unless_few
from jagswrap.inputs.records.layout import DESIGN_ROLES, Layout
from jagswrap.inputs.records.people.ids import read_ids
from jagswrap.inputs.records.people.selection import select_people
from jagswrap.inputs.records.people.weights import read_weights
from jagswrap.inputs.records.reader import Records
from jagswrap.inputs.records.record_file import RecordFile


@dataclass
class Respondents:
    file: RecordFile
    source: np.ndarray  # each one's record in `file`
    ids: np.ndarray
    weight: np.ndarray
    unasked: np.ndarray | bool = False  # those who lost their weight, as they were not asked


def everyone_in(records: Records) -> Respondents:
    """Everyone with a weight in the file of partnerships, even if all their rows were excluded."""
    weights = read_weights(records.file)
    source = np.flatnonzero((records.all_ids != "") & (weights > 0))
    ids, first = np.unique(records.all_ids[source], return_index=True)
    return Respondents(records.file, source[first], ids, weights[source[first]])


def require_one_weight(records: Records) -> None:
    weights = pd.Series(read_weights(records.file))
    distinct = (
        weights.where(weights > 0).groupby(records.all_ids).nunique().drop("", errors="ignore")
    )
    if (distinct > 1).any():
        raise refusal("people.several-weights", file=records.file.name, id=distinct.idxmax())


def read_respondents(
    source: Source, layout: Layout, extra: Sequence[str], where: Condition | None
) -> Respondents:
    columns = {role: name for role, name in layout.columns.items() if role in ("id", *DESIGN_ROLES)}
    layout = replace(layout, columns=columns, sheet=None, dictionary=None)
    file = RecordFile(source, ["id", *columns.values(), *extra], layout)
    if layout.preset:
        dhs.apply_codes(file)
        dhs.apply_design(file)
    name = layout.names["id"]
    file.require(name, "id")
    ids = read_ids(file, name)
    file.refuse_first(ids == "", "people.no-id")
    file.refuse_first(pd.Series(ids).duplicated().to_numpy(), "people.id-repeated")
    if where:
        select_people(file, where)
        ids = read_ids(file, name)
    weights = read_weights(file)
    if np.isnan(weights).any():  # one that was named as a missing code excludes its respondent
        written = file.text(columns["weight"], codes=False, per_person=True)
        file.refuse_first(written == "", "people.no-weight")
        weights = np.nan_to_num(weights)
    if "degree" in columns and not weights.all():
        caution = message("people.no-degree", count=(weights == 0).sum(), total=len(weights))
        file.messages.append(unless_few(caution))
    order = np.argsort(ids)
    return Respondents(file, order, ids[order], weights[order])


def match(records: Records, respondents: Respondents) -> np.ndarray:
    """Each partnership's place among the respondents."""
    person = pd.Index(respondents.ids).get_indexer(records.ids)
    if (lost := person < 0).any():
        at, id = records.file.place(records.source[lost.argmax()]), records.ids[lost.argmax()]
        by_zeros = id.lstrip("0") in {one.lstrip("0") for one in respondents.ids}
        absent = {"id": id, "file": respondents.file.name, "count": lost.sum()}
        raise refusal("people.unmatched", at=at, **absent, by_zeros=by_zeros)
    return person
