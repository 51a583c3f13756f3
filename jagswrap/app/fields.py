"""A step's fields, from its analysis's record: its questions, and then its other options."""

import contextlib
import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import tomlkit

from jagswrap.app.form import FIGURES
from jagswrap.app.messages import PageVoice, name_of, without_the_absent
from jagswrap.app.study_text import Written, on_one_line
from jagswrap.core.analysis import Question, analyses, makers
from jagswrap.core.options.declare import Declared, Purpose
from jagswrap.core.wording import capitalised
from jagswrap.studies.file.keys import fits
from jagswrap.studies.options import PARAMETERS

OTHERS = "Every other option"
WITH_NO_MODEL = ("target", "require")  # the keys that [parameters] then takes
_OF_THE_SYSTEM = ("scheduler", "jobs", "engine", "method")
_OF_A_FILE = (Purpose.TABLE, Purpose.DESIGN, Purpose.FILE, Purpose.SUMMARIES)
_IN_THE_GRID = ("table", "value", *FIGURES)
_NO = re.compile(r"(?i)(?:no|none|nobody|no one|n)\.?(?:,\D*)?")


@dataclass(frozen=True)
class Field:
    key: str
    question: Question
    value: str
    shape: str = "text"  # or lines, or switch


def declared_for(step: Written, has_grid: bool) -> dict[str, Declared]:
    """The options that are offered. Any that the step gives is among them."""
    analysis = analyses()[step.kind]
    questions = analysis.on_page.questions if analysis.on_page else {}

    def is_offered(key: str, one: Declared) -> bool:
        if has_grid and key == "table":
            return False
        if key in step.values:
            return True
        if step.kind == PARAMETERS and not step.values.get("target"):
            return key in WITH_NO_MODEL
        if has_grid and (key in _IN_THE_GRID or one.option.purpose in _OF_A_FILE):
            return key in ("unit", "design_effect")
        is_of_paper = one.option.purpose is Purpose.PAPER and step.values.get("method") != "paper"
        return not (is_of_paper or key in _OF_THE_SYSTEM)

    declared = step.declared
    in_order = {key: declared[key] for key in (*questions, *declared)}
    return {key: one for key, one in in_order.items() if is_offered(key, one)}


def voice_for(step: Written, has_grid: bool, files: Mapping[str, str]) -> PageVoice:
    fields = [*declared_for(step, has_grid), *(FIGURES if has_grid else ())]
    return PageVoice(fields, step.kind, files)


def fields_of(step: Written, has_grid: bool, files: Sequence[str]) -> list[Field]:
    """`files` are those that a key may name."""
    page, voice = analyses()[step.kind].on_page, voice_for(step, has_grid, {})
    fields = []
    for key, one in declared_for(step, has_grid).items():
        option, value = one.option, step.values.get(key, "")
        question = page.questions.get(key) if page else None
        if question is None:
            help = without_the_absent(option.description(voice))
            choices = {choice: capitalised(choice) for choice in option.choices}
            default = "Not given" if choices else ""
            question = Question(name_of(key, step.kind), "", default, help, choices, OTHERS)
        if option.reads and not makers(key) and isinstance(value, str):
            question = _among_files(question, files)
        shape = "lines" if option.repeatable else "text" if option.metavar else "switch"
        fields.append(Field(key, question, _shown(value, one), shape))
    return fields


def _among_files(question: Question, files: Sequence[str]) -> Question:
    choices = {"": question.default or "None"} | {path: path for path in files}
    fold = "" if question.fold == OTHERS else question.fold
    return Question(question.name, question.text, choices[""], "", choices, fold)


def _shown(value: Any, declared: Declared) -> str:
    """In a form that `parsed` reads back."""
    if declared.option.repeatable and isinstance(value, list):
        return "\n".join(map(str, value))
    if declared.option.repeatable and isinstance(value, dict) and _takes_pairs(declared):
        return "\n".join(f"{name}={one}" for name, one in value.items())
    return value if isinstance(value, str) else tomlkit.item(on_one_line(value)).as_string()


def _takes_pairs(declared: Declared) -> bool:
    return bool(declared.option.from_command_line) and not declared.option.reads


def parsed(step: Written, key: str, typed: str) -> Any:
    """A field's text as its key's value. What is not understood stays text, to be refused."""
    analysis, text = analyses()[step.kind], typed.strip()
    declared = step.declared[key]
    question = analysis.on_page.questions.get(key) if analysis.on_page else None
    option = declared.option
    if not text or (question and question.may_be_no and _NO.fullmatch(text)):
        return None
    if text[0] in "[{" or text in ("true", "false"):
        with contextlib.suppress(tomllib.TOMLDecodeError, RecursionError):
            return tomllib.loads(f"value = {text}")["value"]
    if option.repeatable:
        lines = [line.strip() for line in text.splitlines() if line.strip()]
        if option.from_command_line and _takes_pairs(declared):
            return option.from_command_line(lines)
        return lines if lines[1:] else text
    if option.reads or fits("", declared.type):
        return text
    return _number(text, fits(0.5, declared.type))


def _number(text: str, may_have_decimals: bool) -> str | float:
    """Where it may have decimals, "1,500" could be either, and stays text."""
    if not may_have_decimals and re.fullmatch(r"\d{1,3}(?:[, ]\d{3}){1,2}", text):
        return int(re.sub(r"\D", "", text))
    if re.fullmatch(r"-?\d{1,10}", text):
        return int(text)
    is_decimal = re.fullmatch(r"-?\d{0,10}(?:\.\d{1,10}|,\d{1,2})", text)
    return float(text.replace(",", ".")) if is_decimal else text
