"""Knight & Mishra's models for published tables."""
