"""Whether several people share an id, as shown by personal traits that vary within it."""

import itertools

import numpy as np
import pandas as pd

from jagswrap.core.errors import refusal
from jagswrap.core.messages import Message, message
from jagswrap.inputs.files.numbers import is_blank
from jagswrap.inputs.records.blocks import is_of, parts_of
from jagswrap.inputs.records.layout import DESIGN_ROLES
from jagswrap.inputs.records.lookalikes import AGE, MOST_OF_A_KIND, SAMPLE, SEX, kind_of
from jagswrap.inputs.records.record_file import Check, RecordFile

IDS = "Ids tell people apart"
MOST_COMPARED = 3000  # ids
MOST_SHARING = 20  # people with one id, as in a household
LEAST_REPEATS, SLIPS = 10, 0.02
MANY = 0.2  # of the ids with several rows


def _kinds(*columns: np.ndarray) -> int:
    """The number of different rows. Each column has codes from 0."""
    joined = columns[0]
    for column in columns[1:]:
        joined = pd.factorize(joined * (column.max(initial=0) + 1) + column)[0]
    return len(pd.unique(joined))


def _changes(trait: np.ndarray, *within: np.ndarray) -> int:
    """How often a trait takes another value within a group of rows. A blank is -1, and no value."""
    groups = [column[trait >= 0] + 1 for column in within]
    return _kinds(*groups, trait[trait >= 0]) - _kinds(*groups)


def _belongs_to(trait: np.ndarray, key: np.ndarray, person: np.ndarray) -> bool:
    """Whether it is the same for each id and key, as neither chance nor the key alone explains."""
    known = (trait >= 0) & (key >= 0)
    trait, key, person = trait[known], key[known], person[known]
    repeats = len(person) - _kinds(person, key)
    if repeats < LEAST_REPEATS or _changes(trait, person, key) > SLIPS * repeats:
        return False
    pairs = pd.crosstab(key, trait).to_numpy()
    by_chance = (pairs**2).sum() / (pairs.sum(axis=1) ** 2).sum()
    return by_chance < 0.7 and _changes(trait, person) >= max(3, _changes(key, person) / 4)


