"""The public functions: read the input, run the analysis, return a Result."""
