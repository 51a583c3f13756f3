"""The dials that the search turns, and the parameters of STIsim that each one sets."""

import math
import re
from collections.abc import Mapping

import numpy as np
from scipy.special import expit, logit

from jagswrap.analyses.parameters.targets.stisim import KINDS

# The SD of each dial around its start, on the log or the logit scale
SPREADS = {
    "pair formation": 1.5,
    "low risk": 1.0,
    "women's concurrency": 2.0,
    "men's concurrency": 1.2,
    "matched pairs last": 1.2,
    "mismatched pairs last": 1.2,
    "stable duration": 1.0,
    "casual duration": 1.0,
    "age gap": 0.7,
    "debut_f": 0.1,
    "debut_m": 0.1,
}
CONCURRENCY = ("women's concurrency", "men's concurrency")
AGE_GAP = "age gap"  # turned only if no step gives it
DEBUTS = ("debut_f", "debut_m")  # turned only for a sex whose age at first sex is not known
DURATIONS = tuple(
    f"{kind}_dur_pars.{part}" for kind in ("stable", "casual") for part in ("mean", "std")
)
# Months. The search starts here where the survey has no fitted distribution.
UNFITTED = dict(zip(DURATIONS, (60.0, 240.0, 12.0, 36.0), strict=True))
MOST_CONCURRENCY, WIDEST_AGE_GAP = 10.0, 12.0
_SEXES, _RISKS = {"f": "women", "m": "men"}, ("low", "medium", "high")
_OTHERS = {
    "p_pair_form": ("proportion", "Monthly probability that an available woman seeks a partner"),
    "p_mismatched_casual": (
        "proportion",
        "Probability that a pair from different risk groups goes on after a first encounter",
    ),
    "age_diff_pars.mean": (
        "years",
        "Mean years by which a low-risk adult woman's partner is older; others are scaled alike",
    ),
}


def _moved(probability: float, shift: float) -> float:
    return float(expit(logit(probability) + shift))


def values_at(turns: Mapping[str, float], start: Mapping[str, float]) -> dict[str, float]:
    """`turns` are in SDs. The starts are STIsim's defaults, but for slower pair formation."""
    shift = {name: spread * turns.get(name, 0.0) for name, spread in SPREADS.items()}
    values = {"p_pair_form": _moved(0.1, shift["pair formation"])}
    for sex, low, high in (("f", 0.85, 0.01), ("m", 0.8, 0.02)):
        values[f"prop_{sex}0"] = moved = _moved(low, shift["low risk"])
        values[f"prop_{sex}2"] = high * (1 - moved) / (1 - low)
    further = ({"f1_conc": 0.01, "f2_conc": 0.1}, {"m1_conc": 0.2, "m2_conc": 0.5})
    for dial, defaults in zip(CONCURRENCY, further, strict=True):
        if dial in turns:
            factor = math.exp(shift[dial])
            values |= {name: min(v * factor, MOST_CONCURRENCY) for name, v in defaults.items()}
    for group, default in enumerate((0.9, 0.5)):
        values[f"p_matched_stable.{group}"] = _moved(default, shift["matched pairs last"])
    values["p_mismatched_casual"] = _moved(0.5, shift["mismatched pairs last"])
    if AGE_GAP in turns:
        values["age_diff_pars.mean"] = min(8 * math.exp(shift[AGE_GAP]), WIDEST_AGE_GAP)
    for name in DEBUTS:
        if name in turns:
            values[f"{name}.mean"] = start[f"{name}.mean"] * math.exp(shift[name])
            values[f"{name}.std"] = start[f"{name}.std"]
    for name in DURATIONS:
        factor = np.exp(shift[f"{name.partition('_')[0]} duration"])
        values[name] = float(start[name] * factor)
    return values


def described(name: str) -> tuple[str | None, str]:
    """A tuned value's unit and meaning."""
    stem, _, part = name.partition(".")
    moment = "Mean" if part == "mean" else "SD"
    if found := re.fullmatch(r"prop_([fm])(\d)", name):
        risk = _RISKS[int(found[2])]
        return "proportion", f"Proportion of {_SEXES[found[1]]} in the {risk}-risk group"
    if found := re.fullmatch(r"([fm])(\d)_conc", name):
        who = f"{_RISKS[int(found[2])]}-risk {_SEXES[found[1]]}"
        return "partners", f"Mean number of further partners that {who} may have at once"
    if stem in DEBUTS:
        return "years", f"{moment} of {_SEXES[stem[-1]]}'s age at first sex, which is lognormal"
    if name in DURATIONS:
        kind = KINDS[stem.removesuffix("_dur_pars")]
        return "months", f"{moment} of the duration of a new partnership {kind}"
    if stem == "p_matched_stable":
        pair = f"{_RISKS[int(part)]}-risk"
        return "proportion", f"Probability that a {pair} pair goes on after a first encounter"
    return _OTHERS[name]
