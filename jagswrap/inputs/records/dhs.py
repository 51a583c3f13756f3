"""DHS recode files: their columns, and the answers that their questionnaire skips.

The names come from the labels of the DHS Program's model files, and the rules from their values.
"""

import os
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from jagswrap.core.errors import InputError, refusal
from jagswrap.inputs.files.grid import Source
from jagswrap.inputs.records.layout import Layout
from jagswrap.inputs.records.lookalikes import SEX, kind_of
from jagswrap.inputs.records.people.unasked import Shown
from jagswrap.inputs.records.record_file import RecordFile

_LAST, _FIRST = ("v527", "v832b", "v832c"), ("v852a", "v852b", "v852c")
KINDS = ("v767a", "v767b", "v767c")
_PERSON = ("v001", "v002", "v003")
_DESIGN = {"weight": ("v005",), "psu": ("v021",), "strata": ("v022", "v023")}
_FLAGS = {"point_prevalence": "v854a", "cumulative_prevalence": "v854b"}
AGE, PARTNERS_IN_YEAR, _PARTNERS_IN_LIFE = "v012", "v766b", "v836"
_INTERVIEW, _STATUS, _UNIONS, _FIRST_UNION, DEBUT = "v008", "v501", "v503", "v509", "v525"
_IMPUTED_DEBUT, _AGE_AT_UNION = "v531", "v511"
CONDOM, ACTS, PARTNER_AGE, PAID = "v761", "v853a", "v834a", "v793"
TIMES = (_LAST[0], _FIRST[0])  # since last sex and first sex, with the latest partner
OTHER_PARTNERS = "v766a"  # in the year, apart from spouses
_SUFFIXES = (".dta", ".sav", ".sas7bdat", ".zip", ".csv", ".rds", ".gz", ".dat")
_TOP_CODED = r"m?v(?:766[ab]|836|853[abc]|834[abc])"
_KIND_LABELS = {
    "1": "spouse",
    "2": "girlfriend or fiancée",
    "3": "other friend",
    "4": "casual",
    "5": "relative",
    "6": "sex worker",
    "7": "live-in",
    "96": "other",
}
_MISSING = {
    **dict.fromkeys(KINDS, (97, 98, 99)),
    **dict.fromkeys(_FLAGS.values(), (7, 8, 9)),
    **dict.fromkeys((PARTNERS_IN_YEAR, OTHER_PARTNERS, _PARTNERS_IN_LIFE), (98, 99)),
    **dict.fromkeys((DEBUT, _IMPUTED_DEBUT, _AGE_AT_UNION), (97, 98, 99)),
    _FIRST_UNION: (9997, 9998, 9999),
}
# These are read only when they are asked for.
_MISSING_IN_OTHERS = {
    **dict.fromkeys((CONDOM, "v761b", "v761c", PAID), (7, 8, 9)),
    **{f"{stem}{partner}": (97, 98, 99) for stem in ("v853", "v834") for partner in "abc"},
}
_WOMEN = (
    *(*_LAST, *_FIRST, *_PERSON, *_MISSING, "caseid", AGE, _INTERVIEW, _STATUS, _UNIONS),
    *(name for names in _DESIGN.values() for name in names),
)
COLUMNS = (*_WOMEN, *(f"m{name}" for name in _WOMEN))  # men's names start with m
# Each matches a code, or the label that stands in its place.
_SPOUSE = r"[17]|(?:spouse|husband|wife|live.?in|cohabit).*"
_IN_UNION = r"[12]|(?:currently )?(?:married|living (?:with|together)).*"
_ONCE, _AT_FIRST_UNION = r"1|(?:only )?once", r"96|at first union"
_NEVER = r"0|(?:not|never) had.*"


def named(file: RecordFile, name: str) -> str:
    """A woman's variable, under the name that it has in this file."""
    names = {heading.lower() for heading in file.grid.all_columns}
    is_mens = any(f"m{one}" in names and one not in names for one in (name, _LAST[0], "v005"))
    return f"m{name}" if is_mens else name


