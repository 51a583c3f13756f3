"""What each transmission model takes, in its own names and units."""

from jagswrap.analyses.parameters.targets import compartments, emod, epimodel, stisim

TARGETS = {
    "stisim": stisim.TARGET,
    "epimodel": epimodel.TARGET,
    "emod": emod.TARGET,
    "compartments": compartments.TARGET,
}
