"""The tables that only `replicate` writes."""

from jagswrap.core.schema import Sheet, sheet

# Knight et al.
_AGAINST_PUBLISHED = "case quantity statistic published reproduced difference mcse agrees"
TABLE_A2 = sheet("table-a2", _AGAINST_PUBLISHED)
TABLE_A3 = sheet("table-a3", _AGAINST_PUBLISHED)
TEXT_AGAINST_TABLES = sheet(
    "text-against-tables", "setting source value case estimate lower upper mcse"
)
BIAS_CURVES = sheet("figure-5", "recall assumption duration rate current")

# Morris & O'Gorman
STUDY_TABLES = {
    number: sheet(
        f"table-{number}", "case quantity unit published reproduced lower upper within_spread"
    )
    for number in ("1", "2", "3", "4", "5", "a2")
}
READINGS = sheet(
    "readings",
    "reading one_partner spouse_months waiting_months any change_strict change_inclusive",
)
TUNED_RATES = sheet("tuned-rates", "rate published fitted ratio")
UNIT_CHOICE = Sheet("figure-2", ("true_days", "days", "weeks", "months", "18 months", "years"))

# Burington et al.
SIMULATED_RECORDS = Sheet("simulated-records", None)
PUBLISHED_TABLE_3 = Sheet("published-table-3", None)