def answered_in(source: Source, encoding: str | None, sheet: str | None) -> list[str]:
    """The known columns of a recode that have answers; none for any other file."""
    suffix = Path(source).suffix.lower() if isinstance(source, str | os.PathLike) else ""
    if suffix not in _SUFFIXES:
        return []
    names = [*COLUMNS, *(f"{sex}{name}" for sex in ("", "m") for name in _MISSING_IN_OTHERS)]
    try:
        file = RecordFile(source, names, Layout(encoding=encoding, sheet=sheet))
        if len(_present(file, AGE, *_DESIGN["weight"])) < 2:
            return []
        return [file.heading(name) for name in names if file.has_values(name)]
    except InputError:
        return []


def column_named(file: RecordFile, name: str) -> str:
    """With the preset, a woman's variable also stands for the man's, and `age` for either."""
    if not file.layout.preset or file.has(name):
        return name
    return file.layout.aliases.get(name.lower()) or named(file, name.lower())


def top_code(column: str) -> float | None:
    """The answer that means that number or more."""
    return 95 if re.fullmatch(_TOP_CODED, column.lower()) else None


def _present(file: RecordFile, *names: str) -> list[str]:
    return [named(file, name) for name in names if file.has_values(named(file, name))]


def apply_codes(file: RecordFile) -> None:
    """The labels and missing codes, which a file need not declare."""
    layout = file.layout
    layout.labels |= {named(file, name): _KIND_LABELS for name in KINDS}
    layout.missing = layout.missing + [
        f"{named(file, name)}={code}"
        for name, codes in (_MISSING | _MISSING_IN_OTHERS).items()
        for code in codes
        if not _labels(file, name).get(str(code))  # a label says for itself what its code means
    ]
    layout.aliases = {} if file.has_column("age") else {"age": named(file, AGE)}
    if _stops_at_three(file):
        for name in _present(file, PARTNERS_IN_YEAR, OTHER_PARTNERS):
            labels = file.grid.value_labels.setdefault(file.heading(name), {})
            labels.setdefault(str(len(_LAST)), f"{len(_LAST)}+")
        file.say("records.three-or-more", column=named(file, PARTNERS_IN_YEAR))


def _labels(file: RecordFile, name: str) -> dict[str, str]:
    """The file's own."""
    name = named(file, name)
    return file.grid.value_labels.get(file.heading(name), {}) if file.has_column(name) else {}


def _row_numbers(file: RecordFile, name: str) -> np.ndarray:
    if not file.has_column(name := named(file, name)):
        return np.full(len(file.grid.rows), np.nan)
    return file.peek_numbers(file.heading(name))


def _stops_at_three(file: RecordFile) -> bool:
    """Phase 8 asks about three partners, and neither when sex began nor how many there were."""
    counts = _row_numbers(file, PARTNERS_IN_YEAR)
    return counts[counts >= 0].max(initial=0) == len(_LAST) and not _present(file, *_FIRST)


def require_one_sex(file: RecordFile) -> None:
    """Women and men have their own columns, and weights that are scaled to their own sample."""
    for name in (*_DESIGN["weight"], AGE, _LAST[0]):
        if file.has_column(name) and file.has_values(f"m{name}"):
            women, men = (file.peek(file.heading(one)) != "" for one in (name, f"m{name}"))
            if name != _LAST[0] and women.all():
                file.say("records.men-unused", file=file.name)
                return
            if count := int((men & ~women).sum()):
                raise refusal("records.both-sexes", file=file.name, count=count, column=name)


def warn_of_pooled_sexes(file: RecordFile) -> None:
    """Where the men's columns were renamed, and added below the women's."""
    for heading in (one for one in file.grid.header if kind_of(one) == SEX):
        if not file.was_read(heading) and len(set(file.peek(heading)) - {""}) > 1:
            file.say("records.sexes-pooled", column=heading)


