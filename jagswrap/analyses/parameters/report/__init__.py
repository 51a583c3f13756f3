"""What is shown of a result of `parameters`."""

from jagswrap.analyses.parameters.options import MODELS
from jagswrap.analyses.parameters.report import page
from jagswrap.analyses.parameters.report.methods import NETWORK_MEASURES
from jagswrap.analyses.parameters.report.page import INTERVAL
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.units import years_text
from jagswrap.core.wording import counted, listed, number
from jagswrap.report.contents import Report
from jagswrap.report.headline import Headline, Row, row_of, stated
from jagswrap.report.terms import MATCHED, NOT_SEX_WORK

_NEXT = {
    "stisim": "In Python, `jagswrap.load(FOLDER).to_stisim()` gives the values to "
    "StructuredSexual. Pass that in a list, as `sti.Sim(networks=[network])`, or STIsim "
    "ignores it.",
    "epimodel": "The file epimodel.R holds them all for R, with the layers of the network.",
    "emod": "They leave out single encounters. The file emod.json holds them all.",
    "compartments": "For calibration, draws.csv has joint draws.",
}


def _advice_on_exit(findings: Findings, matched: Row) -> Headline:
    name = matched["quantity"]  # in a study, it begins with that of its step
    other = row_of(findings, matched["case"], name.removesuffix(MATCHED) + "exit_rate")
    assert other
    sentences = [
        f"For a compartmental model, we recommend `{name}`, {stated(matched, INTERVAL)}, as the "
        "rate of exit from the risk group. It gives the prevalence that the whole distribution of "
        f"durations would, at a timescale of {years_text(findings.settings['timescale_years'])}.",
        f"One over the mean duration, `{other['quantity']}`, is {stated(other)}. A survey "
        "determines it less well. Whichever rate you use, entry at that same rate keeps the "
        "group's size steady.",
    ]
    return Headline(sentences, [matched, other])


def _match(findings: Findings) -> Headline:
    table = findings[schema.MATCH]
    rows = [row_of(findings, case, "mean_degree") or {} for case in ("simulated", "survey")]
    sentences = [
        f"After tuning, STIsim meets {(table['met'] == 'yes').sum()} of the survey's "
        f"{counted(len(table), 'measure')}. Its agents have a mean degree of "
        f"{number(rows[0]['estimate'])}, where the survey has {number(rows[1]['estimate'])}."
    ]
    for answer, words in (("yes", "tuned"), ("no", "left as a check")):
        if len(chosen := table[table["tuned"] == answer]):
            missed = [
                NETWORK_MEASURES[name].lower() for name in chosen.query("met == 'no'")["measure"]
            ]
            sentences.append(
                f"Of the {counted(len(chosen), 'measure')} {words}, it misses "
                f"{listed(missed) if missed else 'none'}."
            )
    return Headline(sentences, rows)


def _first_values(findings: Findings) -> Headline:
    if schema.MATCH in findings:
        return _match(findings)
    rows, model = findings.rows[:2], MODELS[findings.settings["target"]]
    if layers := findings.settings.get("layers"):  # no layer takes the values for all partnerships
        durations = tuple(f".{layer}.duration" for layer in layers)
        rows = [row for row in findings.rows if f".{row['quantity']}".endswith(durations)][:2]
    values = " and ".join(
        f"`{row['quantity']}` to {stated(row, INTERVAL * (row is rows[0]))}" for row in rows
    )
    others = len(findings.rows) - len(rows)
    more = f"; the table has {others} more" if others else ""
    return Headline([f"For {model}, set {values}{more}."], rows)


def headline(findings: Findings) -> Headline:
    target = findings.settings["target"]
    matched = next((row for row in findings.rows if row["quantity"].endswith(MATCHED)), None)
    first = _advice_on_exit(findings, matched) if matched else _first_values(findings)
    widened = (
        "The intervals for duration in the risk group allow for the errors seen in real "
        f"populations, which --case combined leaves out. {NOT_SEX_WORK}"
    )
    caution = "No interval allows for bias in the surveys, and the list below says what is missing."
    narrow = (
        "The intervals for duration in the risk group hold only in a steady state. They leave out "
        "the errors seen in real populations, which are added only for a single survey with no "
        "--case."
    )
    is_widened = findings.settings.get("empirical")  # None where no duration was given
    reach = [] if is_widened is None else [widened if is_widened else narrow]
    if is_widened and (others := findings.settings.get("not_widened")):
        reach.append(f"The intervals for {listed(others)} leave those errors out.")
    for_emodpy = ["The file emod_relationships.py sets them in emodpy-hiv."]
    following = [_NEXT[target], *for_emodpy * bool(findings.settings.get("relationship_types"))]
    sentences = [*first.sentences, *reach, *following, caution]
    return Headline(sentences, first.rows)


REPORT = Report(headline, page.page)
