"""What a user has entered for one variable: from a reading, and into a study's files."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from jagswrap.app.questions import COLUMNS, FIGURES, KIND_OF, QUESTIONS
from jagswrap.inputs.tables.headings import units_in
from jagswrap.inputs.tables.labels import read_label
from jagswrap.storage.writing import DEVICES, inert, safe_names
from jagswrap.studies.draft import in_toml, kind_of, title_of
from jagswrap.studies.options import PARAMETERS

STUDY = "study.toml"


@dataclass(frozen=True)
class Form:
    variable: str = ""
    group: str = ""
    rows: Sequence[Sequence[str]] = ()  # under COLUMNS
    values: Mapping[str, str] = field(default_factory=dict)  # of FIGURES and QUESTIONS
    origin: str = "a typed table"
    is_weighted: bool = False  # its percentages, which may then be far from its counts

    @classmethod
    def of_reading(cls, table: dict[str, Any], origin: str, is_alone: bool) -> Self:
        """`table` is one of the `tables` that `read_table` gives."""
        printed, name = table["printed"], table["variable"] or ""
        rows = [[label, *map(_text, rest)] for label, *rest in map(dict.values, printed["rows"])]
        kind = kind_of(table, is_alone) if name or table["unit"] else None
        values = {key: printed["summaries"].get(key, "") for key in FIGURES} | {
            "n": _text(printed["n"]),
            "kind": kind or "",
            "unit": "" if _shows_its_unit(name, rows) else table["unit"] or "",
            "recall": printed["recall"] or "",
        }
        return cls(name, table["group"] or "", rows, values, origin, printed["weighted"])

    @property
    def title(self) -> str:
        return ", ".join(filter(None, [self.variable or "Untitled", self.group]))

    @property
    def is_empty(self) -> bool:
        return not any(map(any, self.rows)) and not any(map(self.values.get, FIGURES))

    @property
    def keys(self) -> dict[str, str | float]:
        """The answers that its kind of step takes."""
        kind = self.values.get("kind")
        return {
            key: _number_or_text(value) if key == "design_effect" else value
            for key in QUESTIONS
            if key != "kind" and KIND_OF.get(key, kind) == kind and (value := self.values.get(key))
        }

    def as_csv(self) -> str:
        """In the tidy layout. Blank rows stay, so a message's row number is that of the grid."""
        rows = [dict(zip(COLUMNS, row, strict=True)) for row in self.rows]
        while rows and not any(rows[-1].values()):
            rows.pop()
        for row in rows:  # a spreadsheet would turn "3-5" into a date
            row["stratum"] = re.sub(r"(?<=\d)-(?=\d)", "–", row["stratum"])
        rows += [{"stratum": k, "value": self.values[k]} for k in FIGURES if self.values.get(k)]
        names = {"variable": self.variable, "group": self.group}
        rows = [names | row if any(row.values()) else {} for row in rows]
        used = [key for key in (*names, *COLUMNS, "value") if any(row.get(key) for row in rows)]
        lines: list[Sequence[object]] = [
            [f"weighted {key}" if self.is_weighted and key == "percent" else key for key in used],
            *([inert(row.get(key, "")) for key in used] for row in rows),
        ]
        csv.writer(text := io.StringIO(), lineterminator="\n").writerows(lines)
        return text.getvalue()


def _text(number: float | None) -> str:
    return "" if number is None else f"{round(number, 4):.10g}"


def _number_or_text(text: str) -> str | float:
    """Text is passed on for the study to refuse, in its usual words."""
    return float(text) if re.fullmatch(r"\d{1,9}(?:\.\d+)?", text) else text


def _shows_its_unit(name: str, rows: Sequence[Sequence[str]]) -> bool:
    """Otherwise it stood in a caption or a column's heading, which the grid does not hold."""
    labels = filter(None, (read_label(row[0]) for row in rows))
    ends = (end for label in labels for end in (label.low, label.high) if end)
    return len(units_in(name)) == 1 or all(end.unit for end in ends)


def write_study(
    folder: Path, forms: Sequence[Form], title: str = "", source: str = "", target: str = ""
) -> list[str]:
    """Write the study file, and a table for each step. Returns the steps' names."""
    names = [PARAMETERS, *DEVICES]
    taken = len(names)
    lines = [f"# To repeat it, run: jagswrap study {STUDY}", f"title = {in_toml(title)}"]
    for form in forms:
        words = f"{title_of({'variable': form.variable})} {form.group[:20]}"
        names += safe_names([words], names).values()
        (folder / f"{names[-1]}.csv").write_text(form.as_csv(), "utf-8-sig")
        cited = f"{source}; {form.origin}" if source else form.origin
        keys = {"table": f"{names[-1]}.csv", "source": cited, **form.keys}
        lines += ["", f"[{form.values['kind']}.{names[-1]}]"]
        lines += [f"{key} = {in_toml(value)}" for key, value in keys.items()]
    if target:
        lines += ["", f"[{PARAMETERS}]", f"target = {in_toml(target)}"]
    (folder / STUDY).write_text("\n".join(lines) + "\n", "utf-8")
    return names[taken:]
