"""Run a study as far as it goes, and word its answer for the page. It runs in a helper."""

import contextlib
import enum
import io
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import jagswrap
from jagswrap.api.result import Result
from jagswrap.app.kept import PICTURES, RESULTS, STUDY, write
from jagswrap.app.messages import Fault, PageVoice, without_the_absent
from jagswrap.app.reasons import row_of, why
from jagswrap.app.study_text import Written
from jagswrap.core.analysis import analyses, makers
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, about, message
from jagswrap.core.names import STUDY as STUDY_VOICE
from jagswrap.report.answer import answer
from jagswrap.report.changes import sensitivity_table
from jagswrap.report.contents import assumptions_section, headline_for, page_for, sensitivities
from jagswrap.report.headline import Headline
from jagswrap.studies.options import PARAMETERS, StudyOptions
from jagswrap.studies.report import fit_picture
from jagswrap.studies.unfinished import run_so_far

FIGURE_DPI = 130


class Effort(enum.IntEnum):
    REFRESH = 0  # only what needs no new fit
    FIT = 1
    REPORT = 2


@dataclass(frozen=True)
class Order:
    """The study as it stood when a run began."""

    folder: Path
    copy: Path  # of its inputs, which later edits do not reach
    effort: Effort
    held: dict[str, Fault]  # by step
    unchecked: list[str]
    voices: dict[str, PageVoice]
    steps: dict[str, Written]
    labels: dict[str, str]
    grids: list[str]  # the steps that have one


@dataclass(frozen=True)
class Row:
    step: str
    heading: str
    label: str
    name: str  # in the model
    in_formulas: str
    estimate: str
    interval: str
    unit: str
    marks: str
    why: str  # it differs from the fit
    basis: str  # estimated, assumed or derived


@dataclass(frozen=True)
class Details:
    """Of one step's own analysis."""

    figure: str
    assumptions: list[str]
    changes: list[list[str]]  # with its headings first


@dataclass
class Answer:
    faults: dict[str, Fault] = field(default_factory=dict)  # by step; "" for the whole study
    unfitted: list[str] = field(default_factory=list)
    has_model: bool = False
    rows: list[Row] = field(default_factory=list)
    footnotes: list[tuple[str, str]] = field(default_factory=list)
    sentences: list[str] = field(default_factory=list)
    details: dict[str, Details] = field(default_factory=dict)
    no_report: Fault | None = None


def run(order: Order) -> Answer:
    cache = order.folder / RESULTS
    with contextlib.chdir(order.copy):
        options = StudyOptions(STUDY, cache=cache, progress=True)
        so_far = run_so_far(options, order.held, may_fit=order.effort >= Effort.FIT)
        found = Answer(dict(order.held), so_far.unfitted)
        absent = [*order.held, *so_far.faults, *so_far.unfitted]
        for name, fault in so_far.faults.items():
            found.faults[name] = _worded(order, name, fault, absent)
        if so_far.findings:
            _add_table(found, so_far.findings, order)
        if order.effort == Effort.REPORT:
            found.no_report = _against_a_report(found, order)
            if not found.no_report:
                jagswrap.study(STUDY, cache=cache).report(cache)
    return found


def _worded(order: Order, name: str, fault: Message, absent: list[str]) -> Fault:
    """A step that names one which was left out has no fault of its own."""
    if not name:
        return Fault(fault.text(STUDY_VOICE))
    found, key = Fault.of(fault, order.voices[name]), fault.values["keys"][-1]
    if fault.values["fault"].id == "studies.unknown-key":
        return Fault.said("app.in-the-file", fault=found.text)
    written = order.steps[name].values
    value = str(written.get(key, ""))
    # The model takes steps of some kinds without naming them.
    roles = fault.values["fault"].named() if name == PARAMETERS else []
    wanted = {kind for role in roles for kind in makers(role.name)}
    needed = [
        order.labels[other]
        for other in absent
        if other and other != name
        if order.steps[other].kind in wanted
        or re.search(rf"(?<!\w){re.escape(other)}(?!\w)", value)
    ]
    if needed and found.field not in ("table", "variable", "among"):
        return Fault.said("app.waits", found.field, is_to_do=True, names=needed)
    is_blank = found.field is not None and not written.get(found.field)
    is_untouched = not written.keys() - {"label", "source", "heading"}
    return replace(found, is_to_do=found.is_to_do or is_blank or is_untouched)


