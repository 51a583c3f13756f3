"""Published tables and summaries."""
