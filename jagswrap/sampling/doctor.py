"""What is installed, what is missing, and the fix. Each engine is tried by sampling with it."""

import os
import platform
import shutil
import subprocess
import sys
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

import numpy as np

from jagswrap.errors import JagswrapError
from jagswrap.sampling.job import Job, as_values, seeded
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

_PIP = f"{sys.executable} -m pip install"


@dataclass(frozen=True)
class Check:
    name: str
    version: str | None
    fix: str | None  # None where all is well
    required: bool = False
    remark: str | None = None


def _installed(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _ask_r(expression: str) -> str | None:
    try:
        program = ["Rscript", "-e", f"cat(format({expression}))"]
        done = subprocess.run(program, capture_output=True, text=True, timeout=60)
    except (OSError, subprocess.TimeoutExpired):
        return None
    return done.stdout.split()[-1] if done.returncode == 0 and done.stdout.split() else None


def _probe(engine: str) -> Fit | None:
    model = "model { x ~ dunif(0, 9)\n y ~ dnorm(exp(x), 1) }"
    inits = [seeded({}, np.random.default_rng(0))]
    job = Job(model, "probe", as_values({"y": 3}), inits, ["x"], adapt=100, iterations=100)
    try:
        return Sampler(engine=engine).run({"probe": job})["probe"]
    except JagswrapError:
        return None


def _r_command() -> str:
    from_cran = """Rscript -e 'install.packages("rjags")'"""
    if shutil.which("apt-get"):
        return "sudo apt-get install r-cran-rjags"
    if sys.platform == "darwin":
        return f"brew install r jags && {from_cran}"
    return f"install R and JAGS 4.3 with your package manager, then: {from_cran}"


def _wrong_r_home() -> str | None:
    home = os.environ.get("R_HOME")
    if home is None or Path(home, "library", "base").is_dir():
        return None
    return f'R_HOME is "{home}", where there is no R. Unset it, or set it to what `R RHOME` prints'


def examine() -> list[Check]:
    pyjags, ours = _installed("pyjags"), _probe("pyjags")
    jags = ours.run.jags_version if ours else None
    r, rjags = _ask_r("getRversion()"), _ask_r('packageVersion("rjags")')
    jags_in_r = rjags and _ask_r("rjags::jags.version()")
    rpy2 = _installed("rpy2")
    theirs = _probe("rjags") if rpy2 and jags_in_r else None

    reinstall = f"{_PIP} --force-reinstall 'pyjags==2.4.0'"
    old_r = r is None or [int(part) for part in r.split(".")[:2]] < [4, 5]
    rpy2_fix: str | None = f"RPY2_CFFI_MODE=ABI {_PIP} 'rpy2{'==3.5.17' if old_r else '>=3.6'}'"
    if rpy2 and (not jags_in_r or theirs):
        rpy2_fix = None
    elif rpy2:
        rpy2_fix = f"it does not start with R {r}: {rpy2_fix}"
    if wrong_home := _wrong_r_home():
        rpy2_fix = wrong_home
    jags_fix = None if jags_in_r else _r_command()
    remark = None
    if ours and theirs and not ours.posterior.equals(theirs.posterior):
        jags_fix = f"its draws differ from pyjags's; install JAGS {jags} and reinstall rjags"
    elif jags and jags_in_r and jags != jags_in_r:
        remark = "not pyjags's version" + (", but a trial gave identical draws" if theirs else "")
    return [
        Check("Python", platform.python_version(), None, required=True),
        Check("pyjags", pyjags, None if pyjags else reinstall, required=True),
        Check("JAGS in pyjags", jags, None if jags else reinstall, required=True),
        Check("R", r, None if r else _r_command()),
        Check("rjags", rjags, None if rjags else _r_command()),
        Check("JAGS in rjags", jags_in_r, jags_fix, remark=remark),
        Check("rpy2", rpy2, rpy2_fix),
    ]
