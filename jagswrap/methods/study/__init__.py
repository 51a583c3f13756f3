"""The steps of a study as one result, with one table of parameters."""
