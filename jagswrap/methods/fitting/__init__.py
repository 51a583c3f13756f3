"""What the JAGS methods have in common: from data to jobs, checks and findings."""
