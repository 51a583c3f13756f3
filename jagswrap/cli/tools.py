"""The commands that are no analysis: `doctor`, `examples` and `app`."""

import importlib.util
import json
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import jagswrap
from jagswrap.core.errors import MissingToolError, require_whole
from jagswrap.core.messages import Message, about, message, worded
from jagswrap.core.names import COMMAND_LINE, option
from jagswrap.core.processes import command_line


def doctor(
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Show what is installed, what is missing, and the fix.

    The exit status is 2 if the default engine does not work. That is pyjags, or JAGS's own program
    where pyjags is absent. R is needed only for crosscheck and for the rjags engine.
    """
    from jagswrap.sampling.engines.doctor import examine
    from jagswrap.sampling.engines.installation import untested

    checks = examine()
    if as_json:
        problems = [one for c in checks if c.fix for one in about(c.name, [c.fix])]
        problems += filter(None, (untested(c.version or "") for c in checks if "JAGS" in c.name))
        found = {"estimates": [], "warnings": problems, "checks": list(map(vars, checks))}
        print(json.dumps(found, default=Message.text))
    else:
        for check in checks:
            verdict = ["fix:", check.fix] if check.fix else ["ok"]
            print(f"{check.name:<15} {check.version or 'missing':<8}", *verdict, end="")
            print(f" ({worded(check.remark, COMMAND_LINE)})" if check.remark else "")
        if any(check.fix and not check.required for check in checks):
            print("", message("sampling.r-optional"), sep="\n")
    if any(check.fix and check.required for check in checks):
        raise typer.Exit(2)


def examples(
    folder: Annotated[
        Path,
        Argument(help="Where to write them.", metavar="[FOLDER]", rich_help_panel="Arguments"),
    ] = Path("."),
) -> None:
    """Write small sample files to try the commands on."""
    paths = jagswrap.examples(folder)
    print(f"Wrote {len(paths)} files. To start: jagswrap duration years.csv --method calibrated\n")
    print(next(path for path in paths if path.suffix == ".txt").read_text("utf-8"), end="")


def page(
    port: Annotated[
        int,
        Option(
            metavar="N",
            help="The port to listen on. Default: the last one, or a free one.",
            show_default=False,
        ),
    ] = 0,
    no_browser: Annotated[
        bool, Option("--no-browser", help="Print the address, and do not open it.")
    ] = False,
    folder: Annotated[
        Path, Option(metavar="DIR", help="Where the page keeps your studies.")
    ] = Path("~/jagswrap-studies"),
) -> None:
    """Open a web page on which to build a study, from its tables to the parameter table.

    The page is served to this computer alone, and works offline. Ctrl-C stops it.
    """
    require_whole(option.port, port, 0, 65535)
    if not all(map(importlib.util.find_spec, ("shiny", "tomlkit"))):
        install = command_line([sys.executable, "-m", "pip", "install", ".[app]"])
        raise MissingToolError(message("cli.needs-shiny", install=install))
    from jagswrap.app.server import serve

    serve(
        folder.expanduser().absolute(), port, not no_browser, lambda text: print(text, flush=True)
    )