def shown_of_people(file: RecordFile) -> Shown:
    """For each row of the file."""

    def has_any(*names: str) -> np.ndarray:
        return np.any([_is(file, name, ".+") for name in names], axis=0)

    count = _row_numbers(file, PARTNERS_IN_YEAR)
    count[_is(file, PARTNERS_IN_YEAR, "none")] = 0
    is_counted = ~np.isnan(count) | np.isnan(count).all()
    # Last sex may be asked of everyone, and the partners of a subsample.
    answered = has_any(*KINDS, *_FIRST) | (has_any(_LAST[0]) & is_counted)
    if not _present(file, _LAST[0], *KINDS):  # an extract of other columns
        answered = count > 0
    never = _is(file, DEBUT, _NEVER)
    return Shown(answered, count, never, has_any(DEBUT) & ~never)


def apply_design(file: RecordFile) -> None:
    """The id, weight, sampling unit and stratum, where the user named none."""
    columns, absent = file.layout.columns, {}
    _apply_id(file)
    for role, names in _DESIGN.items():
        if role in columns or (role == "weight" and "degree" in columns):
            continue
        if not (found := _present(file, *names)):
            absent[role] = named(file, names[0])
            continue
        columns[role] = found[0]
        if found[0] != named(file, names[0]):
            file.say("records.other-strata", empty=named(file, names[0]), column=found[0])
    if absent:
        file.say("records.design-lacking", file=file.name, columns=absent)


def _apply_id(file: RecordFile) -> None:
    person = _present(file, *_PERSON)
    if ids := _present(file, "caseid") or (person if len(person) == len(_PERSON) else []):
        file.layout.columns.setdefault("id", ",".join(ids))


def apply_partners(file: RecordFile) -> None:
    """The columns of each partner, where the user named none."""
    columns = file.layout.columns
    is_named = bool({"first_sex", "last_sex", "duration"} & columns.keys())
    _apply_id(file)
    blocks = [
        at for at in range(3) if all(file.has(named(file, each[at])) for each in (_LAST, _FIRST))
    ]
    for role, names in {"last_sex": _LAST, "first_sex": _FIRST}.items():
        if role in columns or (role == "first_sex" and "duration" in columns):
            continue
        shown = [named(file, name) for name in names]
        if not blocks or not _present(file, *names):
            lacking = shown if blocks else [named(file, each[0]) for each in (_LAST, _FIRST)]
            if _present(file, _LAST[0], PARTNERS_IN_YEAR) and not _present(file, *_FIRST):
                first = [named(file, name) for name in _FIRST]
                raise refusal("records.no-first-sex", file=file.name, columns=first)
            raise refusal("records.not-dhs", file=file.name, columns=lacking, empty=bool(blocks))
        columns[role] = ",".join(shown[at] for at in blocks)
    others = [name for at in range(3) if at not in blocks for name in (_LAST[at], _FIRST[at])]
    if not is_named and (halves := _present(file, *others)):
        file.say("records.half-blocks", columns=halves, file=file.name)
    kinds = [named(file, KINDS[at]) for at in blocks]
    if kinds and all(map(file.has, kinds)) and _present(file, KINDS[0]):
        columns.setdefault("partner_type", ",".join(kinds))


def remark_on_ages(file: RecordFile, selected: bool) -> None:
    if selected or not file.has_column(age := named(file, AGE)):
        return
    if older := sum(cell.isdigit() and int(cell) > 49 for cell in file.peek(file.heading(age))):
        file.say("records.over-49", count=older)


def flags(file: RecordFile) -> dict[str, np.ndarray]:
    """DHS's own indicators for each record, by quantity. A blank one was not raised."""
    return {
        quantity: np.nan_to_num(file.flags(found[0]))
        for quantity, name in _FLAGS.items()
        if (found := _present(file, name))
    }


