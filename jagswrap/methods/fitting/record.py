"""Write a table's fits into the findings: categories, estimates, diagnostics and posteriors."""

import itertools
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.special import betaincinv

from jagswrap.core import schema
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import about
from jagswrap.inputs.tables.partition import Partition
from jagswrap.inputs.tables.shares import Table
from jagswrap.methods.fitting.model import Outcome, stratum_names
from jagswrap.methods.fitting.priors import fitted_priors
from jagswrap.sampling.diagnostics import convergence_cautions, describe
from jagswrap.sampling.posterior import Fit


def record_strata(findings: Findings, table: Table, partition: Partition) -> None:
    """Where no confidence interval was printed, show Jeffreys's at the effective sample size."""
    people = table.shares * table.sizes
    lower, upper = betaincinv(people + 0.5, table.sizes - people + 0.5, [[0.025], [0.975]])
    columns = {
        "stratum": stratum_names(table),
        "read_as": partition.describe(),
        "share": table.shares,
        "lower": np.where(np.isnan(table.lower), np.minimum(lower, table.shares), table.lower),
        "upper": np.where(np.isnan(table.upper), np.maximum(upper, table.shares), table.upper),
        "effective_size": table.sizes,
    }
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    findings.append(schema.STRATA, [{"group": table.group or "", **row} for row in rows])


def record_outcome(
    findings: Findings, group: str | None, outcome: Outcome, fits: dict[str, Fit], centre: str
) -> None:
    described, diagnostics = {}, []
    posteriors = {within(group, name): posterior for name, posterior in outcome.posteriors.items()}
    findings.posteriors |= posteriors
    keys = {
        (within(group, name), quantity): unit
        for name in outcome.posteriors
        for quantity, unit in (outcome.units | outcome.parameters.get(name, {})).items()
        if quantity in outcome.posteriors[name]
    }
    draws = [posteriors[case][quantity].to_numpy() for case, quantity in keys]
    # Sorting and Fourier transforms free the other core. ArviZ silences warnings for a moment, and
    # two threads that do so can leave them silenced, along with our cautions.
    with warnings.catch_warnings(), ThreadPoolExecutor(2) as threads:
        summaries = list(threads.map(describe, draws, itertools.repeat(centre)))
    for (case, quantity), row in zip(keys, summaries, strict=True):
        described[f"{case} {quantity.replace('_', ' ')}"] = row
        findings.add(case, quantity, keys[case, quantity], **row)
        diagnostics.append({"case": case, "quantity": quantity, **row})
    findings.append(schema.DIAGNOSTICS, diagnostics)
    for name, fit in fits.items():
        findings.runs[within(group, name)] = fit.run
        if name not in outcome.posteriors:
            findings.run_draws[within(group, name)] = fit.posterior
        findings.messages += about(within(group, name), fit.messages)
    findings.messages += convergence_cautions(described)
    for table, rows in outcome.tables.items():
        findings.append(table, [{"group": group or "", **row} for row in rows])


def record_priors(
    findings: Findings, group: str | None, outcome: Outcome, cases: list[str]
) -> None:
    rows = [
        {"case": within(group, case), "quantity": quantity, "unit": unit, **prior}
        for case in cases
        for quantity, unit in outcome.units.items()
        # Neither distribution suits growth, which can be negative.
        if quantity in outcome.posteriors[case] and "growth" not in quantity
        for prior in fitted_priors(outcome.posteriors[case][quantity].to_numpy())
    ]
    findings.append(schema.PRIORS, rows)
