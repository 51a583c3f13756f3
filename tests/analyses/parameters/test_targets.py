import copy
import itertools
import runpy

import numpy as np
import pandas as pd
import pytest
from examples import rscript
from messages import cautions, ids, refused, said
from scipy.integrate import quad, solve_ivp
from scipy.stats import entropy, lognorm

import jagswrap
from benchmarks import round_trip
from benchmarks.simulated_partnerships import example
from jagswrap.analyses.survival.sheets import GROUP_MEANS

pytestmark = pytest.mark.xdist_group("parameters")
QUICK = {"chains": 2, "iterations": 1500, "adapt": 300}
ODD_NAME = 'one-off "x"); stop("é'


@pytest.fixture(scope="module")
def survival():
    records, people = example()
    records["kind"] = records["kind"].replace("casual", ODD_NAME)
    options = {"window": "12 months", "unit": "months", "by": "kind", "bootstrap": 200}
    return jagswrap.fit_survival(records, fit=True, respondents=people, **options)


@pytest.fixture(scope="module")
def stay(root):
    return jagswrap.fit_duration(root / "data/examples/years.csv", method="calibrated", **QUICK)


def values(result, case=None):
    rows = result.summary()
    return rows[rows["case"] == (case or rows["case"][0])].set_index("quantity")["estimate"]


def surveyed_shares(rates):
    """Run one cohort through the compartments. Its years in each stratum are a steady table."""
    if "short_share" in rates:
        start = [rates["short_share"], 1 - rates["short_share"]]
        flows = np.diag([-rates["short_exit_rate"], -rates["long_exit_rate"]])
    elif "first_stage_rate" in rates:
        first, second = rates["first_stage_rate"], rates["second_stage_rate"]
        start, flows = [1, 0], np.array([[-first, 0], [first, -second]])
    else:
        start, flows = [1, 0], np.diag([-rates["exit_rate"], 0])
    times = [*round_trip.EDGES[:-1], 1000]
    run = solve_ivp(
        lambda t, y: [*flows @ y[:2], y[:2].sum()], (0, 1000), [*start, 0], t_eval=times, rtol=1e-8
    )
    assert run.y[2, -1] == pytest.approx(rates["years_in_group"], rel=1e-4)
    return np.diff(run.y[2]) / run.y[2, -1]


@pytest.mark.parametrize(
    ("stays", "extra"),
    [
        (lambda r, n: r.exponential(5, n), set()),
        (lambda r, n: r.exponential(r.choice([0.7, 9], n, p=[0.6, 0.4])), {"short_share"}),
        (lambda r, n: r.gamma(2, 3, n), {"first_stage_rate"}),
    ],
)
def test_compartments_reproduce_the_surveyed_table(stays, extra):
    random = np.random.default_rng(1)
    entered = random.uniform(0, 150, 150_000)
    table = round_trip.printed(entered[stays(random, len(entered)) > entered])
    fitted = jagswrap.fit_duration(table, method="calibrated", **QUICK)
    rates = values(jagswrap.parameters(stay=fitted, target="compartments"))
    assert set(rates.index) & {"short_share", "first_stage_rate"} == extra
    expected = table["n"].sum() * surveyed_shares(rates)
    assert ((table["n"] - expected) ** 2 / expected).sum() < 16.8  # chi-square's 99%, on 6 df


def test_a_stay_survives_a_round_trip_through_stisim():
    compared = round_trip.round_trip(100_000, years=0.25, **QUICK)
    assert round_trip.inside(compared).all(axis=None), compared


def test_stisim_gives_partnerships_the_fitted_length(survival):
    import starsim as ss
    import stisim as sti

    given = jagswrap.parameters(partnerships=survival, target="stisim", casual=ODD_NAME)
    draw = given.tables["draws"].iloc[7]
    network = sti.StructuredSexual(**given.to_stisim(draw=7))
    sim = ss.Sim(n_agents=20_000, networks=network, dur=0.25, dt=1 / 12, use_aging=True, verbose=0)
    sim.run(shrink=False)
    network = sim.networks.structuredsexual
    made = pd.DataFrame([one for pair in network.relationship_durs.values() for one in pair])
    months = (
        made.loc[made["edge_type"] == network.edge_types["stable"], "dur"] + 0.5
    )  # rounded down
    assert abs(months.mean() - draw["stable_dur_pars.mean"]) < 3 * months.sem()
    assert values(given)["stable_dur_pars.mean"] == pytest.approx(
        values(survival, "stable/lognormal")["mean"]
    )


