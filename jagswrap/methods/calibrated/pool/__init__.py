"""Many surveys in one hierarchical model, on the calibrated likelihood."""
