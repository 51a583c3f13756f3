"""Cells from text in which only spaces separate them, as when a table is pasted from a PDF."""

import re
from collections import Counter

from jagswrap.core.units import MONTHS
from jagswrap.inputs.files.cells import Cells
from jagswrap.inputs.tables.cells import form_of, is_dash, is_p_value, read_figures
from jagswrap.inputs.tables.headings import STATISTICS, is_wordy, name_in
from jagswrap.inputs.tables.labels import is_label, read_label
from jagswrap.inputs.tables.pasting.phrases import phrases_of, words_of
from jagswrap.inputs.tables.pasting.wrapped import ends_mid_cell, is_value
from jagswrap.inputs.vocabulary import has, is_only, pattern, plain, starts

MOST_WORDS = 200
_LEADS_ON = re.compile(
    r"(?i)(?:\b(?:of|in|to|the|for|with|and|at|per|last|past|since|de|du)|\w ?[-/])$"
)


def _values(words: list[str]) -> list[str]:
    text = re.sub(r"(?<=\d)\t([-–—]|to)\t(?=\d)", r"\1", "\t".join(words))
    text = re.sub(r"(?<=\d,)\t(?=\d)", " ", text)  # a mean and its SD, as in "29.1, 9.9"
    return re.sub(r"(?<=[<>])\t", "", text).split("\t") if words else []


def _is_value(word: str) -> bool:
    return is_value(word) or word in ("<", "to") or bool(re.fullmatch(r">[\d.]+", word))


def _data_row(words: list[str]) -> list[str] | None:
    """The longest label that leaves values, or else all the text before the figures."""
    start = len(words)
    while start and _is_value(words[start - 1]):
        start -= 1
    if not any(map(read_figures, words[start:])):
        return None
    cuts = range(min(start + 4, len(words) - 1), max(start, 1) - 1, -1)
    for cut in cuts:
        stub = " ".join(words[:cut])
        if is_label(stub) and not is_dash(words[cut - 1]):
            return [stub, *_values(words[cut:])]
    return [" ".join(words[:start]), *_values(words[start:])]


def _strata_header(words: list[str]) -> list[str] | None:
    """`Age 0 1 2+ Total`: categories across the columns."""
    first = next((at for at, word in enumerate(words) if read_label(word)), len(words))
    labels = [label for word in words[first:] if (label := read_label(word))]
    rising = [label.order for label in labels] == sorted({label.order for label in labels})
    if len(labels) < 2 or not rising or labels[-1].high is not None:
        return None
    last = words.index(labels[-1].text, first)
    return [" ".join(words[:first]), *words[first : last + 1], *phrases_of(words[last + 1 :])]


def _forms(cells: list[str]) -> list[str]:
    return [form_of(cell) + "." * bool(re.match(r"\d+[.,·]\d\d?\b", cell)) for cell in cells]


def _mended(row: list[str], usual: list[str]) -> list[list[str]]:
    """Mend a row that holds more than the usual: a number in its name, or its variable's name."""
    if is_label(row[0]) or has(row[0], "mean", "median") or starts(row[0], "missing"):
        return [row]
    spare = range(min(4, len(row) - len(usual)))
    fitting = [extra for extra in spare if _forms(row[1 + extra :])[: len(usual)] == usual]
    for extra in reversed(fitting):
        words = words_of(" ".join(row[: 1 + extra]))
        for cut in range(1, len(words)):
            label = read_label(" ".join(words[cut:]))
            starts_strata = label and (label.order[0] <= 1 or has(words[0], "age"))
            is_in_name = has(words[cut - 1], "recall") or is_only(
                words[cut], "filler", "partners", *MONTHS
            )
            if label and starts_strata and not is_in_name:
                return [[" ".join(words[:cut])], [label.text, *row[1 + extra :]]]
    extra = fitting[0] if fitting else 0
    return [[" ".join(row[: 1 + extra]), *row[1 + extra :]]]


def _usual_count(lines: list[str]) -> int:
    """How many values most rows have, p-values aside."""
    rows = [row for line in lines if (row := _data_row(words_of(line[:2000]))) and row[0]]
    rows = [row for row in rows if is_label(row[0])] or rows
    counts = Counter(max(1, sum(not is_p_value(cell) for cell in row[1:])) for row in rows)
    return min(counts, key=lambda count: (-counts[count], count), default=0)


def _is_compound(word: str) -> bool:
    """Such as `12 (30.0)` or `4.1±2.0`, which cannot be a row's label."""
    return form_of(word).startswith(("n(", "n±")) and "=" not in word


def _is_range(row: list[str]) -> bool:
    """`0-2 30 (37.5)` is a category, even if it has fewer figures than the other rows."""
    return is_wordy(row[0]) and form_of(row[1]) == "n(n)"


