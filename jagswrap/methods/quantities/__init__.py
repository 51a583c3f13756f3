"""What the steps that give a parameter under their own name share: draws, formulas and records."""
