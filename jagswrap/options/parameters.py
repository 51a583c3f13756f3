"""The options of `parameters`."""

from dataclasses import dataclass

from jagswrap.options.computing import SeedOptions
from jagswrap.options.declare import Option, Purpose
from jagswrap.options.tables import DurationOptions
from jagswrap.options.values import ResultOrPath, SeveralResults, Span
from jagswrap.schema import DURATION_DISTRIBUTIONS

MAIN, TARGET = Purpose.MAIN, Purpose.TARGET


@dataclass(kw_only=True)
class ParametersOptions(SeedOptions):
    target: Option[str] = Option(
        MAIN,
        "MODEL",
        "The transmission model: stisim, epimodel, emod or compartments.",
        required=True,
        choices=("stisim", "epimodel", "emod", "compartments"),
        flag_name="for",
    )
    stay: Option[ResultOrPath | None] = Option(
        MAIN,
        "RESULT",
        "The duration in the risk group: a result of `jagswrap duration` by the calibrated "
        "method, or of `jagswrap pool`.",
        reads="file",
    )
    partners: Option[ResultOrPath | SeveralResults | None] = Option(
        MAIN,
        "RESULT",
        "The rate of partner change: a result of `jagswrap partners`. With several, each "
        "parameter's name begins with that of its result's folder, or with the name that you give "
        'as "NAME=RESULT" (in Python, as the keys of a dict).',
        reads="file",
        repeatable=True,
    )
    partnerships: Option[ResultOrPath | None] = Option(
        MAIN,
        "RESULT",
        "The duration of partnerships: a result of `jagswrap survival`.",
        reads="file",
    )
    group: Option[str | None] = Option(
        MAIN, "NAME", "The group of --stay and --partners, where they have several."
    )
    case: Option[str | None] = Option(
        MAIN,
        "NAME",
        "Which estimate of --stay to use. The default, empirical, allows for the errors seen in "
        'real populations, and combined does not. It may also be a distribution such as "gamma", '
        'or for pooled surveys a setting such as "year/2019".',
        shown="empirical, or pooled",
        words=(*DURATION_DISTRIBUTIONS, "combined", "empirical"),
    )
    stable: Option[str | None] = Option(
        TARGET,
        "NAME",
        "For STIsim, the group of --partnerships that is stable.",
        shown="the group of this name",
    )
    casual: Option[str | None] = Option(
        TARGET,
        "NAME",
        "For STIsim, the group of --partnerships that is casual.",
        shown="the group of this name",
    )
    timescale: Option[Span] = DurationOptions.timescale.but(
        purpose=TARGET,
        help=f"For compartments. {DurationOptions.timescale.help}",
        shown="that of --stay",
    )
    step: Option[str] = Option(TARGET, "SPAN", "For EpiModel, the time step.", default="1 week")
    people: Option[int] = Option(
        TARGET,
        "N",
        "For EpiModel, the number of people in the network.",
        default=10_000,
        limits=(2, 2**31 - 1),
    )
    seed: Option[int] = SeedOptions.seed.but(
        help="The same seed pairs the draws of separate results in the same way."
    )
    progress: Option[bool] = SeedOptions.progress.but(
        help="This has no effect, as nothing here is slow."
    )
