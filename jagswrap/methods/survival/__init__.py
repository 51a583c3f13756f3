"""Partnership duration from individual records: product-limit curves and Cox regression."""
