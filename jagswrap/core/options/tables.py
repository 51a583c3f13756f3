"""The options that the analyses of a published table share."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from jagswrap.core.options.computing import SamplerOptions
from jagswrap.core.options.declare import Option, Purpose
from jagswrap.core.options.reading import AnswerOptions, PrintedTableOptions
from jagswrap.core.options.values import Quartiles, Table, stem_of
from jagswrap.core.units import UNITS

MAIN, PAPER, CALIBRATED = Purpose.MAIN, Purpose.PAPER, Purpose.CALIBRATED
SUMMARIES = Purpose.SUMMARIES

FORMS = ("counts", "respondents")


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
        SUMMARIES, "VALUE", "The published standard deviation, beside {option.mean}."
    )
    quartiles: Option[Quartiles | None] = Option(
        SUMMARIES, "A,B", 'The published quartiles, such as "2,8".'
    )
    iterations: Option[int] = SamplerOptions.iterations.but(
        shown="25,000 for the paper's method; the calibrated one stops at 4,000 effective draws"
    )
    form: Option[str] = Option(
        PAPER,
        "NAME",
        "Either counts, or respondents for the slow model as the paper writes it. Both have the "
        "same posterior.",
        default="counts",
        choices=FORMS,
    )


def table_and_method(keywords: dict[str, Any]) -> str:
    """So that one method's results do not replace the other's."""
    method = "calibrated" if keywords.get("method") == "calibrated" else ""
    return "-".join(filter(None, [stem_of(keywords.get("table")), method]))
