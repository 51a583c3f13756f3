"""Cells from text in which only spaces separate them, as when a table is pasted from a PDF."""

import re
from collections import Counter

from jagswrap.inputs.files.cells import Cells
from jagswrap.inputs.tables.cells import form_of, is_dash, read_figures
from jagswrap.inputs.tables.headings import name_in, roles_in
from jagswrap.inputs.tables.labels import is_label, read_label
from jagswrap.inputs.vocabulary import has, is_only, starts

MOST_WORDS = 200


def _words(line: str) -> list[str]:
    """A bracket stays with the word before it."""
    line = re.sub(r"(?<=\d)[\u00a0\u2009\u202f](?=\d{3}\b)", ",", line)
    line = re.sub(r"\s*(±|=|(?<=\d )/)\s*|(?<=\d)\s+(?=%(?!\s?(?:CI|IC)))", r"\1", line)
    return re.findall(
        r"(?:95 ?% ?(?:CI|IC)\b|(?:CI|IC) ?95 ?%|[^\s(\[]|\s*[(\[][^()\[\]]*[)\]]|[(\[])+",
        line.strip(),
    )


def _values(words: list[str]) -> list[str]:
    text = re.sub(r"(?<=\d)\t([-–—]|to)\t(?=\d)", r"\1", "\t".join(words))
    return re.sub(r"(?<=[<>])\t", "", text).split("\t") if words else []


def _is_value(word: str) -> bool:
    return form_of(word) != "text" or word in ("<", "to") or bool(re.fullmatch(r">[\d.]+", word))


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


def _begins_phrase(word: str, phrases: list[str]) -> bool:
    """A header's cells begin at a capital, after a bracket, or at a word such as `n`."""
    last = phrases[-1]
    if last.endswith((",", "95%")):
        return False
    if (has(word, "other_statistic") and not word.islower()) or word in ("p", "p-value"):
        return True
    if name_in(word):
        is_suffix = re.fullmatch(r"[A-Z]\b.*", word) and name_in(last)  # "Site A"
        return not is_suffix and (word[0].isupper() or last.endswith(")"))
    if is_only(word, "column_filler") or is_only(last.rpartition(" ")[2], "weighted", "crude"):
        return False
    has_role = bool(roles_in(last))
    continues_name = bool(name_in(last)) and len(phrases) > 1 and not has_role
    return not continues_name and not word.lower().startswith("n=")


def _phrases(words: list[str]) -> list[str]:
    phrases = words[:1]
    for word in words[1:]:
        if _begins_phrase(word, phrases):
            phrases.append(word)
        else:
            phrases[-1] += f" {word}"
    while len(phrases) > 2 and all(
        is_only(phrase, "variable", "stratum") for phrase in phrases[:2]
    ):
        phrases[:2] = [" ".join(phrases[:2])]
    return phrases


def _strata_header(words: list[str]) -> list[str] | None:
    """`Age 0 1 2+ Total`: categories across the columns."""
    first = next((at for at, word in enumerate(words) if read_label(word)), len(words))
    labels = [label for word in words[first:] if (label := read_label(word))]
    rising = [label.order for label in labels] == sorted({label.order for label in labels})
    if len(labels) < 2 or not rising or labels[-1].high is not None:
        return None
    last = words.index(labels[-1].text, first)
    return [" ".join(words[:first]), *words[first : last + 1], *_phrases(words[last + 1 :])]


def _forms(cells: list[str]) -> list[str]:
    return [form_of(cell) + "." * bool(re.match(r"\d+[.,·]\d\d?\b", cell)) for cell in cells]


def _mended(row: list[str], usual: list[str]) -> list[list[str]]:
    """Mend a row that holds more than the usual: a number in its name, or its variable's name."""
    if is_label(row[0]) or has(row[0], "mean", "median"):
        return [row]
    spare = range(min(4, len(row) - len(usual)))
    fitting = [extra for extra in spare if _forms(row[1 + extra :])[: len(usual)] == usual]
    for extra in reversed(fitting):
        words = _words(" ".join(row[: 1 + extra]))
        for cut in range(1, len(words)):
            label = read_label(" ".join(words[cut:]))
            starts_strata = label and (label.order[0] <= 1 or has(words[0], "age"))
            if label and starts_strata and not has(words[cut - 1], "recall"):
                return [[" ".join(words[:cut])], [label.text, *row[1 + extra :]]]
    extra = fitting[0] if fitting else 0
    return [[" ".join(row[: 1 + extra]), *row[1 + extra :]]]


def split_pasted(text: str) -> Cells:
    lines: list[tuple[int, str]] = []
    for number, line in enumerate(text.split("\n"), start=1):
        is_lone_cell = form_of(line).startswith("n(") and len(_words(line)) == 1
        if lines and is_lone_cell:
            lines[-1] = (lines[-1][0], f"{lines[-1][1]} {line}")  # one cell a line
        elif line.strip():
            lines.append((number, line))
    rows: dict[int, list[str]] = {}
    in_body = False
    for number, line in lines:
        words = _words(line)
        if len(words) > MOST_WORDS or starts(line, "title", "remark") or line.lstrip()[0] in "*†‡§":
            rows[number] = [" ".join(line.split())]
        elif not in_body and (header := _strata_header(words)):
            rows[number] = header
        elif data := _data_row(words):
            rows[number], in_body = data, True
        else:
            phrases = _phrases(words)
            is_header = not in_body and len(phrases) > 1
            rows[number] = phrases if is_header else [" ".join(words)]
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
