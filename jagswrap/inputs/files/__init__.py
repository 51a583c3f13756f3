"""Bytes to cells: encodings, separators, archives, workbooks, R, Stata, SPSS and SAS."""
