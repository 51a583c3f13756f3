"""Figures of an earlier run that need not be drawn again. Each PNG file says what it shows."""

import contextlib
import hashlib
import shutil
from pathlib import Path

from jagswrap.core.findings import Findings
from jagswrap.report.fonts import fonts_for
from jagswrap.report.page import Picture


def mark_of(picture: Picture, findings: Findings) -> str:
    facts = [picture.shows, findings.versions.get("jagswrap"), fonts_for(findings)]
    return hashlib.sha256(repr(facts).encode()).hexdigest() if picture.shows else ""


def copy_if_same(picture: Picture, findings: Findings, earlier: Path, folder: Path) -> bool:
    with contextlib.suppress(OSError):
        mark = mark_of(picture, findings)
        if mark and mark.encode() in (earlier / f"{picture.name}.png").read_bytes():
            for suffix in ("png", "pdf"):
                shutil.copyfile(
                    earlier / f"{picture.name}.{suffix}", folder / f"{picture.name}.{suffix}"
                )
            return True
    return False
