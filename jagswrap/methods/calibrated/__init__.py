"""The calibrated method: one joint likelihood, several families, and their combination."""
