"""Pages and progress on a terminal, or as plain lines where there is none."""

import contextlib
import io
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import pandas as pd
from rich import box
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from jagswrap.core.analysis import analysis_of
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Level, worded
from jagswrap.core.messages import Text as Said
from jagswrap.core.names import Voice
from jagswrap.report.answer import Answer, answer, label
from jagswrap.report.headline import Headline, Line
from jagswrap.report.page import Page, Section, is_numeric

MOST_ROWS, WIDTH = 120, 100
MOST_SPACED = 21  # lines; with two blank ones, the progress and the report's place, they make 25


def printable(text: str) -> str:
    """Control characters in a user's labels must not drive the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text)


def _wrapped(text: str, width: int, mark: str = "") -> list[str]:
    """A command is never broken, and loses its backticks, so that it can be copied."""
    held = re.sub(r"`([^`]+)`", lambda code: code[0].replace(" ", "\0"), printable(text))
    held = re.sub(r"`(jagswrap\0[^`]+)`", r"\1", held)
    wrapper = textwrap.TextWrapper(width, break_long_words=False, break_on_hyphens=False)
    wrapper.initial_indent, wrapper.subsequent_indent = mark, " " * min(3, len(mark))
    return [line.replace("\0", " ") for line in wrapper.wrap(held)]


def _width(frame: pd.DataFrame) -> int:
    return sum(max(map(len, [str(title), *cells])) + 2 for title, cells in frame.items())


def _filled(table: Table, rows: Sequence[Sequence[RenderableType]]) -> Table:
    for row in rows[:MOST_ROWS]:
        table.add_row(*(Text(cell) if isinstance(cell, str) else cell for cell in row))
    if len(rows) > MOST_ROWS:
        table.caption = f"{len(rows) - MOST_ROWS} more rows are in the saved files."
    return table


def _table(frame: pd.DataFrame, width: int) -> Table:
    """Where it is too wide, intervals go under their estimates, so that no number is cut off."""
    shown = frame.map(printable)
    crowded = _width(shown) > width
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
    return _filled(table, list(zip(*columns, strict=True)))


def _rendered(table: Table, width: int) -> list[str]:
    console = Console(file=(text := io.StringIO()), width=width, force_jupyter=False)
    console.print(table)
    return [line.rstrip() for line in Text.from_ansi(text.getvalue()).plain.splitlines()]


def _by_name(line: Line) -> Line:
    if line.has_own_name and line.name.startswith(line.about[0]):  # the model has no other for it
        return line
    groups = (group for group in line.about[1:] if group not in line.name)
    return replace(line, what=line.name or line.what, about=(*line.about[:1], *groups))


def _answer_table(shown: Answer, headline: Headline, width: int) -> Table:
    """Where there is no room for both, a model's own names take the place of their meanings."""
    rows = shown.table.assign(**{"": shown.marks}).map(printable)
    units = rows.pop("Unit") if "Unit" in rows else [""] * len(rows)

    def with_units(labels: Iterable[str]) -> list[str]:
        pairs = zip(labels, units, strict=True)
        plain = ("proportion", "ratio") if any(shown.headings) else ()  # a long table needs room
        return [
            text
            if unit in text.casefold().partition("(up to")[0] or unit in plain
            else f"{text}, {unit}"
            for text, unit in pairs
        ]

    rows["Parameter"] = with_units(rows["Parameter"])
    if "Basis" in rows:
        rows["Basis"] = rows["Basis"].str.lower()
    rows = rows.filter(["Parameter", "Estimate", headline.interval, "", "Basis", "Name"])
    indent = 2 if any(shown.headings) else 0
    if "Name" in rows and _width(rows) + indent - 2 > width:
        del rows["Name"]
        if headline.needs_names:
            labels = (label(_by_name(line), headline) for line in headline.lines)
            rows["Parameter"] = with_units(map(printable, labels))
    table = Table(box=None, pad_edge=False, padding=(0, 0, 0, 2))
    for title in rows:
        is_number = title in ("Estimate", headline.interval)
        table.add_column(
            "" if title == "Parameter" else title,
            justify="right" if is_number else "left",
            overflow="fold",
            no_wrap=title != "Parameter",
        )
    cells: list[Sequence[RenderableType]] = []
    for heading, (first, *others) in zip(shown.headings, rows.itertuples(index=False), strict=True):
        cells += [[printable(heading)]] if heading else []
        cells.append([Padding.indent(Text(first), indent), *others])
    return _filled(table, cells)


def text_of(page: Page, findings: Findings, voice: Voice, verbose: bool = False) -> str:
    """The answer and the cautions on it; if `verbose`, the main tables and every message too."""
    width = min(WIDTH, shutil.get_terminal_size().columns) if sys.stdout.isatty() else WIDTH

    def prose(texts: Iterable[Said], mark: str = "") -> list[str]:
        return [line for text in texts for line in _wrapped(worded(text, voice), width, mark)]

    def section_text(section: Section) -> list[str]:
        table = [] if section.table is None else _rendered(_table(section.table, width), width)
        return prose([section.title, *section.text]) + table

    estimated = [line for line in page.headline.lines if verbose or not line.is_assumed]
    headline = replace(page.headline, lines=estimated)
    shown, notes = answer(headline, findings.cautions, voice), []
    for one in shown.footnotes:
        mark = f"{one.mark:2} " if one.mark else "" if one.is_failure else "Caution: "
        notes += prose([f"Failed: {one.text}" if one.is_failure else one.text], mark)
    if estimated:
        table = _rendered(_answer_table(shown, headline, width), width)
        closing = " ".join(worded(one, voice) for one in headline.sentences)
        blocks = [prose([page.title]) + table, notes, prose([closing])]
    else:
        blocks = [prose(headline.sentences), notes, *map(section_text, page.of_answer)]
    if verbose:
        blocks += [section_text(one) for one in page.folded if one.in_terminal]
        blocks.append(prose([*headline.assumptions, *findings.said], "Note: "))
    elif analysis_of(findings.kind).output == "table":  # it has no report to hold these
        blocks.append(
            prose((one for one in findings.said if one.level is Level.ASSUMPTION), "Note: ")
        )
    is_crowded = estimated and not verbose and sum(map(len, blocks)) > MOST_SPACED
    return ("\n" if is_crowded else "\n\n").join("\n".join(block) for block in blocks if block)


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

    def extend_line(done: int, total: int) -> None:
        nonlocal shown
        if (quarter := 4 * done // total) > shown:
            start = f"{title}:" if shown < 0 else ""
            print(f"{start} {25 * quarter}%", end="", file=sys.stderr, flush=True)
            shown = quarter

    try:
        yield extend_line
    finally:
        if shown >= 0:
            print(file=sys.stderr, flush=True)