def _period_wraps(name: str, line: str) -> bool:
    """As `in the past 6 months` does, before its number or after it."""
    last = re.sub(r" \d+$", "", name).split()[-1]
    goes_on = re.match(rf"(?:\d+ )?{pattern(*MONTHS).pattern}", plain(line))
    return bool(goes_on) and has(last, "recall") and is_only(last, "unfinished")


def _is_unfinished(name: str, line: str) -> bool:
    """`Number of` goes on into a line of `clients 0 12`."""
    ends_a_name = is_only(line.split()[0], "filler", "partners", *MONTHS) and not starts(
        name, "title"
    )
    return line[0].islower() and (ends_a_name or bool(_LEADS_ON.search(name)))


def _continues(before: str, line: str, usual: int) -> bool:
    """Whether a line is the rest of a name that wrapped, or the figures that follow one."""
    if len(before) + len(line) > 600 or starts(line, "title", "remark"):
        return False
    words, above = words_of(line), _data_row(words_of(before))
    row = _data_row(words)
    is_category = bool(row and is_label(row[0]) and (len(row) > usual or _is_range(row)))
    if ends_mid_cell(before):
        return not is_category
    if _period_wraps(before, line) or (not above and _is_unfinished(before, line)):
        return True
    if all(map(_is_value, words)) and not is_category:
        is_short = above is None or len(above) <= usual or is_label(before)
        if above and _is_compound(words[0]) and _is_compound(above[-1]):
            return True
        has_sizes = sum("=" in word and not is_p_value(word) for word in words) > 1
        return (
            is_short and not has_sizes and (not is_label(line) or (usual == 1 and is_label(before)))
        )
    if (
        above
        or is_category
        or (row and (has(row[0], *STATISTICS, "missing") or is_only(row[0], "size")))
    ):
        return False
    is_row_of_roles = sum(not name_in(cell) for cell in phrases_of(words)) > 1
    starts_small = not (line[0].isupper() or line[0].isdigit() or is_label(line))
    return bool(_LEADS_ON.search(before)) or (
        starts_small and not is_row_of_roles and line[0] not in "*†‡§<>≤≥"
    )


def _whole_lines(text: str) -> tuple[list[tuple[int, str]], int]:
    numbered = [
        (at, line.strip(" \t")) for at, line in enumerate(text.split("\n"), 1) if line.strip()
    ]
    usual, lines = _usual_count([line for _, line in numbered]), list[tuple[int, str]]()
    for number, line in numbered:
        if lines and _continues(lines[-1][1], line, usual):
            gap = "" if re.search(r"[a-z]-$", lines[-1][1]) else " "
            lines[-1] = (lines[-1][0], lines[-1][1] + gap + line)
        else:
            lines.append((number, line))
    return lines, usual


def _starts_body(row: list[str], usual: int) -> bool:
    """Headings such as `Round 2` and `Men n=40` end in figures too."""
    if any("=" in cell and not is_p_value(cell) for cell in row[1:]):
        return False
    is_full = len(row) > usual and not all(re.fullmatch(r"(?:19|20)\d\d", cell) for cell in row[1:])
    return is_full or is_label(row[0]) or has(row[0], "size", "total") or is_p_value(row[-1])


def _ends_name(above: list[str], line: str) -> bool:
    """Whether a line below a row's figures is the rest of that row's name."""
    if is_label(above[0]):
        return bool(read_label(f"{above[0]} {line}"))
    return len(above) > 1 and above[0][:1].isupper()


def split_pasted(text: str) -> Cells:
    """Lines above the figures stay whole, unless they are categories."""
    lines, count = _whole_lines(text)
    rows: dict[int, list[str]] = {}
    in_body = False
    for number, line in lines:
        words, whole = words_of(line), [" ".join(line.split())]
        in_body = in_body and not starts(line, "title")
        if len(words) > MOST_WORDS or starts(line, "title", "remark") or line.lstrip()[0] in "*†‡§":
            rows[number] = whole
        elif not in_body and (header := _strata_header(words)):
            rows[number] = header
        elif (data := _data_row(words)) and (in_body or _starts_body(data, count)):
            rows[number], in_body = data, True
        elif in_body and line[0].islower() and _ends_name(above := rows[max(rows)], line):
            above[0] += f" {line}"
        else:
            rows[number] = whole
    forms = Counter(
        tuple(_forms(row[1:])) for row in rows.values() if len(row) > 1 and is_label(row[0])
    )
    usual = list(min(forms, key=lambda form: (-forms[form], len(form)), default=()))
    cells = Cells([], [], " ")
    for number, row in rows.items():
        for mended in _mended(row, usual) if usual else [row]:
            cells.rows.append(mended)
            cells.numbers.append(number)
    return cells


def with_spaced_thousands(text: str) -> str:
    """`1 234 (50.0)` as one count."""
    return re.sub(r"(?<=\S)(?<![<>≤≥=–-])( +[1-9]\d{0,2}) (\d{3})\b(?![.,]\d)", r"\1,\2", text)
