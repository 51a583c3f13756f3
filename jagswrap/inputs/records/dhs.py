"""The partner variables of DHS recode files, from the DHS Program's indicator code."""

from dataclasses import dataclass

from jagswrap.errors import InputError
from jagswrap.inputs.records.record_file import RecordFile

_LAST, _FIRST = ("v527", "v832b", "v832c"), ("v852a", "v852b", "v852c")
_KINDS = ("v767a", "v767b", "v767c")
_PERSON = ("v001", "v002", "v003")
_SINGLE = {"weight": "v005", "psu": "v021", "strata": "v022"}
_FLAGS = {"point_prevalence": "v854a", "cumulative_prevalence": "v854b"}
_KIND_LABELS = {
    "1": "spouse",
    "2": "girlfriend or fiancée",
    "3": "other friend",
    "4": "casual",
    "5": "relative",
    "6": "sex worker",
    "7": "live-in",
    "96": "other",
}
_WOMEN = (*_LAST, *_FIRST, *_KINDS, *_PERSON, *_SINGLE.values(), *_FLAGS.values(), "caseid")
COLUMNS = (*_WOMEN, *(f"m{name}" for name in _WOMEN))  # men's names start with m


@dataclass(frozen=True)
class Preset:
    columns: dict[str, str]  # by role
    flags: dict[str, str]  # DHS's own indicators, by quantity


def dhs_preset(file: RecordFile) -> Preset:
    """The columns that this file has. Also sets the codes that it does not declare."""
    prefix = "m" if file.has("mv527") and not file.has("v527") else ""

    def present(*names: str) -> list[str]:
        return [prefix + name for name in names if file.has_values(prefix + name)]

    blocks = [
        at for at in range(3) if file.has(prefix + _LAST[at]) and file.has(prefix + _FIRST[at])
    ]
    named = file.layout.columns.keys()
    if not blocks and not {"first_sex", "last_sex"} <= named:
        raise InputError(
            f"{file.name} lacks v527 or v852a (mv527 and mv852a for men), so it is not a DHS "
            "recode file with the dates of partnerships. Name the columns with --first-sex and "
            "--last-sex."
        )
    columns = {role: headings[0] for role, name in _SINGLE.items() if (headings := present(name))}
    if absent := [role for role in _SINGLE if role not in columns and role not in named]:
        names = ", ".join(f"{prefix}{_SINGLE[role]} ({role})" for role in absent)
        file.warnings.append(
            f"{file.name} has no values for {names}, so the analysis does not use that part of "
            "the survey design."
        )
    for role, stems in {"last_sex": _LAST, "first_sex": _FIRST, "partner_type": _KINDS}.items():
        headings = [prefix + stems[at] for at in blocks]
        if headings and all(map(file.has, headings)) and present(stems[0]):
            columns[role] = ",".join(headings)
    person = present(*_PERSON)
    if ids := present("caseid") or (person if len(person) == len(_PERSON) else []):
        columns["id"] = ",".join(ids)
    for name in _KINDS:
        file.layout.labels[prefix + name] = _KIND_LABELS
        file.layout.missing += [f"{prefix}{name}={code}" for code in (97, 98, 99)]
    file.layout.missing += [
        f"{prefix}{name}={code}" for name in _FLAGS.values() for code in (7, 8, 9)
    ]
    flags = {
        quantity: headings[0] for quantity, name in _FLAGS.items() if (headings := present(name))
    }
    return Preset(columns, flags)
