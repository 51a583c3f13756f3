"""The tables that only `replicate` writes."""

from jagswrap.core.schema import Sheet, _sheet

# Knight et al.
_AGAINST_PUBLISHED = "case quantity statistic published reproduced difference mcse agrees"
TABLE_A2 = _sheet("table-a2", _AGAINST_PUBLISHED)
TABLE_A3 = _sheet("table-a3", _AGAINST_PUBLISHED)
TEXT_AGAINST_TABLES = _sheet(
    "text-against-tables", "setting source value case estimate lower upper mcse"
)
BIAS_CURVES = _sheet("figure-5", "recall assumption duration rate current")

# Morris & O'Gorman
STUDY_TABLES = {
    number: _sheet(
        f"table-{number}", "case quantity unit published reproduced lower upper within_spread"
    )
    for number in ("1", "2", "3", "4", "5", "a2")
}
READINGS = _sheet(
    "readings",
    "reading one_partner spouse_months waiting_months any change_strict change_inclusive",
)
TUNED_RATES = _sheet("tuned-rates", "rate published fitted ratio")
UNIT_CHOICE = Sheet("figure-2", ("true_days", "days", "weeks", "months", "18 months", "years"))

# Burington et al.
SIMULATED_RECORDS = Sheet("simulated-records", None)
PUBLISHED_TABLE_3 = Sheet("published-table-3", None)
