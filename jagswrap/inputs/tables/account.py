"""Step 3, account: turn a block into evidence, and say what became of each row and column."""

import dataclasses
import re
from dataclasses import dataclass, field

import numpy as np

from jagswrap.inputs.spans import MONTHS
from jagswrap.inputs.tables.blocks import Block, Entry
from jagswrap.inputs.tables.cells import read_figures
from jagswrap.inputs.tables.distribution import Distribution
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.fields import read_fields
from jagswrap.inputs.tables.headings import name_in, sizes_in, units_in, weighting_in
from jagswrap.inputs.tables.labels import Label, read_labels, why_unreadable
from jagswrap.inputs.tables.meaning import find_distributions
from jagswrap.inputs.tables.shape import Refusal
from jagswrap.inputs.tables.shares import Table, is_cumulative, position, with_sizes
from jagswrap.inputs.tables.summary_rows import read_summary_rows
from jagswrap.inputs.vocabulary import has

MOST_STRATA = 60
# Past these, a total is taken for a population's, not a sample's.
MOST_PEOPLE, MOST_WEIGHTED = 1_000_000, 50_000
MOST_UNANSWERED = 0.3


@dataclass(frozen=True)
class Settings:
    source: str
    n: float | None = None
    design_effect: float = 1.0
    unit: str | None = None
    title: str = ""  # of a panel with one variable, whose unit and size it may give