def _against_a_report(found: Answer, order: Order) -> Fault | None:
    if fault := found.faults.get(""):
        return fault
    if found.faults:
        return Fault.said("app.not-ready", names=[order.labels[name] for name in found.faults])
    if order.unchecked:
        return Fault.said("app.not-checked", names=[order.labels[one] for one in order.unchecked])
    return None if found.rows else Fault.said("app.nothing-to-report")


def _cautions(study: Findings, order: Order) -> list[Message]:
    """The study's own copies name the keys of its file, so its steps' originals are used."""
    originals = {}
    for name, step in study.steps.items():
        for one in about(None if name == PARAMETERS else name, step.cautions):
            # A step's caution may name the model's options, and the reverse.
            own = [order.voices.get(step) for step in (name, *one.about[:1], PARAMETERS)]
            fields = {key for voice in own if voice for key in voice.fields or ()}
            voice = replace(order.voices[name], fields=fields)
            originals[one.in_voice(STUDY_VOICE)] = one.in_voice(voice)
    unchecked = (name for name in order.unchecked if name in study.steps)
    return [
        *(one for name in unchecked for one in about(name, [message("app.unchecked")])),
        *(originals.get(one, one) for one in study.cautions),
    ]


def _add_table(found: Answer, study: Findings, order: Order) -> None:
    headline, voice = headline_for(study), PageVoice()
    shown = answer(headline, _cautions(study, order), voice)
    own = {name: headline_for(step) for name, step in study.steps.items() if name != PARAMETERS}
    found.has_model = PARAMETERS in study.steps
    cells = shown.table.to_dict("records")
    for line, row, marks, heading in zip(
        headline.lines, cells, shown.marks, shown.headings, strict=True
    ):
        step = "".join(line.about[:1])
        found.rows.append(
            Row(
                step if step in own else PARAMETERS,
                heading,
                row["Parameter"],
                line.name,
                line.name if line.has_own_name else row_of(line, study).get("parameter", ""),
                row["Estimate"],
                line.distribution if line.is_assumed else row.get(headline.interval, ""),
                row.get("Unit", ""),
                marks,
                why(line, own[step], study, order.steps[step].values) if step in own else "",
                line.status,
            )
        )
    found.footnotes = [(one.mark, without_the_absent(one.text)) for one in shown.footnotes]
    if found.has_model or study.assumptions.require:
        found.sentences = list(map(voice.say, headline.sentences))
    found.details = {
        name: _details(study.steps[name], one, order, name) for name, one in own.items()
    }


def _details(step: Findings, headline: Headline, order: Order, name: str) -> Details:
    voice, asked = order.voices[name], assumptions_section("", step, headline)
    said = [*headline.sentences, *asked.text, *(x for x in asked.messages if not x.is_caution)]
    if name in order.grids:  # the user has not seen its file
        said = [one for one in said if getattr(one, "id", "") != "report.data"]
    changes = None if analyses()[step.kind].own_name else sensitivities(step, "", voice)
    table = None if changes is None or changes.empty else sensitivity_table(changes)
    rows = [] if table is None else [list(table), *table.to_numpy().tolist()]
    return Details(
        _figure(step, order.folder),
        list(map(voice.say, said)),
        [[without_the_absent(str(cell)) for cell in row] for row in rows],
    )


def _figure(step: Findings, folder: Path) -> str:
    """It is drawn once for each fit."""
    if analyses()[step.kind].own_name or not step.origin.fingerprint:
        return ""
    path = folder / PICTURES / f"fit-{step.origin.fingerprint[:16]}.png"
    if not path.exists() and (picture := fit_picture(page_for(step))):
        Result(step).plot(picture.name).savefig(png := io.BytesIO(), format="png", dpi=FIGURE_DPI)
        write(path, png.getvalue())
    return path.name if path.exists() else ""
