"""The duration in a risk group, from the current durations that a survey sees."""

from jagswrap.analyses.duration.options import DurationOptions
from jagswrap.analyses.duration.questions import FROM_TABLE, ON_PAGE
from jagswrap.core import schema
from jagswrap.core.analysis import Analysis, report_files
from jagswrap.core.options.tables import table_and_method

# By category and then for all. The last three are proportions of those whose outcome is known.
FOLLOW_UP = schema.sheet("follow-up", "group stratum people left lost fitted lower upper")
LOST = schema.sheet("lost", "group had_left change exit_change")  # if none of them had, or all

ANALYSIS = Analysis(
    __name__,
    name="duration",
    function="fit_duration",
    options=DurationOptions,
    help="""Estimate the duration in a risk group, from a published table.

    The table gives current durations, such as years selling sex so far. Give it as it is printed;
    `jagswrap read` shows how it is read. Each group is fitted separately.""",
    example="jagswrap duration years.csv --method calibrated",
    files=report_files(
        [*schema.OF_A_TABLE, schema.EDGES, schema.FAMILIES_BY_EDGES, schema.GAPS, FOLLOW_UP, LOST],
        "durations exits fit traces sensitivity",
        *schema.FILES_OF_A_FIT,
        "duration-*-respondents.jags",
    ),
    output="fit",
    label=table_and_method,
    is_step=True,
    heading="Time in the risk group",
    gives=["stay"],
    from_table=FROM_TABLE,
    on_page=ON_PAGE,
)
