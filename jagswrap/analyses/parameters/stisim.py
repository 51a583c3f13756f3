"""A result of `parameters` as the keyword arguments of STIsim's StructuredSexual."""

import itertools
import math
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from jagswrap.analyses.parameters.assumptions import Assumptions
from jagswrap.analyses.parameters.shapes import weibull_spread
from jagswrap.analyses.parameters.supplied import AGE_BANDS, ALL
from jagswrap.core import schema
from jagswrap.core.errors import MissingToolError, refusal, require_whole
from jagswrap.core.findings import Findings
from jagswrap.core.messages import message

RISK_GROUPS = 3
# Only these pairs of risk groups form stable partnerships.
_STABLE_PAIRS = ((0, 0), (1, 1))
# STIsim's default mean and SD of the years by which a man is older, in each risk group
_AGE_GAPS = {
    "teens": [(7, 3), (6, 3), (5, 1)],
    "young": [(8, 3), (7, 3), (5, 2)],
    "adult": [(8, 3), (7, 3), (5, 2)],
}
_PLAIN_NUMBERS = re.compile(r"prop_[fm][02]|[fm][012]_conc")


def _duration(ss: Any, family: str, mean: float, sd: float) -> Any:
    if family == "lognormal":
        return ss.lognorm_ex(mean=mean, std=sd)
    if family != "weibull":
        return ss.gamma(a=(mean / sd) ** 2, scale=sd**2 / mean)
    spread = float(weibull_spread(mean, sd))
    return ss.weibull(c=1 / spread, scale=mean / math.gamma(1 + spread))


def import_starsim() -> Any:
    os.environ.setdefault("STARSIM_INSTALL_FONTS", "0")  # or it changes Matplotlib's fonts
    try:
        import starsim
    except ImportError:
        raise MissingToolError(message("parameters.stisim-needed", to_match=False)) from None
    return starsim


def _gap(values: Mapping[str, float], band: str) -> tuple[float, ...]:
    names = (f"age_diff_pars.{part}" for part in ("mean", "std"))
    return tuple(float(values[name if name in values else f"{name}[{band}]"]) for name in names)


def _condom_data(values: Mapping[str, float]) -> pd.DataFrame | None:
    """A row for each pair of risk groups, and a column for each year that any series has."""
    series: dict[str, dict[int, float]] = {}
    for name, value in values.items():
        if found := re.fullmatch(r"condom_data\.([^\[]+)(?:\[(\d+)\])?", name):
            series.setdefault(found[1], {})[int(found[2] or 0)] = value
    if not series:
        return None
    kinds = {
        f"({man},{woman})": "stable" if (man, woman) in _STABLE_PAIRS else "casual"
        for man, woman in itertools.product(range(RISK_GROUPS), repeat=2)
    }
    kinds["(fsw,client)"] = "paid"  # last, as STIsim lets each row overrule those before it
    years = sorted({year for own in series.values() for year in own} - {0}) or [2000]
    rows = {
        pair: np.interp(years, list(own), list(own.values())).clip(0, 1)
        for pair, kind in kinds.items()
        if (own := series.get(pair) or series.get(kind) or series.get(ALL))
    }
    table = pd.DataFrame.from_dict(rows, orient="index", columns=years)
    return table.rename_axis("partnership").reset_index()


def network_keywords(values: Mapping[str, float], stay_distribution: str | None) -> dict[str, Any]:
    ss = import_starsim()
    arguments: dict[str, Any] = {
        name: float(value) for name, value in values.items() if _PLAIN_NUMBERS.fullmatch(name)
    }
    for name in ("p_pair_form", "fsw_shares", "client_shares"):
        if name in values:
            arguments[name] = ss.bernoulli(p=float(values[name]))
    for name in ("dur_sw", "debut_f", "debut_m"):
        if f"{name}.mean" in values:
            family = str(stay_distribution) if name == "dur_sw" else "lognormal"
            arguments[name] = _duration(ss, family, values[f"{name}.mean"], values[f"{name}.std"])
    for name in ("stable_dur_pars", "casual_dur_pars"):
        if f"{name}.mean" in values:
            pair = [ss.months(values[f"{name}.{part}"]) for part in ("mean", "std")]
            arguments[name] = dict.fromkeys(AGE_BANDS, [pair] * RISK_GROUPS)
    if "acts.mean" in values:
        rates = (ss.freqperyear(float(values[f"acts.{part}"])) for part in ("mean", "std"))
        arguments["acts"] = ss.lognorm_ex(*rates)
    if (condoms := _condom_data(values)) is not None:
        arguments |= {"condom_data": condoms, "condom_smoothness": 0}
    if any(name.startswith("age_diff_pars.std") for name in values):
        arguments["age_diff_pars"] = {
            band: [_gap(values, band)] * RISK_GROUPS for band in AGE_BANDS
        }
    elif "age_diff_pars.mean" in values:
        factor = values["age_diff_pars.mean"] / _AGE_GAPS["adult"][0][0]
        arguments["age_diff_pars"] = {
            band: [(factor * mean, sd) for mean, sd in gaps] for band, gaps in _AGE_GAPS.items()
        }
    if "p_mismatched_casual" in values:
        arguments["p_mismatched_casual"] = [values["p_mismatched_casual"]] * RISK_GROUPS
        arguments["p_matched_stable"] = [*(values[f"p_matched_stable.{g}"] for g in (0, 1)), 0]
    return arguments


def unlabelled(values: Mapping[str, float], labels: Sequence[str]) -> dict[str, float]:
    """In a study, each name begins with that of its step."""
    plain = {}
    for name, value in values.items():
        starts = [label for label in labels if name.startswith(f"{label}.")]
        plain[name.removeprefix(f"{max(starts, key=len)}.") if starts else name] = value
    return plain


def keywords(findings: Findings, draw: int | None) -> dict[str, Any]:
    findings = findings.steps.get("parameters", findings)
    assumed = findings.assumptions
    if not isinstance(assumed, Assumptions) or assumed.target != "stisim":
        raise refusal("parameters.not-for-stisim")
    values = {row["quantity"]: row["estimate"] for row in findings.rows if row["case"] == "stisim"}
    if draw is not None:
        draw = require_whole("draw", draw, 0, len(findings[schema.PARAMETER_DRAWS]) - 1)
        values = findings[schema.PARAMETER_DRAWS].iloc[draw].to_dict()
    return network_keywords(unlabelled(values, assumed.labels), assumed.stay_distribution)
