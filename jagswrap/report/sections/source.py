"""What confirms a table as it was read, and the part of the page that it came from."""

from collections.abc import Sequence
from typing import Any

from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, message
from jagswrap.report.page import Section

AS_READ = "The table as it was read"


def confirmation(tables: Sequence[dict[str, Any]]) -> list[Message]:
    """One line, if every group's counts are confirmed. Earlier releases saved no standings."""
    counts = [table.get("proof", {}).get("counts", {}) for table in tables]
    if not counts or any(one.get("standing") != "confirmed" for one in counts):
        return []
    return [
        message("report.confirmed", checks=list(dict.fromkeys(one["source"] for one in counts)))
    ]


def show_source(findings: Findings, sections: list[Section]) -> None:
    """Beside the table as it was read, or else in a section of its own."""
    if not findings.excerpts:
        return
    own = [one for one in sections if one.title == AS_READ]
    own = own or [one for one in sections if findings.kind == "read"]
    if not own:
        sections.append(Section("The table that was read"))
    (own or sections[-1:])[0].excerpts = findings.excerpts
