"""Installed fonts for the letters in a user's names that Matplotlib's own font lacks."""

import contextlib
import functools
import unicodedata

from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, message

_BEYOND_CYRILLIC = 0x530


def _unusual_letters(findings: Findings) -> frozenset[str]:
    texts = [f"{row['case']}{row['quantity']}" for row in findings.rows]
    texts += [stratum["label"] for table in findings.as_read for stratum in table["strata"]]
    return frozenset(c for c in "".join(texts) if ord(c) >= _BEYOND_CYRILLIC and c.isalpha())


@functools.cache
def _search(letters: frozenset[str]) -> tuple[list[str], frozenset[str]]:
    """The families to fall back on, and the letters that none has."""
    families = ["DejaVu Sans"]
    if not letters:
        return families, letters
    from matplotlib import font_manager

    def within(path: str) -> set[str]:
        return {c for c in letters if font_manager.get_font(path).get_char_index(ord(c))}

    letters -= within(font_manager.findfont(families[0]))
    # The font manager's own list is a cache, which lacks fonts that were installed later.
    paths = sorted(font_manager.findSystemFonts(), key=lambda p: ("Bold" in p, "Sans" not in p, p))
    for path in paths:
        with contextlib.suppress(OSError, RuntimeError, NotImplementedError):
            if letters and (found := within(path)):
                font_manager.fontManager.addfont(path)
                families.append(font_manager.get_font(path).family_name)
                letters -= found
    return families, letters


def fonts_for(findings: Findings) -> list[str]:
    return _search(_unusual_letters(findings))[0]


def font_cautions(findings: Findings) -> list[Message]:
    lacking = _search(_unusual_letters(findings))[1] if findings.rows else ()
    scripts = sorted({unicodedata.name(letter, "other").split()[0] for letter in lacking})
    names = [
        "CJK" if s in ("CJK", "HIRAGANA", "KATAKANA", "HANGUL") else s.title() for s in scripts
    ]
    return [message("report.no-font", script=name) for name in dict.fromkeys(names)]
