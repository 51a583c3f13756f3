"""What is shown of a result of `parameters`."""

from jagswrap.analyses.parameters import sheets
from jagswrap.analyses.parameters.assumptions import Assumptions
from jagswrap.analyses.parameters.options import MODELS
from jagswrap.analyses.parameters.report import page
from jagswrap.analyses.parameters.report.match import NETWORK_MEASURES
from jagswrap.analyses.parameters.report.page import INTERVAL
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Text, message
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
        f"durations would, at a timescale of {years_text(findings.assumptions.timescale_years)}.",
        f"One over the mean duration, `{other['quantity']}`, is {stated(other)}. A survey "
        "determines it less well. Whichever rate you use, entry at that same rate keeps the "
        "group's size steady.",
    ]
    return Headline(sentences, [matched, other])


def _match(findings: Findings) -> Headline:
    table = findings[sheets.MATCH]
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
    if sheets.MATCH in findings:
        return _match(findings)
    rows, model = findings.rows[:2], MODELS[findings.assumptions.target]
    if layers := findings.assumptions.layers:  # no layer takes the values for all partnerships
        durations = tuple(f".{layer}.duration" for layer in layers)
        rows = [row for row in findings.rows if f".{row['quantity']}".endswith(durations)][:2]
    values = " and ".join(
        f"`{row['quantity']}` to {stated(row, INTERVAL if row is rows[0] else '')}" for row in rows
    )
    others = len(findings.rows) - len(rows)
    more = f"; the table has {others} more" if others else ""
    return Headline([f"For {model}, set {values}{more}."], rows)


def headline(findings: Findings[Assumptions]) -> Headline:
    assumed = findings.assumptions
    matched = next((row for row in findings.rows if row["quantity"].endswith(MATCHED)), None)
    first = _advice_on_exit(findings, matched) if matched else _first_values(findings)
    sentences: list[Text] = list(first.sentences)
    if assumed.empirical:
        sentences.append(message("parameters.widened", caveat=NOT_SEX_WORK))
        if assumed.not_widened:
            sentences.append(
                f"The intervals for {listed(assumed.not_widened)} leave those errors out."
            )
    elif assumed.empirical is not None:
        sentences.append(message("parameters.not-widened"))
    sentences.append(_NEXT[assumed.target])
    if assumed.relationship_types:
        sentences.append("The file emod_relationships.py sets them in emodpy-hiv.")
    sentences.append(
        "No interval allows for bias in the surveys, and the list below says what is missing."
    )
    return Headline(sentences, first.rows)


REPORT = Report(headline, page.page)
