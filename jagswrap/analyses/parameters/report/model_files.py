"""The parameters as a file in each transmission model's own language."""

import json

import pandas as pd

from jagswrap.analyses.parameters.report.r_files import compartments_file, epimodel_file
from jagswrap.core.findings import Findings
from jagswrap.report.page import Files

_EMOD = '''\
"""Durations of relationships for emodpy-hiv, from jagswrap. parameters.csv gives their sources."""

# The keywords of set_relationship_parameters. Each scale is in years.
DURATIONS = {
{durations}}


def set_relationships(demographics):
    """Call this last, on your HIVDemographics. It changes nothing but these durations."""
    for kind, duration in DURATIONS.items():
        # A node with values of its own would ignore those of the default node, which is 0.
        own = [n.id for n in demographics.nodes if kind in n.society.relationship_parameters]
        demographics.set_relationship_parameters(kind, node_ids=[0, *own], **duration)
    return demographics
'''
_STISIM = '''\
"""A network for STIsim, from jagswrap. Keep this file beside result.nc."""

from pathlib import Path

import starsim as ss
import stisim as sti

import jagswrap


def make_network(draw=None, **others):
    """The sexual network alone, at the estimates, or at one joint draw from 0 to 999."""
    given = jagswrap.load(Path(__file__).with_name("result.nc")).to_stisim(draw)
    return sti.StructuredSexual(**given | others)


def make_networks(draw=None, **others):
    """Use it as sti.Sim(networks=make_networks()).

    A list replaces all of STIsim's networks, so this one keeps its maternal network, without which
    no mother infects her child. For hivsim.Sim, also add its ss.BreastfeedingNet().
    """
    return [make_network(draw, **others), ss.MaternalNet()]
'''


def _emod_relationships(values: dict[str, float], kinds: tuple[str, ...]) -> str:
    lines = []
    for kind in kinds:
        scale, spread = (
            next(value for name, value in values.items() if f".{name}".endswith(f".{kind}.{part}"))
            for part in ("duration_scale", "duration_heterogeneity")
        )
        keywords = f'"duration_scale": {scale:.6g}, "duration_heterogeneity": {spread:.6g}'
        lines.append(f'    "{kind}": {{{keywords}}},\n')
    return _EMOD.replace("{durations}", "".join(lines))


def model_files(findings: Findings, table: pd.DataFrame) -> Files:
    """`table` has the rows of parameters.csv that the model is given."""
    match findings.assumptions.target:
        case "epimodel":
            return {"epimodel.R": lambda: epimodel_file(findings, table)}
        case "stisim":
            return {"stisim_network.py": lambda: _STISIM}
        case "compartments":
            return {"compartments.R": lambda: compartments_file(table)}
    values = table.set_index("parameter")["value"].to_dict()
    files: Files = {"emod.json": lambda: json.dumps(values, indent=1) + "\n"}
    if kinds := findings.assumptions.relationship_types:
        files["emod_relationships.py"] = lambda: _emod_relationships(values, kinds)
    return files
