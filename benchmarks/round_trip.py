"""a duration from STIsim, through a printed table, and back into STIsim"""

import os

import numpy as np
import pandas as pd

import jagswrap
from benchmarks.measure import verdict

os.environ["STARSIM_INSTALL_FONTS"] = "0"
EDGES, LABELS = [0, 1, 2, 3, 5, 8, 12, np.inf], ["<1", "1", "2", "3-4", "5-7", "8-11", "12+"]


def simulate(keywords, agents, years, seed):
    """Entrants' stays, and the times so far of those who sell sex at the end."""
    import starsim as ss
    import stisim as sti

    # With every age equally common and no deaths, entrants arrive in a steady flow.
    ages = pd.DataFrame({"age": np.arange(80), "value": 1.0})
    network = sti.StructuredSexual(fsw_shares=ss.bernoulli(p=0.9), **keywords)
    people = ss.People(agents, age_data=ages)
    sim = ss.Sim(people=people, networks=network, dur=years, dt=1 / 12, rand_seed=seed, verbose=0)
    sim.pars.use_aging = True
    sim.run(shrink=False)
    network = sim.networks.structuredsexual
    selling = network.fsw.uids
    so_far = sim.people.age[selling] - network.age_sw_start[selling]
    return np.array(network.dur_sw[network.ever_fsw.uids]), np.array(so_far)


def printed(so_far):
    return pd.DataFrame({"Years selling sex": LABELS, "n": np.histogram(so_far, EDGES)[0]})


def round_trip(agents, years, **sampling):
    """Each figure in the two populations, with the interval that should hold both."""
    import starsim as ss

    stays, so_far = simulate({"dur_sw": ss.lognorm_ex(mean=6, std=5)}, agents, years, seed=1)
    table = printed(so_far)
    stay = jagswrap.fit_duration(table, method="calibrated", **sampling)
    given = jagswrap.parameters(stay=stay, target="stisim", case="combined")
    new_stays, new_so_far = simulate(given.to_stisim(), agents, years, seed=2)
    rows = given.summary().set_index("quantity")
    compared = {
        "mean duration": (
            stays.mean(),
            new_stays.mean(),
            *rows.loc["dur_sw.mean", ["lower", "upper"]],
        ),
        "SD of durations": (
            stays.std(),
            new_stays.std(),
            *rows.loc["dur_sw.std", ["lower", "upper"]],
        ),
    }
    first, second = table["n"] / len(so_far), printed(new_so_far)["n"] / len(new_so_far)
    # Two samples differ by chance; 2.69 errors make a joint 95% interval for the seven strata.
    margins = 2.69 * np.sqrt(first * (1 - first) * (1 / len(so_far) + 1 / len(new_so_far)))
    for label, share, new, margin in zip(LABELS, first, second, margins, strict=True):
        compared[f"proportion at {label} years"] = (share, new, share - margin, share + margin)
    return pd.DataFrame(compared, index=["first", "second", "lower", "upper"]).T


def inside(compared):
    return compared[["first", "second"]].apply(
        lambda own: own.between(compared["lower"], compared["upper"])
    )


def main():
    compared = round_trip(100_000, years=5)
    print(compared.round(3).to_string())
    verdict("values outside their intervals", (~inside(compared)).sum().sum(), most=0)
