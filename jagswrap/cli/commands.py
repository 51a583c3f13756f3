"""The commands that each stand for a public function."""

import os
import re
from pathlib import Path
from typing import Any

import typer

import jagswrap
from jagswrap.cli.builder import command
from jagswrap.cli.output import (
    FitOutput,
    ReportOutput,
    StudyOutput,
    TableOutput,
    called,
    default_folder,
    deliver,
    say,
    show,
)
from jagswrap.options.models import CrosscheckOptions, ReplicateOptions, SampleOptions
from jagswrap.options.parameters import ParametersOptions
from jagswrap.options.records import ConcurrencyOptions, SurvivalOptions
from jagswrap.options.study import StudyOptions
from jagswrap.options.tables import DurationOptions, PartnersOptions, PoolOptions, ReadOptions
from jagswrap.processes import command_line

type Keywords = dict[str, Any]

FROM_TABLE = "table"

app = typer.Typer()


def fill_bare_median(arguments: list[str]) -> list[str]:
    """`--median` may come without a value, which Typer cannot express."""
    filled = []
    for word, following in zip(arguments, [*arguments[1:], ""], strict=False):
        has_value = re.match(r"-?\.?\d", following) and not os.path.isfile(following)
        bare = word == "--median" and not has_value and following != FROM_TABLE
        filled.append(f"--median={FROM_TABLE}" if bare else word)
    return filled


@command(
    app, StudyOptions, StudyOutput, "jagswrap study --draft report.pdf\njagswrap study study.toml"
)
def study(keywords: Keywords, output: StudyOutput) -> None:
    """Run every step of a study file, and write the parameter table for a paper.

    Each section of the file, such as [duration.sex-work] or [partners.regular], is a step. Its
    keys are the options of that command. A rerun fits only the steps that have changed.
    """
    if output.draft:
        _draft(keywords, output)
        return
    path = keywords["file"]
    folder = default_folder("study", None if Path(path).stem == "study" else path)
    deliver("study", keywords | {"cache": output.out or folder}, output, folder)


def _draft(keywords: Keywords, output: StudyOutput) -> None:
    document = keywords.pop("file")
    if keywords or output.json or output.no_report:
        raise jagswrap.InputError("--draft takes no other option than --out.")
    names = [output.out] if output.out else ["study.toml", f"{Path(document).stem}-study.toml"]
    paths = [Path(name) if name.endswith(".toml") else Path(name, "study.toml") for name in names]
    # A shell makes an empty file for `> study.toml`.
    path = next((one for one in paths if not one.exists() or not one.stat().st_size), None)
    if path is None:
        raise jagswrap.InputError(f"{paths[-1]} exists. Name a new file with --out NAME.toml.")
    result = called("read_table", {"table": document}, output)
    result.save(path)
    print(path.read_text(encoding="utf-8"), end="")
    for warning in result.warnings:
        say(f"Warning: {warning}")
    running = command_line(["jagswrap", "study", str(path)])
    say(f"Fill in the blanks in {path}, then run: {running}")


@command(app, ReadOptions, TableOutput, "jagswrap read years.csv --out tidy.csv")
def read(keywords: Keywords, output: TableOutput) -> None:
    """Show how a published table is read, or list the tables of a document, without fitting."""
    result = called("read_table", keywords, output)
    if output.out is None:
        show(result, output.json)
        return
    path = Path(output.out)
    path = path if path.suffix.lower() == ".csv" else path / "table.csv"
    result.save(path)
    show(result, output.json)
    say(f"Tidy table: {path}")


@command(app, DurationOptions, FitOutput, "jagswrap duration years.csv --method calibrated")
def duration(keywords: Keywords, output: FitOutput) -> None:
    """Estimate the duration in a risk group, from a published table.

    The table gives current durations, such as years selling sex so far. Give it as it is printed;
    `jagswrap read` shows how it is read. Each group is fitted separately.
    """
    if keywords.get("median") == FROM_TABLE:
        keywords["median"] = True
    folder = default_folder("duration", keywords.get("table"), keywords.get("method"))
    deliver("duration", keywords, output, folder)


@command(
    app,
    PartnersOptions,
    FitOutput,
    'jagswrap partners clients.csv --recall "30 days" --duration "2-6 months"',
)
def partners(keywords: Keywords, output: FitOutput) -> None:
    """Estimate the rate of partner change, from a published table.

    The table gives the numbers of partners in a recall period. Give it as it is printed;
    `jagswrap read` shows how it is read. Each group is fitted separately.
    """
    folder = default_folder("partners", keywords.get("table"), keywords.get("method"))
    deliver("partners", keywords, output, folder)


