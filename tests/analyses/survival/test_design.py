import numpy as np
import pandas as pd
import pytest
from examples import rscript
from messages import refused

import jagswrap
from benchmarks.whole_months import mean_bias

SURVEY = """
suppressMessages(library(survey)); d <- read.csv(commandArgs(TRUE)[1])
d$entry <- pmax(0, d$first_sex - 12) - 1e-4; d$exit <- round(d$first_sex - d$last_sex, 5)
design <- svydesign(~psu, strata = ~stratum, weights = ~weight, data = d, nest = TRUE)
model <- Surv(entry, exit, 1 - ongoing) ~ urban
cox <- svycoxph(model, design)
cat(format(c(coef(cox), SE(cox), svylogrank(model, design, method = "score")[1]^2), digits = 12))
"""


@pytest.mark.parametrize("stratified", [False, True])
def test_cox_and_log_rank_follow_the_design_as_in_r(stratified, cases, write):
    frame = pd.read_csv(cases / "records/cox-psu.csv").assign(stratum=0, weight=1)
    if stratified:
        frame = frame.assign(stratum=frame["psu"] % 3, weight=1 + frame["id"] % 4)
    path = write("r.csv", frame.to_csv(index=False))
    design = {"psu": "psu", "weight": "weight", "strata": "stratum" if stratified else None}
    result = jagswrap.fit_survival(
        path, window="12m", unit="months", cox="urban", by="urban", bootstrap=0, **design
    )
    cox, test = result.tables["cox"].iloc[0], result.tables["difference"].iloc[0]
    theirs = list(map(float, rscript(write("s.R", SURVEY), path).split()))
    assert [cox["coefficient"], cox["robust_se"], test["chi_square"]] == pytest.approx(
        theirs, rel=1e-5
    )


def test_each_group_gets_its_own_duration(cases):
    records = cases / "records"
    survival = jagswrap.fit_survival(
        records / "by-type.csv", window="12m", unit="months", by="type", bootstrap=200
    )
    options = {"recall": "12 months", "duration_from": survival, "chains": 2, "iterations": 2000}
    rows = jagswrap.fit_partners(records / "counts-by-type.csv", **options).summary()
    rates = rows.query("quantity == 'rate'").set_index("case")["estimate"]
    assert [rates["main/adjusted"], rates["casual/adjusted"]] == pytest.approx(
        [0.015, 0.071], rel=0.1
    )
    other = pd.read_csv(records / "counts-by-type.csv").replace("main", "spouse")
    with refused("partners.group-unmatched", group="spouse"):
        jagswrap.fit_partners(other, **options)


def test_whole_months_removes_the_bias_of_part_months():
    usual, remedied = mean_bias(6, 150_000, np.random.default_rng(1))
    assert usual > 0.05
    assert abs(remedied) < 0.02
