"""Split text into cells at a separator."""

import csv
import functools
import io
import re
from pathlib import Path

from jagswrap.core.errors import refusal


def _rejoin_brackets(cells: list[str], separator: str) -> list[str]:
    """Undo the split of an unquoted `38.3 (27.5, 49.1)`."""
    joined: list[str] = []
    for cell in cells:
        if joined and re.search(r"[(\[][^)\]]*$", joined[-1]) and re.match(r"[^(\[]*[)\]]", cell):
            joined[-1] += separator + cell
        elif joined and separator == " " and cell.startswith("("):
            joined[-1] += " " + cell
        else:
            joined.append(cell)
    return joined


def split(text: str, separator: str, name: str) -> tuple[list[list[str]], list[int]]:
    if separator == "  ":
        text, separator = re.sub(r" {2,}", "\t", re.sub(r"(?m)^ +", "", text)), "\t"
    elif separator == "|":  # Markdown's rule under the header
        text = re.sub(r"(?m)^[|:\- ]+$", "", text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows, numbers, line = [], [], 1
    bracketed = "(" in text or "[" in text
    quoted_blank = '\n""\n' in text
    try:
        for cells in reader:
            if reader.line_num > line + 1 and any(cell.count(separator) > 2 for cell in cells):
                raise refusal("files.open-quote", source=name, row=line)
            cells = ["NA"] if cells == [""] and quoted_blank else cells  # pandas's lone NaN
            cells = _rejoin_brackets(cells, separator) if bracketed else cells
            rows.append([" ".join(cell.split()) for cell in cells])
            numbers.append(line)
            line = reader.line_num + 1
    except csv.Error as error:
        raise refusal("files.quotes", source=name, row=line, cause=str(error)) from None
    return rows, numbers


def stream_columns(
    path: Path,
    name: str,
    encoding: str,
    separator: str,
    first_row: int,
    width: int,
    kept: list[int],
) -> tuple[list[list[str]], list[int]]:
    """Some columns of a large file from `first_row` on, with each row's number."""
    rows, numbers, line = [], [], 1
    tidied = functools.cache(lambda cell: " ".join(cell.split()))  # equal cells share one text
    try:
        with path.open(encoding=encoding, newline="") as file:
            reader = csv.reader(file, delimiter=separator, skipinitialspace=True, strict=True)
            for cells in reader:
                if line >= first_row and any(cells):
                    if any(cells[width:]):
                        raise refusal(
                            "files.long-row", source=name, row=line, cells=len(cells), width=width
                        )
                    cells += [""] * (width - len(cells))
                    rows.append([tidied(cells[at]) for at in kept])
                    numbers.append(line)
                line = reader.line_num + 1
    except csv.Error as error:
        raise refusal("files.quotes", source=name, row=line, cause=str(error)) from None
    except UnicodeError:
        raise refusal("files.wrong-encoding", source=name, encoding=encoding) from None
    return rows, numbers
