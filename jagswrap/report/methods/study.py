"""One section of methods for all the steps of a study. What several share is said once."""

from collections.abc import Iterator

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.inputs.spans import years_text
from jagswrap.options.study import PARAMETERS
from jagswrap.report.methods.match import matching
from jagswrap.report.methods.prose import Paragraph, section
from jagswrap.report.methods.sampling import OPENING, sampling_of_steps
from jagswrap.report.page import Section
from jagswrap.report.terms import AVERAGE, DURATION_DISTRIBUTIONS, MODELS, listed


def sources_of(findings: Findings) -> list[str]:
    """The user's own citations."""
    cited = (step.settings.get("source") for step in findings.steps.values())
    return list(dict.fromkeys(filter(None, cited)))


def _source(step: Findings) -> list[str]:
    source = step.settings.get("source")
    return [f"The source was {source.rstrip('.')}."] if source else []


def _of_one_kind(steps: dict[str, list[list[str]]]) -> Iterator[Paragraph]:
    """`steps` has each one's paragraphs."""
    said = {
        name: [text for one in paragraphs for text in one] for name, paragraphs in steps.items()
    }
    shared = set.intersection(*map(set, said.values()))
    # Even where steps differ in what they estimate, the section opens with the aim.
    shared.add(next(iter(said.values()))[0])
    for paragraph in next(iter(steps.values())):
        yield [sentence for sentence in paragraph if sentence in shared]
    for name, sentences in said.items():
        if own := [sentence for sentence in sentences if sentence not in shared]:
            yield [f'The following applies to the analysis named "{name}".', *own]


def _chosen_duration(handed: Findings) -> str:
    case = handed.settings["case"]
    if case in (None, "empirical", "pooled"):
        return ""
    if case in DURATION_DISTRIBUTIONS or case == "combined":
        fit = (
            f"the {DURATION_DISTRIBUTIONS[case]} fit alone"
            if case != "combined"
            else f"the {AVERAGE}"
        )
        return f"For these, duration in the risk group came from {fit}, with no empirical widening."
    setting = "a new setting" if case == "new-survey" else f'"{case.replace("/", " ")}"'
    return f"For these, duration in the risk group was the pooled estimate for {setting}."


def _conversion(handed: Findings) -> Paragraph:
    settings = handed.settings
    groups = [f'"{group}"' for group in settings["groups_used"]]
    names = {row["quantity"].rpartition(".")[2] for row in handed.rows}
    years = settings.get("timescale_years")
    share, mortality = settings.get("group_share"), settings.get("mortality")
    ages = settings.get("group_ages")
    whom = f"women aged {ages[0]} to {ages[1]}" if ages else "the population"
    structure = (
        "Where exponential durations fitted poorly, we also described the risk group as {}, with "
        "rates that preserved the mean duration and otherwise came closest to the fitted "
        "distribution."
    )
    return [
        "We converted the estimates, draw by draw, to the parameters of "
        f"{MODELS[settings['target']]}.",
        f"They describe {listed(groups)}." if groups else "",
        _chosen_duration(handed),
        "Where people stopped and returned, the duration was the sum of all of a person's spells."
        * settings.get("whole_careers", False),
        f"The matched exit rate among these parameters is for a timescale of {years_text(years)}."
        if years
        else "",
        structure.format("two classes side by side") * ("short_share" in names),
        structure.format("two stages in series") * ("first_stage_rate" in names),
        "The distribution of time in sex work was the lognormal one fitted to the survey."
        * settings.get("lognormal_fit", False),
        f"We lengthened time in sex work so that it gave the same current durations with a death "
        f"rate of {100 * mortality:.3g}% a year."
        if mortality and "stay_distribution" in settings
        else "",
        f"We took {100 * share:.3g}% of {whom} to be in the risk group, and chose entry to keep it "
        "so."
        if share
        else "",
        *matching(handed),
    ]


def _handover(findings: Findings) -> Paragraph:
    handed = findings.steps.get(PARAMETERS)
    sentences = list(_conversion(handed)) if handed else []
    if schema.PARAMETER_DRAWS in findings:
        sentences += [
            f"We kept {len(findings[schema.PARAMETER_DRAWS]):,} draws, which were joint within "
            "each analysis and independent between analyses.",
            "We also describe each such parameter by the closer of a gamma and a lognormal "
            "distribution with the same 95% interval.",
        ]
    return sentences


def methods(findings: Findings, of_steps: dict[str, Section]) -> Section:
    """`of_steps` has the section that each step would have by itself."""
    by_kind: dict[tuple[str, str], dict[str, list[list[str]]]] = {}
    for name, own in of_steps.items():
        step = findings.steps[name]
        first, *others = [one for one in own.sentences if not one[0].startswith(OPENING)]
        kind = step.kind, step.settings.get("method", "")
        by_kind.setdefault(kind, {})[name] = [first + _source(step), *others]
    paragraphs: list[Paragraph] = []
    for steps in by_kind.values():
        (aim, *data), *rest = _of_one_kind(steps)
        names = listed([f'"{name}"' for name in steps])
        noun = "analyses" if len(steps) > 1 else "analysis"
        paragraphs += [[f"In the {noun} named {names}, {aim[0].lower()}{aim[1:]}", *data], *rest]
    whole = section(*paragraphs, sampling_of_steps(findings), _handover(findings))
    whole.text += sources_of(findings)
    return whole