def test_the_stisim_file_keeps_infections_from_mother_to_child(stay, tmp_path):
    import starsim as ss
    import stisim as sti

    jagswrap.parameters(stay=stay, target="stisim").report(tmp_path)
    made = runpy.run_path(tmp_path / "stisim_network.py")

    def infected(networks):
        hiv, births = sti.HIV(init_prev=0.3), ss.Pregnancy(fertility_rate=200)
        options = {"n_agents": 2000, "dur": 2, "rand_seed": 1, "verbose": 0}
        sim = sti.Sim(networks=networks, diseases=hiv, demographics=[births], **options).run()
        return sim.results.hiv.new_infections_mtct.sum()

    assert infected(made["make_networks"]()) > 0 == infected([made["make_network"]()])
    ours, defaults = made["make_networks"](7), sti.Sim(n_agents=100, verbose=0).init().networks
    assert list(map(type, ours)) == list(map(type, defaults.values()))
    assert str(ours[0].pars.dur_sw.pars) == str(made["make_network"](7).pars.dur_sw.pars)


@pytest.mark.parametrize("case", [None, "exponential", "gamma", "weibull"])
def test_each_stisim_family_has_the_fitted_mean_and_sd(stay, case):
    lengths = jagswrap.parameters(stay=stay, case=case, target="stisim").to_stisim()["dur_sw"]
    lengths.mock()
    drawn, fitted = lengths.rvs(400_000), values(stay, case or "lognormal")
    assert [drawn.mean(), drawn.std()] == pytest.approx(
        fitted[["duration", "sd"]].tolist(), rel=0.03
    )


def test_dur_sw_is_the_lognormal_closest_to_the_table():
    random = np.random.default_rng(1)
    entered = random.uniform(0, 150, 300_000)
    table = round_trip.printed(entered[random.gamma(0.6, 8, len(entered)) > entered])
    shares = table["n"] / table["n"].sum()

    def divergence(mean, sd):
        sdlog = np.log1p((sd / mean) ** 2) ** 0.5
        lasting = lognorm(sdlog, scale=mean / np.exp(sdlog**2 / 2))
        cells = [quad(lasting.sf, *ends)[0] for ends in itertools.pairwise(round_trip.EDGES)]
        return entropy(shares, cells)

    fitted = jagswrap.fit_duration(table, method="calibrated", **QUICK)
    given = values(jagswrap.parameters(stay=fitted, target="stisim"))[["dur_sw.mean", "dur_sw.std"]]
    assert all(
        divergence(*given) < divergence(*given * move) for move in (0.9, 1.1, [1, 0.8], [1, 1.2])
    )
    assert divergence(*given) < divergence(*values(fitted, "combined")[["duration", "sd"]]) / 2


def current_durations(keywords, mortality):
    """The proportions in the sample table's categories, among those present at one time."""
    random, lengths = np.random.default_rng(1), keywords["dur_sw"]
    lengths.mock()
    entered = random.uniform(0, 100, 2_000_000)
    alive = random.random(len(entered)) < np.exp(-mortality * entered)
    present = entered[alive & (lengths.rvs(len(entered)) > entered)]
    return np.histogram(present, [0, 3, 6, 11, np.inf])[0] / len(present)


@pytest.mark.parametrize("case", [None, "gamma", "weibull"])
def test_deaths_are_not_counted_twice(stay, case):
    plain = jagswrap.parameters(stay=stay, case=case, target="stisim")
    assert "parameters.deaths-twice" in cautions(plain)
    wanted = current_durations(plain.to_stisim(), 0)
    assert abs(current_durations(plain.to_stisim(), 0.03) - wanted).max() > 0.03
    allowed = jagswrap.parameters(stay=stay, case=case, target="stisim", mortality="3%")
    assert current_durations(allowed.to_stisim(), 0.03) == pytest.approx(wanted, abs=0.006)
    assert not {"parameters.deaths-twice", "parameters.partnership-deaths-twice"} & {*ids(allowed)}


def test_stisim_has_the_given_share_in_sex_work(stay):
    import starsim as ss
    import stisim as sti

    given = jagswrap.parameters(stay=stay, target="stisim", group_share="8%", group_ages="18-39")
    sim = ss.Sim(n_agents=400_000, networks=sti.StructuredSexual(**given.to_stisim()), dt=1 / 12)
    people = sim.init().people
    women = (people.female & (people.age >= 18) & (people.age < 40)).uids
    assert sim.networks[0].fsw[women].mean() == pytest.approx(0.08, rel=0.04)
    with refused("parameters.share-too-high", share=0.5):
        jagswrap.parameters(stay=stay, target="stisim", group_share=0.5)


