"""What is installed, what is missing, and the fix. Each engine is tried by sampling with it."""

import os
import platform
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from jagswrap.core.errors import JagswrapError, MissingToolError
from jagswrap.core.messages import Message, Text, message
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
    fix: Message | None  # None where all is well
    required: bool = False
    remark: Text | None = None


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


def _program_check() -> Check:
    name, is_needed, how = "JAGS program", not HAS_PYJAGS, how_to_install()
    try:
        program = find_program()
    except MissingToolError as error:
        if os.environ.get("JAGS_HOME", "").strip():
            return Check(name, None, error.message, is_needed)
        if not is_needed:
            return Check(name, None, None, remark=message("sampling.program-optional", how=how))
        return Check(name, None, how, is_needed)
    if not (fit := _probe(PROGRAM)):
        fix = message("sampling.reinstall-jags", program=str(program), how=how)
        return Check(name, None, fix, is_needed)
    version = fit.run.jags_version
    return Check(name, version, None, is_needed, remark=untested(version) or str(program))


def _pyjags_checks(version: str | None) -> list[Check]:
    if not HAS_PYJAGS:
        remark = message("sampling.pyjags-optional")
        return [Check(name, None, None, remark=remark) for name in ("pyjags", "JAGS in pyjags")]
    fix = None if version else message("sampling.reinstall-pyjags", pip=_PIP)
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

    r_fix, rpy2_fix = how_to_install("sampling.install-r"), None
    if (home := os.environ.get("R_HOME")) is not None and not Path(home, "library/base").is_dir():
        rpy2_fix = message("sampling.wrong-r-home", home=home)
    elif not rpy2 or (jags_in_r and not theirs):
        is_old_r = r is None or [int(part) for part in r.split(".")[:2]] < [4, 5]
        found = {"r": r, "is_old_r": is_old_r, "is_broken": bool(rpy2)}
        rpy2_fix = message("sampling.install-rpy2", pip=_PIP, system=sys.platform, **found)
    jags_fix = None if jags_in_r else how_to_install() if rjags else r_fix
    remark = untested(jags_in_r or "")
    if ours and theirs and not ours.posterior.equals(theirs.posterior):
        jags_fix = message("sampling.rjags-differs", version=jags)
    elif jags and jags_in_r and jags != jags_in_r and not remark:
        remark = message("sampling.other-version", was_tried=bool(theirs))
    return [
        Check("R", r, None if r else r_fix),
        Check("rjags", rjags, None if rjags else r_fix),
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
