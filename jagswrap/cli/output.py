"""The options for output, and the steps from a call to its files and its printed result."""

import json
import re
import sys
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

import jagswrap
from jagswrap.errors import InputError, Interrupted, SamplingError
from jagswrap.options.declare import Option, Options, Purpose, switch
from jagswrap.options.keywords import FUNCTIONS
from jagswrap.processes import command_line
from jagswrap.report.figure_process import FigureProcess

if TYPE_CHECKING:
    from jagswrap.api.result import Result

OUTPUT = Purpose.OUTPUT


@dataclass(kw_only=True)
class TableOutput(Options):
    out: Option[str | None] = Option(
        OUTPUT, "FILE", "Write the tidy table to this .csv file, or into this folder."
    )
    json: Option[bool] = switch(OUTPUT, "Print the result as one JSON object.")

    def __post_init__(self) -> None:
        self.warnings: list[str] = []  # about the command line itself


@dataclass(kw_only=True)
class ReportOutput(TableOutput):
    out: Option[str | None] = Option(
        OUTPUT, "DIR", "The folder for the report and the results.", shown="one under results/"
    )
    no_report: Option[bool] = switch(OUTPUT, "Save the results, but no web page or figures.")


@dataclass(kw_only=True)
class StudyOutput(ReportOutput):
    draft: Option[bool] = switch(
        OUTPUT,
        "Take FILE to be a report or a table, and write a study for the variables in it. It goes "
        "to study.toml, or to the .toml file that --out names.",
    )


@dataclass(kw_only=True)
class FitOutput(ReportOutput):
    draws: Option[str | None] = Option(
        OUTPUT, "FILE", "Also save the posterior draws, as .csv or as .rds for coda."
    )
    export: Option[str | None] = Option(
        OUTPUT, "DIR", "Also write the models, the data and a script that repeats the fit in R."
    )


def say(message: str) -> None:
    print(re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", message), file=sys.stderr)


def default_folder(command: str, source: object = None, method: str | None = None) -> Path:
    stem = "" if source in (None, "-") else f"-{Path(str(source)).stem}"
    return Path("results") / f"{command}{stem}{'-calibrated' if method == 'calibrated' else ''}"


def show(result: "Result", as_json: bool) -> None:
    if not as_json:
        result.show()
        return
    print(json.dumps(result.to_dict(), allow_nan=False))
    for warning in result.warnings:
        say(f"Warning: {warning}")


def called(function: str, keywords: dict[str, Any], output: TableOutput) -> "Result":
    """The public function's result, with the command as it was typed."""
    from jagswrap.api.result import findings_of

    result = getattr(jagswrap, function)(**keywords, progress=True)
    findings = findings_of(result)
    findings.settings["call"] = command_line(["jagswrap", *sys.argv[1:]])
    findings.warnings[:0] = output.warnings
    return result


def deliver(
    command: str,
    keywords: dict[str, Any],
    output: ReportOutput,
    folder: Path,
    kind: str | None = None,
) -> None:
    """Call a command's public function, then save and print its result, which is of `kind`."""
    with nullcontext() if output.no_report else FigureProcess() as drawer:
        result = _run_and_save(command, keywords, output, folder, kind or command, drawer)
    if not result.passed:
        raise typer.Exit(1)


def _run_and_save(
    command: str,
    keywords: dict[str, Any],
    output: ReportOutput,
    folder: Path,
    kind: str,
    drawer: FigureProcess | None,
) -> "Result":
    from jagswrap.api.result import findings_of
    from jagswrap.report.outputs import EXPORTED, OUTPUTS
    from jagswrap.storage.ownership import check_replaceable, files_among, refuse_input, replacing
    from jagswrap.storage.writing import check_writable, refuse_impossible_name, refuse_open

    function, options = FUNCTIONS[command]
    paths = {name: Path(value) for name, value in output.given().items() if isinstance(value, str)}
    folder, export, draws = paths.get("out", folder), paths.get("export"), paths.get("draws")
    for place in filter(None, (folder, export, draws and draws.parent)):
        check_writable(place)
    if draws and draws.suffix.lower() not in (".csv", ".rds"):
        raise InputError(f'--draws must end in .csv or .rds; got "{draws}".')
    inputs = files_among(options(**keywords).inputs())
    check_replaceable(folder, OUTPUTS[kind], inputs)
    if export:
        check_replaceable(export, EXPORTED, inputs)
    if draws:
        refuse_impossible_name(draws)
        refuse_input(draws, inputs)
        refuse_open([draws])
    try:
        result = called(function, keywords, output)
    except (SamplingError, Interrupted) as error:
        if isinstance(error, Interrupted):
            say("Interrupted.")
        if error.partial is not None:
            with replacing(folder, "partial", inputs) as scratch:
                error.partial.save(scratch / "partial.nc")
            parts = "steps" if kind == "study" else "chains"
            say(f"The {parts} that finished are in {folder / 'partial.nc'}.")
        raise
    from jagswrap.report.folder import write_folder  # slow to load, so sampling does not wait
    from jagswrap.storage.aside import move_aside

    findings = findings_of(result)
    moved = move_aside(folder, findings) if output.out is None else None
    write_folder(findings, folder.expanduser(), not output.no_report, drawer)
    findings.notes += filter(None, [moved])
    if draws:
        result.save(draws)
    if export:
        result.export(export)
        if plain := sorted(export.glob("plain-*/model.jags")):
            say(f"The models to read are the plain forms, such as {plain[0]}")
        say(f"Repeat it in R with: {command_line(['Rscript', str(export / 'run.R')])}")
    show(result, output.json)
    if moved and output.json:
        say(f"Note: {moved}")
    say(f"Saved in {folder}" if output.no_report else f"Report: {folder / 'report.html'}")
    return result
