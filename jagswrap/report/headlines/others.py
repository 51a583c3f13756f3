"""Headlines for parameters, users' own models, and the checks on jagswrap itself."""

import math
from collections.abc import Callable

from jagswrap import schema
from jagswrap.findings import Findings, within
from jagswrap.inputs.spans import years_text
from jagswrap.options.keywords import in_study
from jagswrap.options.study import PARAMETERS
from jagswrap.report.headlines.headline import MOST_LISTED, Headline, Row, row_of, stated
from jagswrap.report.methods.references import BURINGTON, KNIGHT, MORRIS
from jagswrap.report.page import number
from jagswrap.report.pages.parameters import INTERVAL
from jagswrap.report.terms import (
    BOOTSTRAP,
    CREDIBLE,
    MATCHED,
    MODELS,
    NETWORK_MEASURES,
    NOT_SEX_WORK,
    counted,
    listed,
)
from jagswrap.sampling.diagnostics import LEAST_ESS, MOST_RHAT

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


def parameters(findings: Findings) -> Headline:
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


def study(findings: Findings, headline_for: Callable[[Findings], Headline]) -> Headline:
    handed = findings.steps.get(PARAMETERS)
    names = [name for name in findings.steps if name != PARAMETERS]
    if handed:
        sentences = list(map(in_study, parameters(handed).sentences))
    else:
        sentences = [
            f"The table has the main estimates of {counted(len(names), 'step')}.",
            "To have them in a transmission model's own terms, add `[parameters]`.",
        ]
    rows = [
        row | {"case": within(name, row["case"])}
        for name in ([PARAMETERS] if handed else names)
        for row in headline_for(findings.steps[name]).rows
    ]
    return Headline(sentences, rows)


def run(findings: Findings) -> Headline:
    rows = findings.rows[:MOST_LISTED]
    values = "; ".join(
        f"`{row['quantity']}` {stated(row, CREDIBLE * (row is rows[0]))}" for row in rows
    )
    more = f"; the table has {len(findings.rows) - len(rows)} more" if findings.rows != rows else ""
    rhat, ess = findings.estimates["rhat"].max(), findings.estimates["ess"].min()
    caution = "There are no diagnostics, so nothing shows that the chains have converged."
    if not math.isnan(rhat):
        caution = (
            f"The largest R-hat is {rhat:.3f} and the smallest effective sample size "
            f"{ess:,.0f}; they should be under {MOST_RHAT} and over {LEAST_ESS}."
        )
    return Headline([f"The posterior means are: {values}{more}.", caution], rows)


def engines_compared(findings: Findings) -> list[str]:
    engines = findings.settings.get("engines", ["pyjags", "rjags"])
    return ["JAGS's own program" if engine == "jags" else engine for engine in engines]


def crosscheck(findings: Findings) -> Headline:
    counts = findings[schema.CROSSCHECK]["verdict"].value_counts()
    verdicts = "; ".join(
        f"{verdict} in {counted(count, 'fit')}" for verdict, count in counts.items()
    )
    agree = "disagree" if findings.failures else "agree"
    return Headline(
        [
            f"{' and '.join(engines_compared(findings))} {agree} (draws: {verdicts}).",
            "This tests the two engines, not whether a model suits your data.",
        ]
    )


def replicate(findings: Findings) -> Headline:
    verdict = f"Every number agrees with {KNIGHT}, within Monte Carlo error."
    if findings.failures:
        verdict = f"{len(findings.failures)} numbers do not agree with {KNIGHT}."
    row = row_of(findings, "interruption", "duration") or findings.rows[0]
    return Headline(
        [
            verdict,
            f"For example, the {row['case']} estimate of the {row['quantity']} is "
            f"{stated(row, CREDIBLE)}.",
            "In two settings the paper's text differs from its tables; this follows the tables.",
        ],
        [row],
    )


def _fitted_concurrency(findings: Findings, row: Row, level: str, published: float) -> Headline:
    added = findings.estimates.query("quantity == 'any_change'").set_index("case")["estimate"]
    return Headline(
        [
            f"With rates fitted to the results of {MORRIS}, {level}",
            "This is fitted, not reproduced: that value was a target, so agreement with it is no "
            "independent check.",
            f"Date errors, which were not a target, add {100 * added['error/strict']:.1f} "
            f"percentage points by the strict rule for ties and "
            f"{100 * added['error/inclusive']:.1f} by the inclusive rule, against the published "
            f"{100 * published:.1f}.",
        ],
        [row],
    )


def replicate_concurrency(findings: Findings) -> Headline:
    table = findings[schema.STUDY_TABLES["1"]].set_index(["case", "quantity"])
    published, row = table.loc[("true", "any"), "published"], row_of(findings, "true", "any")
    assert row
    level = (
        f"{stated(row, 'central 95% of studies')} have overlapping partnerships here, against the "
        f"published {published:.1%}."
    )
    if schema.TUNED_RATES in findings:
        added = table.loc[("error/strict", "any"), "published"] - published
        return _fitted_concurrency(findings, row, level, added)
    return Headline(
        [
            f"In the simulation of {MORRIS}, {level}",
            "The paper leaves several rules of its simulation open; a table below tries each.",
        ],
        [row],
    )


def replicate_survival(findings: Findings) -> Headline:
    truth, adjusted = (row_of(findings, case, "median") for case in ("truth", "adjusted"))
    assert truth and adjusted
    return Headline(
        [
            f"On simulated records with the design of {BURINGTON}, the adjusted median is "
            f"{stated(adjusted, BOOTSTRAP)}, where the truth is {stated(truth)}.",
            "The behaviour is invented, so this tests the method and not the paper's own numbers.",
        ],
        [adjusted, truth],
    )