@command(app, PoolOptions, FitOutput, "jagswrap pool surveys.csv --trend --family gamma")
def pool(keywords: Keywords, output: FitOutput) -> None:
    """Pool many surveys into one mean duration among entrants.

    The file has one row for each published figure, with the columns survey, n, statistic and
    value. Or it has one row for each survey, with columns such as mean, sd, median, q1, q3 or
    table.
    """
    deliver("pool", keywords, output, default_folder("pool", keywords["surveys"]))


@command(
    app,
    SurvivalOptions,
    ReportOutput,
    'jagswrap survival partnerships.csv --window "12 months" --unit months --by kind --fit',
)
def survival(keywords: Keywords, output: ReportOutput) -> None:
    """Estimate partnership duration, from individual records.

    The estimate allows for right censoring and left truncation. The simplest file has one row for
    each partnership, with the columns id, first_sex, last_sex, ongoing and interview.
    """
    deliver("survival", keywords, output, default_folder("survival", keywords["records"]))


@command(
    app,
    ConcurrencyOptions,
    ReportOutput,
    "jagswrap concurrency partnerships.csv --respondents respondents.csv --unit months",
)
def concurrency(keywords: Keywords, output: ReportOutput) -> None:
    """Measure concurrent partnerships, from individual records.

    The file has one row for each partnership, with the columns id, first_sex, last_sex and
    interview. Or it has one row for each respondent, with first_sex_1, last_sex_1, first_sex_2 and
    so on.
    """
    deliver("concurrency", keywords, output, default_folder("concurrency", keywords["records"]))


@command(
    app,
    ParametersOptions,
    ReportOutput,
    "jagswrap duration years.csv --method calibrated --out results/duration\n"
    "jagswrap parameters --stay results/duration --for compartments",
)
def parameters(keywords: Keywords, output: ReportOutput) -> None:
    """Turn saved results into a transmission model's parameters.

    A result is the folder that another command wrote, or its result.nc.
    """
    if "partners" in keywords:
        keywords["partners"] = _named_results(keywords["partners"])
    deliver("parameters", keywords, output, default_folder("parameters", keywords["target"]))


def _named_results(entries: list[str]) -> list[str] | dict[str | None, str]:
    from jagswrap.api.parameters import label_of

    pairs = [entry.split("=", 1 - os.path.exists(entry)) for entry in entries]
    if all(len(pair) == 1 for pair in pairs):
        return entries
    named = {pair[0] if pair[1:] else label_of(pair[0]): pair[-1] for pair in pairs}
    if len(named) < len(entries) or "" in named:
        raise jagswrap.InputError("Give each result of --partners a name of its own.")
    return named


def _named_lists(entries: list[str], flag: str) -> dict[str, list[str]]:
    lists = {}
    for entry in entries:
        name, sign, values = entry.partition("=")
        if not sign:
            raise jagswrap.InputError(f'{flag} must be written NAME=A,B; got "{entry}".')
        lists[name.strip()] = [value.strip() for value in values.split(",")]
    return lists


def _model_as_path(keywords: Keywords) -> Keywords:
    """In Python, text may be the model itself. Here it is always a file's name."""
    return keywords | ({"model": Path(keywords["model"])} if "model" in keywords else {})


@command(app, SampleOptions, FitOutput, "jagswrap run model.jags --data data.json --monitor a,b")
def run(keywords: Keywords, output: FitOutput) -> None:
    """Sample any JAGS model."""
    for name in {"dims", "coords"} & keywords.keys():
        keywords[name] = _named_lists(keywords[name], f"--{name}")
    folder = default_folder("run", keywords.get("model", "extended"))
    deliver("run", _model_as_path(keywords), output, folder)


@command(
    app,
    CrosscheckOptions,
    ReportOutput,
    "jagswrap crosscheck model.jags --data data.json --monitor a,b",
)
def crosscheck(keywords: Keywords, output: ReportOutput) -> None:
    """Compare pyjags, or JAGS's own program, with rjags, draw by draw.

    The exit status is 1 if the engines disagree. Of jagswrap's own models, the slow respondents
    and plain forms run for a tenth of the iterations.
    """
    folder = default_folder("crosscheck", keywords.get("model"))
    deliver("crosscheck", _model_as_path(keywords), output, folder)


@command(app, ReplicateOptions, FitOutput, "jagswrap replicate duration-sampling")
def replicate(keywords: Keywords, output: FitOutput) -> None:
    """Reproduce a paper's tables and figures.

    For Knight et al. (2023), the exit status is 1 if the numbers do not agree with the published
    ones.
    """
    name = keywords.get("name")
    kind = f"replicate-{name}" if name in ("concurrency", "survival") else "replicate"
    folder = default_folder("replicate", f"{name}-tuned" if keywords.get("tune") else name)
    deliver("replicate", keywords, output, folder, kind)
