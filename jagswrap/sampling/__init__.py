"""Run JAGS jobs in worker processes and diagnose their draws. Knows no epidemiology."""