@dataclass
class Account:
    """What a block gave. A group that could not be read has a refusal in place of evidence."""

    groups: list[tuple[str | None, Evidence | Refusal]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    by_percentages: bool = False  # whether shares that sum to 100 bear the reading out


def is_numeric(block: Block) -> bool:
    """False for categories such as schooling."""
    strata, others = block.of_kind("stratum"), block.of_kind("other")
    if len(strata) > 1:
        return len(strata) >= len(others) or not all(e.text.isalpha() for e in strata)
    return bool(block.of_kind("summary")) and not strata


def _unit(block: Block, labels: list[Label], settings: Settings, account: Account) -> str | None:
    in_labels = {
        end.unit for label in labels for end in (label.low, label.high) if end and end.unit
    }
    in_cells = [f.unit for e in block.of_kind("summary") for c in e.cells if (f := read_figures(c))]
    counts_partners = has(block.heading, "partners") and not has(block.heading, "time")
    if counts_partners and not in_labels and not units_in(block.heading.split()[0]):
        return settings.unit
    columns = " ".join(map(" ".join, block.columns))
    summaries = " ".join(entry.text for entry in block.of_kind("summary"))
    places = [block.heading, *block.parents, summaries, columns]
    found = next(filter(None, map(units_in, places)), [])
    found = (
        found or sorted(in_labels, key=MONTHS.__getitem__)[-1:] or list(filter(None, in_cells))[:1]
    )
    if not found and not has(block.heading, "partners"):
        found = units_in(settings.title)
    if settings.unit:
        if found and settings.unit not in [*found, *in_labels]:
            account.warnings.append(
                f"The table says {found[0]}, but --unit {settings.unit} was followed."
            )
        return settings.unit
    if len(found) > 1 and not all(
        end.unit for label in labels for end in (label.low, label.high) if end
    ):
        row = block.entries[0].row
        raise Refusal(row, f"the headings name both {' and '.join(found)}. Give --unit.")
    return found[-1] if found else None


def _stated_size(block: Block, columns: range, alone: bool, title: str) -> tuple[float, str] | None:
    """The N printed for these columns, with the words beside it. The nearest and crudest wins."""
    stated = []
    for entry in [*block.of_kind("size"), *block.of_kind("total"), None, *block.sizes]:
        if entry is None:
            texts = [block.heading] * alone + [" ".join(block.columns[at]) for at in columns]
            stated += [(size, "n") for text in texts for size in sorted(sizes_in(text))]
            continue
        for cell in entry.cells if alone else entry.cells[columns.start : columns.stop]:
            figures = read_figures(cell)
            for number in figures.numbers if figures else []:
                size = max(number.value, number.other or 0)
                is_all = entry.kind == "total" and (abs(size - 100) <= 3 or size <= 1.03)
                if not is_all and not number.percent and (size % 1 == 0 or entry.text) and size > 1:
                    stated.append((size, entry.text))
                    break
    stated += [(size, "n") for size in sizes_in(title) if alone and len(sizes_in(title)) == 1]
    return min(stated, key=lambda pair: weighting_in(pair[1]) == "weighted", default=None)


def _refuse_population(people: float, words: str, row: int) -> None:
    most = MOST_WEIGHTED if weighting_in(words) == "weighted" else MOST_PEOPLE
    if people > most or has(words, "thousands"):
        raise Refusal(
            row,
            f"a total of {people:,.0f} ({words.strip() or 'n'}) looks like a population's, not a "
            "sample's. Give the number of people interviewed with --n.",
        )


def _group_names(names: list[tuple[str, ...]], columns: list[range]) -> list[str | None]:
    """The lowest headings that tell the groups apart."""
    if len(names) == 1:
        return [None]
    for depth in range(1, max(map(len, names)) + 1):
        short = [", ".join(headings[-depth:]) or "Total" for headings in names]
        if len(set(short)) == len(short):
            return list(short)
    return [
        ", ".join([*headings, f"column {at.start + 2}"])
        for headings, at in zip(names, columns, strict=True)
    ]


def _table(
    block: Block,
    one: Distribution,
    labels: list[Label],
    unit: str | None,
    stated: tuple[float, str] | None,
    settings: Settings,
) -> Table:
    count, share, row = one.count, one.share, labels[0].row
    cumulative, notes, warnings = is_cumulative(labels), [], list(one.warnings)
    size = one.size or (stated[0] if stated else None)
    if count and count.denominators is not None:
        size = float(count.denominators.max())
    answered, people, words = 1.0, size, stated[1] if stated else ""
    if share and not cumulative:
        answered = (
            1 - share.missing / share.scale
            if abs(share.values.sum() / share.scale - 1) > 0.005
            else 1
        )
        people = size and size * answered
    if count and cumulative:
        people = one.base or ((settings.n or size or 0) - count.missing)
        if people <= 0:
            raise Refusal(row, "cumulative counts need the total. Give --n.")
    elif count:
        total = float(count.values.sum())
        if not total:
            raise Refusal(row, "all counts are zero. Check the column.")
        answered = total / (total + count.missing)
        if count.weighting != "weighted" or not size or weighting_in(words) == "weighted":
            people, words = total, count.heading
            warnings += _against_total(total + count.missing, total, one, size, labels)
    if share and (one.interval or one.base is None or one.is_weighted):
        shares = share.values / share.scale
    else:
        assert count is not None and people
        shares = count.values / (people if cumulative else count.values.sum())
    if share and count and (one.base is None or one.also) and not cumulative:
        notes.append(
            "The percentages differ from the counts, so they were taken as weighted and used as "
            "the shares. The counts give only the sample size."
        )
    if block.of_kind("missing"):
        notes.append("The missing answers were left out, and the shares rescaled.")
    if settings.n:
        people = settings.n * answered
    elif people and not one.interval:
        _refuse_population(people, words, row)
        if weighting_in(words) == "weighted":
            warnings.append(
                f"The sample size, {people:,.0f}, is a weighted total. Give --n if the "
                "number interviewed differs."
            )
    ends = np.full((len(labels), 2), np.nan)
    if one.interval:
        ends = one.interval.values / (
            share.scale if share else 100 if np.nanmax(one.interval.values) > 1 else 1
        )
        if re.search(r"\b90 ?%", one.interval.heading):
            ends = np.clip(shares[:, None] + (ends - shares[:, None]) * 1.96 / 1.645, 0, 1)
            notes.append("The 90% intervals were widened to 95%.")
    order = sorted(range(len(labels)), key=lambda at: position(labels[at], unit))
    table = Table(
        settings.source,
        None,
        unit,
        [labels[at] for at in order],
        shares[order],
        shares,
        ends[order, 0],
        ends[order, 1],
        notes,
        warnings,
    )
    return with_sizes(
        table, people, settings.design_effect, bool(settings.n) or settings.design_effect != 1
    )


def _against_total(
    listed: float, counted: float, one: Distribution, size: float | None, labels: list[Label]
) -> list[str]:
    if one.base and one.base - listed > 0.03 * one.base:
        whole = (
            any(label.high is None for label in labels)
            and min(label.order[0] for label in labels) <= 0
        )
        if not whole or listed < (1 - MOST_UNANSWERED) * one.base:
            raise Refusal(
                labels[0].row,
                f"the shares sum to {100 * listed / one.base:.1f}%, not 100%: they are of "
                f"{one.base:g} people, and {listed:g} are listed. Add the absent stratum, or a row "
                'named "missing".',
            )
        size = one.base
    if not size or min(abs(size - listed), abs(size - counted)) <= 0.5:
        return []
    return [
        f"The counts sum to {counted:g} but the total is given as {size:g}. The counts were used; "
        "check that no stratum was left out."
    ]


def _without_subtotals(block: Block, account: Account) -> Block:
    """`1 or more` above `1` and `2+` adds nothing to them."""
    strata = block.of_kind("stratum")
    labels = read_labels([e.text for e in strata], [e.row for e in strata], block.heading)
    spans = [label.order if label else (np.nan, np.nan) for label in labels]
    for entry, (low, high) in zip(strata, spans, strict=True):
        inside = [
            span for span in spans if low <= span[0] and span[1] <= high and span != (low, high)
        ]
        ends_meet = (
            len(inside) > 1 and min(inside)[0] == low and max(span[1] for span in inside) == high
        )
        if (
            ends_meet
            and len(spans) > len(inside) + 1
            and not is_cumulative(list(filter(None, labels)))
        ):
            account.notes.append(
                f'Row {entry.row}, "{entry.text}", is a subtotal and was not used.'
            )
            return dataclasses.replace(block, entries=[e for e in block.entries if e is not entry])
    return block


def _labels(block: Block) -> list[Label]:
    strata = block.of_kind("stratum")
    if len(strata) > MOST_STRATA:
        cause = f"it is past the limit of {MOST_STRATA} strata. Merge strata, or split the file."
        raise Refusal(strata[MOST_STRATA].row, cause)
    labels = read_labels([e.text for e in strata], [e.row for e in strata], block.heading)
    unread = [entry for entry, label in zip(strata, labels, strict=True) if label is None]
    for entry in unread + (block.of_kind("other") if len(strata) < 2 else []):
        raise Refusal(entry.row, why_unreadable(entry.text))
    if len(strata) < 2:
        raise Refusal(
            block.entries[0].row,
            f"the table needs at least two strata and has {len(strata)}. Add a row for each "
            "stratum, so that together they cover everyone.",
        )
    return list(filter(None, labels))


def _check_other_rows(others: list[Entry], one: Distribution, size: float | None) -> None:
    """A row that is no stratum may be left out only where the strata hold everyone without it."""
    if one.count is not None and one.count.values.sum() + one.count.missing == size:
        return
    for entry in others:
        cells = [figures for at in one.columns if (figures := read_figures(entry.cells[at]))]
        if not cells:
            continue
        smallest = min((number.value for figures in cells for number in figures.numbers), default=0)
        share = one.share
        if not share or not share.sums_to_all(0) or smallest <= 2 * share.rounding.sum() + 0.1:
            raise Refusal(entry.row, why_unreadable(entry.text))


def read_block(block: Block, settings: Settings) -> Account:
    account = Account()
    try:
        if block.of_kind("summary") and not block.of_kind("stratum"):
            _read_summaries_alone(block, settings, account)
        else:
            _read_strata(_without_subtotals(block, account), settings, account)
    except Refusal as refusal:
        account.groups = [(block.group, refusal)]
    return account


def _joined(outer: str | None, inner: str | None) -> str | None:
    return ", ".join(filter(None, (outer, inner))) or None


def _read_strata(block: Block, settings: Settings, account: Account) -> None:
    labels, others = _labels(block), block.of_kind("other")
    unit = _unit(block, labels, settings, account)
    fields = read_fields(block)
    found = find_distributions(block, fields, is_cumulative(labels))
    if not found:
        doubts = [field.doubt for field in fields if field.doubt]
        cause = 'found no column of counts or shares. Name one "count", "percent" or "proportion".'
        raise doubts[0] if doubts else Refusal(labels[0].row, cause)
    good = [one for one in found if not one.refusal]
    if good:  # beside a distribution, percentages of something else are merely unused
        found = [
            one
            for one in found
            if not one.refusal
            or len(one.fields) > 1
            or one.fields[0].size
            or not any(g.count for g in good)
        ]
    names = _group_names([one.names for one in found], [one.columns for one in found])
    for at, (name, one) in enumerate(zip(names, found, strict=True)):
        group, alone = _joined(block.group, name), len(found) == 1
        stop = found[at + 1].columns.start if at + 1 < len(found) else len(block.columns)
        start = one.columns.start
        columns = range(len(block.columns)) if alone else range(start, max(stop, start + 1))
        stated = _stated_size(block, columns, alone, "" if block.group else settings.title)
        try:
            if not one.refusal or not good:
                _check_other_rows(others, one, stated[0] if stated else None)
            if one.refusal:
                raise one.refusal
            table = _table(block, one, labels, unit, stated, settings)
            summaries = read_summary_rows(
                block,
                columns if alone or len(one.columns) < 2 else one.columns,
                unit,
                account.notes,
            )
        except Refusal as refusal:
            account.groups.append((group, refusal))
            continue
        table.group = group
        table.says_completed = has(f"{block.heading} {block.context}", "completed")
        account.groups.append((group, Evidence(group, table.size, table, summaries, None, unit)))
        account.by_percentages |= one.share is not None
    used = {field.column for one in found for field in one.fields}
    columns_used = used | {one.interval.first_column for one in found if one.interval}
    unused = [
        " ".join(headings) or f"column {at + 2}"
        for at, headings in enumerate(block.columns)
        if at not in columns_used and any(entry.cells[at] for entry in block.of_kind("stratum"))
    ]
    if unused:
        account.notes.append(f"These columns were not used: {'; '.join(dict.fromkeys(unused))}.")
    account.notes += [f'"{entry.text[:60]}" is not a stratum and was not used.' for entry in others]


def _read_summaries_alone(block: Block, settings: Settings, account: Account) -> None:
    unit = _unit(block, [], settings, account)
    owners: dict[tuple[str, ...], list[int]] = {}
    for at, headings in enumerate(block.columns):
        if not has(" ".join(headings), "other_statistic"):
            group_headings = tuple(filter(None, map(name_in, headings)))
            owners.setdefault(
                group_headings if group_headings or headings or not at else (f"column {at + 2}",),
                [],
            ).append(at)
    spans = [range(places[0], places[-1] + 1) for places in owners.values()]
    for name, columns in zip(_group_names(list(owners), spans), spans, strict=True):
        group, row = _joined(block.group, name), block.entries[0].row
        try:
            weighted = [
                at for at in columns if weighting_in(" ".join(block.columns[at])) == "weighted"
            ]
            filled = [
                at for at in weighted if any(read_figures(e.cells[at]) for e in block.entries)
            ]
            summaries = read_summary_rows(block, filled or columns, unit, account.notes)
            if not summaries:
                continue
            stated = _stated_size(
                block, columns, len(spans) == 1, "" if block.group else settings.title
            )
            if settings.n is None and stated is None:
                raise Refusal(row, "summaries alone do not say how large the survey was. Give --n.")
            if settings.n is None and stated:
                _refuse_population(*stated, row)
            size = (settings.n or (stated[0] if stated else 0)) / settings.design_effect
            account.groups.append((group, Evidence(group, size, None, summaries, None, unit)))
        except Refusal as refusal:
            account.groups.append((group, refusal))
    if not account.groups:
        raise Refusal(
            block.entries[0].row, "found no mean, median or quartiles in it. Check the row."
        )
