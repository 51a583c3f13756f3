"""The text of methods.txt, fit to paste into a paper: no flags, code names or file paths."""
