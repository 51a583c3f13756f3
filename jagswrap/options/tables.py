"""The options of `read`, `duration`, `partners` and `pool`."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from jagswrap.options.computing import SamplerOptions
from jagswrap.options.declare import Option, Purpose, switch
from jagswrap.options.reading import AnswerOptions, FileOptions, PrintedTableOptions
from jagswrap.options.records import RecordOptions
from jagswrap.options.values import UNITS, Quartiles, ResultOrPath, Span, SpanRange, Table
from jagswrap.schema import DURATION_DISTRIBUTIONS

MAIN, PAPER, CALIBRATED = Purpose.MAIN, Purpose.PAPER, Purpose.CALIBRATED
SUMMARIES = Purpose.SUMMARIES

STAGES = ("sampling", "censoring", "interruption")
FORMS = ("counts", "respondents")
GAP_YEARS = (0.25, 5.0)
# More surveys settle the shared shape better, so their chains mix sooner.
MANY_SURVEYS = 35
CHAINS_FOR_FEW = {"iterations": 2000, "adapt": 300}
CHAINS_FOR_MANY = {"iterations": 800, "adapt": 200}


@dataclass
class ReadOptions(PrintedTableOptions):
    table: Option[Table] = Option(
        MAIN,
        "TABLE",
        "A PDF, a Word file, a saved web page, an article's XML, a spreadsheet or pasted text; or "
        "- for standard input.",
        required=True,
        reads="table",
    )
    _: KW_ONLY
    unit: Option[str | None] = Option(
        Purpose.TABLE,
        "NAME",
        "The unit of time, where the labels name none: days, weeks, months or years.",
        shown="as printed, or else years",
        words=UNITS,
    )
    progress: Option[bool] = SamplerOptions.progress.but()


@dataclass
class TableFitOptions(SamplerOptions, AnswerOptions, PrintedTableOptions):
    """What `duration` and `partners` share."""

    table: Option[Table | None] = ReadOptions.table.but(
        required=False,
        help=f"{ReadOptions.table.help} The calibrated method can use published summaries alone.",
    )
    _: KW_ONLY
    method: Option[str] = Option(
        MAIN,
        "NAME",
        "Either paper, for the models of Knight et al. (2023), or calibrated, which averages "
        "several distributions and gives the mean among entrants that a turnover rate needs.",
        default="paper",
        in_signature=True,
        choices=("paper", "calibrated"),
    )
    mean: Option[str | float | None] = Option(SUMMARIES, "VALUE", "The published mean.")
    sd: Option[str | float | None] = Option(
        SUMMARIES, "VALUE", "The published standard deviation, beside --mean."
    )
    quartiles: Option[Quartiles | None] = Option(
        SUMMARIES, "A,B", 'The published quartiles, such as "2,8".'
    )
    form: Option[str] = Option(
        PAPER,
        "NAME",
        "Either counts, or respondents for the slow model as the paper writes it. Both have the "
        "same posterior.",
        default="counts",
        choices=FORMS,
    )


@dataclass(kw_only=True)
class DurationOptions(TableFitOptions):
    edges: Option[str | None] = Option(
        MAIN,
        "NAME",
        "The boundary between categories such as 0-2 and 3-5 years: paper (at 2), completed (at "
        "3), rounded (at 2.5), or unknown to average the three. Where answers were in whole "
        "units, completed also adds half a unit to a published mean, median or quartile, and paper "
        "subtracts it. Answers count as whole if the table's categories are a unit apart or, with "
        "no table, if the median and quartiles given are all whole numbers. A mean with no table, "
        "median or quartiles is taken as printed unless you give this option.",
        shown="paper; under the calibrated method, completed, except for such a mean",
        choices=("paper", "completed", "rounded", "unknown"),
    )
    stopped: Option[str | float | None] = Option(
        MAIN,
        "PROPORTION",
        'The proportion who had ever stopped and returned, as "45%" or 0.45. The fit then allows '
        "for interruptions.",
    )
    stopped_n: Option[float | None] = Option(
        MAIN, "N", "The sample size behind --stopped.", shown="the table's"
    )
    median: Option[Span | bool | None] = Option(
        MAIN,
        "[SPAN]",
        "The published median. The calibrated method fits it, and the paper's gives crude "
        "estimates from it. Given with no value (True in Python), it is taken from the table.",
    )
    unit: Option[str | None] = ReadOptions.unit
    growth: Option[str | float | None] = Option(
        CALIBRATED,
        "PROPORTION",
        'The yearly growth in the number of entrants, such as "3%" or "-3%".',
        shown="none, a steady state",
    )
    delay: Option[Span | None] = Option(
        CALIBRATED,
        "SPAN",
        'The time before a newcomer can be sampled, such as "6 months", or gradual to estimate it.',
        shown="none",
        words=("gradual",),
    )
    gap: Option[SpanRange | None] = Option(
        CALIBRATED,
        "SPAN",
        'With --stopped, the mean time away, such as "1 year" or "6-18 months".',
        shown=f"{GAP_YEARS[0]:g} to {GAP_YEARS[1]:g} years",
    )
    eligible: Option[Span | None] = Option(
        CALIBRATED,
        "SPAN",
        'How recently people must have been in the group to be surveyed, such as "12 months".',
        shown="only current members were surveyed",
    )
    timescale: Option[Span] = Option(
        CALIBRATED,
        "SPAN",
        "The epidemic's timescale, for the matched exit rate: one over the sum of the force of "
        "infection and the rate at which infected people are removed.",
        default="3 years",
    )
    stage: Option[str | None] = Option(
        PAPER,
        "NAME",
        "Fit only one stage: sampling, censoring or interruption.",
        shown="all that the data allow",
        choices=STAGES,
    )
    cap: Option[Span] = Option(
        PAPER, "SPAN", "The longest current duration that can be reported, in years.", default=35.0
    )
    min_duration: Option[Span] = Option(
        PAPER, "SPAN", "The lower bound of the prior on the mean duration, in years.", default=0.0
    )
    max_duration: Option[Span] = Option(
        PAPER, "SPAN", "The upper bound of the prior on the mean duration, in years.", default=35.0
    )
    max_stops: Option[float] = Option(
        PAPER, "N", "The upper bound of the prior on the mean number of stops.", default=5.0
    )
    max_gap: Option[float] = Option(
        PAPER,
        "N",
        "The upper bound of the prior on the mean gap, relative to a spell.",
        default=5.0,
    )


@dataclass(kw_only=True)
class PartnersOptions(TableFitOptions):
    method: Option[str] = TableFitOptions.method.but(
        help="Either paper, for the model of Knight et al. (2023), or calibrated, which averages "
        "several distributions and gives credible intervals that shrink as surveys grow."
    )
    recall: Option[str | None] = Option(
        MAIN,
        "SPAN",
        'The period that the survey asked about, such as "30 days".',
        shown="as printed in the table's heading, or as --preset gives it",
    )
    preset: Option[str | None] = RecordOptions.preset.but(
        purpose=Purpose.DESIGN,
        help="With dhs, use the design and codes of a DHS recode, and by default its number of "
        "partners in 12 months.",
    )
    duration: Option[SpanRange | None] = Option(
        MAIN,
        "SPAN",
        'The mean duration of a partnership, such as "4 months", or a range such as "2-6 months".',
    )
    duration_from: Option[ResultOrPath | None] = Option(
        MAIN,
        "RESULT",
        "A result of `jagswrap survival` that gives the duration, in place of --duration.",
        reads="file",
    )
    per: Option[str] = Option(
        MAIN,
        "UNIT",
        "Give the rate per day, week, month or year.",
        default="month",
        in_signature=True,
    )
    classes: Option[str | Sequence[float] | None] = Option(
        MAIN,
        "A,B",
        "Also give the mean rate in activity classes that hold these percentages of people, from "
        'the least active to the most, such as "80,15,5".',
    )
    median: Option[str | float | None] = Option(SUMMARIES, "VALUE", "The published median.")


def _by_number_of_surveys(name: str) -> str:
    return f"{CHAINS_FOR_FEW[name]:,}, or {CHAINS_FOR_MANY[name]:,} from {MANY_SURVEYS} surveys"


@dataclass
class PoolOptions(SamplerOptions, FileOptions):
    surveys: Option[Table] = Option(
        MAIN,
        "SURVEYS",
        "A CSV or Excel file, with one row for each published figure or for each survey.",
        required=True,
        reads="table",
    )
    _: KW_ONLY
    trend: Option[bool] = switch(MAIN, "Let the mean duration change with the column year.")
    at: Option[str | float | Sequence[float] | None] = Option(
        MAIN, "A,B", 'With --trend, the years to report, such as "1996,2019".'
    )
    by: Option[str | None] = Option(
        MAIN, "COLUMN", "A column, such as region, whose values each get their own mean duration."
    )
    independent: Option[bool] = switch(
        MAIN, "Treat samples of one study as unrelated, as published syntheses do."
    )
    family: Option[str | None] = Option(
        MAIN,
        "NAME",
        f"Fit one distribution of durations: {', '.join(DURATION_DISTRIBUTIONS)}.",
        shown="their Bayesian model average",
        choices=DURATION_DISTRIBUTIONS,
    )
    timescale: Option[Span] = DurationOptions.timescale.but(purpose=MAIN)
    edges: Option[str | None] = Option(
        Purpose.TABLE,
        "NAME",
        "The category boundaries, for surveys that state none: completed, rounded or paper, as in "
        "`jagswrap duration`.",
        shown="summaries as printed, and tables in completed units",
        choices=("paper", "completed", "rounded"),
    )
    unit: Option[str | None] = ReadOptions.unit
    adapt: Option[int] = SamplerOptions.adapt.but(shown=_by_number_of_surveys("adapt"))
    iterations: Option[int] = SamplerOptions.iterations.but(
        shown=_by_number_of_surveys("iterations")
    )
