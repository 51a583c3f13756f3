"""A writer for PDF. It writes the operators itself, as matplotlib cannot use the Symbol font."""

from benchmarks.printed_tables.layout import Cell, placed

HEIGHT, MARGIN, LEADING, LETTER = 842, 50, 13, 5  # points; a digit of 9-point Helvetica is 5 wide
FONTS = """/Font<</Text<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding
<</BaseEncoding/WinAnsiEncoding/Differences[1/greaterequal/lessequal]>>>>
/Signs<</Type/Font/Subtype/Type1/BaseFont/Symbol>>>>"""
CODES = str.maketrans({"≥": r"\001", "≤": r"\002", "(": r"\(", ")": r"\)"})
RAISED = "/Text 6 Tf 3.5 Ts ({}) Tj 0 Ts /Text 9 Tf "
# Within a cell, whose first letter is at the origin. Text that is struck or covered has two digits.
EFFECTS = {
    "plain": "({}) Tj ",
    "break": f"0 -{LEADING - 3} Td ",
    "raised": RAISED,
    "symbol": r"/Signs 9 Tf (\263) Tj /Text 9 Tf ",
    "struck": "({}) Tj ET 0 3 m 10 3 l S BT 12 0 Td ",
    "covered": "({}) Tj ET 1 g -1 -2 12 10 re f 0 g BT ",
    "drawing": "ET 0.5 6 m 4.5 4 l 0.5 2 l 0.5 0.4 m 4.5 0.4 l S BT 5.5 0 Td ",
}


def pdf(tables, path):
    pages, width = [[]], 595
    for table in tables:
        if table.starts_page:
            pages.append([])
        # The parts of a table that runs on share their columns.
        lefts = _lefts([row for one in tables if one.width == table.width for row in one.rows])
        width = max(width, lefts[-1] + MARGIN)
        rows = [[Cell(table.above)]] * bool(table.above) + table.rows
        rows += [[Cell(line)] for line in table.after] + [[], []]
        pages[-1] += [(row, lefts) for row in rows]
    _save([_page(lines, lines is not pages[-1]) for lines in pages], width, path)


def _lefts(rows):
    """The left edge of each column, and the right edge of the last."""
    lefts = [MARGIN] * (1 + sum(cell.span for cell in rows[0]))
    for at, cell in sorted((one for row in rows for one in placed(row)), key=lambda one: one[0]):
        letters = max(map(len, "".join(text for _, text in cell.runs).split("\n")))
        for column in range(1, cell.span + 1):
            needed = lefts[at] + (LETTER * letters + 14) * column // cell.span
            lefts[at + column] = max(lefts[at + column], needed)
    return lefts


def _page(lines, runs_on):
    """A table that runs on ends at the foot of its page."""
    heights = [LEADING + 10 * any(("break", "\n") in cell.runs for cell in row) for row, _ in lines]
    y, content = MARGIN + sum(heights[:-2]) if runs_on else HEIGHT - MARGIN, ["0.5 w"]
    for (row, lefts), height in zip(lines, heights, strict=True):
        for at, cell in placed(row):
            text = cell.written(EFFECTS, lambda text: text.translate(CODES))
            text = text.replace("ᵃ", f") Tj {RAISED.format('a')}(")
            depth, length = LEADING - height - 3, lefts[at + cell.span] - lefts[at] - 8
            rule = f"0 {depth} m {length} {depth} l S" * (cell.span > 1)
            content.append(f"q 1 0 0 1 {lefts[at]} {y} cm BT /Text 9 Tf {text}ET {rule} Q")
        y -= height
    return "\n".join(content)


def _save(pages, width, path):
    kids = " ".join(f"{3 + 2 * at} 0 R" for at in range(len(pages)))
    objects = ["<</Type/Catalog/Pages 2 0 R>>", f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>"]
    for content in pages:
        page = (
            f"/MediaBox[0 0 {width} {HEIGHT}]/Resources<<{FONTS}>>/Contents {len(objects) + 2} 0 R"
        )
        objects.append(f"<</Type/Page/Parent 2 0 R{page}>>")
        objects.append(f"<</Length {len(content)}>>\nstream\n{content}\nendstream")
    file, index = "%PDF-1.4\n", f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, one in enumerate(objects, 1):
        index += f"{len(file):010} 00000 n \n"
        file += f"{number} 0 obj\n{one}\nendobj\n"
    trailer = f"trailer\n<</Size {len(objects) + 1}/Root 1 0 R>>\nstartxref\n{len(file)}\n%%EOF\n"
    path.write_bytes((file + index + trailer).encode("cp1252"))
