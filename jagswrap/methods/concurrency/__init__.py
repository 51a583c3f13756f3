"""Overlapping partnerships: measures, simulated histories and date errors."""
