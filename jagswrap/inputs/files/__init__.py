"""Bytes to cells: encodings, separators, workbooks, Stata, SPSS and SAS."""
