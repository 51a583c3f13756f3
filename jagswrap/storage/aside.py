"""Keep an earlier result that a different analysis is about to replace."""

import itertools
import json
import os
from pathlib import Path

from jagswrap.core.errors import InputError
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, message
from jagswrap.storage import netcdf
from jagswrap.storage.ownership import copy_report
from jagswrap.storage.writing import safe_names

_SELECTING = ("column", "by", "where", "sheet", "group", "respondents")


def _subject(findings: Findings) -> str:
    """What was analysed, as opposed to how. A study is edited and rerun in one folder."""
    if findings.steps:
        return str(findings.assumptions.study)
    read = [
        [table[name] for name in ("variable", "group", "strata", "summaries")]
        for table in findings.as_read
    ]
    # Only compared, so it needs no analysis's own types.
    selected = [findings.settings.get(name) for name in _SELECTING]
    return json.dumps([sorted(findings.origin.inputs.values()), read, selected], default=str)


def _words(findings: Findings) -> str:
    first, settings = (findings.as_read or [{}])[0], findings.settings
    named = [settings.get("column") or first.get("variable")]
    if "group" in settings:
        named.append(first.get("group"))
    return " ".join(str(name)[:40] for name in named if name)


def move_aside(folder: Path, coming: Findings) -> Message | None:
    """A note that says where the earlier result went, if there was one of something else."""
    try:
        earlier = netcdf.load(folder / "result.nc", with_draws=False)
    except InputError:
        return None
    if _subject(earlier) == _subject(coming):
        return None
    words = _words(earlier)
    stem = f"{folder.name}-{safe_names([f'earlier {words}']).popitem()[1]}"
    names = itertools.chain([stem], (f"{stem}-{copy}" for copy in itertools.count(2)))
    place = next(path for path in map(folder.with_name, names) if not os.path.lexists(path))
    copy_report(folder, place)
    return message("storage.moved-aside", folder=str(folder), subject=words, to=str(place))
