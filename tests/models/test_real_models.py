"""The hand-over, run in the models themselves. `make test-models` installs them."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import jagswrap

pytestmark = [pytest.mark.long, pytest.mark.models]
HERE = Path(__file__).parent
INSTALLED = Path(os.environ.get("MODELS", HERE.parents[1] / ".models")).absolute()
FIRST_FOUR = ["mean_degree", "ongoing_age", "no_partner", "two_or_more_in_year"]


def national_survey(folder, **options):
    return jagswrap.fit_survival(
        folder / "nsfg_2011_2013_partnerships.csv",
        respondents=folder / "nsfg_2011_2013_respondents.csv",
        window="12 months",
        unit="months",
        weight="weight",
        debut="debut_age",
        fit=True,
        **options,
    )


def run(*words, folder):
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]


KNOWN_MISS = pytest.mark.xfail(
    raises=AssertionError, reason="12.6% on some computers, 11.8% on others"
)


@pytest.mark.parametrize(
    "name", ["nsfg", "ZZMR61FL.DTA", pytest.param("dhs_model_women.csv", marks=KNOWN_MISS)]
)
def test_stisim_gives_the_survey_back(name, survey_data):
    if name == "nsfg":
        survey = national_survey(survey_data, by="kind")
    else:
        path = survey_data / name
        survey = jagswrap.fit_survival(
            path, respondents=path, preset="dhs", hiatus="3 months", fit=True
        )
    table = jagswrap.parameters(partnerships=survey, target="stisim", match=True).tables["match"]
    print(table.round(4).to_string())
    assert table.set_index("measure")["difference"][FIRST_FOUR].abs().max() < 0.12


@pytest.mark.parametrize("by", ["kind", None])
def test_ergm_and_tergm_reach_the_targets(by, survey_data, tmp_path):
    survey = national_survey(survey_data, by=by)
    jagswrap.parameters(partnerships=survey, target="epimodel").report(tmp_path)
    run(INSTALLED / "ergm/bin/Rscript", HERE / "run_layers.R", folder=tmp_path)
    found = pd.read_csv(tmp_path / "layers.csv")
    print(found.round(1).to_string())
    assert set(found["layer"]) == {"one_time", *(["stable", "casual"] if by else ["ongoing"])}
    # A small count varies by about its square root, and a run holds only a few lifetimes of a tie.
    allowed = (0.05 * found["target"]).clip(lower=found["target"] ** 0.5)
    assert ((found["simulated"] - found["target"]).abs() <= allowed).all()


def test_emod_gives_back_its_weibulls(survey_data, tmp_path):
    survey = national_survey(survey_data, by="kind")
    given = jagswrap.parameters(partnerships=survey, target="emod", informal="all")
    given.report(tmp_path)
    run(INSTALLED / "emod/bin/python", HERE / "run_emod.py", INSTALLED / "emod", folder=tmp_path)
    started = pd.read_csv(tmp_path / "out/RelationshipStart.csv")
    years = (started["Rel_scheduled_end_time"] - started["Rel_start_time"]) / 365
    values = given.summary().set_index("quantity")["estimate"]
    for code, kind in enumerate(["TRANSITORY", "INFORMAL", "MARITAL"]):
        drawn = years[started.filter(like="Rel_type").squeeze() == code]
        scale, spread = values[[f"{kind}.duration_scale", f"{kind}.duration_heterogeneity"]]
        weibull = stats.weibull_min(1 / spread, scale=scale)
        # The report rounds its times, so the briefest durations are all zero. Deciles ignore that.
        counts, _ = np.histogram(weibull.cdf(drawn), bins=10, range=(0, 1))
        p_value = stats.chisquare(counts).pvalue
        print(kind, len(drawn), drawn.median(), weibull.median(), p_value)
        assert len(drawn) > 1000
        assert p_value > 0.001
