import importlib.util
import sys
from typing import Annotated

from typer import Option

from jagswrap.errors import MissingToolError, require_whole
from jagswrap.processes import command_line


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
    require_whole("--port", port, 0, 65535)
    if importlib.util.find_spec("shiny") is None:
        install = command_line([sys.executable, "-m", "pip", "install", ".[app]"])
        raise MissingToolError(
            f"The page needs the extra app. In jagswrap's folder, run: {install}"
        )
    from jagswrap.app.server import serve

    serve(port, not no_browser, lambda text: print(text, flush=True))
