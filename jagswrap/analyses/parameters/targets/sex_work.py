"""The inputs of STIsim that describe sex work."""

import re
from pathlib import PurePath

import numpy as np
from scipy.special import ndtr

from jagswrap.analyses.parameters import shapes
from jagswrap.analyses.parameters.durations import POOR_EVIDENCE, Durations
from jagswrap.analyses.parameters.model import ModelParameters
from jagswrap.analyses.parameters.saved import debut_in
from jagswrap.analyses.parameters.table import Estimates
from jagswrap.analyses.parameters.targets.target import NEW_PARTNERSHIPS, partners_as_target
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings

MOST_GAP = 0.02
# STIsim's default means and SDs
_ENTRY_AGE, _DEBUTS = (20.0, 3.0), {"women": (20.0, 3.0), "men": (21.0, 3.0)}
_CLIENTS = re.compile(r"(?i)(?<![a-z])(?:client|customer|(?<!non.)(?<!no.)paying)")
_NOT_CLIENTS = re.compile(r"(?i)non.?(?:paying|client|commercial)|unpaid")


def give_duration(model: ModelParameters, duration: Durations) -> None:
    fitted = duration.estimates
    family = duration.family if duration.family not in (None, "two-kinds") else "lognormal"
    model.found(stay_distribution=family)
    mean, sd = fitted["duration"], fitted["sd"]
    _explain_shape(model, duration, family)
    thinned = model.joint.thinned
    if mortality := model.assumed.mortality:
        mean, sd, left = shapes.before_deaths(family, thinned(mean), thinned(sd), mortality)
        model.say("parameters.lengthened", mean=fitted["duration"][0], mortality=mortality)
        if left[0] > MOST_GAP:
            model.say("parameters.too-many-deaths", gap=left[0])
    of_entrants = "duration in the risk group among entrants"
    if mortality:
        of_entrants += ", but for deaths"
    meaning = f"Mean of the {family} {of_entrants}"
    if duration.averaged_mean is not None:
        meaning += ". This shape alone was fitted, so that STIsim gives back the survey's durations"
    model.give("dur_sw.mean", mean, "years", meaning, fitted, "mean duration")
    model.give(
        "dur_sw.std", sd, "years", f"SD of the {family} {of_entrants}", fitted, "SD of duration"
    )
    if model.assumed.group_share and model.part.is_everyone:
        _give_lifetime_share(model, duration, family, thinned(mean), thinned(sd))


def _explain_shape(model: ModelParameters, duration: Durations, family: str) -> None:
    if duration.averaged_mean is None:
        model.say("parameters.dur-sw-family", family=family)
    else:
        model.found(lognormal_fit=True)
        model.say("parameters.dur-sw-lognormal", mean=duration.averaged_mean)
    is_chosen = duration.family == family  # by the user
    if not is_chosen and duration.evidence.get("lognormal", 0) < POOR_EVIDENCE:
        best = max(("gamma", "weibull"), key=lambda name: duration.evidence.get(name, -np.inf))
        model.say("parameters.poor-lognormal", best=best)


def time_present(
    model: ModelParameters,
    sex: str,
    entry_age: tuple[float, float],
    family: str,
    mean: np.ndarray,
    sd: np.ndarray,
    growth: float,
) -> np.ndarray:
    """The proportion of the surveyed ages that an entrant spends in the group."""
    assert model.assumed.group_ages
    youngest, oldest = model.assumed.group_ages
    surveys = model.results.get("partnerships", {}).values()
    known = [found for saved in surveys if (found := debut_in(saved, sex))]
    debut = np.array([known[0]["mean"][0], known[0]["sd"][0]] if known else _DEBUTS[sex])

    def entered_by(age: np.ndarray) -> np.ndarray:
        """Nobody enters before their first sex."""
        not_yet = shapes.survival("lognormal", debut[:1], debut[1:], age.clip(1e-6))[0]
        return ndtr((age - entry_age[0]) / entry_age[1]) * (1 - not_yet)

    step = 0.05
    times = np.arange(step / 2, oldest + 1, step)
    years = np.arange(youngest, oldest + 2)
    entered = np.diff([entered_by(age - times) for age in years], axis=0)
    # A growing population is younger.
    of_age = np.average(entered, axis=0, weights=np.exp(-growth * years[:-1]))
    return shapes.survival(family, mean, sd, times) @ of_age * step


def lifetime_proportions(
    model: ModelParameters, key: str, now: np.ndarray | float, present: np.ndarray
) -> np.ndarray:
    """Those who ever enter, from those in the group `now`, which the option `key` gave."""
    ever, share = now / np.maximum(present, 1e-9), np.ravel(now)[0]
    if ever[0] > 1:
        ages = model.assumed.group_ages
        raise refusal("parameters.share-too-high", key=key, share=share, most=present[0], ages=ages)
    if (too_many := (ever > 1).mean()) > 0.025:
        model.say("parameters.share-capped", key=key, of_draws=too_many, share=share)
    return ever.clip(0, 1)


def _give_lifetime_share(
    model: ModelParameters, duration: Durations, family: str, mean: np.ndarray, sd: np.ndarray
) -> None:
    present = time_present(model, "women", _ENTRY_AGE, family, mean, sd, duration.growth)
    now, present, source = model.with_share(present, duration.estimates)
    shares = lifetime_proportions(model, "group_share", now, present)
    model.covered.add("fsw_shares")
    meaning, label = "Proportion of women who ever sell sex", "proportion of women who ever enter"
    model.give("fsw_shares", shares, "proportion", meaning, source, label)
    share, ages = model.assumed.group_share, model.assumed.group_ages
    model.say("parameters.lifetime-share", share=share, ages=ages, growth=np.expm1(duration.growth))


def _are_clients(model: ModelParameters, saved: Findings) -> bool:
    if named := model.assumed.clients:
        return "all" in named or model.label in named
    words = [table["variable"] or "" for table in saved.as_read] + [model.label or ""]
    described = " ".join(words).strip() or PurePath(str(saved.origin.table)).stem
    return bool(_CLIENTS.search(described)) and not _NOT_CLIENTS.search(described)


def give_partners(model: ModelParameters, partners: Estimates) -> None:
    """A tie with a client lasts one monthly step, which fixes the current number by the rate."""
    if not _are_clients(model, model.results["partners"][model.label]):
        partners_as_target(model, partners)
        model.say("parameters.not-clients")
        return
    meaning = "A calibration target: new clients of a sex worker"
    model.give(
        "target.partner_rate", partners["rate"], "per year", meaning, partners, NEW_PARTNERSHIPS
    )
    meaning = "The same target as clients in one monthly step, which is how long a tie lasts"
    model.give("target.current_partners", partners["rate"] / 12, "partners", meaning, partners)
    model.say("parameters.clients", surveyed=partners["current"][0])
