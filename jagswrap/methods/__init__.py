"""The statistics. Methods are siblings: they share `fitting` and `bootstrap`, not each other."""
