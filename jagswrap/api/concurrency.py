"""`jagswrap.measure_concurrency`."""

from jagswrap.api.public import public
from jagswrap.api.running import progress_of
from jagswrap.findings import Findings
from jagswrap.methods.concurrency.analysis import analyse_survey
from jagswrap.options.records import ConcurrencyOptions


@public(ConcurrencyOptions)
def measure_concurrency(options: ConcurrencyOptions) -> Findings:
    """Measure how often partnerships overlap, from their dates of first and last sex.

    Returns:
        A Result, whose `summary()` has each measure twice, with bootstrap intervals. Under the
        "strict" rule equal dates are no overlap, and under the "inclusive" rule they are.

    Examples:
        >>> files = jagswrap.examples()
        >>> result = jagswrap.measure_concurrency(
        ...     "partnerships.csv", respondents="respondents.csv", window="12 months", unit="months"
        ... )
        >>> prevalence = result.summary().query("quantity == 'point_prevalence'")
    """
    return analyse_survey(options, progress_of(options.progress))
