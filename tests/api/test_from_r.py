"""Calls through reticulate, which `make test` installs, and the types in which they arrive."""

import os
import re
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from examples import RATES, RATES_DATA
from messages import refused

import jagswrap

START = f"""
library(reticulate); use_virtualenv("{sys.prefix}"); jagswrap <- import("jagswrap")
invisible(jagswrap$examples("."))
same <- function(a, b) stopifnot(isTRUE(all.equal(a$summary()$estimate, b$summary()$estimate)))
"""


@pytest.fixture
def in_r(root, tmp_path):
    program = root / ".environments/reticulate/bin/Rscript"
    if not program.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("`make test` installs reticulate")

    def in_r(code):
        (tmp_path / "script.R").write_text(code, "utf-8")
        # rpy2, if a test has loaded it, names another R.
        variables = {k: v for k, v in os.environ.items() if not k.startswith(("R_", "RETICULATE"))}
        done = subprocess.run(
            [program, "script.R"], cwd=tmp_path, env=variables, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return in_r


def test_the_manuals_analysis_runs_beside_rjags(in_r, root, tmp_path):
    (code,) = re.findall(r"^```r\n(.*?)^```", (root / "docs/r.md").read_text("utf-8"), re.M | re.S)
    rjags_too = 'jags.model(textConnection("model { x ~ dnorm(0, 1) }"))'
    printed = in_r(code.replace("~/jagswrap/.venv", sys.prefix) + rjags_too)
    median = re.search(r"97.5% *\n *\S+ +\S+ +(\S+)", printed)[1]
    assert float(median) == pytest.approx(6.5, rel=0.02)  # as in which-method.md
    assert "JAGS model" in printed
    assert len(jagswrap.load(tmp_path / "results/inputs").summary()) > 5


def test_data_frames_with_factors_and_na_give_the_numbers_of_their_files(in_r):
    printed = in_r(
        START
        + """
        records <- read.csv("partnerships.csv", stringsAsFactors = TRUE)
        records$first_sex[1:20] <- NA; records$kind[21:30] <- NA; records$ongoing[31:60] <- NA
        records$ongoing <- as.logical(records$ongoing)
        write.csv(records, "records.csv", row.names = FALSE)
        fit <- function(x) jagswrap$fit_survival(
          x, window = "12 months", unit = "months", by = "kind", bootstrap = 20,
          missing = c(9998, 9999))
        from_file <- fit("records.csv")
        cat(fit(records)$warnings[1], "\\n")
        same(from_file, fit(transform(records, ongoing = as.integer(ongoing))))
        options(reticulate.pandas_use_nullable_dtypes = TRUE)
        same(from_file, fit(records))

        years <- data.frame(years = factor(c("0-2", "3-5", "6+")), n = c(115L, 96L, 89L))
        short <- function(x) jagswrap$fit_duration(x, stage = "sampling", iterations = 500)
        same(short(years), short(as.list(setNames(years$n, years$years))))
        """
    )
    assert 'Any missing value in "ongoing" was read as true or false' in printed


def test_a_models_data_may_be_a_list_with_missing_whole_numbers(in_r):
    printed = in_r(
        START
        + """
        model <- "model { for (i in 1:2) { y[i] ~ dpois(5); m[i, 1] ~ dpois(50) } }"
        fit <- jagswrap$sample(
          model, list(y = c(3L, NA), m = matrix(c(NA, 7L), 2)), c("y", "m"), chains = 2, seed = 3,
          iterations = 2e3, inits = function(chain) list(y = c(NA, chain + 1L)))
        cat(fit$summary()$estimate)
        """
    )
    assert list(map(float, printed.split())) == pytest.approx([3, 5, 50, 7], rel=0.03)


def test_habits_from_rjags_work_or_are_explained(in_r):
    printed = in_r(
        START
        + """
        model <- "model { for (i in 1:2) { y[i] ~ dnorm(mu * g[i], 1) } mu ~ dnorm(0, 1) }"
        data <- list(y = c(1, 2), g = c(5, 3))
        fit <- function(...) jagswrap$sample(model, ..., monitor = "mu", chains = 2, iterations = 9)
        said <- function(call) cat(tryCatch({call; "fine"}, error = conditionMessage), "\\n")
        said(fit(data, inits = function() list(mu = rnorm(1))))
        said(fit(data, inits = function(chain) list(mu = c(-5, 5)[chain])))
        said(fit(list(y = data$y, g = factor(data$g))))
        said(jagswrap$fit_duration(read.csv("years.csv")))
        records <- read.csv("partnerships.csv")
        said(jagswrap$fit_survival(records, window = "1 year", weight = records$first_sex))
        """
    )
    assert printed.startswith("fine")
    for advice in ("chain + 1", "as.integer(g)", "check.names = FALSE", "not its values"):
        assert advice in printed


@pytest.mark.parametrize("two", [2.0, np.float32(2), np.uint8(2), Decimal(2), Fraction(2)])
def test_a_whole_number_may_have_any_numeric_type(two):
    result = jagswrap.sample(RATES, RATES_DATA, np.array(["rate"]), chains=two, iterations=1e2)
    assert dict(result.posterior.sizes) == {"chain": 2, "draw": 100, "rate_dim_0": 3}


@pytest.mark.parametrize("value", [2.5, float("nan"), float("inf"), True, "2", 2j, -(2**31)])
def test_other_values_are_still_refused(value):
    with refused("core.not-whole"):
        jagswrap.sample(RATES, RATES_DATA, "rate", chains=value)


def test_a_page_may_be_a_float(root):
    report = root / "data/examples/report.pdf"
    assert jagswrap.read_table(report, page=2.0).to_dict() == (
        jagswrap.read_table(report, page=2).to_dict()
    )
