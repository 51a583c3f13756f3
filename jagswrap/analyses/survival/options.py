"""The options of `survival`."""

from dataclasses import dataclass

from jagswrap.core.options.declare import Option, Purpose, switch
from jagswrap.core.options.records import COLUMNS, MAIN, RecordOptions, _column
from jagswrap.core.options.values import Names


@dataclass(kw_only=True)
class SurvivalOptions(RecordOptions):
    fit: Option[bool] = switch(MAIN, "Also fit exponential, Weibull and lognormal distributions.")
    hiatus: Option[str | None] = Option(
        MAIN, "SPAN", 'Count a partnership as ended after so long without sex, such as "3 months".'
    )
    horizon: Option[str | None] = Option(
        MAIN, "SPAN", "The upper limit of the restricted mean.", shown="the longest duration"
    )
    whole_months: Option[bool] = switch(
        MAIN, "With dates in months, adjust by the months that lie wholly inside the window."
    )
    cox: Option[Names | None] = Option(
        MAIN, "A,B", "The covariates of a Cox model. Write factor(A) for numbered categories."
    )
    cox_strata: Option[Names | None] = Option(
        MAIN, "A,B", "The columns that stratify the Cox model."
    )
    total: Option[str | None] = Option(
        Purpose.DESIGN,
        "COLUMN",
        "The column of each respondent's partners in all, to weight up those who were described.",
    )
    debut: Option[str | None] = Option(
        COLUMNS,
        "COLUMN",
        "The column of {option.respondents} that has age at first sex, and is blank "
        "for those who have "
        "not had sex.",
    )
    never: Option[str | float | None] = Option(
        COLUMNS, "CODE", "The code in {option.debut} for those who have not had sex, such as 97."
    )
    age: Option[str | None] = _column("each respondent's age in years, in {option.respondents}")
    women: Option[str | None] = Option(
        COLUMNS,
        "CONDITION",
        'Which of {option.respondents} are women, such as "sex == 2"; or all, or none.',
        shown="by the words or labels in a column named sex or gender",
        words=("all", "none"),
    )
    entry: Option[str | None] = _column("a partnership's age when first observed, without dates")
    exit: Option[str | None] = _column(
        "its age when it ended or was last seen, with {option.entry}"
    )