class Sharing:
    """The columns that vary among rows with the same keys."""

    def __init__(self, file: RecordFile, keys: pd.DataFrame) -> None:
        """`keys` has a row for each record that has an id, under the record's number."""
        self.file, layout = file, file.layout
        person = keys.groupby(list(keys), dropna=False).ngroup()
        person = person[person.duplicated(keep=False)]
        several = person.unique()
        person = person[person.isin(several[:: len(several) // MOST_COMPARED + 1])]
        rows = {(at, *file.grid.rows[file.rows[record]]): at for record, at in person.items()}
        self.person = np.array(list(rows.values()), dtype=int)
        roles = layout.names.items()
        used = [p for role, name in roles if role not in DESIGN_ROLES for p in parts_of(name) if p]
        design = [layout.columns.get(role) for role in ("psu", "strata")]
        self.columns: dict[str, np.ndarray] = {}
        self.numbers: dict[str, np.ndarray] = {}
        self.has_episodes = False
        for heading, cells in zip(["", *file.grid.header], zip(*rows, strict=True), strict=False):
            if not heading:
                continue
            codes, values = pd.factorize(np.array(cells, dtype=object))
            codes[np.array([is_blank(value, as_category=True) for value in values])[codes]] = -1
            if is_of(heading, layout.names["partner"]):
                self.has_episodes = _kinds(self.person, codes + 1) < len(codes)
            if _changes(codes, self.person) and not any(is_of(heading, name) for name in used):
                self.columns[heading] = codes
                self.numbers[heading] = pd.to_numeric(values, errors="coerce")[codes]
        self.samples = [
            h for h in self.columns if h in design or kind_of(h) == SAMPLE or self._restarts(h)
        ]
        self.named = [h for h in self.columns if h in self.samples or kind_of(h) in (AGE, SEX)]

    def _restarts(self, heading: str) -> bool:
        """Whether it marks whole samples, one below another, whose ids each have several rows.

        Rows that were sorted by the partner's number, or as main and other, do not look so.
        """
        codes = self.columns[heading]
        if codes.min() < 0 or (np.diff(codes) < 0).any():
            return False
        rows = np.bincount(codes)
        ids = pd.Series(self.person).groupby(codes).nunique().to_numpy()
        return bool((rows - ids >= np.maximum(LEAST_REPEATS, MANY * ids)).all())

    def traits(self) -> list[str]:
        """Those with a known name, and any that keep to one value for each person in an id."""
        # With episodes, a partner's own traits would behave so too.
        tried = [] if self.has_episodes else list(self.columns)[:MOST_OF_A_KIND]
        shown = [
            trait
            for trait, key in itertools.permutations(tried, 2)
            if self.columns[key].max() < MOST_SHARING
            and _belongs_to(self.columns[trait], self.columns[key], self.person)
            and not self._add_up(trait, key)
        ]
        return list(dict.fromkeys([*self.named, *shown]))

    def _add_up(self, one: str, other: str) -> bool:
        """As a partner's age and the age gap do, to the respondent's own age."""
        sums = (self.numbers[one] + sign * self.numbers[other] for sign in (1, -1))
        codes = (pd.factorize(each)[0] for each in sums)
        return any(each.max() >= 0 and not _changes(each, self.person) for each in codes)

    def key(self, traits: list[str]) -> str | None:
        """The column that tells these people apart, as a line number does within a household."""
        person, columns = self.person, self.columns
        by_traits = len(person) - _kinds(person, *(columns[one] + 1 for one in traits))

        def separates(heading: str) -> bool:
            repeats = len(person) - _kinds(person, columns[heading] + 1)
            slips = max(_changes(columns[one], person, columns[heading]) for one in traits)
            return slips <= SLIPS * repeats and repeats >= by_traits / 4

        few = [h for h in columns if columns[h].max() < MOST_SHARING and h not in self.named]
        few.sort(key=lambda h: (-_kinds(person, columns[h] + 1), columns[h].max()))
        return next(iter([*self.samples, *filter(separates, few)]), None)

    def whole_id(self, columns: list[str], name: str) -> str:
        is_of_sample = columns[0] in self.samples
        return ",".join([*columns, name] if is_of_sample else [name, *columns])


def id_advice(file: RecordFile, keys: pd.DataFrame) -> Message:
    sharing, name = Sharing(file, keys), file.layout.names["id"]
    key = sharing.key(traits) if (traits := sharing.traits()) else None
    return message(
        "people.whole-id", example=sharing.whole_id([key], name) if key else f"round,{name}"
    )


def check_ids(file: RecordFile, name: str, keys: pd.DataFrame, quietly: bool = False) -> None:
    """`keys` are the id and the visit of each record that has an id. `quietly` records no pass."""
    sharing = Sharing(file, keys)
    if not (traits := sharing.traits()):
        if not quietly:
            file.passes(IDS, message("people.ids", count=keys["id"].nunique()))
        return
    key = sharing.key(traits)
    whole = sharing.whole_id([key] if key else traits, name)
    found = message("people.same-id", columns=[one for one in traits if one != key] or traits)
    advice = message("people.whole-id", example=whole)
    many = MANY * len(set(sharing.person))
    plain = [h for h in sharing.named if _changes(sharing.columns[h], sharing.person) > many]
    if key and len(set(plain) - set(sharing.samples)) > 1 and "id" not in file.layout.columns:
        raise refusal("people.several-people", file=file.name, found=found, advice=advice, id=name)
    file.checks.append(Check(IDS, "warning", str(found)))
    file.doubt("people.ids-shared", {"id": whole}, found=found, advice=advice)
