"""A command for each analysis, made from its record."""

import os
import re
from pathlib import Path

import typer

from jagswrap.cli.builder import add_command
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
    warn,
)
from jagswrap.core.analysis import Analysis, Keywords, commands
from jagswrap.core.errors import refusal
from jagswrap.core.options.values import NO_VALUE
from jagswrap.core.processes import command_line


def fill_bare_flags(arguments: list[str]) -> list[str]:
    """A flag such as `--median` may come without a number, which Typer cannot express."""
    analysis = commands().get(arguments[0]) if arguments else None
    declared = analysis.options.declared() if analysis else []
    flags = {one.option.flag for one in declared if one.option.metavar.startswith("[")}
    filled = []
    for word, following in zip(arguments, [*arguments[1:], ""], strict=False):
        has_value = re.match(r"-?\.?\d", following) and not os.path.isfile(following)
        bare = word in flags and not has_value and following != NO_VALUE
        filled.append(f"{word}={NO_VALUE}" if bare else word)
    return filled


def add_commands(app: typer.Typer) -> None:
    for analysis in commands().values():
        if analysis.name == "study":
            add_command(app, analysis, StudyOutput, _study)
        elif analysis.output == "table":
            add_command(app, analysis, TableOutput, _table)
        else:
            add_command(
                app, analysis, FitOutput if analysis.output == "fit" else ReportOutput, deliver
            )


def _table(analysis: Analysis, keywords: Keywords, output: TableOutput) -> None:
    result = called(analysis, keywords, output)
    if output.out is None:
        show(result, output)
        return
    path = Path(output.out)
    path = path if path.suffix.lower() == ".csv" else path / "table.csv"
    result.save(path)
    show(result, output)
    say(f"Tidy table: {path}")


def _study(analysis: Analysis, keywords: Keywords, output: StudyOutput) -> None:
    if output.draft:
        _draft(keywords, output)
    else:
        cache = output.out or default_folder(analysis, keywords)
        deliver(analysis, keywords | {"cache": cache}, output)


def _draft(keywords: Keywords, output: StudyOutput) -> None:
    document = keywords.pop("file")
    if keywords or output.json or output.no_report:
        raise refusal("cli.draft-with-options")
    names = [output.out] if output.out else ["study.toml", f"{Path(document).stem}-study.toml"]
    paths = [Path(name) if name.endswith(".toml") else Path(name, "study.toml") for name in names]
    # A shell makes an empty file for `> study.toml`.
    path = next((one for one in paths if not one.exists() or not one.stat().st_size), None)
    if path is None:
        raise refusal("cli.draft-exists", path=paths[-1])
    result = called(commands()["read"], {"table": document}, output)
    result.save(path)
    print(path.read_text(encoding="utf-8"), end="")
    warn(result)
    running = command_line(["jagswrap", "study", str(path)])
    say(f"Fill in the blanks in {path}, then run: {running}")
