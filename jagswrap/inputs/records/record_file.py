"""The columns of a file of individual records, by name, as text, numbers or flags.

A file with one row a respondent and a block of columns for each partner reads as one row a block.
"""

import difflib
import re
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from jagswrap.errors import InputError
from jagswrap.inputs.files.grid import Source, read_grid
from jagswrap.inputs.files.numbers import is_blank, read_numbers

MOST_MEGABYTES = 1000
_FLAGS = dict.fromkeys(("1", "yes", "y", "true", "t", "ongoing"), 1.0)
_FLAGS |= dict.fromkeys(("0", "no", "n", "false", "f", "ended"), 0.0)
_USUAL_CODES = [base + last for base in (90, 990, 9990, 99990) for last in (7, 8, 9)]
_USUAL_CODES += [-1, -7, -8, -9, -88, -98, -99, -999]


def _key(name: str) -> str:
    return re.sub(r"[\s._-]+", "_", name.strip().casefold())


def _stem(name: str) -> str:
    return re.sub(r"_?\d+$", "", _key(name))


def _plain(cell: str) -> str:
    """One spelling for 7, 7.0 and 7,00."""
    return re.sub(r"^(-?\d+)[.,]0{1,2}$", r"\1", cell)


class RecordFile:
    def __init__(
        self,
        source: Source,
        names: Iterable[str],
        missing: Sequence[str] = (),
        encoding: str | None = None,
        sheet: str | None = None,
    ) -> None:
        """`names` are the columns that may be asked for."""
        wanted = {_stem(part) for name in names for part in (name, *name.split(","))}

        def is_wanted(heading: str) -> bool:
            return _stem(heading) in wanted

        self.grid = read_grid(
            source, lambda row: sum(map(is_wanted, row)), MOST_MEGABYTES, encoding, sheet, is_wanted
        )
        self.grid.drop_total()
        if not self.grid.rows:
            raise InputError(f"{self.grid.name} has no rows below its header. Add the records.")
        self.name, self.warnings = self.grid.name, list[str]()
        self._missing = {_plain(code).casefold() for code in missing}
        self.rows = np.arange(len(self.grid.rows))  # the file's row behind each record
        self.blocks = np.zeros_like(self.rows)
        self._block_count = 1

    def _find(self, name: str) -> list[int]:
        header = self.grid.header
        same = [i for i, heading in enumerate(header) if heading == name]
        same = same or [i for i, heading in enumerate(header) if _key(heading) == _key(name)]
        if len(same) > 1:
            raise InputError(f'{self.name} has {len(same)} columns named "{name}". Keep one.')
        if same or "," in name:
            return same or [index for part in name.split(",") for index in self._require(part)]
        numbered = [i for i, heading in enumerate(header) if _stem(heading) == _key(name)]
        return sorted(numbered, key=lambda i: int(re.findall(r"\d+", header[i])[-1]))

    def _require(self, name: str, option: str | None = None) -> list[int]:
        if found := self._find(name):
            return found
        close = difflib.get_close_matches(name, self.grid.header, n=1)
        fix = f"Name the right one with {option}." if option else "Check the spelling."
        raise InputError(
            f'{self.name} has no column "{name}". {fix} '
            + (f'Did you mean "{close[0]}"?' if close else "Its columns: ")
            + ("" if close else ", ".join(filter(None, self.grid.header[:30])))
        )

    def has(self, name: str) -> bool:
        return bool(self._find(name))

    def require(self, name: str, option: str) -> None:
        self._require(name, option)

    def split_blocks(self, name: str) -> bool:
        """Make a record of each of this column's blocks, if it has several."""
        self._block_count = len(self._require(name))
        self.rows, self.blocks = np.divmod(
            np.arange(len(self.rows) * self._block_count), self._block_count
        )
        return self._block_count > 1

    def place(self, record: int | np.integer) -> str:
        block = f", partner {self.blocks[record] + 1}" if self._block_count > 1 else ""
        return self.grid.place(self.grid.numbers[self.rows[record]]) + block

    def text(self, name: str, codes: bool = True, labels: bool = False) -> np.ndarray:
        """Blank where missing. `codes` applies --missing, and `labels` a Stata or SPSS file's."""
        columns = []
        for index in self._require(name):
            named = self.grid.value_labels.get(self.grid.header[index], {}) if labels else {}
            cells = [row[index] for row in self.grid.rows]
            cleaned = {cell: _plain(cell) for cell in set(cells)}
            for cell, plain in cleaned.items():
                # "None" is a category of its own, as in "education: none".
                blank = is_blank(cell) and not (labels and cell.lower() == "none")
                coded = codes and plain.casefold() in self._missing
                cleaned[cell] = "" if blank or coded else named.get(plain, plain)
            columns.append([cleaned[cell] for cell in cells])
        if len(columns) not in (1, self._block_count):
            raise InputError(
                f'{self.name} has {len(columns)} columns for "{name}" and {self._block_count} for '
                "last sex. Give one for each partner."
            )
        return np.array(columns, dtype=object)[self.blocks % len(columns), self.rows]

    def numbers(self, name: str, codes: bool = True) -> np.ndarray:
        cells = self.text(name, codes)
        values, is_text = read_numbers(cells.tolist(), self.grid, name)
        self.refuse(is_text | np.isinf(values), name, "is not a number", "Correct it")
        return values

    def flags(self, name: str) -> np.ndarray:
        """1, 0 or NaN."""
        values = pd.Series(self.text(name, labels=True)).str.lower().map(_FLAGS)
        cells = self.text(name)
        values = values.fillna(pd.Series(cells).map(_FLAGS)).to_numpy(dtype=float)
        self.refuse(np.isnan(values) & (cells != ""), name, "is neither yes nor no", "Write 1 or 0")
        return values

    def refuse(self, wrong: np.ndarray, name: str, problem: str, fix: str) -> None:
        if wrong.any():
            first, others = wrong.argmax(), int(wrong.sum()) - 1
            raise InputError(
                f'{self.place(first)}: "{self.text(name, False)[first]}" in column "{name}" '
                f"{problem}{f', like {others:,} more' if others else ''}. {fix}, or name it with "
                "--missing if it is a missing code."
            )

    def warn_of_codes(self, name: str, values: np.ndarray) -> None:
        """A usual missing code is suspect if it lies far from other values, or in a spike."""
        is_code = np.isin(values, _USUAL_CODES)
        others = values[~is_code & ~np.isnan(values)]
        suspects = []
        for code, count in zip(*np.unique(values[is_code], return_counts=True), strict=True):
            nearby = (abs(others - code) <= 10).sum()
            outside = not others.size or not others.min() < code < others.max()
            if (outside and not nearby) or count > 4 + nearby:
                suspects.append(f"{code:.0f}")
        if suspects:
            self.warnings.append(
                f'{self.name}: column "{name}" holds {" and ".join(suspects)}, which may be '
                f"missing codes. If so, give --missing {','.join(suspects)}."
            )

    def listing(self, reasons: np.ndarray) -> pd.DataFrame:
        """The records that have a reason, as they stand in the file."""
        chosen = np.flatnonzero(reasons != "")
        names = ["file_row", "reason", *(["block"] if self._block_count > 1 else [])]
        lead = len(names)
        for heading in self.grid.header:
            while heading in names or not heading:
                heading += "_"
            names.append(heading)
        rows = [
            [self.grid.numbers[self.rows[i]], reasons[i], self.blocks[i] + 1][:lead]
            + self.grid.rows[self.rows[i]]
            for i in chosen
        ]
        return pd.DataFrame(rows, columns=names)
