"""The interfaces to JAGS, which each run one chain, and the explanation of their errors."""
