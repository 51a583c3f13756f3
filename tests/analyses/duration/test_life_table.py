"""The life table, against quadrature and against simulated people."""

import numpy as np
import pytest
from examples import rscript
from messages import cautions, said
from scipy import integrate

import jagswrap
from benchmarks.follow_up import DURATIONS, surveyed, truths
from jagswrap.analyses.duration import empirical
from jagswrap.core.resources import data_path
from jagswrap.report.contents import page_for
from jagswrap.report.methods import Methods

YEARS = {"0 to <3": 115, "3 to <6": 96, "6 to <11": 61, "11+": 28}
BRIEF = {"method": "calibrated", "unit": "years", "chains": 2, "iterations": 1500, "adapt": 300}
A_YEAR = {"after": "12 months", **BRIEF}
FIGURES = ["estimate", "lower", "upper"]


def rows(result, case="life-table"):
    return result.summary().query("case == @case").set_index("quantity")[FIGURES]


@pytest.fixture(scope="module")
def fitted():
    return jagswrap.fit_duration(YEARS, left="62 of 410", lost=55, **A_YEAR)


@pytest.mark.parametrize(("eligible", "followed"), [(0, "all"), (1.5, "all"), (1.5, "current")])
def test_draws_imply_the_integrals(eligible, followed):
    options = {"eligible": f"{eligible} years", "followed": followed, **BRIEF}
    result = jagswrap.fit_duration(YEARS, left="120 of 410", lost=40, after="9 months", **options)
    run = result._findings.runs["life-table"].job
    nodes = "hazard,growth,chance,leaving,duration,sd,current_exit_rate,lost_if_left,lost_if_stayed"
    raw = jagswrap.sample(run.model, run.data, nodes, inits=run.inits[0], chains=1, iterations=5)
    draw, knots = raw.posterior.isel(chain=0, draw=-1), run.data["knot"]
    ages = np.linspace(0, knots[-1], 200_001)

    def rate(name, times):
        return draw[name].to_numpy()[np.searchsorted(knots[1:-1], times, "right")]

    def decayed(name, times):
        longer = np.linspace(0, knots[-1] + 1, 400_001)
        total = integrate.cumulative_trapezoid(rate(name, longer), longer, initial=0)
        return np.exp(-np.interp(times, longer, total))

    sampled, members, later = (
        decayed("growth", ages) * decayed("hazard", ages + shift) for shift in (-eligible, 0, 0.75)
    )
    in_categories = np.histogram(ages, [0, 3, 6, 11, np.inf], weights=sampled)[0]
    staying = later.sum() / (members if followed == "current" else sampled).sum()
    seen = (1 - staying) * (1 - draw["lost_if_left"]), staying * (1 - draw["lost_if_stayed"])
    mean, half_square = (np.trapezoid(ages**j * decayed("hazard", ages), ages) for j in (0, 1))
    assert draw["chance"].to_numpy() == pytest.approx(in_categories / sampled.sum(), rel=1e-3)
    assert draw["leaving"][-1] == pytest.approx(float(seen[0] / sum(seen)), rel=1e-3)
    assert draw["duration"] == pytest.approx(mean, rel=1e-3)
    assert draw["sd"] == pytest.approx(np.sqrt(2 * half_square - mean**2), rel=1e-3)
    exits = np.average(rate("hazard", ages), weights=members)
    assert draw["current_exit_rate"] == pytest.approx(exits, rel=1e-3)


def test_the_matched_rate_is_that_of_its_definition(fitted):
    draw = fitted.posteriors["life-table"].isel(chain=0, draw=0)
    width, hazard = draw["width"].to_numpy(), draw["hazard"].to_numpy()
    knots, total = np.cumsum([0, *width]), np.cumsum([0, *(width * hazard)])
    ages = np.linspace(0, knots[-1], 200_001)
    transform = np.average(np.exp(-ages / 3), weights=np.exp(-np.interp(ages, knots, total)))
    assert draw["matched_exit_rate"] == pytest.approx(transform / 3 / (1 - transform), rel=1e-3)


def assert_recovers(result, durations, growth):
    """In a survey of 4,000, to within 15%, or 3 percentage points of growth."""
    for name, truth in truths(durations, growth).items():
        tolerance = {"abs": 0.03} if name == "entry_growth" else {"rel": 0.15}
        assert rows(result).loc[name, "estimate"] == pytest.approx(truth, **tolerance)


@pytest.mark.parametrize("growth", [-0.05, 0, 0.1])
def test_one_count_recovers_a_truth_that_growth_hides(growth):
    durations = DURATIONS["exponential"]
    table = surveyed(np.random.default_rng(1), durations, growth, 4000)
    left = f"{table['left'].sum()} of 4000"
    result = jagswrap.fit_duration(table[["years", "n"]], left=left, **A_YEAR)
    assert_recovers(result, durations, growth)


def test_counts_by_category_recover_a_rising_hazard():
    durations = DURATIONS["rising hazard"]
    table = surveyed(np.random.default_rng(1), durations, 0.1, 4000)
    result = jagswrap.fit_duration(table.drop(columns="gone"), **A_YEAR)
    assert_recovers(result, durations, 0.1)
    exits = result.tables["follow-up"]
    assert exits["left"].tolist() == [*table["left"], table["left"].sum()]
    seen = exits["left"] / exits["people"]
    assert (abs(exits["fitted"] - seen) < 2 * np.sqrt(seen * (1 - seen) / exits["people"])).all()


