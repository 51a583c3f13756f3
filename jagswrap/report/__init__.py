"""Findings as terminal tables, figures, HTML and files. Computes no statistics."""
