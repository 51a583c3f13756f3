"""Condom use, sex acts, age gaps and clients, as they turn out in a population that STIsim runs."""

import numpy as np
import pandas as pd
import pytest
from messages import cautions, refused, said

import jagswrap
from jagswrap.analyses.parameters.stisim import import_starsim

STEPS = """
[proportion.main]
value = "3.4% (2.2-5.4)"
[proportion.other]
value = { 2002 = "10 of 100", 2012 = "30 of 100" }
[assumed.early]
value = "0%"
year = 2000
[proportion.paid]
value = "278 of 328"
year = 2010
[proportion.clients]
value = "3.7% (2.9-4.8)"
[mean.acts]
value = "36.5 (SD 35)"
n = 2500
unit = "per year"
[mean.gap]
value = "5.7 (SD 5.9)"
n = 2500
unit = "years"
"""
MODEL = '[parameters]\ntarget = "stisim"\n'
SUPPLIED = """
condom_data = { stable = "main", casual = "other", paid = ["early", "paid"] }
acts = "acts"
age_diff_pars = "gap"
client_shares = "clients"
"""


def measured(keywords, people=60_000):
    """Yearly, from 2003 to 2012, in a population with equal numbers at each age."""
    ss = import_starsim()
    import stisim

    ties, clients = [], []

    def survey(sim):
        network, everyone = sim.networks[0], sim.people
        if sim.ti % 12 or sim.ti < 36:
            return
        edges = network.edges
        own = pd.DataFrame({"year": 2000 + sim.ti // 12, "condoms": edges.condoms})
        own["acts"], own["gap"] = 12 * edges.acts, edges.age_p1 - edges.age_p2
        own["paid"] = edges.edge_type == network.edge_types["sw"]
        own["man"], own["woman"] = (network.risk_group[one] for one in (edges.p1, edges.p2))
        ties.append(own)
        men = everyone.male & (everyone.age >= 15) & (everyone.age < 50)
        clients.append((men & network.client).count() / men.count())

    ages = pd.DataFrame({"age": np.arange(70), "value": 1.0})
    population = ss.People(people, age_data=ages)
    network = stisim.StructuredSexual(**keywords)
    settings = {"start": 2000, "stop": 2012, "dt": 1 / 12, "verbose": 0}
    ss.Sim(people=population, networks=network, analyzers=survey, **settings).run()
    return pd.concat(ties), np.mean(clients)


def test_each_is_found_in_the_simulated_population(write):
    result = jagswrap.study(write("study.toml", STEPS + MODEL + SUPPLIED))
    ties, clients = measured(result.to_stisim())
    unpaid, paid = ties[~ties["paid"]], ties[ties["paid"]]
    is_stable = (unpaid["man"] == unpaid["woman"]) & (unpaid["man"] < 2)
    assert unpaid[is_stable]["condoms"].to_numpy() == pytest.approx(0.034, abs=1e-4)
    casual = unpaid[~is_stable].groupby("year")["condoms"].mean()
    assert casual[[2007, 2012]].tolist() == pytest.approx([0.2, 0.3], abs=0.005)
    in_paid = paid.groupby("year")["condoms"].mean()
    assert in_paid[[2005, 2011]].tolist() == pytest.approx([0.424, 0.848], abs=0.01)
    assert unpaid["acts"].mean() == pytest.approx(36.5, rel=0.03)
    assert unpaid["acts"].std() == pytest.approx(35, rel=0.1)
    assert unpaid["gap"].mean() == pytest.approx(5.7, abs=1)  # the bias that STIsim documents
    assert clients == pytest.approx(0.037, rel=0.12)
    lacking = ", ".join(result.tables["not-supplied"]["parameter"])
    assert "dur_client" in lacking
    assert not any(name in lacking for name in ("acts", "condom", "age_diff", "client_shares"))


def test_a_draw_gives_stisim_that_row_of_the_joint_draws(write):
    path = write("study.toml", STEPS + MODEL + SUPPLIED + 'require = "main < 3%"')
    result = jagswrap.study(path)
    row, keywords = result.tables["draws"].iloc[7], result.to_stisim(7)
    condoms = keywords["condom_data"].set_index("partnership")
    assert condoms.loc["(0,0)", 2012] == row["main"] < 0.03
    assert condoms.loc["(0,1)", 2002] == row["other[2002]"]
    assert keywords["age_diff_pars"]["teens"][0] == (row["gap"], row["gap.sd"])
    assert result.to_stisim()["condom_data"][2012][0] < 0.03


def test_a_lifetime_proportion_is_passed_on_as_it_is(write):
    path = write("study.toml", STEPS + MODEL + 'client_shares = { ever = "clients" }')
    assert jagswrap.study(path).to_stisim()["client_shares"].pars["p"] == pytest.approx(0.037)


def test_ties_with_no_condom_use_get_a_caution(write):
    path = write("study.toml", STEPS + MODEL + 'condom_data = { paid = "paid" }')
    assert cautions(jagswrap.study(path)) == ["parameters.condoms-lacking"]


@pytest.mark.parametrize(
    ("line", "id"),
    [
        ('acts = "gap"', "parameters.other-unit"),
        ('acts = "akts"', "studies.unknown-name"),
        ('client_shares = "other"', "parameters.has-groups"),
        ('condom_data = ["main", "paid"]', "parameters.not-a-series"),
        ('condom_data = { spouse = "main" }', "parameters.unknown-part"),
        ('age_diff_pars = { teens = "gap" }', "parameters.some-parts"),
        ('client_shares = "paid"', "parameters.share-too-high"),
    ],
)
def test_the_wrong_step_is_refused_with_its_line(write, line, id):
    with refused(id) as raised:
        jagswrap.study(write("study.toml", STEPS + MODEL + line))
    assert said(raised.value, "studies.at-line").line == (STEPS + MODEL).count("\n") + 1
