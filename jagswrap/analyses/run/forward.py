"""Values drawn forward from a user's model: a random data block, and starts from the prior."""

import dataclasses
import re

import numpy as np

from jagswrap.core.errors import InputError, JagswrapError
from jagswrap.inputs.model_data.model_text import ModelText
from jagswrap.sampling.job import Job, Values, seeded, stream
from jagswrap.sampling.posterior import Fit
from jagswrap.sampling.runner import Sampler


def _one_step(
    model: ModelText, data: Values, modules: list[str], chains: int, key: str, sampler: Sampler
) -> Fit:
    inits = [seeded({}, stream(sampler.seed, f"{key}/{n}")) for n in range(chains)]
    data = {name: value for name, value in data.items() if name in model.words}
    job = Job(model.text, model.name, data, inits, model.defined(), 0, 1, modules=modules)
    return dataclasses.replace(sampler, progress=None).run({key: job})[key]


def drawn_data(block: ModelText, data: Values, modules: list[str], sampler: Sampler) -> Values:
    """JAGS would draw these anew for each chain, from a generator that no seed controls."""
    draws = _one_step(block, data, modules, 1, "data block", sampler).posterior
    return {str(name): np.atleast_1d(node.to_numpy()[0, 0]) for name, node in draws.items()}


def prior_starts(
    model: ModelText, data: Values, modules: list[str], chains: int, sampler: Sampler
) -> list[Values]:
    observed = set(model.defined("~")) & set(data)
    hidden = {name: np.full_like(v, np.nan) if name in observed else v for name, v in data.items()}
    # Half of the draws from the usual dgamma(0.001, 0.001) are exactly zero.
    vague = r"(dgamma\s*\(\s*(?:0?\.0\d*|1(?:\.0)?[eE]-\d+)\s*,[^()]*\))(?!\s*[TI]\s*\()"
    text = re.sub(vague, r"\1 T(0.001,)", model.text)
    try:
        fit = _one_step(ModelText(text, model.name), hidden, modules, chains, "prior", sampler)
    except JagswrapError as error:
        raise InputError(
            f"--spread-starts could not draw from the prior. Give --inits for each chain. {error}"
        ) from None
    return [
        {name: value for name, value in state.items() if name not in observed and name[0] != "."}
        for state in fit.run.states
    ]
