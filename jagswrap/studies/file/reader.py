"""The steps of a study, with every key and value checked and every file found."""

import contextlib
import os
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from jagswrap.core.analysis import (
    Analysis,
    analysis_of,
    makers,
    steps,
)
from jagswrap.core.errors import InputError, JagswrapError, refusal
from jagswrap.core.messages import Message, message, several
from jagswrap.core.names import STUDY
from jagswrap.inputs.files.frames import as_frame
from jagswrap.inputs.files.text import PathLike
from jagswrap.studies.file.document import Document, Keys, read_document
from jagswrap.studies.file.keys import checked, is_blank, keys_of, nearest, nearest_key
from jagswrap.studies.options import PARAMETERS, SHARED, StudyOptions

MOST_STEPS, LONGEST_NAME = 200, 60
_TEXTS = ("title", "source")


@dataclass
class Step:
    kind: str
    name: str
    keywords: dict[str, Any] = field(default_factory=dict)  # as they were written
    paths: dict[str, Path] = field(default_factory=dict)
    uses: dict[str, list[str | Path]] = field(default_factory=dict)  # steps, or saved results
    source: str | None = None
    label: str | None = None
    heading: str | None = None

    @property
    def analysis(self) -> Analysis:
        return analysis_of(self.kind)

    @property
    def section(self) -> str:
        return ".".join(self.keys)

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
            for name, one in keys_of(self.analysis.options).items()
            if one.option.reads == "table" and name in self.keywords
        }
        given = {name: value for name, value in self.keywords.items() if name not in self.uses}
        return self.analysis.options(**given | typed | self.paths | more)


@dataclass
class Study:
    document: Document
    folder: Path
    title: str | None = None
    shared: dict[str, Any] = field(default_factory=dict)  # for steps that do not give their own
    steps: dict[str, Step] = field(default_factory=dict)  # in the order of the file
    parameters: Step | None = None
    faults: list[Message] = field(default_factory=list)

    def located(self, step: Step, error: JagswrapError) -> Message:
        """At the line of the key that the message is about, if the step has it."""
        section = self.document.values[step.kind]
        written = section if step.kind == PARAMETERS else section[step.name]
        keys = [one.name for one in error.message.named() if one.name in written]
        if isinstance(name := error.message.values.get("name"), str):
            keys += [key for key in step.keywords if name in str(written[key])]
        key = next(iter(keys), "")
        return self.document.at((*step.keys, key), error.message, step.section)

    @contextlib.contextmanager
    def checking(self, step: Step) -> Iterator[None]:
        """Keep a fault for later, so that the user hears of all of them at once."""
        try:
            yield
        except InputError as error:
            self.faults.append(self.located(step, error))

    def refuse(self, keys: Keys, id: str, /, **values: Any) -> None:
        self.faults.append(self.document.at(keys, message(id, **values)))

    def raise_faults(self) -> None:
        if self.faults:
            raise InputError(several(self.faults))


def read_study(path: PathLike, without: Collection[str] = ()) -> Study:
    """As if the file lacked the steps that are named in `without`."""
    if Path(path).suffix.lower() in (".pdf", ".docx", ".csv", ".xlsx", ".html", ".xml"):
        raise refusal("studies.not-a-study", file=Path(path).name)
    document = read_document(path)
    study = Study(document, Path(path).expanduser().parent)
    top = _top(study)
    for kind in filter(document.values.__contains__, steps()):
        _add_steps(study, kind, without)
    study.steps = dict(sorted(study.steps.items(), key=lambda one: document.line(*one[1].keys)))
    if len(study.steps) > MOST_STEPS:
        raise refusal("studies.too-many-steps", file=document.name, most=MOST_STEPS)
    heading = None
    for step in study.steps.values():
        _fill(study, step, document.values[step.kind][step.name])
        heading = step.heading = step.heading or heading
        if step.analysis.own_name in (None, "estimated"):  # the survey is no source of the others
            step.source = step.source or top.get("source")
    section = None if PARAMETERS in without else document.values.get(PARAMETERS)
    if isinstance(section, dict):
        study.parameters = Step(PARAMETERS, PARAMETERS)
        _fill(study, study.parameters, section)
    elif section is not None:
        study.refuse((PARAMETERS,), "studies.parameters-once")
    if not study.steps and not study.faults:
        study.refuse((), "studies.no-steps")
    study.raise_faults()
    return study


