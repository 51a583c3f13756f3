"""A study from its file to its results: the checks, the steps and the hand-over."""
