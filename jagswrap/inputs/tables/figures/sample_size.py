"""The sample size that a table prints, and the check that it is not a population's size."""

from jagswrap.inputs.tables.cells import read_figures
from jagswrap.inputs.tables.headings import sizes_in, weighting_in
from jagswrap.inputs.tables.layout.blocks import Block
from jagswrap.inputs.tables.layout.shape import RowError
from jagswrap.inputs.vocabulary import has

# Above these, a total is taken to be the size of a population, not of a sample.
MOST_PEOPLE, MOST_WEIGHTED = 1_000_000, 50_000


def stated_size(block: Block, columns: range, alone: bool, title: str) -> tuple[float, str] | None:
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


def refuse_population(people: float, words: str, row: int) -> None:
    most = MOST_WEIGHTED if weighting_in(words) == "weighted" else MOST_PEOPLE
    if people > most or has(words, "thousands"):
        raise RowError(row, "tables.population", people=people, heading=words.strip() or "n")
