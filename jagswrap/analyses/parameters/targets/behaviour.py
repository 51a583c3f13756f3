"""STIsim's condom use, sex acts, age gaps and clients, from the other steps of a study."""

import numpy as np
from scipy.special import ndtr

from jagswrap.analyses.parameters.model import ModelParameters
from jagswrap.analyses.parameters.supplied import ALL
from jagswrap.analyses.parameters.targets.sex_work import lifetime_proportions, time_present
from jagswrap.core.errors import refusal
from jagswrap.inputs.amounts import PER_YEAR, PROPORTION, YEARS

STEPS_A_YEAR = 12
# STIsim's defaults
_SPREAD_OF_ACTS, _SD_OF_GAPS = 30 / 80, 3.0
_CLIENT_ENTRY, _CLIENT_YEARS = (25.0, 5.0), (10.0, 5.0)


def give_age_gaps(model: ModelParameters) -> None:
    for band, gap in model.supplied.age_diff_pars.items():
        variant = "" if band == ALL else f"[{band}]"
        meaning = "years by which a woman would have her partner be older"
        model.pass_on(f"age_diff_pars.mean{variant}", gap, f"Mean of the {meaning}")
        if gap.sd:
            model.pass_on(f"age_diff_pars.std{variant}", gap.sd, f"SD of the {meaning}")
        else:
            sds = np.full_like(gap.values, _SD_OF_GAPS)
            model.convert(f"age_diff_pars.std{variant}", sds, YEARS, f"SD of the {meaning}", gap)
            model.say("parameters.default-spread", key="age_diff_pars", name=gap.name)
        if gap.values[0] < 0:
            model.say_of(gap, "parameters.younger-men", name=gap.name, gap=gap.values[0])
        model.covered.add("age_diff_pars")
        model.say("parameters.preferred-gaps")


def give_the_rest(model: ModelParameters) -> None:
    _give_condoms(model)
    _give_acts(model)
    _give_clients(model)


def _give_condoms(model: ModelParameters) -> None:
    if not (kinds := model.supplied.condom_data):
        return
    for kind, series in kinds.items():
        for one in series:
            name = f"condom_data.{kind}" + (f"[{one.year:g}]" if series[1:] else "")
            model.pass_on(name, one, f"Proportion of sex acts with a condom, in {kind} ties")
    model.covered.add("condom_data")
    model.say("parameters.condom-kinds")
    if ALL not in kinds and (
        lacking := [k for k in ("stable", "casual", "paid") if k not in kinds]
    ):
        model.say_of(next(iter(kinds.values()))[0], "parameters.condoms-lacking", kinds=lacking)
    if used := [series[0].name for series in kinds.values() if series[0].values[0] > 0.1]:
        model.say("parameters.condoms-held", names=list(dict.fromkeys(used)))


def _lost_in_rounding(mean: float, spread: float) -> float:
    """What must be added to a lognormal's mean, a year, if each month's acts are rounded down."""
    from scipy.optimize import brentq  # slow to load

    counts = STEPS_A_YEAR * np.arange(1, 20_000)

    def shortfall(added: float) -> float:
        variance = np.log1p((spread / (mean + added)) ** 2)
        reached = ndtr((np.log((mean + added) / counts) - variance / 2) / np.sqrt(variance))
        return mean - STEPS_A_YEAR * reached.sum()

    return brentq(shortfall, 0, STEPS_A_YEAR) if shortfall(0) * shortfall(STEPS_A_YEAR) < 0 else 0


def _give_acts(model: ModelParameters) -> None:
    if not (acts := model.supplied.acts):
        return
    sd = acts.sd.values if acts.sd else _SPREAD_OF_ACTS * acts.values
    if acts.values[0] <= 0 or sd[0] <= 0:
        raise refusal("parameters.no-acts", name=acts.name)
    if not acts.sd:
        model.say("parameters.default-spread", key="acts", name=acts.name)
    added = _lost_in_rounding(acts.values[0], sd[0])
    meaning = "of the lognormal number of sex acts in a tie, which STIsim rounds down each month"
    mean, label = acts.values + added, "mean before STIsim rounds down"
    model.convert("acts.mean", mean, PER_YEAR, f"Mean {meaning}", acts, label)
    if acts.sd:
        model.pass_on("acts.std", acts.sd, f"SD {meaning}")
    else:
        model.convert("acts.std", sd, PER_YEAR, f"SD {meaning}", acts)
    model.covered.add("acts")
    model.say("parameters.acts-rounded", added=added)


def _give_clients(model: ModelParameters) -> None:
    meaning = "Proportion of men who ever pay for sex"
    for when, clients in model.supplied.client_shares.items():
        model.covered.add("client_shares")
        if when == "ever":
            model.pass_on("client_shares", clients, meaning)
            continue
        mean, sd = (np.array([years]) for years in _CLIENT_YEARS)
        growth = model.assumed.growth or 0.0
        present = time_present(model, "men", _CLIENT_ENTRY, "lognormal", mean, sd, growth)
        own = model.of("", model.step_of(clients))  # so that any caution marks its rows alone
        shares = lifetime_proportions(own, "client_shares", clients.values, present)
        label = "proportion of men who ever pay"
        model.convert("client_shares", shares, PROPORTION, meaning, clients, label)
        model.say("parameters.lifetime-clients", name=clients.name, ages=model.assumed.group_ages)
