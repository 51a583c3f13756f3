"""The steps of a study, with every key and value checked and every file found."""

import contextlib
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from jagswrap.errors import InputError, JagswrapError
from jagswrap.inputs.files.frames import as_frame
from jagswrap.inputs.files.text import PathLike, quoted
from jagswrap.inputs.study.document import Document, Keys, read_document
from jagswrap.inputs.study.keys import checked, is_blank, keys_of, nearest, nearest_key
from jagswrap.options.declare import Options
from jagswrap.options.keywords import FUNCTIONS, in_study
from jagswrap.options.study import KINDS, MAKERS, PARAMETERS, SHARED, StudyOptions

MOST_STEPS, MOST_FAULTS, LONGEST_NAME = 200, 10, 60
_TEXTS = ("title", "source")


@dataclass
class Step:
    kind: str
    name: str
    keywords: dict[str, Any] = field(default_factory=dict)  # as they were written
    paths: dict[str, Path] = field(default_factory=dict)
    uses: dict[str, list[str | Path]] = field(default_factory=dict)  # steps, or saved results
    source: str | None = None

    @property
    def keys(self) -> Keys:
        return (PARAMETERS,) if self.kind == PARAMETERS else (self.kind, self.name)

    @property
    def needs(self) -> list[str]:
        """The steps whose results it uses."""
        return [one for used in self.uses.values() for one in used if isinstance(one, str)]

    def options(self, **more: Any) -> Any:
        typed = {
            name: as_frame(self.keywords[name], name)
            for name, one in keys_of(FUNCTIONS[self.kind][1]).items()
            if one.option.reads == "table" and name in self.keywords
        }
        given = {name: value for name, value in self.keywords.items() if name not in self.uses}
        return FUNCTIONS[self.kind][1](**given | typed | self.paths | more)


@dataclass
class Study:
    document: Document
    folder: Path
    title: str | None = None
    shared: dict[str, Any] = field(default_factory=dict)  # for steps that do not give their own
    steps: dict[str, Step] = field(default_factory=dict)  # in the order of the file
    parameters: Step | None = None
    faults: list[str] = field(default_factory=list)

    def located(self, step: Step, error: JagswrapError) -> str:
        """At the line of the key that the message is about, if the step has it."""
        message, keys = in_study(error.for_command_line), step.keys
        section = self.document.values[step.kind]
        written = section if step.kind == PARAMETERS else section[step.name]
        named = re.findall(r"`(\w+)(?: =[^`]*)?`", re.sub(r'"[^"\n]*"', "", message))
        key = next((name for name in named if name in written), "")
        return str(self.document.error((*keys, key), f"In [{'.'.join(keys)}]: {message}"))

    @contextlib.contextmanager
    def checking(self, step: Step) -> Iterator[None]:
        """Keep a fault for later, so that the user hears of all of them at once."""
        try:
            yield
        except InputError as error:
            self.faults.append(self.located(step, error))

    def refuse(self, keys: Keys, message: str) -> None:
        self.faults.append(str(self.document.error(keys, in_study(message))))

    def raise_faults(self) -> None:
        if self.faults:
            more = len(self.faults) - MOST_FAULTS
            listed = [*self.faults[:MOST_FAULTS], *[f"There are {more} more."] * (more > 0)]
            raise InputError("\n".join(listed))


def read_study(path: PathLike) -> Study:
    if Path(path).suffix.lower() in (".pdf", ".docx", ".csv", ".xlsx", ".html", ".xml"):
        raise InputError(
            f"{Path(path).name} is not a study file. To draft one from its tables, run "
            "`jagswrap study --draft FILE`."
        )
    document = read_document(path)
    study = Study(document, Path(path).expanduser().parent)
    top = _top(study)
    for kind in filter(document.values.__contains__, KINDS):
        _add_steps(study, kind)
    study.steps = dict(sorted(study.steps.items(), key=lambda one: document.line(*one[1].keys)))
    if len(study.steps) > MOST_STEPS:
        raise InputError(f"{document.name} has more than {MOST_STEPS} steps. Split the study.")
    for step in study.steps.values():
        _fill(study, step, document.values[step.kind][step.name])
        step.source = step.source or top.get("source")
    if isinstance(section := document.values.get(PARAMETERS), dict):
        study.parameters = Step(PARAMETERS, PARAMETERS)
        _fill(study, study.parameters, section)
    elif section is not None:
        study.refuse((PARAMETERS,), "Write [parameters] once, as a section's heading.")
    if not study.steps and not study.faults:
        study.refuse((), "The study has no steps. Add a section such as [duration.sex-work].")
    study.raise_faults()
    return study


