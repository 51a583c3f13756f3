import pickle

import arviz
import exact
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import jagswrap
from jagswrap.analyses.replicate.knight_mishra import studies

# One full run serves this file, so its tests stay together on one test process.
pytestmark = pytest.mark.xdist_group("paper")

MONTHS = {"new": 1 / 30, "regular": 4, "nonpaying": 36}
EDGES = {"new": [1, 2, 3, 4, 5], "regular": [1, 2, 3, 4, 5, 6], "nonpaying": [0, 1, 2, 3]}


@pytest.fixture(scope="module")
def paper():
    return jagswrap.replicate()


def check(result, case, quantity, truth):
    row = result.summary().set_index(["case", "quantity"]).loc[case, quantity]
    assert row["estimate"] == pytest.approx(truth[0], rel=0.01)
    assert [row["lower"], row["upper"]] == pytest.approx(truth[1:], rel=0.025)
    assert row["ess"] >= 10_000


def test_effective_sizes_are_those_of_the_appendix():
    assert studies()["years"].group.table.sizes == pytest.approx(
        [76.6, 113.5, 128.7, 135.4], abs=0.06
    )


@pytest.mark.parametrize("stage", ["sampling", "censoring", "interruption"])
def test_duration_matches_quadrature(paper, stage):
    table = studies()["years"].group.table
    truth = exact.duration(stage, [2, 5, 10], range(4), table.shares, table.sizes)
    check(paper, stage, "duration", truth)


@pytest.mark.parametrize("kind", MONTHS)
def test_partners_match_quadrature(paper, kind):
    table, months = studies()[kind].group.table, MONTHS[kind]
    cells = range(len(table.shares))
    for assumption, window in {"short": 1, "long": months, "adjusted": 1 + months}.items():
        rate = exact.monthly_rate(window, EDGES[kind], cells, table.shares, table.sizes)
        check(paper, f"{kind}/{assumption}", "rate", rate)
        check(paper, f"{kind}/{assumption}", "current", rate * months)


def test_agrees_with_the_published_tables(paper):
    assert paper.passed
    assert paper.warnings == []
    assert len(paper.tables["table-a2"]) + len(paper.tables["table-a3"]) == 2 + 15 * 3


def test_arviz_reads_the_posteriors(paper):
    posterior = paper.posteriors["censoring"]
    assert posterior["share"].sizes == {"chain": 1, "draw": 100_000, "stratum": 4}
    assert float(arviz.ess(posterior, var_names="duration")["duration"]) > 10_000


def test_report_is_whole_and_loads_back(paper, tmp_path):
    paper.report(tmp_path)
    for figure in ("3", "4", "5", "a1", "a2"):
        assert (tmp_path / f"figure-{figure}.png").read_bytes().startswith(b"\x89PNG")
        assert (tmp_path / f"figure-{figure}.pdf").read_bytes().startswith(b"%PDF")
    page = (tmp_path / "report.html").read_text()
    assert page.count("data:image/png") == 5
    assert "differ from the text" in page
    assert "http" not in "".join(line for line in page.splitlines() if "base64" not in line)
    assert {"published", "reproduced", "difference", "mcse"} < set(
        pd.read_csv(tmp_path / "table-a3.csv")
    )
    for again in (jagswrap.load(tmp_path), pickle.loads(pickle.dumps(paper))):
        assert again.to_dict() == paper.to_dict()
        assert again.settings == paper.settings
        for name, table in paper.tables.items():
            pd.testing.assert_frame_equal(again.tables[name], table)
        for case, posterior in paper.posteriors.items():
            xr.testing.assert_identical(again.posteriors[case], posterior)


def test_draws_depend_on_the_seed_and_not_on_the_cores():
    def draws(**options):
        result = jagswrap.replicate("partners-new", iterations=200, **options)
        return result.posterior["rate"].to_numpy()

    assert np.array_equal(draws(jobs=1, seed=5), draws(jobs=3, seed=5))
    assert not np.array_equal(draws(seed=5), draws(seed=6))
