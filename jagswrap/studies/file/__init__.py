"""Read a study file: its sections, their keys and the lines on which they stand."""
