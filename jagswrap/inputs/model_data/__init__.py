"""Data and starting values for any JAGS model."""
