"""List a source's variables, each ready to open beside its printed form. It runs in a helper."""

import hashlib
import io
import textwrap
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from PIL import Image, ImageOps

from jagswrap.api.running import progress_for
from jagswrap.app.form import FIGURES, Form
from jagswrap.app.messages import READING, Fault, PageVoice, for_the_page
from jagswrap.app.notes import SourceNotes, StepNotes
from jagswrap.core.errors import InputError, refusal
from jagswrap.core.messages import message
from jagswrap.inputs.files.cells import Cells
from jagswrap.inputs.files.pdf.document import PdfFile
from jagswrap.inputs.files.text import head_of
from jagswrap.inputs.tables.headings import units_in
from jagswrap.inputs.tables.labels import read_label
from jagswrap.inputs.tables.layout.sheets import search_sheets
from jagswrap.inputs.tables.offers import Offer, offers_in
from jagswrap.inputs.tables.proof import UNCHECKED
from jagswrap.inputs.tables.reader import pages_in
from jagswrap.studies.draft import kind_of

MOST_ENTRIES, MOST_MEGAPIXELS, LONGEST_SIDE = 3000, 80, 2400
_HEAD_ROWS, _ROWS_ABOVE, _FIRST_COLUMNS = 4, 2, 12  # of a table, that are shown with a variable
_PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".webp", ".tif", ".tiff", ".bmp", ".heic", ".avif")
_LACKS_A_SIZE = ("tables.proportions-need-n", "tables.cumulative-needs-n")  # the grid asks for it
_SHOWN_BY_THE_GRID = ("tables.unconfirmed", "tables.misprint", "tables.total-differs")


@dataclass(frozen=True)
class Entry:
    """One variable of one group, which a user may open."""

    form: Form
    notes: StepNotes
    place: str = ""  # in its source
    kind: str | None = None
    keys: dict[str, str] = field(default_factory=dict)  # what the source says, and a grid cannot


@dataclass
class Listing:
    entries: list[Entry] = field(default_factory=list)
    fault: Fault | None = None
    cautions: list[str] = field(default_factory=list)
    pictures: dict[str, bytes] = field(default_factory=dict)  # by name
    pages: int = 0  # of a PDF
    photograph: str = ""
    is_scan: bool = False
    blank: Entry = field(default_factory=lambda: Entry(Form(), StepNotes()))  # to type beside it


def list_variables(path: Path, source: SourceNotes) -> Listing:
    listing, options = Listing(), source.options
    is_pdf = b"%PDF-" in head_of(path)
    asked = [key for key in READING if key != ("encoding" if is_pdf else "page")]
    voice = PageVoice(asked, files={path.name: source.name})
    try:
        if is_pdf:
            with PdfFile(path.read_bytes(), path.name) as document:
                listing.pages = document.length
        elif path.suffix.lower() in _PICTURES:
            listing.photograph = _keep(listing, _as_jpeg(path, source.name), "jpg")
            return listing
        pages = pages_in(options.get("page") or None)
        with progress_for("Reading", True) as progress:
            *_, file = search_sheets(
                path, options.get("encoding") or None, None, pages, "", progress
            )
        if file.cells and not is_pdf:
            listing.blank.notes.cells = _cells(file.cells[0], set())
        offers = offers_in(file, options.get("layout") or None, bool(options.get("denominators")))
        if len(offers) > MOST_ENTRIES:
            raise refusal("app.too-many-variables", name=source.name, most=MOST_ENTRIES)
    except InputError as error:
        fault = Fault.of(error.message, voice)
        listing.fault = replace(fault, text=fault.text.replace(path.name, source.name))
        listing.is_scan = error.message.id == "files.pages-missed"
        return listing
    listing.cautions = [voice.say(one) for one in file.messages if one.is_caution]
    is_alone = len({one.evidence.variable for one in offers}) == 1
    if any(one.error and one.has_denominators for one in offers):
        listing.cautions.append(voice.say(message("app.try-denominators")))
    voice = replace(voice, fields=[*FIGURES, "unit", "recall"])
    listing.entries = [_entry(one, is_alone, voice, listing) for one in offers]
    return listing


def _as_jpeg(path: Path, name: str) -> bytes:
    """Upright, and on white. Its camera's notes, such as where it was taken, are left behind."""
    try:
        with Image.open(path) as image:
            if image.width * image.height > MOST_MEGAPIXELS * 1e6:
                raise ValueError
            image.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
            upright = ImageOps.exif_transpose(image).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise refusal("app.bad-picture", name=name, most=MOST_MEGAPIXELS) from None
    on_white = Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright)
    on_white.convert("RGB").save(jpeg := io.BytesIO(), "JPEG", quality=88)
    return jpeg.getvalue()


def _keep(listing: Listing, picture: bytes, suffix: str) -> str:
    name = f"{hashlib.sha256(picture).hexdigest()[:16]}.{suffix}"
    listing.pictures[name] = picture
    return name


