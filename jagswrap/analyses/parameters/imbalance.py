"""How far men's and women's reports of new partners disagree, which a model must reconcile."""

import numpy as np

from jagswrap.analyses.parameters.table import Estimates, ModelParameters
from jagswrap.analyses.parameters.targets.target import NEW_PARTNERSHIPS
from jagswrap.core.messages import about, message
from jagswrap.inputs.records.people.traits import IS_WOMAN


def give_imbalances(model: ModelParameters) -> None:
    """For the two sexes within one result, and for two results that are named after them."""
    by_step: dict[str, dict[float, dict]] = {}
    for row in model.table.rows:
        sex = IS_WOMAN.get((row["group"] or row["step"]).casefold())
        if row["label"] == NEW_PARTNERSHIPS and sex is not None:
            by_step.setdefault(row["step"] if row["group"] else "", {})[sex] = row
    for step, rows in by_step.items():
        if len(rows) == 2 and rows[1]["value"]:
            _give(model, step, men=rows[0], women=rows[1])


def _give(model: ModelParameters, step: str, men: dict, women: dict) -> None:
    draws = model.table.draws
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = draws[men["parameter"]] / draws[women["parameter"]]
    name = men["parameter"].removesuffix(f"[{men['group']}]") if step else "partner_change_rate"
    name, ratio = name.removesuffix("rate") + "imbalance", men["value"] / women["value"]
    step = step or f"{men['step']} and {women['step']}"
    sources = (row["source"].removesuffix(f" ({row['group']})") for row in (men, women))
    source = Estimates("", "; ".join(dict.fromkeys(sources)), {}, step=step)
    meaning, label = "Men's rate of new partners over women's", "men's rate over women's"
    row = model.table.add(name, np.append(ratio, ratios), "ratio", meaning, source, label)
    draws[name] = ratios  # in the order of the two rates' own draws
    model.findings.add(model.assumed.target, name, **row)
    if not row["lower"] <= 1 <= row["upper"]:
        said = message("parameters.imbalance", ratio=ratio)
        model.findings.messages += about(step, [said])
