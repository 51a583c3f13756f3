"""The tables that `survival` writes, and the limits by which their readers judge them."""

from jagswrap.core.schema import sheet

CURVES = sheet("curves", "case time survival lower upper at_risk")
COUNTS = sheet("counts", "case partnerships ended horizon left_at_horizon")
AT_RISK = sheet("at-risk", "case time at_risk")
BOOTSTRAP_MEANS = sheet("bootstrap-means", "restricted_mean")
GROUP_MEANS = sheet("bootstrap-means-by-group", "group restricted_mean")
DIFFERENCE = sheet("difference", "chi_square df p_value")
COX = sheet("cox", "case term coefficient robust_se hazard_ratio lower upper p_value")
DISTRIBUTIONS = sheet("distributions", "case log_likelihood aic_gap largest_gap extrapolated")
FITTED_CURVES = sheet("fitted-curves", "case time survival")
BOOTSTRAP_FITS = sheet("bootstrap-fits", "case mean sd single_share rate shape scale meanlog sdlog")
BOOTSTRAP_NETWORK = sheet(
    "bootstrap-network",
    "case mean_degree ongoing_age two_or_more single_rate new_partner_rate no_partner "
    "two_or_more_in_year debut_mean debut_sd debut_women_mean debut_women_sd debut_men_mean "
    "debut_men_sd",
)
# For each group of people: their answers, and the partners a person that the cap leaves undescribed
PARTNERS_IN_YEAR = sheet("partners-in-year", "group respondents mean cap over_cap uncounted")
HIGHEST_LEVEL = 10  # of partners in the year, which stands for that many or more
# By that number: the proportion of people, and their new partners per person of the whole group.
# A group's first row is the estimate, and the others are bootstrap samples.
NEW_BY_COUNT = sheet(
    "bootstrap-new-partners",
    "group "
    + " ".join(f"{of}_{count}" for of in ("people", "new") for count in range(HIGHEST_LEVEL + 1)),
)
FIRST_SEX = sheet("first-sex", "case sex before_age proportion")
RESPONDENT_AGES = sheet("respondent-ages", "sex age proportion")

OF_CURVES = [CURVES, COUNTS, AT_RISK, BOOTSTRAP_MEANS, GROUP_MEANS, COX]
OF_FITS = [DISTRIBUTIONS, FITTED_CURVES, BOOTSTRAP_FITS]
OF_NETWORK = [BOOTSTRAP_NETWORK, PARTNERS_IN_YEAR, NEW_BY_COUNT, FIRST_SEX, RESPONDENT_AGES]

REACHED_ZERO = 0.001  # the most `left_at_horizon` of a curve that counts as ended
MOST_EXTRAPOLATED = 0.25  # the proportion of a fitted mean that may lie beyond the data
