"""The units of time, and lengths of time in words."""

import math

DAYS_A_MONTH = 365.25 / 12
MONTHS = {"days": 1 / DAYS_A_MONTH, "weeks": 7 / DAYS_A_MONTH, "months": 1.0, "years": 12.0}
UNITS = tuple(MONTHS)


def span_text(months: float) -> str:
    """For prose: `7 days` reads better than `0.23 months`."""
    unit = "day" if months < 1 else "month"
    amount = f"{months / MONTHS[unit + 's']:.4g}"
    return f"{amount} {unit}{'' if amount == '1' else 's'}"


def years_text(years: float) -> str:
    amount = f"{years:.3g}"
    return f"{amount} year{'' if amount == '1' else 's'}"


def half_step_text(years: float) -> str:
    """Half of the whole unit in which people answered."""
    units = (unit for unit, months in MONTHS.items() if math.isclose(months, 12 * years))
    unit = next(units, None)
    return f"half a {unit.removesuffix('s')}" if unit else span_text(6 * years)
