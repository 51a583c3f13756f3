"""What is installed, what is missing, and the fix. Each engine is tried by sampling with it."""

import os
import platform
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from jagswrap.core.errors import JagswrapError, MissingToolError
from jagswrap.core.options.computing import HAS_PYJAGS
from jagswrap.core.processes import NO_WINDOW, command_line
from jagswrap.sampling.engines.installation import (
    find_program,
    how_to_install,
    installed_version,
    untested,
)
from jagswrap.sampling.job import PROGRAM, Job, as_values, seeded
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler

_PIP = command_line([sys.executable, "-m", "pip", "install"])


@dataclass(frozen=True)
class Check:
    name: str
    version: str | None
    fix: str | None  # None where all is well
    required: bool = False
    remark: str | None = None


def _ask_r(expression: str) -> str | None:
    try:
        program = ["Rscript", "-e", f"cat(format({expression}))"]
        done = subprocess.run(
            program, capture_output=True, errors="replace", timeout=60, creationflags=NO_WINDOW
        )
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
    if sys.platform == "win32":
        return 'install R, add its bin folder to PATH, and run in R: install.packages("rjags")'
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


def _program_check() -> Check:
    name, is_needed = "JAGS program", not HAS_PYJAGS
    try:
        program = find_program()
    except MissingToolError as error:
        if os.environ.get("JAGS_HOME", "").strip():
            return Check(name, None, str(error), is_needed)
        if not is_needed:
            return Check(name, None, None, remark=f"for --engine jags alone: {how_to_install()}")
        return Check(name, None, how_to_install(), is_needed)
    if not (fit := _probe(PROGRAM)):
        fix = f"{program} does not work. To install it again, {how_to_install()}"
        return Check(name, None, fix, is_needed)
    version = fit.run.jags_version
    return Check(name, version, None, is_needed, remark=untested(version) or str(program))


def _pyjags_checks(version: str | None) -> list[Check]:
    if not HAS_PYJAGS:
        remark = "not needed, as fits use JAGS's own program"
        return [Check(name, None, None, remark=remark) for name in ("pyjags", "JAGS in pyjags")]
    reinstall = f'{_PIP} --force-reinstall "pyjags==2.4.0"'
    fix = None if version else f"{reinstall}, or use --engine jags"
    return [
        Check("pyjags", installed_version("pyjags"), None, required=True),
        Check("JAGS in pyjags", version, fix, required=True),
    ]


def _r_checks(ours: Fit | None) -> list[Check]:
    """`ours` is pyjags's trial, whose draws rjags should repeat."""
    jags = ours.run.jags_version if ours else None
    r, rjags = _ask_r("getRversion()"), _ask_r("packageVersion('rjags')")
    jags_in_r = rjags and _ask_r("rjags::jags.version()")
    rpy2 = installed_version("rpy2")
    theirs = _probe("rjags") if rpy2 and jags_in_r else None

    old_r = r is None or [int(part) for part in r.split(".")[:2]] < [4, 5]
    no_compiler = "" if sys.platform == "win32" else "RPY2_CFFI_MODE=ABI "
    rpy2_fix: str | None = f'{no_compiler}{_PIP} "rpy2{"==3.5.17" if old_r else ">=3.6"}"'
    if rpy2 and (not jags_in_r or theirs):
        rpy2_fix = None
    elif rpy2:
        rpy2_fix = f"it does not start with R {r}: {rpy2_fix}"
    if wrong_home := _wrong_r_home():
        rpy2_fix = wrong_home
    jags_fix = None if jags_in_r else how_to_install() if rjags else _r_command()
    remark = untested(jags_in_r or "")
    if ours and theirs and not ours.posterior.equals(theirs.posterior):
        jags_fix = f"its draws differ from pyjags's; install JAGS {jags} and reinstall rjags"
    elif jags and jags_in_r and jags != jags_in_r and not remark:
        remark = "not pyjags's version" + (", but a trial gave identical draws" if theirs else "")
    return [
        Check("R", r, None if r else _r_command()),
        Check("rjags", rjags, None if rjags else _r_command()),
        Check("JAGS in rjags", jags_in_r, jags_fix, remark=remark),
        Check("rpy2", rpy2, rpy2_fix),
    ]


def examine() -> list[Check]:
    ours = _probe("pyjags") if HAS_PYJAGS else None
    return [
        Check("Python", platform.python_version(), None, required=True),
        *_pyjags_checks(ours.run.jags_version if ours else None),
        *_r_checks(ours),
        _program_check(),
    ]