def _top(study: Study) -> dict[str, Any]:
    """What stands before the first section."""
    declared = {name: one for name, one in keys_of(StudyOptions).items() if name in SHARED}
    values = study.document.values
    for key, value in values.items():
        if key in (*steps(), PARAMETERS) or is_blank(value):
            continue
        if key in _TEXTS and not isinstance(value, str):
            study.refuse((key,), "studies.not-text", key=key)
        elif key in declared:
            try:
                StudyOptions("", **{key: checked(value, declared[key])})
                study.shared[key] = value
            except InputError as error:
                study.faults.append(study.document.at((key,), error.message))
        elif isinstance(value, dict):
            kinds = [*steps(), PARAMETERS]
            study.refuse(
                (key,), "studies.unknown-kind", key=key, nearest=nearest(key, kinds), kinds=kinds
            )
        elif key not in _TEXTS:
            valid = [*_TEXTS, *declared]
            study.refuse((key,), "studies.before-sections", key=key, nearest=nearest(key, valid))
    texts = {key: " ".join(values[key].split()) for key in _TEXTS if type(values.get(key)) is str}
    study.title = texts.get("title") or None
    return texts


def _add_steps(study: Study, kind: str, without: Collection[str]) -> None:
    sections = study.document.values[kind]
    inputs = {one.option.name for one in analysis_of(kind).options.declared() if one.positional}
    is_named = isinstance(sections, dict) and sections and not inputs & sections.keys()
    if not is_named or not all(isinstance(one, dict) for one in sections.values()):
        study.refuse((kind,), "studies.unnamed-step", kind=kind)
        return
    for name in (name for name in sections if name not in without):
        taken = [PARAMETERS, *map(str.casefold, study.steps)]
        is_a_parameter = analysis_of(kind).own_name is not None
        taken += ["draw"] if is_a_parameter else []  # the first column of draws.csv
        if name.casefold() in taken:
            study.refuse((kind, name), "studies.name-taken", name=name)
        elif is_blank(name) or "/" in name or not name.isprintable() or len(name) > LONGEST_NAME:
            study.refuse((kind, name), "studies.bad-name", most=LONGEST_NAME)
        elif is_a_parameter and re.search(r"[.\[\]`]", name):
            study.refuse((kind, name), "studies.signs-in-name")
        else:
            study.steps[name] = Step(kind, name)


def _fill(study: Study, step: Step, section: dict[str, Any]) -> None:
    options = step.analysis.options
    declared, faults = keys_of(options), len(study.faults)
    others = [] if step.kind == PARAMETERS else ["source", "label", "heading"]
    for key, value in section.items():
        try:
            if key in others:
                if not isinstance(value, str):
                    raise refusal("studies.not-text", key=key)
                setattr(step, key, " ".join(value.split()) or None)
            elif key == "scheduler":  # a file from a colleague must not send data anywhere
                raise refusal("studies.scheduler")
            elif key in _TEXTS:
                raise refusal("studies.belongs-at-top", key=key)
            elif key not in declared and key in ("require", "target", "group_share"):
                raise refusal("studies.belongs-in-parameters", key=key)
            elif key not in declared:
                valid = nearest_key(key, declared, others)
                raise refusal("studies.unknown-key", section=step.section, key=key, nearest=valid)
            elif not is_blank(value):
                step.keywords[key] = checked(value, declared[key], step.kind == PARAMETERS)
                setattr(options.__new__(options), key, step.keywords[key])
                if declared[key].option.reads and not isinstance(value, dict):
                    _find(study, step, key)
        except InputError as error:
            study.faults.append(study.document.at((*step.keys, key), error.message))
    if step.kind == PARAMETERS and step.keywords.keys() == {"require"}:
        return  # conditions need no transmission model
    for key, one in declared.items():
        if one.option.required and key not in step.keywords and len(study.faults) == faults:
            about = {"section": step.section, "key": key, "help": STUDY.filled(one.option.help)}
            study.refuse((*step.keys, key), "studies.key-needed", **about)


def _find(study: Study, step: Step, key: str) -> None:
    value, kinds = step.keywords[key], makers(key)
    if not kinds:
        step.paths[key] = _path(study, value)
        if not os.path.isfile(step.paths[key]):
            # TOML reads a backslash and the next letter as a control character.
            facts = {"folder": study.folder.absolute(), "has_backslash": not value.isprintable()}
            raise refusal("studies.no-file", name=value, **facts)
        return
    usable = [name for name, one in study.steps.items() if one.kind in kinds]
    step.uses[key] = []
    for text in dict.fromkeys([value] if isinstance(value, str) else value):
        in_full = (name for name, one in study.steps.items() if text in (name, one.section))
        if (name := next(in_full, None)) in usable:
            step.uses[key].append(name)
        elif name:
            kind = study.steps[name].kind
            raise refusal("studies.wrong-kind", key=key, kinds=kinds, name=name, kind=kind)
        elif os.path.exists(_path(study, text)):
            step.uses[key].append(_path(study, text))
        else:
            closest = nearest(text, usable) if usable else None
            raise refusal("studies.unknown-step", name=text, kinds=kinds, nearest=closest)


def _path(study: Study, text: str) -> Path:
    """A study that was written on Windows runs anywhere."""
    path = study.folder.absolute() / os.path.expanduser(text)
    return path if os.path.exists(path) else Path(str(path).replace("\\", "/"))
