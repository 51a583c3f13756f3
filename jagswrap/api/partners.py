"""`jagswrap.fit_partners`."""

from collections.abc import Sequence
from concurrent.futures import Executor

from jagswrap.api.answers import AnswerOptions, evidence_from_answers
from jagswrap.api.common import Sampling, finish, gathered, given, sampler_for
from jagswrap.api.record_options import Missing
from jagswrap.api.result import Result, findings_of
from jagswrap.api.saved_durations import durations_from
from jagswrap.api.table_options import (
    TableOptions,
    check_method,
    described,
    evidence_for,
)
from jagswrap.errors import InputError, require_choice
from jagswrap.findings import Findings
from jagswrap.inputs.files.grid import Source
from jagswrap.inputs.files.text import PathLike
from jagswrap.inputs.spans import parse_span, parse_span_range, parse_unit
from jagswrap.inputs.tables.summaries import Quartiles, read_summaries
from jagswrap.methods.calibrated.partners import CalibratedPartners
from jagswrap.methods.fitting.analysis import analyse
from jagswrap.methods.fitting.group import count_group, without_conflicts
from jagswrap.methods.fitting.model import Model
from jagswrap.methods.fitting.partner_rates import PartnershipDuration
from jagswrap.methods.paper.partners import PaperPartners
from jagswrap.methods.paper.respondents import FORMS


def fit_partners(
    table: Source | None = None,
    *,
    recall: str,
    duration: str | tuple[str, str] | None = None,
    duration_from: Result | PathLike | None = None,
    per: str = "month",
    method: str = "paper",
    mean: str | float | None = None,
    median: str | float | None = None,
    sd: str | float | None = None,
    quartiles: Quartiles | None = None,
    form: str | None = None,
    column: str | None = None,
    weight: str | None = None,
    strata: str | None = None,
    psu: str | None = None,
    by: str | None = None,
    missing: Missing | None = None,
    variable: str | None = None,
    group: str | Sequence[str] | None = None,
    layout: str | None = None,
    n: float | None = None,
    design_effect: float | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    chains: int | None = None,
    adapt: int | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    engine: str | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Result:
    """Estimate the rate of partner change and the number of current partners from a table.

    Args:
        table: A path or a DataFrame. The calibrated method can work from summaries without one.
        recall: The period that the survey asked about, such as "30 days".
        duration: The mean length of a partnership, or a range such as "2-6 months".
        duration_from: A result of `fit_survival`, or its path, in place of `duration`.
        per: The unit of the rate: "day", "week", "month" or "year".
        method: "paper" (Knight & Mishra 2023) or "calibrated".
        mean: Calibrated: the published mean.
        median: Calibrated: the published median.
        sd: Calibrated: the published standard deviation, beside `mean`.
        quartiles: Calibrated: the published quartiles, as (1, 4) or "1,4".
        form: Paper: "counts" (the default) or "respondents", the slow model as written.
        column: Read `table` as records, with one answer a respondent in this column.
        weight: With `column`, the column of survey weights.
        strata: With `column`, the column of survey strata.
        psu: With `column`, the column of primary sampling units.
        by: With `column`, the columns whose groups are fitted apart.
        missing: With `column`, the codes that mean missing, such as "98,99".
        variable: Words from the name of the variable to read, where the table has several.
        group: The groups to read, as "A,B" or a list. Default all.
        layout: "down" or "across", where both the rows and the columns could be the strata.
        n: The sample size, where the table gives none.
        design_effect: Divides the sample size. Default 1.
        encoding: The file's encoding. Default detected.
        sheet: The workbook's sheet. Default detected.
        chains: Number of chains. Default 4.
        adapt: Adaptation iterations. Default 1,000.
        iterations: Sampling iterations in each chain. Default 25,000.
        seed: The same seed gives the same numbers. Default 1.
        jobs: How many cores to use. Default all.
        engine: "pyjags" (the default) or "rjags".
        executor: A Dask Client or concurrent.futures.Executor to run the chains on.
        scheduler: The address of a Dask scheduler, in place of `executor`.
        progress: Show progress on standard error.
    """
    answers = gathered(AnswerOptions, locals())
    answers.refuse_strays()
    reading, sampling = gathered(TableOptions, locals()), gathered(Sampling, locals())
    published = {"mean": mean, "sd": sd, "median": median, "quartiles": quartiles}
    check_method(method, table, {"paper": {"form": form}, "calibrated": published})
    months, per = parse_span(recall, "--recall"), parse_unit(per, "--per")
    findings = Findings(
        "partners",
        {"table": described(table), "method": method, **given(reading), **given(answers)},
    )
    if (duration is None) == (duration_from is None):
        raise InputError(
            'Give the mean length of a partnership: either --duration "4 months" or '
            "--duration-from a result of `jagswrap survival`."
        )
    summaries = read_summaries(mean, median, quartiles, None, sd)
    if column is None:
        evidence = evidence_for(findings, table, reading, None, lambda _: summaries)
    elif summaries:
        raise InputError("With --column, the answers hold their own summaries. Leave those out.")
    else:
        evidence = evidence_from_answers(findings, table, answers, reading, None, are_times=False)
    names = [one.group for one in evidence]
    if duration_from is not None:
        length = durations_from(findings_of(duration_from), names, findings)
    else:
        length = dict.fromkeys(
            names, PartnershipDuration(*parse_span_range(duration or "", "--duration"))
        )
    ends = [min(own.low for own in length.values()), max(own.high for own in length.values())]
    findings.settings |= {"recall_months": months, "duration_months": ends}

    model: Model
    if method == "paper":
        form = form or "counts"
        require_choice("--form", form, FORMS)
        findings.settings["form"] = form
        model = PaperPartners(months, length, per, form)
    else:
        findings.settings |= {name: str(v) for name, v in published.items() if v is not None}
        model = CalibratedPartners(months, length, per)
    groups = [count_group(one) for one in evidence]
    if isinstance(model, CalibratedPartners) and not summaries:
        groups = [without_conflicts(findings, one, model.check) for one in groups]
    if timed := next((one.unit for one in evidence if one.unit), None):
        findings.warnings.append(
            f"The table's heading speaks of {timed}, but its strata were taken for numbers of "
            "partners. For lengths of time, use `jagswrap duration`."
        )
    findings.as_read = [one.to_dict() for one in evidence]
    with sampler_for(sampling) as sampler:
        analyse(findings, groups, model, sampler)
    findings.settings |= sampler.settings
    return finish(findings, table, duration_from)
