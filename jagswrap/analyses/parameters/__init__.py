"""Saved results as the parameters of a transmission model."""

from jagswrap.analyses.parameters import sheets
from jagswrap.analyses.parameters.options import MODELS, ParametersOptions
from jagswrap.core import schema
from jagswrap.core.analysis import Analysis, OnPage, Question, report_files
from jagswrap.core.wording import capitalised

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

_QUESTIONS = {
    "target": Question(
        "Transmission model",
        "Which model are the parameters for?",
        "None: only the estimates",
        "The table is given in that model's own terms.",
        {name: capitalised(model) for name, model in MODELS.items()},
    ),
    "group_share": Question(
        "Group size",
        "What proportion of the population is in the risk group now?",
        "Not known",
        'Write it as "2%", or give the name of a step. With a duration, it gives the entry rate.',
    ),
    "mortality": Question(
        "Deaths",
        "What is the yearly death rate of adults in your model?",
        "It has no deaths",
        'Write it as "1%". A survey\'s exits include deaths, which must not be counted twice.',
        may_be_no=True,
    ),
    "growth": Question(
        "Growth",
        "By how much does your model's population grow each year?",
        "As the duration assumed",
        'Write it as "2%". Entry must keep pace with it for the group\'s size to hold.',
    ),
    "stay": Question(
        "Table of durations",
        "Which step gives the time in the risk group? Give its name.",
        "Every such step",
        fold="The steps that the model takes",
    ),
    "partners": Question(
        "Tables of partners",
        "Which steps give partner change? Give one name on each line.",
        "Every such step",
        fold="The steps that the model takes",
    ),
    "require": Question(
        "Conditions",
        "What must hold in every joint draw?",
        "Nothing",
        'Such as "condom_main < condom_new". Join several with "and".',
        fold="Conditions",
    ),
}
_ON_PAGE = OnPage("The transmission model", _QUESTIONS)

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
    on_page=_ON_PAGE,
)
