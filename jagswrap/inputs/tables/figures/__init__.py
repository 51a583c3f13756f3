"""Find the counts, proportions and summaries in a block, and check them by arithmetic."""
