"""Saved results as the parameters of a transmission model."""

from jagswrap.analyses.parameters import sheets
from jagswrap.analyses.parameters.options import ParametersOptions
from jagswrap.core import schema
from jagswrap.core.analysis import Analysis, report_files

_SHEETS = [
    sheets.PARAMETERS,
    schema.PARAMETER_DRAWS,
    sheets.ASSUMED_INPUTS,
    sheets.NOT_SUPPLIED,
    schema.SENSITIVITIES,
    sheets.MATCH,
    sheets.MATCH_RUNS,
]
_FOR_MODELS = (
    "epimodel.R",
    "compartments.R",
    "emod.json",
    "emod_relationships.py",
    "stisim_network.py",
)

ANALYSIS = Analysis(
    __name__,
    name="parameters",
    function="parameters",
    options=ParametersOptions,
    help="""Turn saved results into a transmission model's parameters.

    A result is the folder that another command wrote, or its result.nc.""",
    example="jagswrap duration years.csv --method calibrated --out results/duration\n"
    "jagswrap parameters --stay results/duration --for compartments",
    files=report_files(_SHEETS, "match sensitivity", *schema.METHODS_FILES, *_FOR_MODELS),
    label=lambda keywords: keywords["target"],
)
