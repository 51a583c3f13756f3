"""Each respondent's age, sex and age at first sex."""

from dataclasses import dataclass

import numpy as np

from jagswrap.core.errors import refusal
from jagswrap.core.messages import message
from jagswrap.inputs.files.numbers import read_numbers
from jagswrap.inputs.records import dhs
from jagswrap.inputs.records.conditions import Condition, parse_condition
from jagswrap.inputs.records.people.ages import MOST_IMPOSSIBLE, age_column, band_width, in_years
from jagswrap.inputs.records.people.respondents import Respondents
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.vocabulary import spelling, starts

EARLIEST_DEBUT = 8  # real surveys have a few earlier ages, and many of them are codes
YOUNG, FEWEST_YOUNG = 20, 20  # among so many under this age, some have not had sex
_SEX_COLUMNS = ("sex", "gender")
IS_WOMAN = {
    **dict.fromkeys(("f", "w", "female", "females", "woman", "women", "femme", "mujer"), 1.0),
    **dict.fromkeys(("m", "male", "males", "man", "men", "homme", "hombre"), 0.0),
}
_EVERYONE = {"all": 1.0, "none": 0.0}


@dataclass(frozen=True)
class Traits:
    """In the order of the respondents, with NaN for what is not known."""

    age: np.ndarray
    woman: np.ndarray
    debut: np.ndarray | None  # infinite for those who have not yet had sex
    columns: dict[str, str]  # those of age and debut, where they were read


def _women_condition(women: str | None) -> Condition | None:
    return None if women in _EVERYONE else parse_condition(women, "women")


def trait_columns(age: str | None, debut: str | None, women: str | None) -> list[str]:
    """Those that may be read."""
    condition = _women_condition(women)
    of_sex = condition.columns if condition else _SEX_COLUMNS
    return [age or "age", *filter(None, [debut]), *of_sex]


def read_traits(
    people: Respondents,
    has_partner: np.ndarray,
    age: str | None,
    debut: str | None,
    women: str | None,
    never: str | float | None,
) -> Traits:
    file = people.file
    ages = _ages(file, age_column(file, age), needed=bool(age or debut))[people.source]
    columns = {"age": age_column(file, age)} if np.isfinite(ages).any() else {}
    preset = dhs.named(file, dhs.DEBUT)
    name = debut or (preset if columns and file.layout.preset and file.has_values(preset) else "")
    debuts = read_debuts(file, name, never)[people.source] if name else None
    if debuts is not None and (debuts < np.floor(ages))[people.weight > 0].any():
        columns["debut"] = name
        _check_debuts(people, name, debuts, ages, has_partner)
    elif debut:
        raise refusal("people.not-debuts", file=file.name, column=debut)
    sexes = _women(file, women)[people.source]
    coded = next(filter(file.has_column, _SEX_COLUMNS), None)
    if debut and coded and np.isnan(sexes).all():
        file.say("people.sex-coded", column=coded)
    elif "debut" in columns and 0 < (unknown := np.isnan(sexes).sum()) < len(sexes):
        file.say("people.sex-unknown", count=unknown, total=len(sexes))
    return Traits(ages, sexes, debuts if "debut" in columns else None, columns)


def _ages(file: RecordFile, name: str, needed: bool) -> np.ndarray:
    """Unless they are `needed`, a column that holds no ages in years is passed over."""
    unknown = np.full(len(file.rows), np.nan)
    if needed:
        file.require(name, "age")
    elif not file.has_column(name):
        return unknown
    ages, is_text = read_numbers(file.peek(file.heading(name)).tolist(), file.grid, name)
    if needed and is_text.mean() < 0.5:
        ages = file.numbers(name, per_person=True)
    if (years := in_years(ages)) is not None and band_width(years) == 1:
        return years
    if needed:
        raise refusal("people.not-ages", file=file.name, column=name)
    return unknown


