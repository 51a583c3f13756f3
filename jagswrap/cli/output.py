"""The options for output, and the steps from a call to its files and its printed result."""

import json
import re
import sys
import textwrap
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

import jagswrap
from jagswrap.core.analysis import (
    Analysis,
    Keywords,
)
from jagswrap.core.errors import Interrupted, SamplingError, refusal
from jagswrap.core.messages import Message
from jagswrap.core.names import COMMAND_LINE
from jagswrap.core.options.declare import Option, Options, Purpose, switch
from jagswrap.core.options.values import stem_of
from jagswrap.core.processes import command_line
from jagswrap.report.figure_process import FigureProcess

if TYPE_CHECKING:
    from jagswrap.api.result import Result
    from jagswrap.report.page import Page

OUTPUT = Purpose.OUTPUT


@dataclass(kw_only=True)
class TableOutput(Options):
    out: Option[str | None] = Option(
        OUTPUT, "FILE", "Write the tidy table to this .csv file, or into this folder."
    )
    json: Option[bool] = switch(OUTPUT, "Print the result as one JSON object.")
    verbose: Option[bool] = switch(OUTPUT, "Also print the main tables, and all that was assumed.")

    def __post_init__(self) -> None:
        self.cautions: list[Message] = []  # about the command line itself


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
        "Take FILE to be a report, a table or a DHS recode, and write a study for the variables in "
        "it. It goes to study.toml, or to the .toml file that --out names.",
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


def _first_argument(analysis: Analysis, keywords: Keywords) -> Any:
    first = analysis.options.declared()[0]
    return keywords.get(first.option.name) if first.positional else None


def default_folder(analysis: Analysis, keywords: Keywords) -> Path:
    own = analysis.label
    label = own(keywords) if own else stem_of(_first_argument(analysis, keywords))
    return Path("results", f"{analysis.name}-{label}" if label else analysis.name)


def warn(result: "Result") -> None:
    for warning in result.warnings:
        say(f"Warning: {warning}")


def show(result: "Result", output: TableOutput, page: "Page | None" = None) -> None:
    """`page` is the result's, if it has been made already."""
    if output.json:
        print(json.dumps(result.to_dict(), allow_nan=False))
        warn(result)
    elif page:
        from jagswrap.api.result import findings_of
        from jagswrap.report.terminal import text_of

        print(text_of(page, findings_of(result), COMMAND_LINE, output.verbose), flush=True)
    else:
        result.show(verbose=output.verbose)


def called(analysis: Analysis, keywords: Keywords, output: TableOutput) -> "Result":
    """The public function's result, with the command as it was typed."""
    from jagswrap.api.result import Result, findings_of

    shows_progress = {"progress": True} if hasattr(analysis.options, "progress") else {}
    findings = findings_of(getattr(jagswrap, analysis.function)(**keywords, **shows_progress))
    findings.origin = replace(findings.origin, call=command_line(["jagswrap", *sys.argv[1:]]))
    findings.messages[:0] = output.cautions
    return Result(findings, COMMAND_LINE)


def deliver(analysis: Analysis, keywords: Keywords, output: ReportOutput) -> None:
    """Call a command's public function, then save and print its result."""
    with nullcontext() if output.no_report else FigureProcess() as drawer:
        result = _run_and_save(analysis, keywords, output, drawer)
    if not result.passed:
        raise typer.Exit(1)


def _run_and_save(
    analysis: Analysis, keywords: Keywords, output: ReportOutput, drawer: FigureProcess | None
) -> "Result":
    from jagswrap.api.result import findings_of
    from jagswrap.storage.export import EXPORTED
    from jagswrap.storage.ownership import check_replaceable, files_among, refuse_input, replacing
    from jagswrap.storage.writing import check_writable, refuse_impossible_name, refuse_open

    paths = {name: Path(value) for name, value in output.given().items() if isinstance(value, str)}
    folder = paths.get("out") or default_folder(analysis, keywords)
    export, draws = paths.get("export"), paths.get("draws")
    for place in filter(None, (folder, export, draws and draws.parent)):
        check_writable(place)
    if draws and draws.suffix.lower() not in (".csv", ".rds"):
        raise refusal("cli.draws-suffix", path=draws)
    inputs = files_among(analysis.options(**keywords).inputs())
    files = analysis.variants.get(_first_argument(analysis, keywords), analysis.files)
    check_replaceable(folder, files, inputs)
    if export:
        check_replaceable(export, EXPORTED, inputs)
    if draws:
        refuse_impossible_name(draws)
        refuse_input(draws, inputs)
        refuse_open([draws])
    try:
        result = called(analysis, keywords, output)
    except (SamplingError, Interrupted) as error:
        if isinstance(error, Interrupted):
            say("Interrupted.")
        if error.partial is not None:
            with replacing(folder, "partial", inputs) as scratch:
                error.partial.save(scratch / "partial.nc")
            parts = "steps" if findings_of(error.partial).steps else "chains"
            say(f"The {parts} that finished are in {folder / 'partial.nc'}.")
        raise
    from jagswrap.report.folder import write_folder  # slow to load, so sampling does not wait
    from jagswrap.storage.aside import move_aside

    findings = findings_of(result)
    moved = move_aside(folder, findings) if output.out is None else None
    page = write_folder(findings, folder.expanduser(), not output.no_report, COMMAND_LINE, drawer)
    findings.messages += filter(None, [moved])
    if draws:
        result.save(draws)
    if export:
        result.export(export)
        if plain := sorted(export.glob("plain-*/model.jags")):
            say(f"The models to read are the plain forms, such as {plain[0]}")
        say(f"Repeat it in R with: {command_line(['Rscript', str(export / 'run.R')])}")
    show(result, output, page)
    if moved:
        say(
            textwrap.fill(
                f"Note: {moved.text()}", 100, break_long_words=False, break_on_hyphens=False
            )
        )
    where = f"Saved in {folder}" if output.no_report else f"Report: {folder / 'report.html'}"
    say(where + ("   Table for your paper: parameters.docx" if findings.steps else ""))
    return result
