"""`jagswrap.fit_partners`."""

from typing import Unpack

import numpy as np

from jagswrap.aggregate.analysis import Group, analyse
from jagswrap.aggregate.model import FORMS, Model
from jagswrap.aggregate.partners import PaperPartners, PartnershipDuration
from jagswrap.api.common import finish, sampler_for
from jagswrap.api.result import Result, findings_of
from jagswrap.api.table_options import (
    TableOptions,
    check_method,
    described,
    split_options,
    tables_for,
)
from jagswrap.calibrated.partners import CalibratedPartners
from jagswrap.errors import InputError, require_choice
from jagswrap.findings import Findings
from jagswrap.inputs.grid import Source
from jagswrap.inputs.partition import count_partition
from jagswrap.inputs.spans import MONTHS, parse_span, parse_span_range, parse_unit
from jagswrap.inputs.summaries import Quartiles, read_summaries
from jagswrap.inputs.text import PathLike
from jagswrap.survival.curves import REACHED_ZERO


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
    quartiles: Quartiles | None = None,
    form: str | None = None,
    **options: Unpack[TableOptions],
) -> Result:
    """Estimate the rate of partner change and the number of current partners from a table.

    `recall` is the period that the survey asked about, such as "30 days". `duration` is the mean
    length of a partnership, or a range such as "2-6 months". `duration_from` takes it instead from
    a result of `fit_survival`. `per` is the unit of the rate. With method="calibrated", a
    published `mean`, `median` and `quartiles` can stand beside the table or replace it.
    """
    reading, sampling = split_options(options)
    published = {"mean": mean, "median": median, "quartiles": quartiles}
    check_method(method, {"paper": {"form": form}, "calibrated": published})
    months, per = parse_span(recall, "--recall"), parse_unit(per, "--per")
    findings = Findings("partners", {"table": described(table), "method": method, **reading})
    if duration is not None and duration_from is None:
        length = PartnershipDuration(*parse_span_range(duration, "--duration"))
    elif duration_from is not None and duration is None:
        length = _estimated_duration(findings_of(duration_from), findings)
    else:
        raise InputError(
            'Give the mean length of a partnership: either --duration "4 months" or '
            "--duration-from a result of `jagswrap survival`."
        )
    findings.settings |= {"recall_months": months, "duration_months": [length.low, length.high]}

    model: Model
    if method == "paper":
        require_choice("--form", form := form or "counts", FORMS)
        findings.settings["form"] = form
        model, summaries = PaperPartners(months, length, per, form), None
    else:
        summaries = read_summaries(mean, median, quartiles, None)
        findings.settings |= {name: str(v) for name, v in published.items() if v is not None}
        model = CalibratedPartners(months, length, summaries, per)
    groups = [Group(one, count_partition(one)) for one in tables_for(table, summaries, reading)]
    with sampler_for(sampling) as sampler:
        analyse(findings, groups, model, sampler)
    findings.settings |= sampler.settings
    return finish(findings)


def _estimated_duration(survival: Findings, findings: Findings) -> PartnershipDuration:
    """The bootstrap samples of the adjusted curve's restricted mean."""
    if survival.kind != "survival":
        raise InputError(f"--duration-from needs a result of `survival`; got `{survival.kind}`.")
    mean = survival.estimates.set_index(["case", "quantity"]).loc["adjusted", "restricted_mean"]
    counts = survival.tables["counts"].set_index("case").loc["adjusted"]
    if "bootstrap-means" in survival.tables:
        samples = survival.tables["bootstrap-means"]["restricted_mean"].to_numpy()
    else:
        samples = np.array([mean["estimate"]])
        findings.warnings.append(
            "The duration was saved with --bootstrap 0, so it counts as exact."
        )
    samples = samples[samples > 0] * MONTHS[mean["unit"]]
    if not samples.size:
        raise InputError("The saved mean duration is zero. Give --duration instead.")
    findings.settings["duration_from"] = survival.settings["records"]
    findings.notes.append(
        f"The partnership duration is the adjusted restricted mean from "
        f"{survival.settings['records']}: {mean['estimate']:.3g} {mean['unit']}."
    )
    if counts["left_at_horizon"] > REACHED_ZERO:
        findings.warnings.append(
            f"The duration curve does not reach zero ({counts['left_at_horizon']:.1%} last beyond "
            f"{counts['horizon']:.4g} {mean['unit']}), so its mean is only a lower bound. The "
            "adjusted rate may be too high, and the current partners too few."
        )
    low, high = np.quantile(samples, [0.025, 0.975]).tolist()
    return PartnershipDuration(low, high, samples)
