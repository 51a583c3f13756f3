"""Pasting breaks a table's rows into lines. These steps put them together again."""

import itertools
import re

from jagswrap.inputs.tables.cells import form_of, is_p_value, read_figures
from jagswrap.inputs.tables.headings import is_wordy
from jagswrap.inputs.tables.labels import is_label, read_label

MOST_COLUMNS = 16  # of values, where each cell has a line of its own
LEAST_LONE_FIGURES = 4

type Numbered = tuple[int, str]


def ends_mid_cell(line: str) -> bool:
    """A line that ends inside a bracket, or at a sign that needs something after it."""
    last = line.rpartition("\t")[2].rstrip()
    is_open = len(re.findall(r"[(\[]", last)) > len(re.findall(r"[)\]]", last))
    return (is_open and len(last) < 200) or last.endswith(("=", "±", ","))


def with_whole_cells(text: str) -> str:
    """Rejoin the cells of a browser's paste that broke mid-way. Lines keep their numbers."""
    lines, at = text.split("\n"), 0
    for number, line in enumerate(lines[1:], start=1):
        first = line.partition("\t")[0]
        goes_on = re.match(r"\s*[(\[]", first) and read_figures(lines[at].rpartition("\t")[2])
        if (
            "\t" in lines[at]
            and first.strip()
            and number - at < 8
            and (goes_on or ends_mid_cell(lines[at]))
        ):
            lines[at], lines[number] = f"{lines[at]} {line}", ""
        else:
            at = number
    return "\n".join(lines)


def with_whole_figures(text: str) -> str:
    """A narrow column breaks `175 (54.9)` or `7 (3-12)` over two lines."""
    lines, at = text.split("\n"), 0
    for number, line in enumerate(lines[1:], start=1):
        above = lines[at].rstrip()
        is_open = re.search(r"[(\[][\d.,%·\s–-]*$|±$", above)
        goes_on = re.match(r"\s*(?:[(\[]<?\d[\d.,%·\s–-]*(?:[)\]]|$)|±)", line)
        if line.strip() and (is_open or (goes_on and re.search(r"\d%?$", above))):
            lines[at], lines[number] = f"{above} {line.strip()}", ""
        else:
            at = number
    return "\n".join(lines)


def is_value(cell: str) -> bool:
    return form_of(cell) != "text" or is_p_value(cell)


def _runs(cells: list[Numbered]) -> list[list[Numbered]]:
    """Each starts with words, and goes on for as long as there are values."""
    runs: list[list[Numbered]] = []
    for cell in cells:
        if runs and is_value(cell[1]):
            runs[-1].append(cell)
        else:
            runs.append([cell])
    return runs


def _rows(run: list[Numbered], width: int) -> tuple[list[list[Numbered]], bool]:
    """A run as rows of `width` values, whose later labels are numbers; and whether that fits."""
    own = (len(run) - 1) % (width + 1)
    rest = [list(row) for row in itertools.batched(run[1 + own :], width + 1)]
    labels = [read_label(row[0][1]) for row in rest]
    orders = [label.order for label in labels if label]
    are_labels = len(orders) == len(rest) and all(a < b for a, b in itertools.pairwise(orders))
    if not are_labels or any("." in row[0][1] and not is_wordy(row[0][1]) for row in rest):
        return [run], False
    return [run[: 1 + own], *rest], own == width or (own == 0 and not is_label(run[0][1]))


def with_whole_rows(text: str) -> str:
    """Some browsers and viewers paste one cell a line. Such rows are rejoined with tabs."""
    lines = text.split("\n")
    cells = [
        (at, cell.strip()) for at, line in enumerate(lines) if line for cell in line.split("\t")
    ]
    figures = [
        at for at, (_, cell) in enumerate(cells) if (f := read_figures(cell)) and not f.is_size
    ]
    lone = [at for at in figures if "\t" not in lines[cells[at][0]] and _is_one_cell(cells[at][1])]
    with_digits = sum(any(map(str.isdigit, cell)) for _, cell in cells)
    if len(lone) < max(LEAST_LONE_FIGURES, 0.4 * len(figures), 0.25 * with_digits):
        return text
    if sum(bool(re.search(r"\d \(\d.*\d ?\(\d", cell)) for _, cell in cells) > 1:
        return text  # whole rows stand on lines, so the lone figures merely wrapped
    names = [at for at in range(figures[0]) if not is_value(cells[at][1])]
    start = cells[names[-1]][0] if names else 0
    body = [cell for cell in cells if cell[0] >= start]
    # Empty cells and p-values are kept only if they are there regularly.
    bare = [cell for cell in body if cell[1] and not is_p_value(cell[1])]

    def fitting(choice: tuple[list[list[Numbered]], int]) -> float:
        runs, width = choice
        filled = [run for run in runs if len(run) > 1]
        return sum(_rows(run, width)[1] for run in filled) / max(1, len(filled))

    choices = itertools.product(map(_runs, (body, bare)), range(MOST_COLUMNS, 0, -1))
    runs, width = best = max(choices, key=fitting)
    if fitting(best) <= 0.5:
        return text
    joined = lines[:start] + [""] * (len(lines) - start)
    for row in (row for run in runs for row in _rows(run, width)[0]):
        at = row[0][0]
        joined[at] += "\t" * bool(joined[at]) + "\t".join(cell for _, cell in row)
    return "\n".join(joined)


def _is_one_cell(line: str) -> bool:
    """And not a row of a file, such as `0,30` or `1 20 (40)`."""
    return form_of(line) in ("n", "r", "n(n)", "n(r)", "n±n", "n/n", "n/n(n)") and not re.match(
        r"\d+[,;]\d{1,2}\b|\d+ \d|[^(\[]*[-–<][^(\[]*[,;]", line
    )
