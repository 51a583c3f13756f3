"""The options of `study`."""

from dataclasses import KW_ONLY, dataclass

from jagswrap.core.options.computing import SamplerOptions
from jagswrap.core.options.declare import Option, Purpose
from jagswrap.core.options.values import FilePath

PARAMETERS = "parameters"
SHARED = ("seed", "chains", "adapt", "iterations", "engine")


@dataclass
class StudyOptions(SamplerOptions):
    """A step's own key overrules these, and these overrule the keys at the top of the file."""

    file: Option[FilePath] = Option(
        Purpose.MAIN, "FILE", "The study, as a TOML file.", required=True, reads="file"
    )
    _: KW_ONLY
    cache: Option[FilePath | None] = Option(
        Purpose.MAIN,
        "DIR",
        "The folder for this study's report. Steps that are there, and have not changed, are not "
        "fitted again, and each new step is saved there as it finishes.",
        python_only=True,
    )
    iterations: Option[int] = SamplerOptions.iterations.but(
        shown="as many as give each estimate 4,000 effective draws"
    )
