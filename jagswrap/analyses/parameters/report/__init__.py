"""What is shown of a result of `parameters`."""

import itertools
from collections.abc import Iterator

from jagswrap.analyses.parameters import sheets
from jagswrap.analyses.parameters.assumptions import Assumptions
from jagswrap.analyses.parameters.report import page
from jagswrap.analyses.parameters.report.lines import table_lines
from jagswrap.analyses.parameters.report.match import NETWORK_MEASURES
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Text, message
from jagswrap.core.wording import abridged, counted, listed, number
from jagswrap.report.contents import Report
from jagswrap.report.headline import Headline, Row, row_of
from jagswrap.report.terms import MATCHED, WIDENED

_FILES = {
    "stisim": "With the file stisim_network.py, call sti.Sim(networks=make_networks()).",
    "epimodel": "The file epimodel.R holds the values for R, with the layers of the network.",
    "emod": "The file emod.json holds the values, which leave out single encounters.",
    "compartments": "The file compartments.R holds the values for R.",
}
LONGEST_LIST = 150  # letters, of what is not supplied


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


def _matched_rate(findings: Findings) -> Row | None:
    return next((row for row in findings.rows if MATCHED in row["quantity"]), None)


def _named_in_json(findings: Findings[Assumptions]) -> list[Row]:
    if matched := _matched_rate(findings):
        start, _, variant = matched["quantity"].rpartition(MATCHED)
        names = (start + name + variant for name in ("net_exit_rate", MATCHED, "exit_rate"))
        return [row for name in names if (row := row_of(findings, matched["case"], name))]
    if sheets.MATCH in findings:
        return list(_match(findings).rows)
    if layers := findings.assumptions.layers:  # no layer takes the values for all partnerships
        durations = tuple(f".{layer}.duration" for layer in layers)
        return [row for row in findings.rows if f".{row['quantity']}".endswith(durations)][:2]
    return findings.rows[:2]


def _not_supplied(findings: Findings) -> list[str]:
    names = [row.parameter for row in findings.rows_in(sheets.NOT_SUPPLIED)]
    lengths = itertools.accumulate(len(name) + 2 for name in names)
    most = max(1, sum(length <= LONGEST_LIST for length in lengths))
    return [f"Not supplied: {abridged(names, most, '; ')}."] if names else []


def _assumptions(findings: Findings[Assumptions]) -> Iterator[Text]:
    assumed = findings.assumptions
    if _matched_rate(findings):
        yield message("parameters.matched-rate", years=assumed.timescale_years)
    if assumed.empirical:
        yield WIDENED
        if assumed.not_widened:
            yield f"The intervals for {listed(assumed.not_widened)} leave those errors out."
    elif assumed.empirical is not None:
        yield message("parameters.not-widened")
    yield f"{_FILES[assumed.target]} For calibration, draws.csv has joint draws."
    if assumed.relationship_types:
        yield "The file emod_relationships.py sets the durations in emodpy-hiv."
    yield "No interval allows for bias in the surveys."


def headline(findings: Findings[Assumptions]) -> Headline:
    matched = _match(findings).sentences if sheets.MATCH in findings else []
    steps = (one for one in findings.said if one.id == "parameters.time-step")
    return Headline(
        [*matched, *steps, *_not_supplied(findings)],
        _named_in_json(findings),
        table_lines(findings),
        needs_names=findings.assumptions.target != "compartments",
        assumptions=list(_assumptions(findings)),
    )


REPORT = Report(headline, lambda findings: page.page(findings, headline(findings)))
