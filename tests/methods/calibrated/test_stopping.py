"""Without `iterations`, a calibrated fit runs until it has enough effective draws."""

import pandas as pd
import pytest
from examples import rscript
from messages import cautions

import jagswrap
from jagswrap.api.result import findings_of
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.sampling.lengthening import ENOUGH_DRAWS, lacking_draws

pytestmark = pytest.mark.filterwarnings("ignore::jagswrap.JagswrapWarning")

COUNTS = {"0": 12, "1": 50, "2": 36, "3+": 14}
PARTNERS = {"recall": "1y", "duration": "6m", "method": "calibrated", "chains": 2}


def test_it_stops_as_a_study_does_and_r_repeats_it(tmp_path):
    result = jagswrap.fit_partners(COUNTS, **PARTNERS)
    weights = result.tables["families"].set_index("family")["weight"]
    least = result.summary().groupby("case")["ess"].min()
    assert (least.drop(weights.index[weights < 0.01]) >= ENOUGH_DRAWS).all()
    assert not [id for id in cautions(result) if id.startswith(("api.", "sampling."))]
    assert max(len(run.rounds) for run in findings_of(result).runs.values()) > 1
    result.export(tmp_path)
    assert rscript(tmp_path / "run.R").count("is identical") == 4


def test_a_given_length_is_kept():
    runs = findings_of(jagswrap.fit_partners(COUNTS, iterations=40, adapt=20, **PARTNERS)).all_runs
    assert {(tuple(run.rounds), run.job.thin) for run in runs} == {((40,), 1)}


@pytest.mark.parametrize(
    ("weight", "tail", "rhat", "is_short"),
    [
        (0.001, 1500, 1.0, False),
        (0.2, 1500, 1.0, True),
        (0.001, 300, 1.0, True),
        (0.001, 1500, 1.02, True),
    ],
)
def test_a_distribution_without_weight_need_only_raise_no_caution(weight, tail, rhat, is_short):
    findings, row = Findings("partners"), {"ess": 1500, "ess_tail": tail, "rhat": rhat}
    findings.add("Urban/spike-negbin", "rate", None, **row)
    findings.tables = {
        schema.DIAGNOSTICS.name: pd.DataFrame([row | {"case": "Urban/spike-negbin"}]),
        schema.FAMILIES.name: pd.DataFrame(
            [{"group": "Urban", "family": "spike-negbin", "weight": weight}]
        ),
    }
    assert lacking_draws(findings) == ({"Urban/spike-negbin": 1500} if is_short else {})
