"""Published values that were typed in: one alone, one for each year, or one for each group."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from jagswrap.core.errors import refusal
from jagswrap.core.names import option
from jagswrap.core.options.declare import names_in
from jagswrap.inputs.tables.figures.sample_size import read_sizes, sizes_by_group

MOST_GROUPS = 100


def years_of(given: Any) -> list[str]:
    texts = [f"{one:g}" if isinstance(one, float) else str(one) for one in np.atleast_1d(given)]
    years = [] if given is None else names_in(texts)
    if wrong := [year for year in years if not re.fullmatch(r"(?:19|20)\d\d", year)]:
        raise refusal("quantities.not-a-year", text=wrong[0])
    return years


def one_year(given: Any) -> float | None:
    """For a table or records, whose own groups give any series."""
    if len(years := years_of(given)) > 1:
        raise refusal("quantities.one-year")
    return float(years[0]) if years else None


def by_group(given: Any, year: Any) -> dict[str | None, Any]:
    years = years_of(year)
    if isinstance(given, Mapping):
        one_year(year)
        values: dict[str | None, Any] = {str(name).strip(): one for name, one in given.items()}
    elif isinstance(given, list | tuple) and len(given) == len(years) > 1:
        values = dict(zip(years, given, strict=True))
    else:
        several = list(given) if isinstance(given, list | tuple) else [given]
        if len(several) != 1 or years[1:]:
            raise refusal("quantities.values-and-years", values=len(several), years=len(years))
        values = {None: several[0]}
    if not 0 < len(values) <= MOST_GROUPS or "" in values:
        raise refusal("quantities.groups-limit", most=MOST_GROUPS)
    return values


def beside(values: Mapping[str | None, Any], given: Any, name: str) -> Iterator[Any]:
    """Another option's value for each group, from one for all or one for each."""
    if isinstance(given, Mapping):
        given = {str(key): one for key, one in given.items()}
        given = [given[str(key)] for key in values] if given.keys() == values.keys() else []
    several = list(given) if isinstance(given, list | tuple) else [given] * len(values)
    if len(several) != len(values):
        raise refusal("quantities.one-for-each", name=option[name], groups=list(values))
    return iter(several)


def sizes_for(groups: list[str | None], n: Any) -> dict[str | None, float | None]:
    sizes = read_sizes(n)
    if sizes is None or isinstance(sizes, float):
        return dict.fromkeys(groups, sizes)

    def named(text: str) -> str:
        if text not in groups:
            raise refusal("quantities.one-for-each", name=option.n, groups=groups)
        return text

    return {**sizes_by_group(sizes, groups, named)}


def year_for(group: str | None, given: Any) -> float | None:
    """The year of an estimate whose group does not name it."""
    return None if group in years_of(given) else one_year(given)


def denominator(among: str | None, size: float | None) -> str:
    if size:
        return f"{size:,.0f} {among or 'respondents'}"
    return among or "the survey's respondents"
