"""Columns of records as groups, sampling units and regression terms."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from jagswrap.core.errors import refusal
from jagswrap.inputs.files.numbers import read_numbers
from jagswrap.inputs.records.blocks import stem_of
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.spikes import check_numbers
from jagswrap.inputs.vocabulary import level_spelling

MOST_LEVELS = 50


def column_of(term: str) -> str:
    return re.sub(r"^factor\((.*)\)$", r"\1", term)


def _in_order(level: str) -> tuple[bool, float, str]:
    is_number = re.fullmatch(r"-?\d+(\.\d+)?", level)
    return not is_number, float(level) if is_number else 0, level.casefold() + level


def _warn_of_spellings(file: RecordFile, name: str, values: set[str]) -> None:
    """They are not merged, since `a` and `A` can be two codes."""
    seen: dict[str, str] = {}
    for value in sorted(values):
        if (first := seen.setdefault(level_spelling(value), value)) != value:
            file.say("people.spellings", file=file.name, column=name, one=first, other=value)


def read_levels(
    file: RecordFile, names: Sequence[str], records: np.ndarray
) -> tuple[np.ndarray, list[str]]:
    """Each record's place among the sorted levels, or -1 where missing. Columns are crossed."""
    joined = file.joined(names)
    columns = [file.text(name, labels=True)[records] for name in joined]
    labels = [", ".join(parts) if all(parts) else "" for parts in zip(*columns, strict=True)]
    levels = sorted(set(labels) - {""}, key=_in_order)
    if not 0 < len(levels) <= MOST_LEVELS:
        raise refusal(
            "people.levels", file=file.name, columns=names, count=len(levels), most=MOST_LEVELS
        )
    for name, column in zip(joined, columns, strict=True):
        _warn_of_spellings(file, name, set(column) - {""})
    return pd.Index(levels).get_indexer(labels), levels


def read_terms(file: RecordFile, terms: Sequence[str], records: np.ndarray) -> pd.DataFrame:
    """A design matrix with NaN where missing. Text and `factor(name)` are categories."""
    design = {}
    factors = {column_of(term) for term in terms if term != column_of(term)}
    for name in file.joined([column_of(term) for term in terms]):
        shown = stem_of(name.split(",")[0]) if "," in name else name
        cells = file.text(name, labels=True)[records]
        is_text = read_numbers(cells.tolist(), file.grid, name)[1]
        if not factors & set(name.split(",")) and is_text.sum() <= (cells != "").sum() / 2:
            design[shown] = file.numbers(name)[records]
            check_numbers(file, name, design[shown])
            continue
        codes, levels = read_levels(file, [name], records)
        if len(levels) < 2:
            raise refusal("people.one-value", file=file.name, column=name)
        for code, level in enumerate(levels[1:], start=1):
            design[f"{shown}[{level}]"] = np.where(codes < 0, np.nan, codes == code)
    return pd.DataFrame(design)


def read_design(
    file: RecordFile, records: np.ndarray, ids: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each record's sampling unit, and each unit's stratum. Without `psu`, units are people.

    Units that only have people who were excluded or not selected still count, as the variance of
    a subpopulation needs.
    """
    columns = file.layout.columns
    keys = pd.DataFrame({"strata": "", "psu": ids})
    rest = pd.DataFrame({"strata": "", "psu": ""}, index=range(len(file.rows)))
    outside = pd.DataFrame({"strata": "", "psu": file.outside["id"]})
    for role in (role for role in ("strata", "psu") if role in columns):
        file.require(columns[role], role)
        rest[role] = cells = file.text(columns[role], codes="own", per_person=True)
        keys[role], outside[role] = cells[records], file.outside.get(role, "")
        if (blank := cells[records] == "").any():
            at = file.place(records[blank.argmax()])
            raise refusal("people.design-blank", at=at, column=columns[role])
    others = pd.concat([rest.astype(object), outside.astype(object)])
    is_placed = (others["psu"] != "") & ((others["strata"] != "") | ("strata" not in columns))
    keys = pd.concat([keys.astype(object), others[is_placed].drop_duplicates()])
    units = keys.groupby(["strata", "psu"]).ngroup().to_numpy()
    first_of_unit = np.unique(units, return_index=True)[1]
    return units[: len(records)], pd.factorize(keys["strata"], sort=True)[0][first_of_unit]
