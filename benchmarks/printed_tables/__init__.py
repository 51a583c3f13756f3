"""Print a known, simulated table in any format, with a random layout and ordinary blemishes."""

from pathlib import Path

from benchmarks.printed_tables import office, pdf, text
from benchmarks.printed_tables.blemishes import blemished
from benchmarks.printed_tables.layout import document
from benchmarks.printed_tables.truth import Dice, simulated

FORMATS = {
    "CSV": (".csv", text.delimited(",")),
    "semicolon": (".csv", text.delimited(";")),
    "TSV": (".tsv", text.delimited("\t")),
    "Excel": (".xlsx", office.excel),
    "Markdown": (".md", text.markdown),
    "HTML": (".html", text.web_page),
    "LaTeX": (".tex", text.latex),
    "Word": (".docx", office.word),
    "PDF": (".pdf", pdf.pdf),
    "pasted": (".txt", text.pasted),
}


def format_of(seed):
    return list(FORMATS)[seed % len(FORMATS)]


def write_seed(seed, folder="."):
    """Write one seed's file, and return its path and its truth."""
    dice, medium = Dice(seed), format_of(seed)
    suffix, write = FORMATS[medium]
    truth = simulated(dice)
    tables = document(dice, truth, may_turn=medium != "pasted")
    path = Path(folder, f"seed-{seed}{suffix}")
    write(blemished(dice, tables, truth, medium), path)
    return path, truth
