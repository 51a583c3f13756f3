"""The sentences that come first: the number to use, and what makes it uncertain."""
