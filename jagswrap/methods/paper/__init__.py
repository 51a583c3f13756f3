"""The models of Knight et al. (2023) for published tables."""