def _entry(offer: Offer, is_alone: bool, voice: PageVoice, listing: Listing) -> Entry:
    table, printed = offer.evidence.to_dict(), offer.evidence.as_printed()
    figures = printed["summaries"] | {"n": printed["n"]}
    form = Form.of(
        table["variable"],
        table["group"],
        offer.rows or [list(row.values()) for row in printed["rows"]],
        [figures.get(key) for key in FIGURES],
        printed["weighted"],
    )
    cautions = [one for one in offer.messages if one.is_caution]
    notes = StepNotes(
        page=table.get("page") or 1,
        excerpts=_excerpts(offer, listing),
        cells=[] if offer.sheet.page else _cells(offer.sheet, offer.marked),
        as_read=form.numbers,
        doubts=[voice.say(one) for one in cautions if one.id not in _SHOWN_BY_THE_GRID],
        unconfirmed=[part for part, one in offer.evidence.proof.items() if one == UNCHECKED],
        odd_row=offer.odd_row,
        log=[voice.say(one) for one in offer.messages if not one.is_caution],
    )
    if offer.error and offer.error.message.id not in _LACKS_A_SIZE:
        notes.refusal = voice.say(message("app.unread", cause=for_the_page(offer.error.message)))
    if offer.error and offer.has_denominators:
        notes.doubts.append(PageVoice().say(message("app.try-denominators")))
    if offer.error and not offer.sheet.is_typed:
        notes.unconfirmed.append("counts")
    keys = {"unit": "" if _shows_its_unit(form) else table["unit"], "recall": printed["recall"]}
    caption = textwrap.shorten(table.get("caption", ""), 80, placeholder="…")
    page = f"page {table['page']}" if table.get("page") else ""
    place = ", ".join(filter(None, [page, caption or offer.sheet.title]))
    kind = kind_of(table, is_alone) if form.variable or table["unit"] else None
    return Entry(form, notes, place, kind, {key: value for key, value in keys.items() if value})


def _shows_its_unit(form: Form) -> bool:
    """Otherwise it stood in a caption or a column's heading, which the grid does not hold."""
    labels = filter(None, (read_label(row[0]) for row in form.rows))
    ends = [end for label in labels for end in (label.low, label.high) if end]
    return len(units_in(form.variable)) == 1 or (bool(ends) and all(end.unit for end in ends))


def _cells(sheet: Cells, marked: set[tuple[int, int]]) -> list[list[Any]]:
    """The table's headings and the variable's own rows. An empty row stands for those between."""
    numbers = {number for number, _ in marked}
    filled = [
        (number, row) for number, row in zip(sheet.numbers, sheet.rows, strict=True) if any(row)
    ]
    own = [at for at, (number, _) in enumerate(filled) if number in numbers] or [0, 60]
    start = max(_HEAD_ROWS, own[0] - _ROWS_ABOVE)
    gap: list[tuple[int, list[str]]] = [(0, [])] if start > _HEAD_ROWS else []
    columns = {*range(_FIRST_COLUMNS), *(column for _, column in marked)}
    return [
        [[text[:200], (number, at) in marked] for at, text in enumerate(row) if at in columns]
        for number, row in [*filled[:_HEAD_ROWS], *gap, *filled[start : own[-1] + 2]]
    ]


def _excerpts(offer: Offer, listing: Listing) -> list[dict[str, Any]]:
    """For each page: its picture of the table, the strips of that to show, and boxes to mark."""
    sheet, excerpts = offer.sheet, []
    for page, png in sheet.pictures_of(number for number, _ in offer.marked).items():
        width, height = Image.open(io.BytesIO(png)).size
        on_page = {n: row for n, row in sheet.boxes.items() if row and sheet.pages.get(n) == page}
        by_column: dict[int, list[Any]] = {}
        for number, column in sorted(offer.marked):
            if box := on_page.get(number, {}).get(column):
                by_column.setdefault(column, []).append(box)
        marks = []
        for boxes in by_column.values():
            lefts, tops, rights, bottoms = zip(*boxes, strict=True)
            ends = (
                min(lefts) * width,
                min(tops) * height,
                max(rights) * width,
                max(bottoms) * height,
            )
            marks.append(list(map(round, ends)))
        strips = _strips(sheet, sorted(on_page), {number for number, _ in offer.marked})
        excerpts.append(
            {
                "picture": _keep(listing, png, "png"),
                "size": [width, height],
                "strips": [[round(end * height) for end in strip] for strip in strips],
                "marks": marks,
            }
        )
    return excerpts


def _strips(sheet: Cells, on_page: list[int], marked: set[int]) -> list[tuple[float, float]]:
    """The headings, and then the variable's rows, as fractions of the picture's height."""

    def top(at: int) -> float:
        return min(box[1] for box in sheet.boxes[on_page[at]].values()) if on_page[at:] else 1

    own = [at for at, number in enumerate(on_page) if number in marked]
    if not own:
        return [(0, 1)]
    first, end = own[0] - _ROWS_ABOVE, top(own[-1] + 2)
    return [(0, top(0)), (top(first), end)] if first > 2 else [(0, end)]


def page_picture(path: Path, number: int) -> bytes:
    with PdfFile(path.read_bytes(), path.name) as document:
        return document.picture(min(max(number, 1), document.length))
