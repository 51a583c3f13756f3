"""Survey weights, or the weights of a respondent-driven sample."""

import numpy as np

from jagswrap.core.schema import MOST_MOVED
from jagswrap.inputs.records.lookalikes import DEGREE, kind_of
from jagswrap.inputs.records.record_file import LEAST_MOVE, RecordFile
from jagswrap.inputs.records.spikes import check_numbers

FEWEST_PEOPLE, MOST_ALONE = 20, 3
APART, FAR_APART = 3, 50  # times the next weight


def read_weights(file: RecordFile) -> np.ndarray:
    columns = file.layout.columns
    role = next((role for role in ("degree", "weight") if role in columns), None)
    if role is None:
        return np.ones(len(file.rows))
    name = columns[role]
    file.require(name, role)
    values = file.numbers(name, codes=role == "degree" or "own", per_person=True)
    file.refuse_first(values < 0, "people.negative-weight", role=role)
    if role == "degree":
        return _inverse(file, name, values)
    if kind_of(name) == DEGREE and not (np.nan_to_num(values) % 1).any():
        file.say("people.degree-as-weight", column=name)
    return values


def check_weights(file: RecordFile, records: np.ndarray) -> None:
    """Whether a very few people could decide the answer. `records` has one of each person's."""
    name = file.layout.columns.get("degree") or file.layout.columns.get("weight")
    if not name:
        return
    weights = read_weights(file)[records]
    if (weights > 0).sum() < FEWEST_PEOPLE:
        return
    ordered = np.sort(weights[weights > 0])[::-1]
    steps = ordered[:-1] / ordered[1:]
    # Several people share a code, and a large one is far above any real weight.
    needed = np.where(np.arange(len(steps)) < MOST_ALONE, APART, FAR_APART)
    apart = np.flatnonzero((steps >= needed)[: len(steps) // 5])
    if apart.size:
        lightest, least = ordered[apart[-1]], LEAST_MOVE
    elif ordered[0] > max(MOST_MOVED * ordered.sum(), APART * np.median(ordered)):
        lightest, least = ordered[0], MOST_MOVED
    else:
        return
    heavy = weights >= lightest
    codes = sorted(set(file.text(name, codes=False, per_person=True)[records[heavy]]))
    values = {"column": name, "codes": codes, "count": heavy.sum(), "least": least}
    share = weights[heavy].sum() / ordered.sum()
    missing = [f"{name}={','.join(codes)}"]
    file.doubt("people.heavy-weight", {"missing": missing}, **values, share=share)


def _inverse(file: RecordFile, name: str, degrees: np.ndarray) -> np.ndarray:
    file.refuse_first((degrees > 0) & (degrees < 1), "people.degree-below-1", column=name)
    check_numbers(file, name, degrees)
    return np.divide(1, degrees, out=np.zeros_like(degrees), where=degrees > 0)


def no_weight(file: RecordFile) -> str:
    """The reason for excluding a row that has none."""
    return f"missing or zero {'degree' if 'degree' in file.layout.columns else 'weight'}"
