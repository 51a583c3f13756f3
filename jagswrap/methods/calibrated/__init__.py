"""The calibrated method: one joint likelihood, several distributions, and their model average."""