@pytest.mark.parametrize(
    ("target", "neutral"),
    [
        ("stisim", {"mortality": "0%", "group_ages": "15-49", "agents": 8000, "runs": 80}),
        ("compartments", {"timescale": "3 years", "match": False}),
        ("epimodel", {"step": "1 week", "people": 10_000}),
        ("emod", {"marital": "stable", "step": "1 week"}),
    ],
)
def test_neutral_options_give_the_default(stay, survival, target, neutral):
    results = {"target": target, "stay": stay, "partnerships": survival}
    plain = jagswrap.parameters(**results)
    stated = jagswrap.parameters(**results, **neutral, case="empirical", seed=1)
    assert stated.to_dict() == plain.to_dict()
    for name, table in plain.tables.items():
        pd.testing.assert_frame_equal(stated.tables[name], table)


def test_messages_are_passed_on_with_their_ids_and_levels(stay):
    given = jagswrap.parameters(stay=stay, target="compartments")
    own = [(one.id, one.level, one.values) for one in stay._findings.said]
    passed = given._findings.said[-len(own) :]
    assert [(one.id, one.level, one.values) for one in passed] == own
    assert all(one.about[0] == "Risk group" for one in passed)


def test_entries_balance_exits(stay):
    rates = values(jagswrap.parameters(stay=stay, target="compartments", group_share="2%"))
    for kind in ("", "matched_"):
        assert 0.98 * rates[f"{kind}entry_rate"] == pytest.approx(0.02 * rates[f"{kind}exit_rate"])


def test_stisims_targets_for_clients_agree(root):
    table = root / "data/examples/clients.csv"
    clients = jagswrap.fit_partners(table, recall="30 days", duration="4 months", **QUICK)
    given = values(jagswrap.parameters(partners=clients, target="stisim"))
    assert given["target.current_partners"] == pytest.approx(given["target.partner_rate"] / 12)
    others = values(jagswrap.parameters(partners=clients, target="stisim", clients="none"))
    assert others["target.current_partners"] == values(clients, "adjusted")["current"]


def test_the_r_file_runs_and_keeps_names_as_text(survival, tmp_path):
    jagswrap.parameters(partnerships=survival, target="epimodel", step="7d", people=500).report(
        tmp_path
    )
    code = 'source("epimodel.R"); cat(parameters$duration, parameters$edges, length(layers))'
    network = values(survival, "network")
    expected = [network["ongoing_age"] * 30.4375 / 7, network["mean_degree"] * 250, 3]
    assert list(map(float, rscript("-e", code, cwd=tmp_path).split())) == pytest.approx(expected)
    code = 'source("epimodel.R"); cat(layers$stable$target.stats, layers$one_time$duration)'
    stable = values(survival, "stable/network")
    expected = [round(stable["mean_degree"] * 250), round(stable["two_or_more"] * 500), 0, 1]
    assert list(map(float, rscript("-e", code, cwd=tmp_path).split())) == expected


def test_netest_gets_starting_values_and_the_users_own_arguments(survival, write, tmp_path):
    jagswrap.parameters(partnerships=survival, target="epimodel").report(tmp_path)
    code = """
      source("epimodel.R")
      `::` <- function(package, name) list  # so each call gives back its arguments
      layers <- list(list(target.stats = c(2280, 5, 0), duration = 9))
      start <- fit_layers(0.01)[[1]]$set.control.ergm$init
      given <- fit_layers(0.01, set.control.ergm = list(seed = 3), verbose = TRUE)[[1]]
      stopifnot(
        given[[4]][[3]] == 0.01, given$verbose,
        identical(given$set.control.ergm, list(seed = 3, init = start)),
        identical(fit_layers(set.control.ergm = list(init = 1))[[1]]$set.control.ergm$init, 1),
        is.null(starting_values(8)), is.null(starting_values(c(7000, 3500, 0)))
      )
      cat(start[1:2])
    """
    start = list(map(float, rscript(write("check.R", code), cwd=tmp_path).split()))
    # These are ergm's own estimates for those targets, which are the US survey's.
    assert start == [pytest.approx(-8.786, abs=0.01), pytest.approx(-6.18, abs=0.3)]


