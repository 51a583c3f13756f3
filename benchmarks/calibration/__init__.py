"""Bias, coverage and interval width of both methods, on surveys with a known truth."""
