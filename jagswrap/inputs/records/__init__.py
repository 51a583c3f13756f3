"""Individual records from surveys."""