def _women(file: RecordFile, women: str | None) -> np.ndarray:
    if condition := _women_condition(women):
        truth = condition.holds(file)
        return np.where(np.isin(truth, (0, 1)), truth, np.nan)
    if women:
        return np.full(len(file.rows), _EVERYONE[women])
    for name in filter(file.has_column, _SEX_COLUMNS):
        cells = file.peek(file.heading(name), labels=True)
        found = np.array([IS_WOMAN.get(spelling(cell), np.nan) for cell in cells])
        if np.isfinite(found).mean() > 0.9:  # so "H" and "M" are not taken for men alone
            return found
    is_womens = dhs.named(file, dhs.AGE) == dhs.AGE
    return np.full(len(file.rows), float(is_womens) if file.layout.preset else np.nan)


def read_debuts(file: RecordFile, name: str, never: str | float | None) -> np.ndarray:
    file.require(name, "debut")
    is_dhs = bool(file.layout.preset) and dhs.is_debut(name)
    written, shown = (
        file.text(name, codes=False, labels=labels, per_person=True) for labels in (False, True)
    )
    answers = file.text(name, per_person=True)
    not_yet = np.isin(shown, [cell for cell in set(shown) if starts(cell, "none")])
    not_yet |= (answers == "0") | ((written == "") & (not is_dhs))
    if never is not None:
        code = str(never).strip().casefold().removesuffix(".0")
        is_code = np.zeros(len(written), dtype=bool)
        for cells in (written, shown):
            spellings = [cell for cell in set(cells) if cell.casefold().removesuffix(".0") == code]
            is_code |= np.isin(cells, spellings)
        if not is_code.any():
            raise refusal("people.never-absent", file=file.name, column=name, code=code)
        not_yet |= is_code
    at_union = dhs.debut_was_at_union(file, name) if is_dhs else np.full(len(answers), False)
    values, is_text = read_numbers(
        np.where(not_yet | at_union, "", answers).tolist(), file.grid, name
    )
    file.refuse(is_text | np.isinf(values), name, "age")
    if at_union.any():
        values = np.where(at_union, dhs.age_at_first_union(file), values)
        file.say("people.debut-at-union", count=at_union.sum())
    return np.where(not_yet, np.inf, np.where(values > 0, values, np.nan))


def _check_debuts(
    people: Respondents, name: str, debuts: np.ndarray, ages: np.ndarray, has_partner: np.ndarray
) -> None:
    """Answers that cannot be true become unknown."""
    file, counted = people.file, people.weight > 0
    rows, advice = {"column": name, "total": counted.sum()}, message("people.if-a-code")
    too_late = np.isfinite(debuts) & (debuts >= np.floor(ages) + 1) & counted
    if too_late.any():
        first = np.flatnonzero(too_late)[people.source[too_late].argmin()]
        example = {"first": debuts[first], "at": file.place(people.source[first])}
        are_many = too_late.sum() > MOST_IMPOSSIBLE * counted.sum()
        id = "people.many-late-debuts" if are_many else "people.late-debuts"
        file.say(id, count=too_late.sum(), **rows, **example, advice=advice)
    debuts[too_late | (np.isinf(debuts) & has_partner)] = np.nan
    early = debuts[counted & (debuts < EARLIEST_DEBUT)]
    if len(early) > MOST_IMPOSSIBLE * counted.sum():
        values, times = np.unique(early, return_counts=True)
        under = {"age": EARLIEST_DEBUT, "count": len(early), "commonest": values[times.argmax()]}
        file.say("people.early-debuts", **rows, **under, advice=advice)
    aged = debuts[counted & np.isfinite(ages)]
    young = counted & (ages < YOUNG)
    if young.sum() >= FEWEST_YOUNG and not np.isinf(debuts[young]).any():
        file.say("people.all-had-sex", column=name, count=young.sum(), age=YOUNG)
    file.say(
        "people.debuts",
        column=name,
        known=np.isfinite(aged).sum(),
        unknown=np.isnan(aged).sum(),
        not_yet=np.isinf(aged).sum(),
        ageless=counted.sum() - len(aged),
        is_dhs=bool(file.layout.preset) and dhs.is_debut(name),
    )
