"""The inputs of STIsim that describe sex work."""

import re
from pathlib import PurePath

import numpy as np
from scipy.special import ndtr

from jagswrap.analyses.parameters import shapes
from jagswrap.analyses.parameters.saved import POOR_EVIDENCE, Stay, debut_in
from jagswrap.analyses.parameters.supply import Source, Supply, thinned
from jagswrap.analyses.parameters.targets.target import partners_as_target
from jagswrap.core.errors import InputError
from jagswrap.core.findings import Findings

MOST_GAP = 0.02
_ENTRY_AGE = _DEBUT = (20.0, 3.0)  # STIsim's default mean and SD
_CLIENTS = re.compile(r"(?i)(?<![a-z])(?:client|customer|(?<!non.)(?<!no.)paying)")
_NOT_CLIENTS = re.compile(r"(?i)non.?(?:paying|client|commercial)|unpaid")


def give_stay(supply: Supply, stay: Stay) -> None:
    settings, durations = supply.findings.settings, stay.source
    family = stay.family if stay.family not in (None, "two-kinds") else "lognormal"
    settings["stay_distribution"] = family
    mean, sd = durations["duration"], durations["sd"]
    _explain_shape(supply, stay, family)
    if mortality := settings["mortality"]:
        mean, sd, left = shapes.before_deaths(family, thinned(mean), thinned(sd), mortality)
        supply.note(
            f"dur_sw was lengthened from a mean of {durations['duration'][0]:.3g} years, so that "
            f"it gives the same current durations once {100 * mortality:.3g}% die each year."
        )
        if left[0] > MOST_GAP:
            supply.warn(
                "With so many deaths, no dur_sw gives the surveyed current durations; the closest "
                f"misses by {100 * left[0]:.0f} percentage points. Check --mortality."
            )
    of_entrants = "duration in the risk group among entrants" + ", but for deaths" * bool(mortality)
    supply.give("dur_sw.mean", mean, "years", f"Mean of the {family} {of_entrants}", durations)
    supply.give("dur_sw.std", sd, "years", f"SD of the {family} {of_entrants}", durations)
    if settings["group_share"]:
        _give_lifetime_share(supply, durations, family, thinned(mean), thinned(sd))


def _explain_shape(supply: Supply, stay: Stay, family: str) -> None:
    if stay.averaged_mean is None:
        supply.note(f"The distribution of dur_sw is {family}, with the estimated mean and SD.")
    else:
        supply.findings.settings["lognormal_fit"] = True
        supply.note(
            "dur_sw is the lognormal distribution that was fitted to the survey's current "
            "durations, so that STIsim gives those back. As the mean duration among entrants, "
            f"quote the estimate of --stay itself, {stay.averaged_mean:.3g} years."
        )
    if stay.family in (None, "two-kinds") and stay.evidence.get("lognormal", 0) < POOR_EVIDENCE:
        best = max(("gamma", "weibull"), key=lambda name: stay.evidence.get(name, -np.inf))
        supply.warn(
            "Even the best lognormal distribution fits the current durations poorly. For another "
            f"distribution, try --case {best}, or pool with --family {best}."
        )


def _give_lifetime_share(
    supply: Supply, source: Source, family: str, mean: np.ndarray, sd: np.ndarray
) -> None:
    """Divide by the proportion of the surveyed ages that an entrant spends in the group."""
    settings = supply.findings.settings
    youngest, oldest = settings["group_ages"]
    surveys = supply.results.get("partnerships", {}).values()
    known = [found for saved in surveys if (found := debut_in(saved, "women"))]
    debut = np.array([known[0]["mean"][0], known[0]["sd"][0]] if known else _DEBUT)

    def entered_by(ages: np.ndarray) -> np.ndarray:
        """Nobody enters before her first sex."""
        not_yet = shapes.survival("lognormal", debut[:1], debut[1:], ages.clip(1e-6))[0]
        return ndtr((ages - _ENTRY_AGE[0]) / _ENTRY_AGE[1]) * (1 - not_yet)

    step = 0.05
    times = np.arange(step / 2, oldest + 1, step)
    of_age = entered_by(oldest + 1 - times) - entered_by(youngest - times)
    present = shapes.survival(family, mean, sd, times) @ of_age * step / (oldest + 1 - youngest)
    shares = settings["group_share"] / np.maximum(present, 1e-9)
    supply.covered.add("fsw_shares")
    percent = f"{100 * settings['group_share']:.3g}%"
    if shares[0] > 1:
        raise InputError(
            f"--group-share is {percent}, but even if every woman entered, only {present[0]:.1%} "
            f"of those aged {youngest} to {oldest} would be in the group at one time. Check it, "
            'and --group-ages. Write half a percent as "0.5%".'
        )
    if (too_many := (shares > 1).mean()) > 0.025:
        supply.warn(
            f"In {too_many:.0%} of draws the durations are too short for {percent} of women to "
            "sell sex at one time. There fsw_shares is 1, and gives fewer."
        )
    meaning = "Proportion of women who ever sell sex"
    supply.give("fsw_shares", shares.clip(max=1), "proportion", meaning, source)
    supply.note(
        f"With this fsw_shares, {percent} of women aged {youngest} to {oldest} (--group-ages) sell "
        "sex at one time. That assumes STIsim's default age at entry, of about 20, and equal "
        "numbers at each age. A younger population will have more."
    )


def _are_clients(supply: Supply, saved: Findings) -> bool:
    if named := supply.findings.settings["clients"]:
        return "all" in named or supply.label in named
    words = [table["variable"] or "" for table in saved.as_read] + [supply.label or ""]
    described = " ".join(words).strip() or PurePath(str(saved.origin.table)).stem
    return bool(_CLIENTS.search(described)) and not _NOT_CLIENTS.search(described)


def give_partners(supply: Supply, partners: Source) -> None:
    """A tie with a client lasts one monthly step, which fixes the current number by the rate."""
    surveyed = partners["current"][0]
    if not _are_clients(supply, supply.results["partners"][supply.label]):
        partners_as_target(supply, partners)
        supply.note(
            "These partners were not taken to be clients. If they are, say so with --clients, "
            "because STIsim could not then meet both of their targets."
        )
        return
    meaning = "A calibration target: new clients of a sex worker"
    supply.give("target.partner_rate", partners["rate"], "per year", meaning, partners)
    meaning = "The same target as clients in one monthly step, which is how long a tie lasts"
    supply.give("target.current_partners", partners["rate"] / 12, "partners", meaning, partners)
    supply.note(
        "These partners were taken to be clients (--clients). STIsim's ties with clients last one "
        "month, so its current clients are always a twelfth of a year's new ones. The survey's own "
        f"{surveyed:.3g} current clients would contradict the rate, and are not a target."
    )
