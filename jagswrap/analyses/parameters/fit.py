"""`jagswrap.parameters`."""

import os
from collections.abc import Mapping
from typing import Any

from jagswrap.analyses.parameters.assumptions import Results
from jagswrap.analyses.parameters.handover import finished, hand_over, pass_on
from jagswrap.analyses.parameters.matching.simulator import Simulator
from jagswrap.analyses.parameters.options import ROLES, ParametersOptions, label_of_path
from jagswrap.api.public import public
from jagswrap.api.result import Result, findings_of
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.methods.quantities.joint import Joint
from jagswrap.storage.writing import safe_names


@public(ParametersOptions)
def parameters(options: ParametersOptions) -> Findings:
    """Give results to a transmission model, in its own names and units.

    Returns:
        A Result, whose `summary()` has one row for each parameter. Its `tables["draws"]` has joint
        draws, and `tables["not-supplied"]` lists what the model needs besides. For STIsim,
        `to_stisim()` gives the keywords of StructuredSexual. With `match=True`, the summary also
        has each measure of the network as "survey" and as "simulated".

    Examples:
        >>> years = {"0-2 years": 115, "3-5 years": 96, "6-10 years": 61, "11+ years": 28}
        >>> duration = jagswrap.fit_duration(years, method="calibrated", iterations=2000)
        >>> result = jagswrap.parameters(target="compartments", stay=duration)
        >>> rates = result.tables["parameters"]
    """
    results: Results = {
        role: several for role in ROLES if (several := _labelled(role, getattr(options, role)))
    }
    if not results:
        raise refusal("parameters.no-results")
    findings = finished(hand_over(options, results, Simulator(options), Joint(options.seed)))
    pass_on(findings, results)
    return findings


def _labelled(role: str, given: Any) -> dict[str | None, Findings]:
    """One result needs no label. Several are told apart by their folders or their variables."""
    if given is None:
        return {}
    if isinstance(given, Mapping):
        return {str(label): findings_of(one) for label, one in given.items()}
    several = list(given) if isinstance(given, list | tuple) else [given]
    if len(several) < 2:
        return {None: findings_of(several[0])} if several else {}
    labels = [label_of(one) or f"{role}-{at}" for at, one in enumerate(several, start=1)]
    if len(set(labels)) < len(labels):
        raise refusal("parameters.same-label", role=role, label=max(labels, key=labels.count))
    return {label: findings_of(one) for label, one in zip(labels, several, strict=True)}


def label_of(result: Result | str | os.PathLike[str]) -> str | None:
    if isinstance(result, Result):
        read = findings_of(result).as_read
        return safe_names([name])[name] if read and (name := read[0]["variable"]) else None
    return label_of_path(result)
