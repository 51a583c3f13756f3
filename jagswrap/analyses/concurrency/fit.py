"""`jagswrap.measure_concurrency`."""

from jagswrap.analyses.concurrency.analysis import analyse_survey
from jagswrap.analyses.concurrency.options import ConcurrencyOptions
from jagswrap.api.public import public
from jagswrap.api.running import Prepared, before_bootstrap, progress_of
from jagswrap.core.findings import Findings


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


def prepare(options: ConcurrencyOptions) -> Prepared:
    return before_bootstrap(analyse_survey, options)
