"""Everyone who was interviewed: the denominator of a prevalence."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from jagswrap.errors import InputError
from jagswrap.inputs.files.grid import Source
from jagswrap.inputs.records.layout import Layout
from jagswrap.inputs.records.reader import Records, read_weights
from jagswrap.inputs.records.record_file import RecordFile


@dataclass
class Respondents:
    file: RecordFile
    source: np.ndarray  # each one's record in `file`
    ids: np.ndarray
    weight: np.ndarray


def respondents_in(records: Records) -> Respondents:
    """Everyone in the file of partnerships, even if all of their rows were excluded."""
    file = records.file
    weights = read_weights(file, file.layout.columns.get("weight"))
    source = np.flatnonzero((records.all_ids != "") & (weights > 0))
    ids, first = np.unique(records.all_ids[source], return_index=True)
    distinct = pd.Series(weights[source]).groupby(records.all_ids[source]).nunique()
    if (distinct > 1).any():
        raise InputError(
            f'{file.name}: respondent "{distinct.idxmax()}" has more than one weight. Concurrency '
            "is measured per respondent, so give all of a respondent's rows the same weight."
        )
    return Respondents(file, source[first], ids, weights[source[first]])


def read_respondents(source: Source, layout: Layout, extra: Sequence[str]) -> Respondents:
    name, weight = layout.columns.get("id", "id"), layout.columns.get("weight")
    file = RecordFile(
        source, [name, weight or name, *extra], replace(layout, sheet=None, dictionary=None)
    )
    file.require(name, "--id")
    ids, weights = file.ids(name), read_weights(file, weight)
    repeated = pd.Series(ids).duplicated().to_numpy()
    problems = {
        "has no id. Fill it in.": ids == "",
        "repeats an earlier id. Keep one row per respondent.": repeated,
        "has no weight. Fill it in, with 0 to exclude the respondent.": np.isnan(weights),
    }
    for problem, wrong in problems.items():
        if wrong.any():
            raise InputError(f"{file.place(wrong.argmax())} {problem}")
    order = np.argsort(ids)
    return Respondents(file, order, ids[order], weights[order])


def match(records: Records, respondents: Respondents) -> np.ndarray:
    """Each partnership's place among the respondents."""
    person = pd.Index(respondents.ids).get_indexer(records.ids)
    if (lost := person < 0).any():
        raise InputError(
            f"{records.file.place(records.source[lost.argmax()])}: respondent "
            f'"{records.ids[lost.argmax()]}" is not in {respondents.file.name} ({lost.sum():,} '
            "such rows). Add them there, or remove their partnerships."
        )
    return person
