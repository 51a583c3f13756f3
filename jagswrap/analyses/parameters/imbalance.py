"""How far men's and women's reports of new partners disagree, which a model must reconcile."""

import numpy as np

from jagswrap.analyses.parameters.model import ModelParameters
from jagswrap.analyses.parameters.table import Estimates
from jagswrap.analyses.parameters.targets.target import NEW_PARTNERSHIPS
from jagswrap.core.messages import about, message
from jagswrap.inputs.records.people.traits import IS_WOMAN
from jagswrap.methods.quantities.joint import DERIVED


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
    values = model.table.values
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = values[men["parameter"]] / values[women["parameter"]]
    uses = frozenset().union(
        *(model.table.quantity(row["parameter"]).steps for row in (men, women))
    )
    name = men["parameter"].removesuffix(f"[{men['group']}]") if step else "partner_change_rate"
    name = name.removesuffix("rate") + "imbalance"
    step = step or f"{men['step']} and {women['step']}"
    sources = (row["source"].removesuffix(f" ({row['group']})") for row in (men, women))
    source = Estimates(
        "", "; ".join(dict.fromkeys(sources)), {}, step=step, status=DERIVED, uses=uses
    )
    meaning, label = "Men's rate of new partners over women's", "men's rate over women's"
    row = model.table.add(name, ratios, "ratio", meaning, source, label)
    model.findings.add(model.assumed.target, name, **row)
    if not row["lower"] <= 1 <= row["upper"]:
        said = message("parameters.imbalance", ratio=ratios[0])
        model.findings.messages += about(step, [said])
