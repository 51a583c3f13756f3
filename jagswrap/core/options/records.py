"""The options that the analyses of individual records share."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from jagswrap.core.options.computing import SamplerOptions, SeedOptions
from jagswrap.core.options.declare import Option, Purpose, switch
from jagswrap.core.options.reading import DesignOptions, FileOptions, PrintedTableOptions
from jagswrap.core.options.values import FilePath, Names, Table
from jagswrap.core.units import UNITS

MAIN, COLUMNS, CODES = Purpose.MAIN, Purpose.COLUMNS, Purpose.CODES
DATE_ERROR = Purpose.DATE_ERROR


def _column[T](holds: str) -> Option[T]:
    """Without the option, a column of the same name is used if the file has one."""
    return Option(COLUMNS, "COLUMN", f"The column of {holds}.", shown="the column of this name")


@dataclass
class RecordOptions(SeedOptions, DesignOptions, FileOptions):
    records: Option[Table] = Option(
        MAIN,
        "RECORDS",
        "A CSV, Excel, Stata, SPSS, SAS, R or fixed-width file, or a zip of one, with one row for "
        "each partnership or for each respondent.",
        required=True,
        reads="table",
    )
    _: KW_ONLY
    window: Option[str | None] = Option(
        MAIN, "SPAN", 'How far back the survey asked about partners, such as "12 months".'
    )
    respondents: Option[Table | None] = Option(
        MAIN,
        "FILE",
        "A file of everyone interviewed, with their weights, groups and design. It gives the "
        "denominator for figures about the whole population.",
        reads="table",
    )
    preset: Option[str | None] = Option(
        MAIN,
        "NAME",
        "With dhs, use the columns, codes, window and design of a DHS recode.",
        choices=("dhs",),
    )
    to_interview: Option[bool] = switch(
        MAIN, "Count an ongoing partnership up to the interview, and not only to its last sex."
    )
    design_effect: Option[float] = PrintedTableOptions.design_effect.but(
        purpose=Purpose.DESIGN,
        help="A factor on every variance, for clustering that {option.psu} does not describe.",
        limits=(0.1, 1000.0),
    )
    id: Option[Names | None] = _column("each respondent's id; several columns can make one id")
    first_sex: Option[str | None] = _column("the time of first sex; or those of its year and month")
    last_sex: Option[str | None] = _column("the time of last sex; or those of its year and month")
    interview: Option[str | None] = _column("the time of the interview; or one date for everyone")
    ongoing: Option[str | None] = _column("whether a partnership is ongoing")
    ended: Option[str | None] = _column("whether it has ended, in place of {option.ongoing}")
    duration: Option[str | None] = _column("its duration, in place of first or last sex")
    single: Option[str | None] = _column("whether it was a single encounter")
    partner: Option[str | None] = _column("the label that links a partner's visits or episodes")
    first_sex_unit: Option[str | None] = _column("each row's unit for first sex; or one unit")
    last_sex_unit: Option[str | None] = _column("each row's unit for last sex; or one unit")
    duration_unit: Option[str | None] = _column("each row's unit for the duration; or one unit")
    reported: Option[str | None] = Option(
        COLUMNS,
        "COLUMN",
        "The column of each person's number of partners in the window, to check the list against.",
        shown="one with a name such as n_partners_12m",
    )
    in_union: Option[str | None] = Option(
        COLUMNS,
        "CONDITION",
        'Who is married or cohabiting, such as "marital <= 2", to check that they list a partner.',
        shown="by the labels of a column such as marital",
    )
    ongoing_if: Option[str | None] = Option(
        CODES,
        "CONDITION",
        "The partnerships that go on, whatever {option.ongoing} or {option.hiatus} says, such as "
        '"kind == \'spouse\'" or "block == 3".',
    )
    blank: Option[str | None] = Option(
        CODES,
        "NAME",
        "What it means if a person has no answer about partners: none, or excluded as not asked.",
        shown="by what the file shows",
        choices=("none", "excluded"),
    )
    episodes: Option[str | None] = Option(
        CODES,
        "NAME",
        "Whether rows with the same id and partner are one partnership: merge or separate.",
        shown="merge, unless the file contradicts that",
        choices=("merge", "separate"),
    )
    clip: Option[str | None] = Option(
        CODES,
        "SPAN",
        'Move dates up to this long after the interview back to it, such as "1 month".',
        shown="such rows are excluded",
    )
    unit: Option[str | None] = Option(
        CODES,
        "NAME",
        "What plain numbers count: days, weeks, months, years, or dhs for DHS's codes.",
        words=(*UNITS, "dhs"),
    )
    ago: Option[Names | None] = Option(
        CODES,
        "WHICH",
        "The times that count back from the interview: first_sex, last_sex or both.",
        words=("first_sex", "last_sex", "both"),
    )
    date_order: Option[str | None] = Option(
        CODES,
        "NAME",
        "The order of day, month and year, where dates are ambiguous: dmy, mdy or ymd.",
        choices=("dmy", "mdy", "ymd"),
    )
    yes_no: Option[str | Sequence[str | float] | None] = Option(
        CODES, "A,B", 'The codes for yes and for no, such as "1,5".'
    )
    dictionary: Option[FilePath | None] = Option(
        Purpose.FILE, "FILE", "The Stata dictionary of a fixed-width file.", reads="file"
    )
    bootstrap: Option[int] = Option(
        Purpose.COMPUTING,
        "N",
        "The number of bootstrap samples, or 0 for no intervals.",
        default=2000,
        limits=(0, 100_000),
    )
    jobs: Option[int | None] = SamplerOptions.jobs.but(
        help="This has no effect, as one core is enough here.", shown=None, limits=None
    )
