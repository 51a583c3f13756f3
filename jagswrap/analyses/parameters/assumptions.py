"""What a transmission model was asked for, parsed once, and what its results turned out to hold."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from jagswrap.analyses.parameters.options import ROLES, ParametersOptions
from jagswrap.analyses.parameters.supplied import Supplied
from jagswrap.core.assumptions import Saved
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.names import option
from jagswrap.core.options.declare import names_in
from jagswrap.inputs.spans import parse_growth, parse_share, parse_span, timescale_years

# For stay, partners and partnerships: each result by the label that its parameters get, if any.
type Results = dict[str, dict[str | None, Findings]]

MOST_MORTALITY = 0.1
_OF_PARTNERSHIPS = ("stable", "casual", "marital", "informal", "transitory", "commercial")
_ONLY_FOR = {
    **dict.fromkeys(("stable", "casual", "group_ages", "clients", "match"), ("stisim",)),
    **dict.fromkeys(("condom_data", "acts", "age_diff_pars", "client_shares"), ("stisim",)),
    **dict.fromkeys(("step", "people"), ("epimodel",)),
    **dict.fromkeys(("marital", "informal", "transitory", "commercial"), ("emod",)),
    "timescale": ("compartments",),
    "mortality": ("stisim", "compartments"),
}
# Each option that means nothing without another
_NEEDS = {
    **dict.fromkeys(("case", "timescale", "group_share"), "stay"),
    **dict.fromkeys(("stable", "casual", "match"), "partnerships"),
    **dict.fromkeys(("agents", "runs"), "match"),
    **dict.fromkeys(("group_ages", "growth"), "group_share"),
    "clients": "partners",
}


@dataclass(frozen=True, kw_only=True)
class Assumptions(Saved):
    target: str
    group: str | None
    case: str | None
    labels: tuple[str, ...]
    group_share: float | None
    # The group of partnerships that was named for each of STIsim's kinds, and of EMOD's
    stable: str | None
    casual: str | None
    marital: str | None
    informal: str | None
    transitory: str | None
    commercial: str | None
    # For one model alone
    mortality: float | None
    group_ages: tuple[int, int] | None
    clients: tuple[str, ...]
    match: bool
    share_from: str | None = None  # the parameter that gave `group_share`, with its draws
    agents: int = 0
    runs: int = 0
    people: int = 0
    step_months: float = 0.0
    new_timescale_years: float | None = None  # in place of each result's own
    growth: float | None = None  # likewise, as an exponential rate

    # Found in the results
    groups_used: tuple[str, ...] = ()
    timescale_years: float | None = None
    empirical: bool | None = None  # whether any duration's interval was widened, if there was one
    not_widened: tuple[str, ...] = ()  # the labels of those that were not
    entry_growth: float = 0.0  # the growth that a rate of entry allows for
    whole_careers: bool = False
    stay_distribution: str | None = None
    lognormal_fit: bool = False  # it stands in for the model average
    most_partners: int | None = None  # that anyone described
    layers: tuple[str, ...] | None = None
    relationship_types: tuple[str, ...] | None = None
    # The population of a match, and its surveys
    match_surveyed: str | None = None
    match_window_months: float | None = None
    match_hiatus_months: float | None = None
    match_years: int | None = None
    match_surveys: int | None = None
    match_growth: float | None = None

    @property
    def yearly_entry_growth(self) -> float:
        return math.expm1(self.entry_growth)

    @classmethod
    def of_settings(cls, settings: Mapping[str, Any]) -> Self:
        spans = {
            f"match_{name}_months": parse_span(typed, option[name])
            for name in ("window", "hiatus")
            if (typed := settings.get(f"match_{name}"))
        }
        earlier = {"labels": settings.get("takes", []), "clients": []}
        plain = {"match": bool(settings.get("match")), "people": settings.get("people") or 0}
        return cls.restored({**earlier, **settings, **spans, **plain})

    @property
    def settings(self) -> dict[str, Any]:
        always: dict[str, Any] = {"groups_used": [], "people": None, "most_partners": None}
        return always | super().settings | {"match": self.match or None}


def assumptions_of(options: ParametersOptions, results: Results, supplied: Supplied) -> Assumptions:
    _check_together(options, results)
    share, timescale = options.group_share, options.timescale
    if supplied.group_share:
        share = f"{supplied.group_share.values[0]:.10f}"
    has_ages = options.target == "stisim" and (share is not None or "now" in supplied.client_shares)
    in_steps = options.target == "epimodel"
    return Assumptions(
        target=options.target,
        group=options.group,
        case=options.case,
        labels=tuple(label for several in results.values() for label in several if label),
        group_share=None if share is None else parse_share(share, option.group_share),
        share_from=supplied.group_share.name if supplied.group_share else None,
        mortality=None if options.mortality is None else _mortality(options.mortality),
        group_ages=_ages(options.group_ages) if has_ages else None,
        clients=tuple(names_in(options.clients)),
        match=options.match,
        agents=options.agents if options.match else 0,
        runs=options.runs if options.match else 0,
        people=options.people if in_steps else 0,
        step_months=parse_span(options.step, option.step) if in_steps else 0.0,
        new_timescale_years=None if timescale is None else timescale_years(timescale),
        growth=None if options.growth is None else parse_growth(options.growth, option.growth),
        **{name: getattr(options, name) for name in _OF_PARTNERSHIPS},
    )


def _check_together(options: ParametersOptions, results: Results) -> None:
    def is_set(name: str) -> bool:
        if name in ROLES:
            return name in results
        return getattr(options, name) != getattr(ParametersOptions, name).default

    for name, targets in _ONLY_FOR.items():
        if options.target not in targets and is_set(name):
            raise refusal(
                "parameters.other-model", name=name, target=targets[0], others=targets[1:]
            )
    for name, needed in _NEEDS.items():
        serves_clients = needed == "group_share" and is_set("client_shares")
        if is_set(name) and not is_set(needed) and not serves_clients:
            raise refusal("parameters.needs-option", name=name, needed=needed)
    if options.target == "compartments" and is_set("mortality") and not is_set("stay"):
        raise refusal("parameters.needs-option", name="mortality", needed="stay")
    labels = list(filter(None, results.get("partners", {})))
    for name in names_in(options.clients):
        if name not in ("all", "none", *labels):
            raise refusal("parameters.unknown-clients", name=name, labels=labels)
    if options.target == "emod" and "partnerships" not in results:
        raise refusal("parameters.emod-needs-partnerships")


def _mortality(text: str | float) -> float:
    rate = parse_share(text, option.mortality, zero=True, example=1)
    if rate > MOST_MORTALITY:
        raise refusal("parameters.high-mortality", most=MOST_MORTALITY, text=str(text))
    return rate


def _ages(text: str) -> tuple[int, int]:
    ends = re.fullmatch(r"\s*(\d\d)\s*(?:[-–:,]|to)\s*(\d\d)\s*", str(text))
    if not ends or int(ends[1]) > int(ends[2]):
        raise refusal("parameters.bad-ages", text=str(text))
    return int(ends[1]), int(ends[2])
