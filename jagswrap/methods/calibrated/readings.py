"""What the calibrated method reports about the ways to read answers in whole units of time."""

from jagswrap import schema
from jagswrap.findings import Findings, within
from jagswrap.methods.calibrated import families
from jagswrap.methods.calibrated.duration import CalibratedDuration
from jagswrap.methods.fitting.group import Group


def record_mixed_weights(findings: Findings, group: Group, model: CalibratedDuration) -> None:
    """Where the readings count equally, a distribution's weight is its mean weight over them."""
    rows = []
    for reading in (group.partition.reading, *group.others):
        keys = {name: within(group.name, f"{name} (edges {reading})") for name in model.families}
        if all(key in findings.run_draws for key in keys.values()):  # a reading may be impossible
            draws = {name: findings.run_draws[key] for name, key in keys.items()}
            labels = {"group": group.name or "", "reading": reading}
            rows += [labels | row for row in families.compare(draws, model.mixed)]
    if not rows:
        return
    findings.append(schema.FAMILIES_BY_EDGES, rows)
    table, by_edges = findings[schema.FAMILIES], findings[schema.FAMILIES_BY_EDGES]
    weights = by_edges[by_edges["group"] == (group.name or "")].groupby("family")["weight"].mean()
    own = table["group"] == (group.name or "")
    table.loc[own, "weight"] = table.loc[own, "family"].map(weights)
