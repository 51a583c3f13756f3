"""`jagswrap.fit_survival`."""

from jagswrap.analyses.survival.options import SurvivalOptions
from jagswrap.analyses.survival.survey import analyse_survey
from jagswrap.api.public import public
from jagswrap.api.running import Prepared, before_bootstrap, progress_of
from jagswrap.core.findings import Findings


@public(SurvivalOptions)
def fit_survival(options: SurvivalOptions) -> Findings:
    """Estimate how long partnerships last, allowing for right censoring and left truncation.

    This is the product-limit estimator of Burington et al. (2010). A partnership is at risk from
    its age when the survey's window opened.

    Returns:
        A Result, whose `summary()` has the quantiles and the restricted mean of each curve, with
        bootstrap intervals. The curve to quote is "adjusted". Its `tables["curves"]` has the curves
        themselves, and `tables["set-aside"]` the rows that were excluded.

    Examples:
        >>> files = jagswrap.examples()
        >>> result = jagswrap.fit_survival("partnerships.csv", window="12 months", unit="months")
        >>> adjusted = result.summary().query("case == 'adjusted'")
    """
    return analyse_survey(options, progress_of(options.progress))


def prepare(options: SurvivalOptions) -> Prepared:
    return before_bootstrap(analyse_survey, options)
