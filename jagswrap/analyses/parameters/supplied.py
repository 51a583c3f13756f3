"""What a transmission model takes from the other steps of a study, by their parameters' names."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from jagswrap.analyses.parameters.options import ParametersOptions
from jagswrap.core.errors import refusal
from jagswrap.core.names import option
from jagswrap.inputs.amounts import PER_YEAR, PROPORTION, YEARS
from jagswrap.methods.quantities.joint import Joint, Quantity

ALL = "all"
AGE_BANDS = ("teens", "young", "adult")
_CONDOM_KINDS = (ALL, "stable", "casual", "paid")


@dataclass(frozen=True)
class Supplied:
    group_share: Quantity | None = None
    condom_data: dict[str, list[Quantity]] = field(default_factory=dict)  # by kind, and by year
    acts: Quantity | None = None
    age_diff_pars: dict[str, Quantity] = field(default_factory=dict)  # for ALL, or for each band
    client_shares: dict[str, Quantity] = field(default_factory=dict)  # "now" or "ever"


def one_of(joint: Joint, name: str, key: str, unit: str) -> Quantity:
    (found,) = joint.find(name)
    if found[1:]:
        raise refusal("parameters.has-groups", key=key, name=name, names=[q.name for q in found])
    return _in_unit(found[0], key, unit)


def _in_unit(quantity: Quantity, key: str, unit: str) -> Quantity:
    is_proportion = unit == PROPORTION and 0 <= quantity.values[0] <= 1
    is_right = quantity.unit in ("", unit) if is_proportion else quantity.unit == unit != PROPORTION
    if not is_right:
        found = {"name": quantity.name, "value": quantity.values[0], "unit": quantity.unit}
        raise refusal("parameters.other-unit", key=key, wanted=unit, **found)
    return quantity


def _by_part(given: Any, key: str, usual: str, parts: tuple[str, ...]) -> dict[str, Any]:
    named = {} if given is None else dict(given) if isinstance(given, Mapping) else {usual: given}
    for part in named:
        is_pair = key == "condom_data" and re.fullmatch(r"\([012],[012]\)", part)
        if part not in parts and not is_pair:
            raise refusal("parameters.unknown-part", key=key, part=part, parts=parts)
    return named


def _series(joint: Joint, names: str | list[str]) -> list[Quantity]:
    found = joint.find(*([names] if isinstance(names, str) else names))
    series = [_in_unit(one, "condom_data", PROPORTION) for own in found for one in own]
    years = {one.year for one in series}
    if not series or (series[1:] and (None in years or len(years) < len(series))):
        raise refusal("parameters.not-a-series", names=[one.name for one in series])
    return sorted(series, key=lambda one: one.year or 0)


def supplied_by(options: ParametersOptions, joint: Joint) -> Supplied:
    share, acts = options.group_share, options.acts
    is_a_name = bool(joint.steps) and isinstance(share, str) and re.search(r"[^\W\d]", share)
    condoms = _by_part(options.condom_data, "condom_data", ALL, _CONDOM_KINDS)
    gaps = _by_part(options.age_diff_pars, "age_diff_pars", ALL, (ALL, *AGE_BANDS))
    clients = _by_part(options.client_shares, "client_shares", "now", ("now", "ever"))
    if set(gaps) not in (set(), {ALL}, set(AGE_BANDS)):
        raise refusal("parameters.some-parts", name=option.age_diff_pars, parts=AGE_BANDS)
    if len(clients) > 1:
        raise refusal("parameters.now-or-ever")
    return Supplied(
        one_of(joint, str(share), "group_share", PROPORTION) if is_a_name else None,
        {kind: _series(joint, names) for kind, names in condoms.items()},
        one_of(joint, acts, "acts", PER_YEAR) if acts else None,
        {band: one_of(joint, name, "age_diff_pars", YEARS) for band, name in gaps.items()},
        {when: one_of(joint, name, "client_shares", PROPORTION) for when, name in clients.items()},
    )
