"""Dates, ages and times ago, put on one clock."""
