"""The command line. Each command parses, calls its public function and shows the result."""

import atexit
import gc
import os
import signal
import sys
import warnings

import typer

import jagswrap
from jagswrap.cli import (
    concurrency,
    crosscheck,
    doctor,
    duration,
    examples,
    parameters,
    partners,
    pool,
    read,
    replicate,
    run,
    survival,
)
from jagswrap.cli.common import say
from jagswrap.report import side_by_side

_SAMPLING = ("replicate", "duration", "partners", "pool", "run", "crosscheck")

app = typer.Typer(
    help=jagswrap.__doc__,
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (
    examples.examples,
    replicate.replicate,
    read.read,
    duration.duration,
    partners.partners,
    pool.pool,
    survival.survival,
    concurrency.concurrency,
    parameters.parameters,
    run.run,
    crosscheck.crosscheck,
    doctor.doctor,
):
    app.command()(command)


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
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        app(duration.fill_bare_median(sys.argv[1:]), prog_name="jagswrap")
    except jagswrap.JagswrapError as error:
        say(f"Error: {error}")
        sys.exit(1 if isinstance(error, jagswrap.SamplingError) else 2)


def console() -> None:
    """`main`, with the settings that only a process of its own may change."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Sweeping the objects of large libraries, as they load and again at exit, costs a second.
    gc.set_threshold(500_000, 30, 30)
    atexit.register(gc.freeze)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin on JAGS's cores
    side_by_side.own_process = True
    words = sys.argv[1:]
    if not words or words[0] not in _SAMPLING or {"-h", "--help"} & set(words):
        return main()
    from jagswrap.sampling.diagnostics import load_arviz_lightly
    from jagswrap.sampling.process import spare_workers

    try:
        with spare_workers(2):
            load_arviz_lightly()
            main()
    except KeyboardInterrupt:  # before the command began
        sys.exit(130)
