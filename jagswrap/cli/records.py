"""Options of the commands that read individual records."""

from typing import Annotated, Any

from typer import Argument

from jagswrap.cli.common import text


def column(help: str, *names: str) -> Any:
    return text("COLUMN", help, *names)


File = Annotated[
    str,
    Argument(
        help="A CSV, Excel, Stata, SPSS, SAS or fixed-width file of partnerships.",
        metavar="RECORDS",
    ),
]
Unit = Annotated[
    str | None, text("NAME", "What plain numbers count: days, weeks, months, years or dhs.")
]
Ago = Annotated[
    str | None, text("WHICH", "first_sex, last_sex or both count back from the interview.")
]
DateOrder = Annotated[str | None, text("NAME", "dmy, mdy or ymd, where dates are ambiguous.")]
Missing = Annotated[
    list[str] | None,
    text("A,B", "Missing codes: 98,99, or ongoing=8,9 for one column. Repeatable."),
]
YesNo = Annotated[str | None, text("A,B", "The codes for yes and for no, such as 1,5.")]
Preset = Annotated[str | None, text("NAME", "dhs: the columns, codes and design of a DHS recode.")]
Dictionary = Annotated[str | None, text("FILE", "The Stata dictionary of a fixed-width file.")]
Duration = Annotated[str | None, column("Length, in place of first or last sex.")]
Ongoing = Annotated[str | None, column("1 if ongoing, 0 if ended. [default: ongoing]")]
Ended = Annotated[str | None, column("1 if ended, in place of --ongoing.")]
By = Annotated[str | None, text("A,B", "Also give results for each group of these columns.")]
Weight = Annotated[str | None, column("Survey weights.")]
Strata = Annotated[str | None, column("Survey strata, for intervals and tests.")]
Psu = Annotated[str | None, column("Primary sampling units, for intervals and tests.")]
Bootstrap = Annotated[int | None, text("N", "Bootstrap samples; 0 for none. [default: 2000]")]
Id = Annotated[
    str | None, column("The respondent; several columns make one id. [default: id]", "--id")
]
FirstSex = Annotated[str | None, column("Time of first sex. [default: first_sex]")]
LastSex = Annotated[str | None, column("Time of last sex. [default: last_sex]")]
FirstSexUnit = Annotated[str | None, column("Each row's unit. [default: first_sex_unit]")]
LastSexUnit = Annotated[str | None, column("Each row's unit. [default: last_sex_unit]")]
Interview = Annotated[str | None, column("Time of interview, or one date. [default: interview]")]
Partner = Annotated[str | None, column("Links a partner across visits. [default: partner]")]
Single = Annotated[str | None, column("1 for a single encounter. [default: single]")]
