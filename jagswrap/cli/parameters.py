from typing import Annotated

import jagswrap
from jagswrap.cli import common as c


def parameters(
    target: Annotated[str, c.text("MODEL", "stisim, epimodel, emod or compartments.", "--for")],
    stay: Annotated[str | None, c.text("DIR", "A result of calibrated duration, or pool.")] = None,
    partners: Annotated[str | None, c.text("DIR", "A result of partners.")] = None,
    partnerships: Annotated[str | None, c.text("DIR", "A result of survival.")] = None,
    group: Annotated[str | None, c.text("NAME", "The group of --stay and --partners.")] = None,
    case: Annotated[str | None, c.text("NAME", "The case of --stay, such as year/2019.")] = None,
    stable: Annotated[str | None, c.text("NAME", "stisim: the group that is stable.")] = None,
    casual: Annotated[str | None, c.text("NAME", "stisim: the group that is casual.")] = None,
    step: Annotated[str | None, c.text("SPAN", "epimodel: time step. [default: 1 week]")] = None,
    people: Annotated[int | None, c.text("N", "epimodel: network size. [default: 10000]")] = None,
    out: c.Out = None,
    as_json: c.Json = False,
    no_report: c.NoReport = False,
    seed: c.Seed = None,
) -> None:
    """Saved results as a transmission model's own parameters."""
    c.deliver(jagswrap.parameters, locals(), "parameters", c.default_folder("parameters", target))
