"""Make a command's flags and its help from the declared options."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, get_args

import typer
from typer.core import TyperCommand

from jagswrap.cli.output import TableOutput
from jagswrap.core.analysis import (
    Analysis,
    Keywords,
)
from jagswrap.core.messages import message
from jagswrap.core.names import COMMAND_LINE
from jagswrap.core.options.declare import Declared, Purpose


class GroupedHelp(TyperCommand):
    """Lists options under their purposes, and leaves the example's lines unbroken."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            title = getattr(parameter, "rich_help_panel", None) or Purpose.OUTPUT
            if record := parameter.get_help_record(ctx):
                sections.setdefault(title, []).append(record)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records)

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        with formatter.section("Example"):
            for line in (self.epilog or "").splitlines():
                formatter.write(f"  {line}\n")


def _parameter(declared: Declared, positional: bool) -> inspect.Parameter:
    option = declared.option
    types = set(get_args(declared.type) or [declared.type]) - {type(None)}
    kind: Any = types.pop() if types in ({int}, {float}, {bool}) else str
    about: dict[str, Any] = {"help": option.description(COMMAND_LINE), "show_default": False}
    if option.repeatable:
        kind, about["help"] = list[str], f"{about['help']} It may be repeated."
    elif kind is not bool and not positional:
        kind = list[kind]  # so that a second value is seen, and does not silently win
    if positional:
        flag = typer.Argument(metavar=option.metavar, rich_help_panel="Arguments", **about)
    else:
        metavar = option.metavar or None
        flag = typer.Option(option.flag, metavar=metavar, rich_help_panel=option.purpose, **about)
    return inspect.Parameter(
        option.name,
        inspect.Parameter.KEYWORD_ONLY,
        default=inspect.Parameter.empty if option.required else False if kind is bool else None,
        annotation=Annotated[kind if option.required or kind is bool else kind | None, flag],
    )


def add_command[O: TableOutput](
    app: typer.Typer,
    analysis: Analysis,
    output: type[O],
    run: Callable[[Analysis, Keywords, O], None],
) -> None:
    """`run` takes the keywords that were given, and the options for output."""
    declared = [*analysis.options.declared(), *output.declared()]
    # Only the first of a function's positional arguments is positional on the command line.
    parameters = [
        _parameter(one, positional=one.positional and at == 0)
        for at, one in enumerate(declared)
        if not one.option.python_only
    ]
    for_output = {one.option.name for one in output.declared()}
    by_name = {one.option.name: one.option for one in declared}

    def parsed(**values: Any) -> None:
        given = {name: value for name, value in values.items() if value is not None}
        cautions = []
        for name, value in given.items():
            option = by_name[name]
            if isinstance(value, list) and not option.repeatable:
                given[name] = value[-1]
                if len(value) > 1:
                    is_list = option.metavar == "A,B"
                    cautions.append(
                        message("cli.repeated-flag", name=name, given=value, takes_list=is_list)
                    )
            if option.from_command_line:
                given[name] = option.from_command_line(given[name])
        keywords = {name: value for name, value in given.items() if name not in for_output}
        chosen = output(**{name: given[name] for name in for_output & given.keys()})
        chosen.cautions = cautions
        run(analysis, keywords, chosen)

    parsed.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    parsed.__annotations__ = {one.name: one.annotation for one in parameters}
    app.command(analysis.name, cls=GroupedHelp, help=analysis.help, epilog=analysis.example)(parsed)
