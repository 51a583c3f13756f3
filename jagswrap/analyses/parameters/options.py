"""The options of `parameters`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from jagswrap.analyses.duration.options import DurationOptions
from jagswrap.core.errors import refusal
from jagswrap.core.options.computing import CoreOptions, SeedOptions
from jagswrap.core.options.declare import Option, Purpose, switch
from jagswrap.core.options.values import FilePath, Names, ResultOrPath, SeveralResults, Span
from jagswrap.core.schema import DURATION_DISTRIBUTIONS

MODELS = {
    "stisim": "STIsim",
    "epimodel": "EpiModel",
    "emod": "EMOD",
    "compartments": "a compartmental model",
}

MAIN, TARGET = Purpose.MAIN, Purpose.TARGET
ROLES = ("stay", "partners", "partnerships")  # the options that take results


def _emod_type(name: str) -> Option[str | None]:
    return Option(
        TARGET,
        "NAME",
        f"For EMOD, the group of {{option.partnerships}} that gives {name.upper()} "
        f"relationships, or all.",
        shown="a group with a fitting name",
    )


def _from_steps[T](help: str) -> Option[T]:
    return Option(TARGET, "NAME", help, study_only=True)


def label_of_path(result: FilePath) -> str:
    path = Path(os.path.abspath(result))
    return path.parent.name if path.name == "result.nc" else path.name.removesuffix(".nc")


def _named_results(entries: list[str]) -> list[str] | dict[str, str]:
    pairs = [entry.split("=", 1 - os.path.exists(entry)) for entry in entries]
    if all(len(pair) == 1 for pair in pairs):
        return entries
    named = {pair[0] if pair[1:] else label_of_path(pair[0]): pair[-1] for pair in pairs}
    if len(named) < len(entries) or "" in named:
        raise refusal("parameters.unnamed-results")
    return named


@dataclass(kw_only=True)
class ParametersOptions(CoreOptions):
    target: Option[str] = Option(
        MAIN,
        "MODEL",
        "The transmission model: stisim, epimodel, emod or compartments.",
        required=True,
        choices=tuple(MODELS),
    )
    stay: Option[ResultOrPath | None] = Option(
        MAIN,
        "RESULT",
        "The duration in the risk group: a result of {command.duration} by the calibrated "
        "method, or of {command.pool}.",
        reads="file",
    )
    partners: Option[ResultOrPath | SeveralResults | None] = Option(
        MAIN,
        "RESULT",
        "The rate of partner change: a result of {command.partners}. With several, each "
        "parameter's name begins with that of its result's folder, or with the name that you give "
        'as "NAME=RESULT" (in Python, as the keys of a dict).',
        reads="file",
        repeatable=True,
        from_command_line=_named_results,
    )
    partnerships: Option[ResultOrPath | None] = Option(
        MAIN,
        "RESULT",
        "The duration of partnerships: a result of {command.survival}.",
        reads="file",
    )
    group: Option[str | None] = Option(
        MAIN, "NAME", "The group of {option.stay} and {option.partners}, where they have several."
    )
    case: Option[str | None] = Option(
        MAIN,
        "NAME",
        "Which estimate of {option.stay} to use. The default, empirical, allows for the errors "
        "seen in real populations; combined, or life-table after a follow-up, does not. It may "
        'also be a distribution such as "gamma", or for pooled surveys a setting such as '
        '"year/2019".',
        shown="empirical, or pooled",
        words=(*DURATION_DISTRIBUTIONS, "combined", "life-table", "empirical"),
    )
    group_share: Option[str | float | None] = Option(
        MAIN,
        "PROPORTION",
        'The proportion of the population who are in the risk group now, such as "2%". With '
        "{option.stay}, it gives the rate of entry, or STIsim's fsw_shares.",
    )
    growth: Option[str | float | None] = Option(
        MAIN,
        "PROPORTION",
        'The yearly growth of your model\'s population, such as "2%", with which entry must keep '
        "pace for {option.group_share} to hold.",
        shown="the growth in entry that {option.stay} assumed",
    )
    match: Option[bool] = switch(
        MAIN,
        "For STIsim, tune the network until a survey of its agents agrees with "
        "{option.partnerships}. "
        "This takes some minutes.",
    )
    mortality: Option[str | float | None] = Option(
        TARGET,
        "RATE",
        'For STIsim or compartments, the yearly death rate of adults in your model, such as "1%", '
        "so that deaths are not counted twice.",
        shown="no deaths",
    )
    group_ages: Option[str] = Option(
        TARGET,
        "AGES",
        "For STIsim, the ages of the people of whom {option.group_share} is a proportion.",
        default="15-49",
    )
    clients: Option[Names | None] = Option(
        TARGET,
        "A,B",
        "For STIsim, the names of those results of {option.partners} that count "
        "clients; or all, or none.",
        shown="those whose variable speaks of clients",
        words=("all", "none"),
    )
    agents: Option[int] = Option(
        TARGET,
        "N",
        "For {option.match}, the agents in each run, from 1,000 to 200,000.",
        default=8000,
        limits=(1000, 200_000),
    )
    runs: Option[int] = Option(
        TARGET,
        "N",
        "For {option.match}, the number of runs in all, from 30 to 2,000.",
        default=80,
        limits=(30, 2000),
    )
    stable: Option[str | None] = Option(
        TARGET,
        "NAME",
        "For STIsim, the group of {option.partnerships} for partners within a risk group.",
        shown="the group of this name",
    )
    casual: Option[str | None] = Option(
        TARGET,
        "NAME",
        "For STIsim, the group of {option.partnerships} for partners from different risk groups.",
        shown="the group of this name",
    )
    marital: Option[str | None] = _emod_type("marital")
    informal: Option[str | None] = _emod_type("informal")
    transitory: Option[str | None] = _emod_type("transitory")
    commercial: Option[str | None] = _emod_type("commercial")
    timescale: Option[Span | None] = Option(
        TARGET,
        DurationOptions.timescale.metavar,
        f"For compartments. {DurationOptions.timescale.help}",
        shown="that of {option.stay}",
    )
    step: Option[str] = Option(TARGET, "SPAN", "For EpiModel, the time step.", default="1 week")
    people: Option[int] = Option(
        TARGET,
        "N",
        "For EpiModel, the number of people in the network.",
        default=10_000,
        limits=(2, 2**31 - 1),
    )
    condom_data: Option[Names | Mapping[str, Names] | None] = _from_steps(
        'For STIsim, the step that gives condom use, or one for each kind, as in {{stable = "a", '
        'casual = "b", paid = "c"}}.'
    )
    acts: Option[str | None] = _from_steps("For STIsim, the step that gives sex acts a year.")
    age_diff_pars: Option[str | Mapping[str, str] | None] = _from_steps(
        "For STIsim, the step that gives the years by which men are older than their partners."
    )
    client_shares: Option[str | Mapping[str, str] | None] = _from_steps(
        "For STIsim, the step that gives the proportion of men who are clients now."
    )
    require: Option[str | Sequence[str] | None] = _from_steps(
        'Conditions that every joint draw must meet, such as ["condom_main < condom_new"].'
    )
    seed: Option[int] = SeedOptions.seed.but(
        help="The same seed gives the same match, and pairs separate results' draws alike."
    )
