"""The columns of a file of individual records, by name, as text, numbers or flags.

A file with one row a respondent and a block of columns for each partner reads as one row a block.
"""

import difflib
import functools
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, NoReturn

import numpy as np
import pandas as pd

from jagswrap.core.errors import refusal
from jagswrap.core.messages import Message, message
from jagswrap.inputs.files.grid import Source, read_grid
from jagswrap.inputs.files.numbers import is_blank, read_numbers
from jagswrap.inputs.records.blocks import (
    family,
    is_of,
    key,
    left_out,
    numbers_of,
    parts_of,
    stem_of,
)
from jagswrap.inputs.records.layout import Layout
from jagswrap.inputs.records.lookalikes import worth_a_look
from jagswrap.inputs.vocabulary import is_only, starts

MOST_MEGABYTES = 4000
LEAST_MOVE = 0.01  # by which a doubt must move an estimate to be a caution

type Wanted = Literal["number", "whole", "range", "age", "time", "unit", "flag", "label"]
# Whether missing codes apply. In an id or a weight, 99 is real unless that column's "own" code.
type Codes = bool | Literal["own"]


def _is_no_answer(label: str) -> bool:
    return label[:1].isalpha() and starts(label, "missing")


def _plain(cell: str) -> str:
    """One spelling for 7, 7.0 and 7,00."""
    return re.sub(r"^(-?\d+)[.,]0{1,2}$", r"\1", cell)


def _is_among(missing: set[str], cell: str, label: str | None) -> bool:
    """By its code or its label. A list of codes was split at every comma, even within words."""
    texts = (text.casefold() for text in (cell, label or "") if re.search(r"[^\W\d]", text))
    return cell.casefold() in missing or any(set(parts_of(text)) <= missing for text in texts)


def count_reasons(reasons: np.ndarray) -> dict[str, int]:
    """The commonest first. A blank is no reason."""
    return pd.Series(reasons[reasons != ""]).value_counts().to_dict()


class Check(NamedTuple):
    """One comparison of a file with itself."""

    check: str
    outcome: str
    finding: str


