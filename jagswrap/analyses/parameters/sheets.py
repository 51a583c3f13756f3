"""The tables that `parameters` writes, and that a study takes over."""

from jagswrap.core.schema import Sheet, sheet

PARAMETERS = sheet(
    "parameters",
    "parameter value lower upper unit meaning distribution source match step group label use basis"
    " status depends_on",
)
RECOMMENDED, ASSUMED = "recommended", "assumed"  # the `use` of a row that is in a paper's table
SD_LABEL = "SD between people"  # of the row beside a step's own mean
ASSUMED_INPUTS = sheet("assumed-inputs", "step label value unit distribution")
NOT_SUPPLIED = sheet("not-supplied", "parameter reason")
MATCH = sheet("match", "measure unit tuned survey lower upper before simulated mcse difference met")
MATCH_RUNS = Sheet("match-runs", None)
CLOSE_MATCH = 0.1  # the proportion by which a simulated measure may differ, and count as met
