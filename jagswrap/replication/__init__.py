"""The papers' settings, and published against reproduced numbers."""
