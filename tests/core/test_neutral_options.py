"""An option that changes nothing must give the numbers and the text that its absence gives."""

import pytest

import jagswrap
from jagswrap.core.analysis import analyses
from jagswrap.report.contents import page_for

pytestmark = pytest.mark.xdist_group("neutral")

QUICK = {"iterations": 200, "adapt": 100, "chains": 1}
YEARS = {"<1": 150, "1 to <2": 60, "2 to <4": 60, "4 to <8": 70, "8 to <15": 60, "15+": 40}
RECORDS = {"records": "partnerships.csv", "window": "12 months", "unit": "months", "bootstrap": 20}
PARTNERS = {"table": "clients.csv", "recall": "30 days", "duration": "4 months", **QUICK}
# Each call, and the neutral values that it can take besides every declared default
CALLS = {
    "paper": (
        "duration",
        {"table": YEARS, "unit": "years", **QUICK},
        {"stopped": "0%", "stopped_n": 300},
    ),
    "calibrated": (
        "duration",
        {"table": YEARS, "unit": "years", "method": "calibrated", **QUICK},
        {"growth": "0%", "delay": "0 months", "eligible": "0 months", "stopped": "0%"},
    ),
    "whole years": (
        "duration",
        {"table": "years.csv", "median": 4, "stopped": "45%", "method": "calibrated", **QUICK},
        {"edges": "completed", "gap": "0.25-5 years", "growth": 0, "delay": 0, "eligible": 0},
    ),
    "partners": ("partners", PARTNERS, {}),
    "pool": ("pool", {"surveys": "surveys.csv", "family": "gamma", **QUICK}, {}),
    "survival": ("survival", RECORDS, {}),
    "concurrency": ("concurrency", RECORDS | {"date_error": True, "repeats": 3}, {}),
}
OF_THE_OTHER_METHOD = {
    "paper": {"timescale"},
    "calibrated": {"form", "cap", "min_duration", "max_duration", "max_stops", "max_gap"},
}


def everything_in(result):
    """But for the settings, which show each option as typed, and a request to state the default."""
    findings = result._findings
    findings.messages = [one for one in findings.said if one.id != "duration.rounding-assumed"]
    page = page_for(result._findings)
    text = [str(one) for section in page.sections for one in section.text]
    tables = {name: table.to_csv() for name, table in result.tables.items()}
    return result.to_dict(), repr(result), list(map(str, page.headline.assumptions)), text, tables


@pytest.mark.parametrize("call", CALLS)
def test_a_neutral_option_changes_nothing(call, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    jagswrap.examples()
    name, given, neutral = CALLS[call]
    analysis, method = analyses()[name], given.get("method", "paper")
    defaults = {
        one.option.name: one.option.default
        for one in analysis.options.declared()
        if name == "pool" or one.option.name not in OF_THE_OTHER_METHOD[method]
    }
    function = getattr(jagswrap, analysis.function)
    plain, stated = function(**given), function(**defaults | neutral | given)
    assert everything_in(stated) == everything_in(plain)
    if method == "calibrated":
        for target in ("compartments", "stisim"):
            first, second = (
                jagswrap.parameters(target=target, stay=one) for one in (plain, stated)
            )
            assert everything_in(first) == everything_in(second)
            if (call, target) == ("calibrated", "compartments"):
                assert "short_exit_rate" in set(first.summary()["quantity"])
