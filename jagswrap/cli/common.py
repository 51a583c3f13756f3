"""Options that commands share, and the steps from a call to its output."""

import json
import re
import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Option

from jagswrap.errors import InputError, Interrupted, SamplingError

if TYPE_CHECKING:
    from jagswrap.api.result import Result


def text(metavar: str, help: str, *names: str) -> Any:
    return Option(*names, metavar=metavar, help=help)


Out = Annotated[Path | None, text("DIR", "Folder for the report. [default: under results/]")]
Json = Annotated[bool, Option("--json", help="Print the estimates as one JSON object.")]
NoReport = Annotated[bool, Option("--no-report", help="Save the results, but no page or figures.")]
Seed = Annotated[int | None, text("N", "The same seed gives the same numbers. [default: 1]")]
Jobs = Annotated[int | None, text("N", "How many cores to use. [default: all]")]
Chains = Annotated[int | None, text("N", "Number of chains.")]
Adapt = Annotated[int | None, text("N", "Warm-up iterations, in which samplers may adapt.")]
Iterations = Annotated[int | None, text("N", "Sampling iterations in each chain.")]
Engine = Annotated[str | None, text("NAME", "pyjags or rjags. [default: pyjags]")]
Form = Annotated[str | None, text("NAME", "counts (the default) or respondents (slow).")]
Method = Annotated[str, text("NAME", "paper, or calibrated for intervals that hold 95%.")]
Mean = Annotated[str | None, text("VALUE", "calibrated: the published mean.")]
Sd = Annotated[str | None, text("VALUE", "calibrated: the published SD, beside --mean.")]
Column = Annotated[
    str | None, text("NAME", "Read records, with one answer a person in this column.")
]
Quartiles = Annotated[str | None, text("A,B", "calibrated: the published quartiles.")]
TABLE_HELP = "A CSV, Excel, Markdown, HTML or text file, or - for standard input."
Table = Annotated[str | None, typer.Argument(help=TABLE_HELP, metavar="TABLE")]
Variable = Annotated[str | None, text("TEXT", "Words from the name of the variable to read.")]
Groups = Annotated[str | None, text("A,B", "The groups to read. [default: all]")]
Layout = Annotated[str | None, text("NAME", "Strata run down or across. [default: detected]")]
Unit = Annotated[str | None, text("NAME", "Unit of the labels. [default: as printed, or years]")]
SampleSize = Annotated[float | None, text("N", "Sample size, if only shares are given.", "--n")]
DesignEffect = Annotated[float | None, text("N", "Divides the sample size. [default: 1]")]
Encoding = Annotated[str | None, text("NAME", "The file's encoding. [default: detected]")]
Sheet = Annotated[str | None, text("NAME", "The workbook's sheet. [default: detected]")]
Scheduler = Annotated[str | None, text("ADDRESS", "Run the chains on this Dask cluster.")]
Export = Annotated[Path | None, text("DIR", "Also write what R needs to repeat the fit.")]
Draws = Annotated[Path | None, text("FILE", "Also save the draws, as .csv or as coda's .rds.")]
Data = Annotated[
    list[str] | None, text("FILE", "JSON, CSV, R dump or RDS; or NAME=VALUE. Repeatable.")
]
Inits = Annotated[
    list[str] | None, text("FILE", "Starting values, like --data: once, or once for each chain.")
]
Monitor = Annotated[list[str] | None, text("A,B", "The variables to record.")]
Modules = Annotated[list[str] | None, text("A,B", "JAGS modules to load, such as glm.")]


_MAY_BE_FILES = (
    *("table", "surveys", "records", "respondents", "dictionary", "duration_from", "rates"),
    *("model", "data", "inits", "stay", "partners", "partnerships"),
)
_FOR_FIGURES = ("jagswrap.report.canvas", "matplotlib.backends.backend_pdf", "PIL.PngImagePlugin")


def say(message: str) -> None:
    print(re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", message), file=sys.stderr)


def default_folder(command: str, source: object = None, method: str = "paper") -> Path:
    stem = "" if source in (None, "-") else f"-{Path(str(source)).stem}"
    return Path("results") / f"{command}{stem}{'-calibrated' if method == 'calibrated' else ''}"


def show(result: "Result", as_json: bool) -> None:
    if not as_json:
        result.show()
        return
    print(json.dumps(result.to_dict(), allow_nan=False))
    for warning in result.warnings:
        say(f"Warning: {warning}")


def deliver(
    function: Callable[..., "Result"], arguments: dict[str, Any], kind: str, folder: Path
) -> None:
    """Call a public function with a command's arguments, then save and print its result."""
    from jagswrap.report.outputs import EXPORTED, OUTPUTS
    from jagswrap.sampling import runner
    from jagswrap.storage.ownership import check_replaceable, files_among, refuse_input, replacing
    from jagswrap.storage.writing import check_writable

    arguments = dict(arguments)
    folder, as_json = arguments.pop("out") or folder, arguments.pop("as_json")
    html = not arguments.pop("no_report")
    export, draws = arguments.pop("export", None), arguments.pop("draws", None)
    for place in filter(None, (folder, export, draws and draws.parent)):
        check_writable(place)
    if draws and draws.suffix.lower() not in (".csv", ".rds"):
        raise InputError(f'--draws must end in .csv or .rds; got "{draws}".')
    given = {name: value for name, value in arguments.items() if value is not None}
    # An extended fit holds all of the earlier one, so it may take its place.
    inputs = files_among(value for name, value in given.items() if name in _MAY_BE_FILES)
    check_replaceable(folder, OUTPUTS[kind], inputs)
    if export:
        check_replaceable(export, EXPORTED, inputs)
    if draws:
        refuse_input(draws, inputs)
    runner.needed_next = ["jagswrap.report.folder", *(_FOR_FIGURES if html else ())]
    try:
        result = function(**given, progress=True)
    except (SamplingError, Interrupted) as error:
        if isinstance(error, Interrupted):
            say("Interrupted.")
        if error.partial is not None:
            with replacing(folder, "partial", inputs) as scratch:
                error.partial.save(scratch / "partial.nc")
            say(f"The chains that finished are in {folder / 'partial.nc'}.")
        raise
    result.report(folder, html=html)
    if draws:
        result.save(draws)
    if export:
        result.export(export)
        say(f"Repeat it in R with: Rscript {shlex.quote(str(export / 'run.R'))}")
    show(result, as_json)
    say(f"Report: {folder / 'report.html'}" if html else f"Saved in {folder}")
    if not result.passed:
        raise typer.Exit(1)
