"""The files of statistical packages: R, Stata, SPSS and SAS."""
