"""Pages and progress on a terminal, or as plain lines where there is none."""

import contextlib
import re
import sys
from collections.abc import Callable, Iterator, Sequence

import pandas as pd
from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from jagswrap.core.messages import worded
from jagswrap.core.names import Voice
from jagswrap.report.page import Page, is_numeric

MOST_ROWS = 120


def printable(text: str) -> str:
    """Control characters in a user's labels must not drive the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text)


def _unmarked(text: str) -> str:
    return re.sub(r"`([^`]+)`", r"\1", printable(text))


def _table(frame: pd.DataFrame, width: int) -> Table:
    """Where it is too wide, intervals go under their estimates, so that no number is cut off."""
    shown = frame.head(MOST_ROWS).map(printable)
    crowded = sum(max(map(len, [str(title), *cells])) + 2 for title, cells in shown.items()) > width
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    columns = []
    for title, cells in shown.items():
        heading, numeric = printable(str(title)), is_numeric(cells)
        texts, fixed = list(cells), None
        if numeric and crowded:
            texts = [text.replace(" (", "\n(") for text in texts]
            fixed = max(map(len, [*heading.split(), *"\n".join(texts).split("\n")]))
        table.add_column(
            Text(heading), justify="right" if numeric else "left", width=fixed, overflow="fold"
        )
        columns.append(texts)
    for row in zip(*columns, strict=True):
        table.add_row(*map(Text, row))
    if len(frame) > MOST_ROWS:
        table.caption = f"{len(frame) - MOST_ROWS} more rows are in the saved files."
    return table


def show(page: Page, voice: Voice, notes: list[str], warnings: Sequence[str] = ()) -> None:
    """The answer, any warnings on standard error, and then the detail."""
    console = Console(highlight=False, width=None if sys.stdout.isatty() else 120)
    for sentence in page.headline:  # unbroken, so that a command can be copied
        console.print(Text(_unmarked(worded(sentence, voice)), style="bold"), soft_wrap=True)
    if warnings:
        console.print()
    sys.stdout.flush()
    for warning in warnings:
        print(f"Warning: {printable(warning)}", file=sys.stderr, flush=True)
    for section in page.sections:
        if section.in_terminal:
            console.print(Text("\n" + printable(section.title), style="bold"))
            for paragraph in section.text:
                console.print(Text(_unmarked(worded(paragraph, voice))))
            if section.table is not None:
                console.print(_table(section.table, console.width))
    console.print()
    for note in notes:
        console.print(Text(f"Note: {_unmarked(note)}"), soft_wrap=True)


@contextlib.contextmanager
def progress_display(title: str) -> Iterator[Callable[[int, int], None]]:
    """A function to call with the steps done and the total. It writes to standard error."""
    console = Console(stderr=True)
    if sys.stderr.isatty() or console.is_jupyter:
        columns = (title, BarColumn(), TaskProgressColumn(), TimeRemainingColumn())
        with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(title, total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)
        return
    shown = -1

    def line(done: int, total: int) -> None:
        nonlocal shown
        quarter = 4 * done // total
        if quarter != shown:
            shown = quarter
            print(f"{title}: {25 * quarter}%", file=sys.stderr, flush=True)

    yield line
