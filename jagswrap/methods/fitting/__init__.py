"""What the JAGS methods share: evidence to jobs, checks and findings."""
