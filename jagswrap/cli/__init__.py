"""The command line. Each command parses, calls its public function and shows the result."""

import atexit
import gc
import os
import signal
import sys
import warnings

import typer

import jagswrap
from jagswrap.cli import commands, tools
from jagswrap.cli.builder import GroupedHelp
from jagswrap.cli.output import say
from jagswrap.cli.streams import forgiving

app = typer.Typer(
    help=jagswrap.__doc__,
    epilog="To start, run `jagswrap app` or `jagswrap examples`. Each command explains itself "
    "with --help.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command(cls=GroupedHelp, epilog="jagswrap examples samples")(tools.examples)
app.command("app", cls=GroupedHelp, epilog="jagswrap app --port 8000 --no-browser")(tools.page)
commands.add_commands(app)
app.command(cls=GroupedHelp, epilog="jagswrap doctor")(tools.doctor)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"jagswrap {jagswrap.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(
        False, "--version", callback=_print_version, is_eager=True, help="Print the version."
    ),
) -> None:
    pass


def main() -> None:
    warnings.simplefilter("ignore", jagswrap.JagswrapWarning)  # printed with the result instead
    try:
        app(commands.fill_bare_flags(sys.argv[1:]), prog_name="jagswrap")
    except jagswrap.JagswrapError as error:
        say(f"Error: {error.for_command_line}")
        sys.exit(1 if isinstance(error, jagswrap.SamplingError) else 2)


def console() -> None:
    """`main`, with the settings that only a process of its own may change."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # A closed terminal. Windows has no such signal, and nohup asks that it be ignored.
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:
        signal.signal(signal.SIGHUP, signal.default_int_handler)
    # Sweeping the objects of large libraries, as they load and again at exit, costs a second.
    gc.set_threshold(500_000, 30, 30)
    atexit.register(gc.freeze)
    sys.stdout, sys.stderr = forgiving(sys.stdout, 1), forgiving(sys.stderr, 2)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin on JAGS's cores
    try:
        main()
    except KeyboardInterrupt:  # before the command began
        sys.exit(130)
