"""A study file: its steps, the hand-over to a model, and the files for a paper."""

from jagswrap.analyses import parameters
from jagswrap.core import schema
from jagswrap.core.analysis import Analysis, Keywords, report_files
from jagswrap.core.options.values import stem_of
from jagswrap.studies.options import StudyOptions

_FOR_A_PAPER = ("parameters.docx", "parameters.tex", "references.bib", "study-record.json")


def _label(keywords: Keywords) -> str | None:
    stem = stem_of(keywords["file"])
    return None if stem == "study" else stem


ANALYSIS = Analysis(
    __name__,
    name="study",
    function="study",
    options=StudyOptions,
    help="""Run every step of a study file, and write the parameter table for a paper.

    Each section of the file, such as [duration.sex-work] or [partners.regular], is a step. Its
    keys are the options of that command. A rerun fits only the steps that have changed.""",
    example="jagswrap study --draft report.pdf\njagswrap study study.toml",
    files=[
        *parameters.ANALYSIS.files,
        *report_files([schema.DIAGNOSTICS], "step-*", *_FOR_A_PAPER),
    ],
    label=_label,
)
