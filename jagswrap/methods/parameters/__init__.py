"""From saved results to a transmission model's own parameters."""
