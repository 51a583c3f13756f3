"""A user's own JAGS model: from its file, data and options to findings."""