def test_one_partner_each_gives_no_targets_that_need_more(tmp_path):
    records, people = example()
    latest = records.drop_duplicates("id")
    survey = jagswrap.fit_survival(
        latest, respondents=people, window="12 months", unit="months", bootstrap=0
    )
    given = jagswrap.parameters(partnerships=survey, target="epimodel")
    assert {"concurrent", "one_time_edges"} <= set(given.tables["not-supplied"]["parameter"])
    assert said(given, "survival.most-partners").most == 1
    given.report(tmp_path)
    code = 'source("epimodel.R"); cat(names(layers), deparse(layers[[1]]$formation))'
    assert rscript("-e", code, cwd=tmp_path) == "ongoing ~edges"


def test_emod_gets_years_and_the_inverse_shape(survival):
    given = values(jagswrap.parameters(partnerships=survival, target="emod"))
    fitted = values(survival, "stable/weibull")
    assert given["stable.duration_scale"] == pytest.approx(fitted["scale"] / 12)
    assert given["stable.duration_heterogeneity"] == pytest.approx(1 / fitted["shape"])


def test_emods_types_take_their_groups(survival, tmp_path):
    given = jagswrap.parameters(partnerships=survival, target="emod", transitory=ODD_NAME)
    given.report(tmp_path)
    durations = runpy.run_path(tmp_path / "emod_relationships.py")["DURATIONS"]
    assert list(durations) == ["MARITAL", "TRANSITORY"]
    for kind, group in zip(durations, ["stable", ODD_NAME], strict=True):
        scale = values(survival, f"{group}/weibull")["scale"] / 12
        assert durations[kind]["duration_scale"] == pytest.approx(scale, rel=1e-5)
    with refused("parameters.unknown-group", kind="informal", wanted="friend"):
        jagswrap.parameters(partnerships=survival, target="emod", informal="friend")


def test_draws_are_joint_and_rates_are_yearly(stay, root, command):
    stay.save("stay.nc")
    clients = jagswrap.fit_partners(
        root / "data/examples/clients.csv", recall="30 days", duration="2-6 months", **QUICK
    )
    clients.save("clients.nc")
    done = command(
        "parameters",
        "--stay",
        "stay.nc",
        "--partners",
        "clients.nc",
        "--for",
        "compartments",
        "--json",
    )
    rate = done.rows["compartments", "partner_change_rate"]["estimate"]
    assert rate == pytest.approx(12 * values(clients, "adjusted")["rate"])
    draws = pd.read_csv("results/parameters-compartments/draws.csv")
    assert np.allclose(draws["exit_rate"] * draws["years_in_group"], 1)
    assert abs(draws["exit_rate"].corr(draws["partner_change_rate"])) < 0.12


def test_a_format_1_stay_gets_its_sd_from_the_eventual_stay(stay):
    draws = stay.posteriors["combined"]
    implied = np.sqrt(draws["duration"] * (draws["eventual_stay"] - draws["duration"]))
    assert np.allclose(implied, draws["sd"], rtol=1e-4)
    old = copy.deepcopy(stay)
    old._findings.rows = [row for row in old._findings.rows if row["quantity"] != "sd"]
    given = values(jagswrap.parameters(stay=old, target="stisim"))
    assert given["dur_sw.std"] == pytest.approx(values(stay, "combined")["sd"], rel=0.05)


@pytest.mark.parametrize(
    ("role", "kind", "target", "id", "facts"),
    [
        ("stay", "duration", "stisim", "paper-method", {}),
        ("stay", "survival", "stisim", "wrong-kind", {"suits": ["partnerships"]}),
        ("partnerships", "survival", "stisim", "no-curve", {"case": "lognormal"}),
        ("partnerships", "survival", "epimodel", "no-curve", {"case": "network"}),
        ("partners", "calibrated", "emod", "emod-needs-partnerships", {}),
    ],
)
def test_the_wrong_quantity_is_refused(root, role, kind, target, id, facts):
    with refused(f"parameters.{id}", **facts):
        jagswrap.parameters(target=target, **{role: root / f"tests/saved/format-1-{kind}.nc"})


def test_a_format_1_group_keeps_its_interval(survival):
    old = copy.deepcopy(survival)
    del old._findings.tables[GROUP_MEANS.name]
    now, then = (
        jagswrap.parameters(partnerships=own, target="compartments").summary()
        for own in (survival, old)
    )
    assert len(now) > 1
    assert np.allclose(then[["lower", "upper"]], now[["lower", "upper"]], rtol=0.01)