class RecordFile:
    def __init__(self, source: Source, names: Iterable[str], layout: Layout) -> None:
        """`names` are the columns that may be asked for. Few others are kept."""
        parts = {part for name in names for part in (name, *parts_of(name)) if part}
        may_contradict = worth_a_look(layout.names[role] for role in ("first_sex", "last_sex"))

        @functools.cache
        def is_wanted(heading: str) -> bool:
            return any(is_of(heading, part) for part in parts)

        self.grid = read_grid(
            source,
            lambda row: sum(is_wanted(cell) for cell in row if cell[:1].isalpha()),
            MOST_MEGABYTES,
            layout.encoding,
            layout.sheet,
            functools.cache(lambda heading: is_wanted(heading) or may_contradict(heading)),
            layout.dictionary,
            keep_codes=True,
        )
        self.grid.drop_total()
        if not self.grid.rows and self.grid.header:
            raise refusal("records.no-rows", file=self.grid.name)
        self.name, self.layout = self.grid.name, layout
        self.messages = self.grid.messages  # shared, as the reading of numbers adds to it
        self.checks: list[Check] = []
        self.rules: set[str] = set()  # those of a preset that were applied, for the methods
        self.size = len(self.grid.rows)  # before any were dropped
        numbers = self.grid.numbers
        gaps = numbers[-1] - numbers[0] + 1 - self.size if numbers else 0
        self.empty_rows = 0 if gaps == self.size - 1 else gaps  # unless it is double-spaced
        self.dropped: dict[str, int] = {}  # rows, by reason
        # Those who were not selected, with their design
        self.outside = pd.DataFrame({"id": [], "reason": []})
        self.rows = np.arange(len(self.grid.rows))  # the file's row behind each record
        self.blocks = np.zeros_like(self.rows)
        self._block_numbers = [1]
        # The roles whose times are bare numbers, and whether each counts back or is a length
        self.plain_times: dict[str, bool] = {}
        self._read: dict[str, None] = {}  # the columns that were used, in order

    @property
    def is_wide(self) -> bool:
        return len(self._block_numbers) > 1

    def say(self, id: str, /, **values: Any) -> None:
        self.messages.append(message(id, **values))

    def doubt(self, id: str, instead: Mapping[str, Any], /, **values: Any) -> None:
        """A caution that the options in `instead` would settle. `api.doubts` tries them.

        If they move no estimate by the value `least`, it is no caution. Its text has a place
        for `moved`, which will say how far they do.
        """
        self.say(id, instead=dict(instead), moved="", **{"least": LEAST_MOVE} | values)

    def passes(self, check: str, found: Message) -> None:
        self.checks.append(Check(check, "passed", str(found)))

    def skips(self, check: str, reason: Message) -> None:
        self.checks.append(Check(check, "not run", str(reason)))

    def remarks(self, check: str, found: Message) -> None:
        self.checks.append(Check(check, "note", str(found)))
        self.messages.append(found)

    def fails(self, check: str, found: Message, caution: str, /, **values: Any) -> None:
        """`caution` is the id of a message that adds advice to what was `found`."""
        self.checks.append(Check(check, "warning", str(found)))
        self.say(caution, found=found, **values)

    def drop_rows(self, reasons: np.ndarray) -> None:
        """Drop those that have a reason. The rows must not yet be split into blocks."""
        self.dropped |= count_reasons(reasons)
        kept = np.flatnonzero(reasons == "")
        self.grid.rows = [self.grid.rows[at] for at in kept]
        self.grid.numbers = [self.grid.numbers[at] for at in kept]
        self.rows = np.arange(len(kept))
        self.blocks = np.zeros_like(self.rows)

    def add_column(self, heading: str, cells: list[str]) -> None:
        self.grid.header = [*self.grid.header, heading]
        for row, cell in zip(self.grid.rows, cells, strict=True):
            row.append(cell)

    def row_ids(self) -> np.ndarray:
        """In place of ids, where each row is a person."""
        return np.array(self.grid.numbers)[self.rows].astype(str).astype(object)

    def _exactly(self, name: str) -> str | None:
        header = self.grid.header
        same = [h for h in header if h == name] or [h for h in header if key(h) == key(name)]
        if len(same) > 1:
            raise refusal("records.column-twice", file=self.name, count=len(same), column=name)
        return same[0] if same else None

    def columns(self, name: str) -> dict[int, str]:
        """By block. One column alone serves every block."""
        exact = self._exactly(name)
        if exact is None and "," in name:
            parts = enumerate(parts_of(name), start=1)
            return {at: self.heading(part) if part else "" for at, part in parts}
        found = family(self.grid.header, name)
        return found or ({1: exact} if exact else {})

    def heading(self, name: str) -> str:
        return self._exactly(name) or self._absent(name, None)

    def _absent(self, name: str, keyword: str | None) -> NoReturn:
        header = list(filter(None, self.grid.all_columns))
        close = next(iter(difflib.get_close_matches(name, header, n=1)), None)
        known = {"close": close, "columns": header}
        raise refusal("records.no-column", file=self.name, column=name, keyword=keyword, **known)

    def has(self, name: str) -> bool:
        return bool(self.columns(name))

    def has_column(self, name: str) -> bool:
        """One column of this very name, and not a stem or a list."""
        return self._exactly(name) is not None

    def has_values(self, name: str) -> bool:
        heading = self._exactly(name)
        at = self.grid.header.index(heading) if heading else None
        return at is not None and any(not is_blank(row[at]) for row in self.grid.rows)

    def was_read(self, name: str) -> bool:
        return any(is_of(heading, part) for heading in self._read for part in parts_of(name))

    @property
    def columns_read(self) -> list[str]:
        return [heading for heading in self._read if heading in self.grid.all_columns]

    def require(self, name: str, keyword: str) -> None:
        """`keyword` is the option that names this column."""
        if not self.has(name):
            self._absent(name, keyword)

    def split_blocks(self, names: Sequence[str]) -> None:
        """Make a record of each block, where every one of these questions has blocks."""
        found = {name: self.columns(name) for name in names}
        fewest = min(found.values(), key=len)
        if len(fewest) > 1:
            are_listed = all("," in name for name in names)
            self._block_numbers = numbers_of([*fewest.values()]) if are_listed else list(fewest)
        elif any(len(found[name]) > 1 and not self._exactly(name) for name in names):
            counts = {name: len(columns) for name, columns in found.items()}
            raise refusal("records.unequal-blocks", file=self.name, counts=counts)
        count = len(self._block_numbers)
        self.rows, self.blocks = np.divmod(np.arange(len(self.rows) * count), count)
        for name in names:
            used = list(filter(None, self._by_block(name)))
            halves = [h for h in found[name].values() if h and h not in used and self.is_wide]
            if halves:
                self.say("records.half-blocks", columns=halves, file=self.name)
            if unused := [h for h in left_out(self.grid.all_columns, used) if h not in halves]:
                self.say("records.further-blocks", used=used, unused=unused[:6])
        numbered = {number for columns in found.values() for number in columns}
        if gaps := sorted(set(range(1, max(numbered))) - numbered):
            self.say("records.block-gap", gaps=gaps)

    def _by_block(self, name: str, per_person: bool = False) -> list[str | None]:
        exact = self._exactly(name)
        if exact and (per_person or not self.is_wide):
            return [exact]
        found, count = self.columns(name) or self._absent(name, None), len(self._block_numbers)
        if len(found) == 1 and (exact or not self.is_wide):
            return list(found.values())
        if len(found) == count and ("," in name or list(found) == self._block_numbers):
            return list(found.values())
        if "," in name or not self.is_wide:
            raise refusal(
                "records.block-lacking", file=self.name, column=name, count=len(found), blocks=count
            )
        return [found.get(number) for number in self._block_numbers]

    def joined(self, names: Sequence[str]) -> list[str]:
        """Of `sex, v767a, v767b`, the last two are one question."""
        by_stem: dict[str, list[str]] = {}
        for name in names:
            by_stem.setdefault(key(stem_of(name)), []).append(name)
        count = len(self._block_numbers) if self.is_wide else 0
        questions = ([",".join(one)] if len(one) == count else one for one in by_stem.values())
        return [name for question in questions for name in question]

    def varies_by_block(self, name: str) -> bool:
        return len(self._by_block(name)) > 1

    def describe_blocks(self, names: Iterable[str]) -> None:
        """Say which columns became which partner, and where one serves all despite its name."""
        if not self.is_wide:
            return
        spread = [self._by_block(name) for name in dict.fromkeys(names) if self.has(name)]
        for at in range(len(self._block_numbers)):
            columns = [
                (one[at] or next(filter(None, one)), bool(one[at])) for one in spread if one[1:]
            ]
            self.say("records.block", number=at + 1, columns=columns)
        for alone in (one[0] for one in spread if one[0] and not one[1:]):
            if stem_of(alone) != alone and left_out(self.grid.all_columns, [alone]):
                self.say("records.one-column-for-all", column=alone, stem=stem_of(alone))

    def place(self, record: int | np.integer) -> Message:
        row = self.grid.numbers[self.rows[record]]
        partner = int(self.blocks[record]) + 1 if self.is_wide else None
        return message("records.place", file=self.name, row=row, partner=partner)

    def value_labels(self, name: str) -> dict[str, str]:
        columns = filter(None, self._by_block(name))
        return {
            code: text for heading in columns for code, text in self._labels_of(heading).items()
        }

    def _labels_of(self, heading: str) -> dict[str, str]:
        labels = self.grid.value_labels.get(heading) or self.layout.labels.get(key(heading), {})
        return {
            code: re.sub(rf"^{re.escape(code)}[.:)]? +(?=\D)", "", text)
            if re.match(r"\d+[.:)] ", text)
            else text
            for code, text in labels.items()
        }

    def peek(self, heading: str, labels: bool = False) -> np.ndarray:
        """A column by the file's rows, for a check. It does not count as used."""
        return np.array(self._cleaned(heading, True, labels, quietly=True), dtype=object)

    def peek_numbers(self, heading: str) -> np.ndarray:
        """As `peek`, with NaN for whatever is no number."""
        return read_numbers(self.peek(heading).tolist(), self.grid, heading)[0]

    def _cleaned(
        self, heading: str, codes: Codes, labels: bool, quietly: bool = False
    ) -> list[str]:
        if not quietly:
            self._read[heading] = None
        at, named = self.grid.header.index(heading), self._labels_of(heading)
        cells = [row[at] for row in self.grid.rows]
        listed = self.layout.missing_in(heading, alone=codes == "own")
        listed += self.grid.declared_missing.get(heading, ())
        missing = {_plain(code).casefold() for code in listed if codes}
        cleaned, unanswered = {}, []
        for cell in set(cells):
            if cell.isdigit() and cell not in named:  # as most are, and ids are many
                cleaned[cell] = "" if cell in missing else cell
                continue
            plain = _plain(cell)
            # As categories, "None" and "Don't know" are answers, as in "education: none".
            blank = is_blank(cell, as_category=labels)
            if (
                codes is True
                and not labels
                and not blank
                and _is_no_answer(named.get(plain, plain))
            ):
                blank = True
                unanswered.append(f"{plain} ({named[plain]})" if plain in named else f'"{plain}"')
            shown = named.get(plain, plain) if labels else plain
            cleaned[cell] = "" if blank or _is_among(missing, plain, named.get(plain)) else shown
        if unanswered and not quietly:
            self.say("records.taken-as-missing", column=heading, answers=sorted(unanswered))
        return [cleaned[cell] for cell in cells]

    def text(
        self, name: str, codes: Codes = True, labels: bool = False, per_person: bool = False
    ) -> np.ndarray:
        """Blank where missing. `codes` applies missing codes, and `labels` the value labels."""
        columns = [
            self._cleaned(heading, codes, labels) if heading else [""] * len(self.grid.rows)
            for heading in self._by_block(name, per_person)
        ]
        return np.array(columns, dtype=object)[self.blocks % len(columns), self.rows]

    def numbers(self, name: str, codes: Codes = True, per_person: bool = False) -> np.ndarray:
        cells = self.text(name, codes, per_person=per_person)
        values, is_text = read_numbers(cells.tolist(), self.grid, name)
        self.refuse(is_text | np.isinf(values), name, "number")
        return values

    def flags(self, name: str) -> np.ndarray:
        """1, 0 or NaN: by --yes-no, or else by the value labels, or else as written."""
        cells, labels, meanings = self.text(name), self.value_labels(name), {"": np.nan}
        for cell in set(cells) - {""}:
            word = re.split(r"[,:(]", labels.get(cell, cell))[0]
            if cell.casefold() in self.layout.yes_no:
                meanings[cell] = self.layout.yes_no[cell.casefold()]
            elif is_only(word, "yes") or is_only(word, "no"):
                meanings[cell] = is_only(word, "yes")
            elif cell in ("0", "1"):
                meanings[cell] = float(cell)
                if labels:
                    self.say("records.taken-as-yes", column=name, label=labels.get("1", ""))
        self.refuse(np.array([cell not in meanings for cell in cells]), name, "flag")
        return np.array([meanings[cell] for cell in cells], dtype=float)

    def refuse(self, wrong: np.ndarray, name: str, wanted: Wanted) -> None:
        if wrong.any():
            first, others = wrong.argmax(), int(wrong.sum()) - 1
            cell = {"at": self.place(first), "cell": self.text(name, False)[first], "column": name}
            raise refusal("records.bad-cell", **cell, wanted=wanted, others=others)

    def refuse_first(self, wrong: np.ndarray, id: str, /, **values: Any) -> None:
        if wrong.any():
            raise refusal(id, at=self.place(wrong.argmax()), **values)

    def listing(self, reasons: np.ndarray) -> pd.DataFrame:
        """The records that have a reason, with the columns that were used and no others."""
        chosen = np.flatnonzero(reasons != "")
        table = {
            "file_row": np.array(self.grid.numbers)[self.rows[chosen]],
            "reason": reasons[chosen],
        }
        if self.is_wide:
            table["block"] = self.blocks[chosen] + 1
        read = self.columns_read
        for at, heading in enumerate(self.grid.header):
            if heading in read:
                cells = [self.grid.rows[row][at] for row in self.rows[chosen]]
                table[f"{heading}_" if heading in table else heading] = np.array(cells, dtype=str)
        return pd.DataFrame(table)
