"""A result of `parameters` as the keyword arguments of STIsim's StructuredSexual."""

import math
from typing import Any

from scipy.optimize import brentq

from jagswrap import schema
from jagswrap.errors import InputError, MissingToolError, require_whole
from jagswrap.findings import Findings
from jagswrap.options.study import PARAMETERS

AGE_BANDS, RISK_GROUPS = ("teens", "young", "adult"), 3


def _duration(ss: Any, family: str, mean: float, sd: float) -> Any:
    if family == "lognormal":
        return ss.lognorm_ex(mean=mean, std=sd)
    if family != "weibull":
        return ss.gamma(a=(mean / sd) ** 2, scale=sd**2 / mean)
    spread = brentq(
        lambda s: math.lgamma(1 + 2 * s) - 2 * math.lgamma(1 + s) - math.log1p((sd / mean) ** 2),
        1e-6,
        50,
    )
    return ss.weibull(c=1 / spread, scale=mean / math.gamma(1 + spread))


def keywords(findings: Findings, draw: int | None) -> dict[str, Any]:
    findings = findings.steps.get(PARAMETERS, findings)
    if findings.settings.get("target") != "stisim":
        raise InputError('to_stisim() needs a result of parameters(target="stisim").')
    values = {row["quantity"]: row["estimate"] for row in findings.rows}
    if draw is not None:
        require_whole("draw", draw, 0, len(findings[schema.PARAMETER_DRAWS]) - 1)
        values = findings[schema.PARAMETER_DRAWS].iloc[draw].to_dict()
    # In a study, each name begins with that of its step.
    values = {".".join(name.split(".")[-2:]): value for name, value in values.items()}
    try:
        import starsim as ss
    except ImportError:
        raise MissingToolError(
            "to_stisim() needs STIsim. Install it with: pip install stisim"
        ) from None
    arguments = {}
    if "dur_sw.mean" in values:
        family = findings.settings["stay_distribution"]
        arguments["dur_sw"] = _duration(ss, family, values["dur_sw.mean"], values["dur_sw.std"])
    for name in ("stable_dur_pars", "casual_dur_pars"):
        if f"{name}.mean" in values:
            pair = [ss.months(values[f"{name}.{part}"]) for part in ("mean", "std")]
            arguments[name] = dict.fromkeys(AGE_BANDS, [pair] * RISK_GROUPS)
    return arguments
