"""Text and estimates as R code."""

import math

import pandas as pd

_ESTIMATES = """\
estimates <- data.frame(
  row.names = c({names}),
  value = c({value}),
  lower = c({lower}),
  upper = c({upper})
)
parameters <- as.list(setNames(estimates$value, rownames(estimates)))
"""


def r_text(text: str) -> str:
    """Escaped, so that a group's name stays text in any locale."""
    plain = (
        c if c.isascii() and (c.isalnum() or c in " ._,-+") else f"\\U{{{ord(c):x}}}" for c in text
    )
    return f'"{"".join(plain)}"'


def estimates_in_r(table: pd.DataFrame) -> str:
    numbers = {
        name: ", ".join("NA" if math.isnan(value) else f"{value:.8g}" for value in table[name])
        for name in ("value", "lower", "upper")
    }
    return _ESTIMATES.format(names=", ".join(map(r_text, table["parameter"])), **numbers)
