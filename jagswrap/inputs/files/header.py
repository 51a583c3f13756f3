"""Find the header among the first rows: below any titles, and above the records."""

import re
from collections.abc import Callable, Iterable
from itertools import islice, zip_longest

type HeaderScore = Callable[[list[str]], float]

HEADER_WITHIN = 50


def find_header(rows: Iterable[list[str]], score: HeaderScore) -> tuple[float, int]:
    """The best score and its row. A title may look like a header, so the later of equals wins."""
    head = list(islice(rows, HEADER_WITHIN))
    best, where = 0.0, -1
    for index, row in enumerate(head):
        points = score(row) if any(row) else 0
        if points and points >= best:
            if best:
                is_record = _is_record_under(head[where], row, head[index + 1 :], score)
            else:
                is_record = _is_record(head[:index], row, head[index + 1 :], score)
            if not is_record:
                best, where = points, index
        elif best and any(cell[:1].isdigit() for cell in row[1:]):
            break
    return best, where


def _is_record_under(
    header: list[str], row: list[str], below: list[list[str]], score: HeaderScore
) -> bool:
    """A record may hold a heading's word, as "2,years" does under "years,unit".

    Each sign alone is also met by some real header under a title, so two are needed.
    """
    theirs, ours = _recognised(header, score), _recognised(row, score)
    signs = (
        _spans(header, row),
        any(_is_figure(row[at]) for at in theirs if at < len(row)),
        _have_digits([row, *below], theirs) and not _have_digits(below, ours),
    )
    return sum(signs) >= 2


def _is_record(
    above: list[list[str]], row: list[str], below: list[list[str]], score: HeaderScore
) -> bool:
    """The same, under a header that has none of the expected names."""
    return (
        any(_spans(earlier, row) for earlier in above)
        and any(map(_is_figure, row))
        and not _have_digits(below, _recognised(row, score))
    )


def _recognised(row: list[str], score: HeaderScore) -> list[int]:
    return [at for at, cell in enumerate(row) if cell and score([cell])]


def _spans(header: list[str], row: list[str]) -> bool:
    """Whether each cell has a heading. The first may be a row name, which has none."""
    pairs = zip_longest(header[1:], row[1:])
    return sum(map(bool, header)) > 1 and all(heading for heading, cell in pairs if cell)


def _is_figure(cell: str) -> bool:
    return bool(re.match(r"[-+−]?[.,]?\d", cell))


def _have_digits(rows: list[list[str]], columns: list[int]) -> bool:
    return any(re.search(r"\d", row[at]) for row in rows for at in columns if at < len(row))
