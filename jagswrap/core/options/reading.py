"""Options for reading a file, a printed table, or a survey's design."""

from dataclasses import dataclass

from jagswrap.core.options.declare import Option, Options, Purpose, switch
from jagswrap.core.options.values import MissingCodes, Names, SampleSizes

FILE, TABLE, DESIGN = Purpose.FILE, Purpose.TABLE, Purpose.DESIGN


@dataclass(kw_only=True)
class FileOptions(Options):
    encoding: Option[str | None] = Option(FILE, "NAME", "The file's encoding.", shown="detected")
    sheet: Option[str | None] = Option(
        FILE,
        "NAME",
        "The workbook's sheet, the archive's file, or the R workspace's data frame.",
        shown="detected",
    )


@dataclass(kw_only=True)
class PrintedTableOptions(FileOptions):
    variable: Option[str | None] = Option(
        TABLE, "TEXT", "Words from the name of the variable to read, where the table has several."
    )
    group: Option[Names | None] = Option(TABLE, "A,B", "The groups to read.", shown="all")
    layout: Option[str | None] = Option(
        TABLE,
        "NAME",
        "Whether the categories run down the rows or across the columns: down or across.",
        shown="detected",
        choices=("down", "across"),
    )
    page: Option[str | int | None] = Option(
        TABLE,
        "N",
        'The pages of a PDF to read, such as 12 or "12-14", counted from its first.',
        shown="all",
    )
    table_number: Option[str | int | None] = Option(
        TABLE,
        "N",
        "The table of a document, by its printed number or by words from its caption.",
        shown="all",
    )
    n: Option[SampleSizes | None] = Option(
        TABLE,
        "N",
        'The sample size, where the table gives none; or one for each group, such as "400,250" or '
        '"Men=400,Women=250".',
    )
    denominators: Option[bool] = switch(
        TABLE, "In cells such as 8/80, take the denominator as the number in the category."
    )
    design_effect: Option[float] = Option(
        TABLE, "N", "The design effect, which divides the sample size.", default=1.0
    )


@dataclass(kw_only=True)
class DesignOptions(Options):
    """For every command that reads individual records."""

    by: Option[Names | None] = Option(
        DESIGN, "A,B", "The columns whose groups each get their own results."
    )
    where: Option[str | None] = Option(
        DESIGN,
        "CONDITION",
        'The people to analyse, such as "age >= 15 and age <= 49". The others still count in the '
        "design's variance.",
    )
    weight: Option[str | None] = Option(DESIGN, "COLUMN", "The column of survey weights.")
    degree: Option[str | None] = Option(
        DESIGN,
        "COLUMN",
        "In a respondent-driven sample, the column of network sizes. Each weight is one over that.",
    )
    strata: Option[str | None] = Option(DESIGN, "COLUMN", "The column of survey strata.")
    psu: Option[str | None] = Option(DESIGN, "COLUMN", "The column of primary sampling units.")
    missing: Option[MissingCodes | None] = Option(
        DESIGN,
        "A,B",
        'The codes that mean missing, such as "98,99", or "ongoing=8,9" for one column.',
        repeatable=True,
    )
    unit_codes: Option[str | None] = Option(
        DESIGN, "A,B", 'What the codes in a column of units mean, such as "1=months,2=years".'
    )


@dataclass(kw_only=True)
class AnswerOptions(DesignOptions):
    column: Option[str | None] = Option(
        DESIGN,
        "COLUMN",
        "Read the file as individual records, with each respondent's answer in this column.",
    )
    id: Option[Names | None] = Option(
        DESIGN,
        "COLUMN",
        "The column of each respondent's id, so that a person with several rows counts once.",
        shown="a column called id",
    )
