"""The files that each command may write, so that a clash is found before the work starts."""

from jagswrap import schema
from jagswrap.schema import Sheet


def _files(sheets: list[Sheet], figures: str, *others: str) -> list[str]:
    drawn = [f"{name}.{suffix}" for name in figures.split() for suffix in ("png", "pdf")]
    tables = [f"{sheet.name}.csv" for sheet in sheets]
    return ["report.html", "result.nc", "estimates.csv", *tables, *drawn, *others]


_ACCOUNT = [schema.SET_ASIDE, schema.FLOW, schema.RECORD_CHECKS, schema.BOUNDS]
_FITTED = [
    *_ACCOUNT,
    schema.DIAGNOSTICS,
    schema.STRATA,
    schema.FIT,
    schema.FIT_CHECK,
    schema.FAMILIES,
    schema.PRIORS,
]
_OF_A_FIT = ("draws.csv", "methods.txt", "plain-*.jags")
_DURATION_MODELS, _PARTNERS_MODEL = ("duration-*-respondents.jags", "partners-respondents.jags")
_RECORDS = [*_ACCOUNT, schema.ROWS]
_CURVES = [
    schema.CURVES,
    schema.COUNTS,
    schema.AT_RISK,
    schema.BOOTSTRAP_MEANS,
    schema.GROUP_MEANS,
    schema.COX,
]
_FOR_MODELS = [
    schema.DISTRIBUTIONS,
    schema.FITTED_CURVES,
    schema.BOOTSTRAP_FITS,
    schema.BOOTSTRAP_NETWORK,
    schema.FIRST_SEX,
    schema.RESPONDENT_AGES,
]
_PUBLISHED = [schema.TABLE_A2, schema.TABLE_A3, schema.TEXT_AGAINST_TABLES, schema.BIAS_CURVES]
_PARAMETERS = [
    schema.PARAMETERS,
    schema.PARAMETER_DRAWS,
    schema.NOT_SUPPLIED,
    schema.SENSITIVITIES,
    schema.MATCH,
    schema.MATCH_RUNS,
]
_MODEL_FILES = (
    "epimodel.R",
    "compartments.R",
    "emod.json",
    "emod_relationships.py",
    "stisim_network.py",
)
OUTPUTS = {
    "duration": _files(
        [*_FITTED, schema.EDGES, schema.FAMILIES_BY_EDGES, schema.GAPS],
        "durations fit traces",
        *_OF_A_FIT,
        _DURATION_MODELS,
    ),
    "partners": _files(_FITTED, "partners fit traces", *_OF_A_FIT, _PARTNERS_MODEL),
    "survival": _files(
        [*_RECORDS, *_CURVES, *_FOR_MODELS, schema.DIFFERENCE], "curves groups fits", "methods.txt"
    ),
    "concurrency": _files(
        [*_RECORDS, schema.DENOMINATORS, schema.DATE_ERROR], "prevalence", "methods.txt"
    ),
    "pool": _files(
        [
            schema.DIAGNOSTICS,
            schema.PRIORS,
            schema.SURVEYS,
            schema.SURVEYS_SET_ASIDE,
            schema.FIGURES,
            schema.POOLED_FAMILIES,
            schema.SENSITIVITY,
        ],
        "forest trend fit traces",
        *_OF_A_FIT,
    ),
    "parameters": _files(_PARAMETERS, "match", "methods.txt", *_MODEL_FILES),
    "study": _files(
        [*_PARAMETERS, schema.DIAGNOSTICS],
        "step-* match",
        *_MODEL_FILES,
        *("parameters.docx", "parameters.tex", "references.bib", "study-record.json"),
        "methods.txt",
    ),
    "run": _files([schema.DIAGNOSTICS], "traces"),
    "crosscheck": _files([schema.CROSSCHECK], ""),
    "replicate": _files(
        [schema.DIAGNOSTICS, schema.STRATA, *_PUBLISHED], "figure-[345] figure-a[12]"
    ),
    "replicate-concurrency": _files(
        [*schema.STUDY_TABLES.values(), schema.READINGS, schema.UNIT_CHOICE, schema.TUNED_RATES],
        "figure-[12]",
    ),
    "replicate-survival": _files(
        [*_CURVES, schema.SIMULATED_RECORDS, schema.PUBLISHED_TABLE_3], "figure-[123]"
    ),
}
EXPORTED = [
    "README-models.txt",
    "run.R",
    "fits.txt",
    "model.jags",
    "data.R",
    "settings.R",
    "inits-[0-9]*.R",
    _DURATION_MODELS,
    _PARTNERS_MODEL,
]