@pytest.mark.parametrize("followed", [None, "current"])
def test_a_survey_that_admits_leavers(followed):
    durations = DURATIONS["exponential"]
    table = surveyed(np.random.default_rng(1), durations, 0, 4000, eligible=1)
    gone = table["gone"].sum() if followed else 0
    left = f"{table['left'].sum() - gone} of {4000 - gone}"
    options = {"eligible": "1 year", "followed": followed, **A_YEAR}
    result = jagswrap.fit_duration(table[["years", "n"]], left=left, **options)
    assert_recovers(result, durations, 0)
    assert ("duration.leavers-followed" in cautions(result)) == (followed is None)


def test_the_lost_lie_between_stayers_and_leavers(fitted):
    answer = rows(fitted).loc["matched_exit_rate", "estimate"]
    bounds = [jagswrap.fit_duration(YEARS, left=f"{left} of 410", **A_YEAR) for left in (62, 117)]
    moves = [rows(one).loc["matched_exit_rate", "estimate"] / answer - 1 for one in bounds]
    assert moves[0] < -0.1 and moves[1] > 0.1
    assert said(fitted, "duration.lost").moves == pytest.approx(moves, abs=0.03)
    assert fitted.tables["lost"]["exit_change"].tolist() == said(fitted, "duration.lost").moves
    assert cautions(bounds[0]) == []


def test_a_design_effect_divides_every_count(fitted):
    doubled = {label: 2 * count for label, count in YEARS.items()}
    result = jagswrap.fit_duration(doubled, left="124/820", lost=110, design_effect=2, **A_YEAR)
    assert rows(result).to_numpy() == pytest.approx(rows(fitted).to_numpy(), rel=0.02, abs=0.005)


def test_the_unit_of_time_changes_nothing(fitted):
    in_months = A_YEAR | {"unit": "months", "after": "1 month", "timescale": "3 months"}
    result = jagswrap.fit_duration(YEARS, left="62 of 410", lost=55, **in_months)
    for name, factor in {"duration": 12, "matched_exit_rate": 1 / 12}.items():
        scaled = factor * rows(result).loc[name, "estimate"]
        assert scaled == pytest.approx(rows(fitted).loc[name, "estimate"], rel=0.03)


def test_the_empirical_case_has_its_own_error(fitted):
    widened, own = (fitted.posteriors[case]["duration"] for case in ("empirical", "life-table"))
    assert float(np.log(widened / own).std()) == pytest.approx(empirical.OF_A_FOLLOW_UP, rel=0.05)


@pytest.mark.parametrize("edges", ["paper", "unknown"])
def test_other_readings_of_the_boundaries(edges):
    table = {"0-2": 115, "3-5": 96, "6-10": 61, "11+": 28}
    options = A_YEAR | {"iterations": 500}
    result = jagswrap.fit_duration(table, left="62 of 410", lost=55, edges=edges, **options)
    assert set(result.tables["edges"]["reading"]) == {"paper", "completed", "rounded"}
    assert result.tables["strata"]["read_as"][0].startswith(
        "0 to 2" if edges == "paper" else "0 to 3"
    )
    fewest, most = said(result, "duration.lost").moves
    assert fewest < 0 < most


@pytest.mark.parametrize(
    ("left", "caution"),
    [("250 of 410", "duration.fast-growth"), ("0 of 410", "duration.outlasting")],
)
def test_a_follow_up_at_odds_with_its_table(left, caution):
    assert caution in cautions(jagswrap.fit_duration(YEARS, left=left, **A_YEAR))


def test_exits_that_no_smooth_hazard_gives():
    table = {"years": [f"{a} to <{a + 1}" for a in range(7)] + ["7+"], "n": [200] * 8}
    result = jagswrap.fit_duration(table | {"left": [10, 90] * 4}, **A_YEAR)
    assert "duration.exits-missed" in cautions(result)


@pytest.mark.parametrize(
    ("target", "name", "per_year"),
    [
        ("compartments", "years_in_group", 1),
        ("stisim", "dur_sw.mean", 1),
        ("emod", "target.stay", 1),
        ("epimodel", "stay", 12),
    ],
)
def test_every_transmission_model_takes_it(fitted, target, name, per_year):
    needs = {"step": "1 month"} if target == "epimodel" else {}
    if target == "emod":
        reading = {"window": "12 months", "unit": "months", "by": "kind", "bootstrap": 20}
        records = data_path("examples/partnerships")
        needs["partnerships"] = jagswrap.fit_survival(records, fit=True, **reading)
    given = rows(jagswrap.parameters(stay=fitted, target=target, **needs), target)
    own = rows(fitted, "empirical").loc["duration"].to_numpy()
    assert given.loc[name].to_numpy() == pytest.approx(per_year * own, rel=0.02)


def test_a_study_takes_it(write):
    write("years.csv", "years,n,left,lost\n0-2,115,22,15\n3-5,96,14,12\n6-10,61,7,8\n11+,28,3,2\n")
    step = 'table = "years.csv"\nafter = "12 months"\n'
    text = f'iterations = 500\n[duration.work]\n{step}[parameters]\ntarget = "compartments"\n'
    study = jagswrap.study(write("study.toml", text))
    given = study.tables["parameters"].set_index("parameter")["value"]
    own = rows(study, "work/empirical").loc["matched_exit_rate", "estimate"]
    assert given["work.matched_exit_rate"] == pytest.approx(own, rel=0.02)
    (methods,) = (one for one in page_for(study._findings).sections if isinstance(one, Methods))
    assert "Of 300 people followed for 12 months, 46 had left and 37 were lost" in " ".join(
        methods.text
    )


def test_a_saved_fit_runs_in_rjags(fitted, tmp_path):
    fitted.save(tmp_path / "fit.nc")
    loaded = jagswrap.load(tmp_path / "fit.nc")
    assert loaded.to_dict() == fitted.to_dict()
    loaded.export(tmp_path)
    assert "is identical" in rscript(tmp_path / "run.R")
