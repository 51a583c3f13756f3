"""A result's methods and their supplement, with a line for each paragraph and each row."""

from jagswrap.report.contents import page_for


def methods_of(findings):
    return "\n".join(page_for(findings).methods.text)


def supplement_of(findings):
    lines = []
    for section in page_for(findings).methods.supplement:
        lines += [section.title, *section.text]
        if section.table is not None:
            rows = [section.table.columns, *section.table.itertuples(index=False)]
            lines += [" | ".join(filter(None, row)) for row in rows]
    return "\n".join(lines)
