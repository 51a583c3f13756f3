"""Restore the cells and headings of a table that was pasted as text."""
