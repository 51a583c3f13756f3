"""Tune STIsim's network until a survey of its agents agrees with the real one."""
