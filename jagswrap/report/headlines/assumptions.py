"""One sentence that names each assumption behind an estimate of duration."""

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.report.methods.prose import span
from jagswrap.report.terms import listed

_ROUNDING = {
    "paper": "answers were rounded up",
    "completed": "answers were in completed units of time",
    "rounded": "answers were rounded to the nearest unit",
    "unknown": "each way of rounding the answers was equally likely",
}
_STEADY = "entry and durations were constant over time"
_ONE_SPELL = "nobody stops and returns"
_MEMBERS = "only current members were surveyed"
_AT_ONCE = "newcomers could be sampled at once"


def _sentence(parts: list[str]) -> str:
    return f"This assumes {listed([f'that {part}' for part in parts])}."


def _rounding(findings: Findings) -> list[str]:
    steps = findings.settings.get("answer_step_years")
    matters = schema.EDGES in findings or any(steps or [])
    if steps and not matters:
        return ["the published figures need no allowance for answers in whole units (--edges)"]
    return [f"{_ROUNDING[findings.settings['edges']]} (--edges)"] * matters


def of_calibrated(findings: Findings) -> str:
    settings = findings.settings
    growth, stopped, eligible, delay = map(settings.get, ("growth", "stopped", "eligible", "delay"))
    entry = f"entry changed by {growth} a year while durations did not" if growth else _STEADY
    spells = f"{stopped} had stopped and returned" if stopped else _ONE_SPELL
    members = f"people who left within {span(eligible)} were surveyed too" if eligible else _MEMBERS
    if delay == "gradual":
        newcomers = "newcomers came within the survey's reach gradually"
    else:
        newcomers = f"newcomers could be sampled after {span(delay)}" if delay else _AT_ONCE
    parts = [f"{entry} (--growth)", f"{spells} (--stopped)", f"{members} (--eligible)"]
    return _sentence([*parts, f"{newcomers} (--delay)", *_rounding(findings)])


def of_paper(findings: Findings) -> str:
    interrupted = findings.settings["stages"][-1] == "interruption"
    spells = [] if interrupted else [f"{_ONE_SPELL} (--stopped)"]
    return _sentence(["durations are exponential", *spells, _MEMBERS, *_rounding(findings)])


def of_pool() -> str:
    return _sentence([f"{_STEADY} in each survey", _ONE_SPELL, _MEMBERS, _AT_ONCE])
