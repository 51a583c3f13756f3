"""The rate of partner change, from the numbers of partners in a recall period."""

from jagswrap.analyses.partners.options import PartnersOptions
from jagswrap.analyses.partners.questions import FROM_TABLE, ON_PAGE
from jagswrap.core import schema
from jagswrap.core.analysis import Analysis, report_files
from jagswrap.core.options.tables import table_and_method
from jagswrap.core.schema import Sheet

COUNTED_RATES = Sheet("bootstrap-counted", None)  # by group, with a column for each rate

ANALYSIS = Analysis(
    __name__,
    name="partners",
    function="fit_partners",
    options=PartnersOptions,
    help="""Estimate the rate of partner change, from a published table.

    The table gives the numbers of partners in a recall period. Give it as it is printed;
    `jagswrap read` shows how it is read. Each group is fitted separately.""",
    example='jagswrap partners clients.csv --recall "30 days" --duration "2-6 months"',
    files=report_files(
        [*schema.OF_A_TABLE, COUNTED_RATES],
        "partners fit traces sensitivity",
        *schema.FILES_OF_A_FIT,
        "partners-respondents.jags",
    ),
    output="fit",
    label=table_and_method,
    is_step=True,
    heading="Partner change",
    gives=["partners"],
    takes_unasked="count_from",
    from_table=FROM_TABLE,
    on_page=ON_PAGE,
)
