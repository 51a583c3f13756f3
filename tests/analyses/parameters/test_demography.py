"""Rates of entry and exit, by running the compartmental model that they describe."""

import numpy as np
import pytest
from messages import refused
from scipy.integrate import solve_ivp

import jagswrap
from jagswrap.core.names import PYTHON
from jagswrap.report.answer import answer
from jagswrap.report.contents import headline_for

pytestmark = [
    pytest.mark.filterwarnings("ignore::jagswrap.JagswrapWarning"),
    pytest.mark.xdist_group("demography"),
]

YEARS = {"0-2 years": 126, "3-5 years": 105, "6-10 years": 66, "11+ years": 31}
BRIEF = {"chains": 2, "iterations": 300}


@pytest.fixture(scope="module")
def growing():
    return jagswrap.fit_duration(YEARS, growth="4%", method="calibrated", **BRIEF)


def values_of(**options):
    table = jagswrap.parameters(**options).tables["parameters"]
    return table.set_index("parameter")["value"]


def settled(entry, moving_out, deaths, growth):
    """The share in the group at equilibrium. All are born outside it."""

    def flows(_, people):
        outside, inside = people
        births = (deaths + np.log1p(growth)) * people.sum()
        moves = entry * outside - moving_out * inside
        return [births - deaths * outside - moves, moves - deaths * inside]

    people = solve_ivp(flows, (0, 200), [1.0, 0.0], rtol=1e-9, atol=1e-12).y[:, -1]
    return people[1] / people.sum()


@pytest.mark.parametrize(("given", "growth"), [(None, 0.04), ("0%", 0), ("-1%", -0.01)])
def test_the_group_settles_at_its_share(growing, given, growth):
    values = values_of(
        target="compartments", stay=growing, group_share="2.9%", mortality="2%", growth=given
    )
    entry, net = values["matched_entry_rate"], values["net_exit_rate"]
    assert settled(entry, net, 0.02, growth) == pytest.approx(0.029, rel=1e-5)
    assert net + 0.02 == pytest.approx(values["matched_exit_rate"])
    assert settled(values["entry_rate"], values["exit_rate"], 0, growth) == pytest.approx(0.029)


def test_epimodels_entry_allows_for_growth_too(growing):
    values = values_of(target="epimodel", stay=growing, group_share="2.9%", step="1 month")
    share = settled(12 * values["entry_rate"], 12 / values["stay"], 0, 0.04)
    assert share == pytest.approx(0.029)


def test_stisims_share_is_that_of_a_growing_population(growing):
    values = values_of(target="stisim", stay=growing, group_share="2.9%")
    random, size = np.random.default_rng(1), 2_000_000

    def lognormal(mean, sd):
        variance = np.log1p((sd / mean) ** 2)
        return random.lognormal(np.log(mean) - variance / 2, np.sqrt(variance), size)

    start = np.maximum(random.normal(20, 3, size), lognormal(20, 3))
    ages = random.uniform(15, 50, size)
    selling = (start < ages) & (
        ages < start + lognormal(values["dur_sw.mean"], values["dur_sw.std"])
    )
    share = values["fsw_shares"] * np.average(selling, weights=1.04**-ages)
    assert share == pytest.approx(0.029, rel=0.01)


def test_one_exit_rate_is_recommended(growing):
    table = jagswrap.parameters(target="compartments", stay=growing, mortality="2%").tables
    assert list(table["parameters"].query("use == 'recommended'")["parameter"]) == ["net_exit_rate"]
    with refused("parameters.shrinks-too-fast"):
        jagswrap.parameters(target="compartments", stay=growing, group_share="2%", growth="-20%")


def test_groups_with_no_total_each_have_a_row():
    table = {"Years": list(YEARS), "Port n": [200, 80, 30, 10], "Mine n": list(YEARS.values())}
    fit = jagswrap.fit_duration(table, method="calibrated", **BRIEF)
    values = values_of(target="compartments", stay=fit)
    for group in ("Port", "Mine"):
        alone = values_of(target="compartments", stay=fit, group=group)
        assert values[f"matched_exit_rate[{group}]"] == alone["matched_exit_rate"]
    with refused("parameters.which-group"):  # it has one duration of sex work
        jagswrap.parameters(target="stisim", stay=fit)


def test_two_results_that_are_named_for_the_sexes_show_their_imbalance(growing):
    tables = {"men": {"0": 90, "1": 100, "2": 70, "3": 30, "4+": 10}}
    tables["women"] = {"0": 120, "1": 160, "2": 15, "3": 4, "4+": 1}
    options = {"recall": "1 year", "duration": "1-2 years", "method": "calibrated", **BRIEF}
    partners = {sex: jagswrap.fit_partners(table, **options) for sex, table in tables.items()}
    result = jagswrap.parameters(target="compartments", partners=partners, stay=growing)
    values = result.tables["parameters"].set_index("parameter")["value"]
    ratio = values["men.partner_change_rate"] / values["women.partner_change_rate"]
    assert values["partner_change_imbalance"] == pytest.approx(ratio) and ratio > 1.5
    findings = result._findings
    duration, men, women, imbalance = (
        set(marks.split(","))
        for marks in answer(headline_for(findings), findings.cautions, PYTHON).marks
        if marks
    )
    assert imbalance > men | women and not imbalance & (duration - men)


@pytest.mark.parametrize("model", ['[parameters]\ntarget = "compartments"\n', ""])
def test_a_pooled_trend_has_its_years(model, root, write):
    surveys = root / "data/examples/surveys.csv"
    step = f"[pool.review]\nsurveys = '{surveys}'\nfamily = 'gamma'\ntrend = true\nat = [2019]\n"
    result = jagswrap.study(write("study.toml", step + model), **BRIEF)
    table = result.tables["parameters"].set_index("parameter")
    own = result.summary().set_index(["case", "quantity"])["estimate"]
    expected = {
        "review.matched_exit_rate": ("review/pooled", "matched_exit_rate"),
        "review.matched_exit_rate[2019]": ("review/year/2019", "matched_exit_rate"),
        "review.trend": ("review/pooled", "trend"),
    }
    for name, key in expected.items():
        assert table.loc[name, "value"] == pytest.approx(own[key], rel=1e-3)
        assert table.loc[name, "use"] == "recommended"
    assert table.loc["review.matched_exit_rate", "meaning"].endswith("2007")
    assert "2007" in repr(result) and "2019" in repr(result)