def _top(study: Study) -> dict[str, Any]:
    """What stands before the first section."""
    declared = {name: one for name, one in keys_of(StudyOptions).items() if name in SHARED}
    values = study.document.values
    for key, value in values.items():
        if key in (*KINDS, PARAMETERS) or is_blank(value):
            continue
        if key in _TEXTS and not isinstance(value, str):
            study.refuse((key,), f"Write `{key}` as text, in quotes.")
        elif key in declared:
            try:
                StudyOptions("", **{key: checked(value, declared[key])})
                study.shared[key] = value
            except InputError as error:
                study.refuse((key,), str(error))
        elif isinstance(value, dict):
            kinds = [*KINDS, PARAMETERS]
            advice = f"The nearest is `{nearest(key, kinds)}`; the kinds are {', '.join(kinds)}."
            study.refuse((key,), f'"{key}" is not a kind of section. {advice}')
        elif key not in _TEXTS:
            valid = [*_TEXTS, *declared]
            study.refuse(
                (key,),
                f'"{key}" cannot stand before the first section. The nearest valid key there is '
                f"`{nearest(key, valid)}`. A step's own keys go under its heading.",
            )
    texts = {key: " ".join(values[key].split()) for key in _TEXTS if type(values.get(key)) is str}
    study.title = texts.get("title") or None
    return texts


def _add_steps(study: Study, kind: str) -> None:
    sections = study.document.values[kind]
    inputs = {"table", "surveys", "records"}
    is_named = isinstance(sections, dict) and sections and not inputs & sections.keys()
    if not is_named or not all(isinstance(one, dict) for one in sections.values()):
        study.refuse((kind,), f"Give each step a name in its heading, as in [{kind}.my-name].")
        return
    for name in sections:
        taken = (PARAMETERS, *map(str.casefold, study.steps))
        if name.casefold() in taken:
            study.refuse((kind, name), f'The name "{name}" is taken. Give the step another.')
        elif is_blank(name) or "/" in name or not name.isprintable() or len(name) > LONGEST_NAME:
            study.refuse((kind, name), f"Name a step in 1 to {LONGEST_NAME} characters, with no /.")
        else:
            study.steps[name] = Step(kind, name)


def _fill(study: Study, step: Step, section: dict[str, Any]) -> None:
    options: type[Options] = FUNCTIONS[step.kind][1]
    declared, faults = keys_of(options), len(study.faults)
    others = [] if step.kind == PARAMETERS else ["source"]
    for key, value in section.items():
        try:
            if key in others:
                if not isinstance(value, str):
                    raise InputError("Write `source` as text, in quotes.")
                step.source = " ".join(value.split())
            elif key == "scheduler":  # a file from a colleague must not send data anywhere
                raise InputError("A study file cannot name a scheduler. Give it to the command.")
            elif key in _TEXTS:
                raise InputError(f"Move `{key}` to the top of the file, before the first section.")
            elif key not in declared:
                raise InputError(
                    f'[{".".join(step.keys)}] has no key "{key}". The nearest valid key is '
                    f"`{nearest_key(key, declared, others)}`."
                )
            elif not is_blank(value):
                step.keywords[key] = checked(value, declared[key], step.kind == PARAMETERS)
                setattr(options.__new__(options), key, step.keywords[key])
                if declared[key].option.reads and not isinstance(value, dict):
                    _find(study, step, key)
        except InputError as error:
            study.refuse((*step.keys, key), str(error))
    for key, one in declared.items():
        if one.option.required and key not in step.keywords and len(study.faults) == faults:
            lack = f"[{'.'.join(step.keys)}] needs `{key}`. {one.option.help}"
            study.refuse((*step.keys, key), lack)


def _find(study: Study, step: Step, key: str) -> None:
    value = step.keywords[key]
    if key not in MAKERS:
        step.paths[key] = _path(study, value)
        if not os.path.isfile(step.paths[key]):
            slash = "" if value.isprintable() else " In a path, write / in place of \\."
            raise InputError(
                f'There is no file "{value}". Paths start from the folder of the study file, '
                f"{study.folder.absolute()}.{slash}"
            )
        return
    usable = [name for name, one in study.steps.items() if one.kind in MAKERS[key]]
    kinds = " or ".join(MAKERS[key])
    step.uses[key] = []
    for text in dict.fromkeys([value] if isinstance(value, str) else value):
        in_full = (name for name, one in study.steps.items() if text in (name, ".".join(one.keys)))
        if (name := next(in_full, None)) in usable:
            step.uses[key].append(name)
        elif name:
            kind = study.steps[name].kind
            raise InputError(f'`{key}` needs a {kinds} step, and "{name}" is a {kind} step.')
        elif os.path.exists(_path(study, text)):
            step.uses[key].append(_path(study, text))
        else:
            known = f"The nearest is {quoted([nearest(text, usable)])}." if usable else "Add one."
            raise InputError(f'"{text}" is neither a {kinds} step nor a saved result. {known}')


def _path(study: Study, text: str) -> Path:
    """A study that was written on Windows runs anywhere."""
    path = study.folder.absolute() / os.path.expanduser(text)
    return path if os.path.exists(path) else Path(str(path).replace("\\", "/"))
