import importlib.util
import sys
from typing import Annotated

from typer import Option

from jagswrap.core.errors import MissingToolError, require_whole
from jagswrap.core.messages import message
from jagswrap.core.names import option
from jagswrap.core.processes import command_line


def page(
    port: Annotated[
        int,
        Option(metavar="N", help="The port to listen on. Default: a free one.", show_default=False),
    ] = 0,
    no_browser: Annotated[
        bool, Option("--no-browser", help="Print the address, and do not open it.")
    ] = False,
) -> None:
    """Open a web page on which to check a table, correct it and fit it.

    The page is served to this computer alone, and works offline. Ctrl-C stops it.
    """
    require_whole(option.port, port, 0, 65535)
    if importlib.util.find_spec("shiny") is None:
        install = command_line([sys.executable, "-m", "pip", "install", ".[app]"])
        raise MissingToolError(message("cli.needs-shiny", install=install))
    from jagswrap.app.server import serve

    serve(port, not no_browser, lambda text: print(text, flush=True))
