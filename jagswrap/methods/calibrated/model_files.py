"""The calibrated models' whole files, in their tuned and plain forms.

Run this module, as `make models` does, to rewrite the plain files in models/calibrated.
"""

from collections.abc import Collection, Iterator

from jagswrap.core.resources import ModelFile, model_path, read_model
from jagswrap.core.schema import COUNT_DISTRIBUTIONS, DURATION_DISTRIBUTIONS

# What a model may have besides a table from a steady state. The tuned forms take any summaries.
ASSUMPTIONS = ("growth", "gradual", "returning", "eligible")
SUMMARIES = ("quantiles", "mean", "sd")


def model_file(form: str, model: str, family: str, features: Collection[str] = ()) -> ModelFile:
    """`form` is plain or tuned, and `model` is duration, partners or pool."""
    has = {name: name in features for name in (*ASSUMPTIONS, *SUMMARIES)}
    weighted = has["growth"] or has["gradual"]
    text = read_model(
        f"parts/{form}/{model}" + (f"-{family}" if model == "partners" else ""),
        family=family,
        spells="returning" if has["returning"] else "single",
        population="weighted" if weighted else "steady",
        weighted=weighted,
        recruitment="gradual" if has["gradual"] else "at-once",
        simple=not any(has[name] for name in ASSUMPTIONS),
        **has,
    ).text
    suffixes = [name for name in has if has[name]] if form == "plain" else ["tuned"]
    return ModelFile("-".join([model, family, *suffixes]) + ".jags", text)


def shipped_plain_files() -> Iterator[ModelFile]:
    """Every distribution, and for the gamma each further assumption and the summaries."""
    for family in DURATION_DISTRIBUTIONS:
        yield model_file("plain", "duration", family)
        yield model_file("plain", "pool", family, SUMMARIES)
    for features in (*([name] for name in ASSUMPTIONS), SUMMARIES):
        yield model_file("plain", "duration", "gamma", features)
    for family in COUNT_DISTRIBUTIONS:
        yield model_file("plain", "partners", family)


if __name__ == "__main__":
    folder = model_path("").parent / "calibrated"
    for earlier in folder.glob("*.jags"):
        earlier.unlink()
    for file in shipped_plain_files():
        (folder / file.name).write_text(file.text, encoding="utf-8")
