"""The tables of Word files, web pages, articles' XML and LaTeX."""
