"""Findings to and from NetCDF, draws and R exports, and safe writing."""
