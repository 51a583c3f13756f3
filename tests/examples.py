"""A small JAGS model with a conjugate posterior, a way to ask R, and a watch on processes."""

import subprocess
import time

import psutil

RATES = """
model {
  for (i in 1:length(events)) {
    rate[i] ~ dgamma(2, 1)
    events[i] ~ dpois(rate[i] * years[i])
  }
  spread ~ dunif(0, 1)  # sampled by an adapting sampler
  lone ~ dnorm(0, 1 / spread^2)
}
"""
RATES_DATA = {"events": [3, 10, None], "years": [1.1, 2.0, 4.0], "lone": 0.3}
QUICK = {"chains": 2, "iterations": 500, "adapt": 100}


def rscript(*arguments, cwd=None):
    done = subprocess.run(
        ["Rscript", *map(str, arguments)], capture_output=True, text=True, cwd=cwd
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
