"""One folder for each kind of analysis. Its `__init__.py` declares it."""
