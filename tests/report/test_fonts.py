from matplotlib import font_manager

from jagswrap.core.findings import Findings
from jagswrap.report import fonts


def named(case):
    fonts._search.cache_clear()
    findings = Findings("run")
    findings.add(case, "rate", None)
    return findings


def test_an_installed_font_is_used_or_one_is_named(monkeypatch):
    monkeypatch.setattr(
        font_manager, "findSystemFonts", lambda: [font_manager.findfont("STIXGeneral")]
    )
    assert fonts.fonts_for(named("\N{MATHEMATICAL BOLD FRAKTUR CAPITAL A}")) == [
        "DejaVu Sans",
        "STIXGeneral",
    ]
    lacking = fonts.font_cautions(named("北京, አዲስ"))
    assert [one.values["script"] for one in lacking] == ["CJK", "Ethiopic"]
    assert fonts.font_cautions(named("Zoë, Москва")) == []
