"""Find the columns of one question, in a file with a block of columns for each partner."""

import re
from collections.abc import Sequence


def key(name: str) -> str:
    return re.sub(r"[\s._-]+", "_", name.strip().casefold())


def parts_of(name: str) -> list[str]:
    return [part.strip() for part in name.split(",")]


def _block_of(heading: str, name: str) -> int | None:
    """Which partner `heading` is for, if it is `name` with a number or a letter added."""
    stem = re.escape(key(name))
    mark = r"(\d{1,2}|[a-j])"
    if "*" in name:
        forms = [stem.replace(r"\*", mark, 1)]
    else:
        joint = "(?:_|(?=[a-j]))" if name[-1:].isdigit() else "_?"
        forms = [rf"{stem}{joint}(?:p|partner_?)?{mark}", rf"(?:p|partner)_?(\d\d?)_?{stem}"]
    match = next(filter(None, (re.fullmatch(form, key(heading)) for form in forms)), None)
    if match is None:
        return None
    return int(match[1]) if match[1].isdigit() else ord(match[1]) - ord("a") + 1


def is_of(heading: str, name: str) -> bool:
    return key(heading) == key(name) or _block_of(heading, name) is not None


def family(header: Sequence[str], name: str) -> dict[int, str]:
    """Each block's column. The first may be unnumbered: `x`, `x2`, `x3`."""
    found = {block: h for h in header if (block := _block_of(h, name)) is not None}
    bare = next((heading for heading in header if key(heading) == key(name)), None)
    if bare is not None:
        return dict(sorted({1: bare, **found}.items())) if 2 in found and 1 not in found else {}
    return dict(sorted(found.items()))


def stem_of(name: str) -> str:
    """`v852` for `v852a`, and `last_sex` for `last_sex_2`."""
    return re.sub(r"[ ._-]?(?:(?<!\d)\d\d?|(?<=[\d_ .-])[a-jA-J])$", "", name.strip())


def left_out(header: Sequence[str], used: Sequence[str]) -> list[str]:
    """Columns that look like further blocks of those that were used."""
    stems = dict.fromkeys([stem_of(used[-1]), used[0]])
    return [h for h in header if h not in used and any(_block_of(h, stem) for stem in stems)]


def numbers_of(headings: Sequence[str]) -> list[int]:
    """The partner that each listed column is for, so that `ongoing_1` goes with `first_sex_1`
    wherever that stands in the list. Columns without a number take those that are left."""
    places = list(range(1, len(headings) + 1))
    stems = {key(stem_of(heading)) for heading in headings if stem_of(heading) != heading}
    marks = [
        1 if key(heading) in stems else _block_of(heading, stem_of(heading)) for heading in headings
    ]
    taken = list(filter(None, marks))
    if len(set(taken)) < len(taken) or not set(taken) <= set(places):
        return places
    free = (place for place in places if place not in taken)
    return [mark or next(free) for mark in marks]
