import dataclasses
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from messages import ids, refused

import jagswrap
from benchmarks.simulated_partnerships import example
from jagswrap.analyses.parameters.matching.interview import (
    Questionnaire,
    interview,
    partnerships_of,
)
from jagswrap.analyses.parameters.matching.search import search
from jagswrap.sampling.workers.futures import calling

SHORT_STUDY = """
[survival.young]
records = "{folder}/nsfg_2011_2013_partnerships.csv"
respondents = "{folder}/nsfg_2011_2013_respondents.csv"
where = "age >= 18 and age <= 24"
window = "12 months"
unit = "months"
weight = "weight"
debut = "debut_age"
fit = true
bootstrap = 50

[parameters]
target = "stisim"
match = true
agents = 3000
runs = 30
"""


def asked(**changes):
    """Of man 0 alone. He has a wife of 30 months, and had three partners of one month each."""
    months = [[(0, 1, 19 + at, 50)] for at in range(12)]
    for at, woman in ((11, 2), (10, 3), (4, 4)):
        months[at].append((0, woman, 0, 1))
    questions = Questionnaire(20, np.array([[1.0], [0.0]]), 12, 10, None)
    return interview(
        partnerships_of(list(map(np.array, months))),
        np.array([20.5, 20.5, 30, 30, -1]),
        np.array([0, 1, 1, 1, 1]),
        dataclasses.replace(questions, **changes),
    )


def test_agents_are_asked_as_the_respondents_were():
    def answers(**changes):
        found = asked(**changes)
        return [found[name] for name in ("mean_degree", "ongoing_age", "new_partner_rate")]

    assert answers() == [1, 30, 3]
    assert answers(most_partners=2) == [1, 30, 1]
    assert answers(window=6) == [1, 30, 4]
    assert answers(hiatus=3) == [3, pytest.approx(31 / 3), 3]
    assert asked(most_partners=1)["two_or_more_in_year"] == 1
    assert asked(proportions=np.array([[0.25], [0.75]]))["two_or_more_in_year"] == 0.25


def test_the_search_finds_a_known_answer_through_noise():
    random = np.random.default_rng(1)
    slopes = random.normal(size=(9, 4))

    def misfits(points):
        return 20 * (np.tanh((points - 0.8) @ slopes / 4))

    found = search(lambda x: misfits(x) + random.normal(size=(len(x), 4)), 9, 70, random)
    assert abs(misfits(np.zeros(9))).max() > 5
    assert abs(misfits(found)).max() < 1


def test_calls_run_in_workers_and_through_an_executor():
    with ThreadPoolExecutor(2) as threads:
        for executor in (None, threads):
            with calling(2, executor) as call_each:
                assert call_each(math.sqrt, [9, 4, 1], lambda: None) == [3, 2, 1]
    with pytest.raises(jagswrap.SamplingError, match="ValueError"), calling(1, None) as call_each:
        call_each(math.sqrt, [-1], lambda: None)


def degree_in_a_plain_run(keywords):
    """With Starsim's own births, and none of the code that tuned the network."""
    import starsim as ss
    import stisim as sti

    network, births = sti.StructuredSexual(**keywords), ss.Births(birth_rate=ss.peryear(15))
    sim = ss.Sim(
        n_agents=20_000, networks=network, demographics=births, dur=12, dt=1 / 12, verbose=0
    )
    sim.run(shrink=False)
    network, age = sim.networks[0], sim.people.age
    lasting = network.edges.edge_type <= network.edge_types["casual"]
    ends = age[ss.uids(np.concatenate([network.p1[lasting], network.p2[lasting]]))]
    return ((ends >= 18) & (ends < 25)).sum() / ((age.values >= 18) & (age.values < 25)).sum()


def test_a_short_match_in_a_study(survey_data, tmp_path):
    (path := tmp_path / "study.toml").write_text(SHORT_STUDY.format(folder=survey_data.as_posix()))
    result = jagswrap.study(path, cache=tmp_path / "out")
    result.report(tmp_path / "out")
    table = result.tables["match"].set_index("measure")
    first_four = table.iloc[:4]
    before = abs(np.log(first_four["before"] / first_four["survey"]))
    after = abs(np.log(first_four["simulated"] / first_four["survey"]))
    assert after.mean() < min(0.12, before.mean()), table
    assert table["tuned"].tolist() == ["yes"] * 5 + ["no"] * 2
    rows = result.summary().set_index(["case", "quantity"])["estimate"]
    assert rows["parameters/survey", "no_partner"] == rows["young/network", "no_partner"]
    assert result.tables["match-runs"]["seed"].nunique() == 30
    assert (tmp_path / "out/match.png").exists()
    methods = " ".join((tmp_path / "out/methods.txt").read_text("utf-8").split())
    assert "We tuned the sexual network" in methods
    assert ("did not come within 10%" in methods) == (table["met"] == "no").any()
    assert "p_pair_form" not in set(result.tables["not-supplied"]["parameter"])

    saved = jagswrap.load(tmp_path / "out")
    simulated = rows["parameters/simulated", "mean_degree"]
    assert degree_in_a_plain_run(saved.to_stisim()) == pytest.approx(simulated, rel=0.1)
    assert saved.to_stisim(draw=3)["prop_f0"] == pytest.approx(saved.to_stisim()["prop_f0"])
    again = jagswrap.study(path, cache=tmp_path / "out")
    assert "parameters.match-unchanged" in ids(again)
    pd.testing.assert_frame_equal(again.tables["match"], result.tables["match"])


@pytest.mark.parametrize(
    ("options", "id", "values"),
    [
        ({"match": True}, "match-needs-ages", {}),
        ({"match": True, "target": "emod"}, "other-model", {"name": "match", "target": "stisim"}),
        ({"runs": 40}, "needs-option", {"name": "runs", "needed": "match"}),
        ({"mortality": "20%"}, "high-mortality", {"most": 0.1}),
        ({"group_share": "2%"}, "needs-option", {"name": "group_share", "needed": "stay"}),
    ],
)
def test_what_a_match_lacks_is_named(options, id, values):
    records, people = example()
    survey = jagswrap.fit_survival(
        records, respondents=people[["id"]], window="12 months", unit="months", bootstrap=0
    )
    with refused(f"parameters.{id}", **values):
        jagswrap.parameters(partnerships=survey, **{"target": "stisim"} | options)