def lacks_an_amount(file: RecordFile) -> np.ndarray:
    """Records with a time such as "some weeks ago", which DHS's own indicator takes as missing."""
    cells = [
        file.text(file.layout.names[role])
        for role in ("first_sex", "last_sex")
        if file.has(file.layout.names[role])
    ]
    vague = [cell for cell in set(np.ravel(cells)) if re.fullmatch(r"[1-4]9[7-9]|.*missing", cell)]
    return np.isin(cells, vague).any(axis=0)


def _is(file: RecordFile, name: str, pattern: str) -> np.ndarray:
    """For each row of the file. A label overrules its code."""
    if not file.has_column(named(file, name)):
        return np.full(len(file.grid.rows), False)
    cells = file.peek(file.heading(named(file, name)), labels=True)
    matches = {cell: bool(re.fullmatch(pattern, cell.lower())) for cell in set(cells)}
    return np.array([matches[cell] for cell in cells])


def in_union(file: RecordFile) -> np.ndarray | None:
    """For each record."""
    return _is(file, _STATUS, _IN_UNION)[file.rows] if _present(file, _STATUS) else None


def is_debut(name: str) -> bool:
    """Whether the column has DHS's codes for age at first sex."""
    return name.lower().removeprefix("m") in (DEBUT, _IMPUTED_DEBUT)


def debut_was_at_union(file: RecordFile, name: str) -> np.ndarray:
    return _is(file, name.lower().removeprefix("m"), _AT_FIRST_UNION)[file.rows]


def age_at_first_union(file: RecordFile) -> np.ndarray:
    """In completed years; NaN where the file does not give it."""
    if found := _present(file, _AGE_AT_UNION):
        return file.numbers(found[0], per_person=True)
    if len(found := _present(file, AGE, _INTERVIEW, _FIRST_UNION)) < 3:
        return np.full(len(file.rows), np.nan)
    age, interview, union = (file.numbers(name, per_person=True) for name in found)
    return np.floor(age + 0.5 - (interview - union) / 12).clip(max=age)


@dataclass(frozen=True)
class Skipped:
    """What follows from other answers, for each record."""

    is_partner: np.ndarray  # a kind of partner was recorded, even if no time was
    began: np.ndarray  # months since the first union, for a first spouse; otherwise NaN
    ongoing: np.ndarray


def skipped_answers(file: RecordFile) -> Skipped | None:
    """None unless the file's blocks are DHS's own three partners, or the first of them."""
    lasts = [heading.lower() for heading in file.columns(file.layout.names["last_sex"]).values()]
    if file.layout.preset != "dhs" or lasts != [named(file, name) for name in _LAST[: len(lasts)]]:
        return None

    def by_block(pattern: str) -> np.ndarray:
        return np.array([_is(file, name, pattern) for name in KINDS])[file.blocks, file.rows]

    spouse, began = by_block(_SPOUSE), np.full(len(file.rows), np.nan)
    first_sex = file.layout.names["first_sex"]
    undated = spouse & (file.text(first_sex) == "" if file.has(first_sex) else False)
    needed = (_INTERVIEW, _FIRST_UNION, _UNIONS, DEBUT)
    if lacking := [named(file, name) for name in needed if not _present(file, name)]:
        if undated.any():
            file.say(
                "records.spouses-undated", count=undated.sum(), file=file.name, columns=lacking
            )
    else:
        first_spouse = (_is(file, _UNIONS, _ONCE) & _is(file, DEBUT, _AT_FIRST_UNION))[file.rows]
        interview, union = (file.numbers(named(file, n), per_person=True) for n in needed[:2])
        began = np.where(undated & first_spouse, interview - union, np.nan)
    if filled := int((began >= 0).sum()):
        file.rules.add("first_spouses_dated")
        file.say("records.spouses-dated", count=filled, column=named(file, _FIRST_UNION))
    married = in_union(file)
    return Skipped(by_block(".+"), began, spouse & (False if married is None else married))
