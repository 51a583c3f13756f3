"""The options of `crosscheck`."""

from dataclasses import KW_ONLY, dataclass

from jagswrap.analyses.run.options import MAIN, ModelOptions
from jagswrap.core.options.computing import SamplerOptions
from jagswrap.core.options.declare import Option
from jagswrap.core.options.tables import FORMS
from jagswrap.core.options.values import FilePath


@dataclass
class CrosscheckOptions(ModelOptions):
    model: Option[FilePath | None] = ModelOptions.model.but(shown="all of jagswrap's own models")
    _: KW_ONLY
    form: Option[str | None] = Option(
        MAIN,
        "NAME",
        "With no model, check only one form of the paper's models: counts or respondents.",
        choices=FORMS,
    )
    chains: Option[int] = SamplerOptions.chains.but(default=2)
    iterations: Option[int] = SamplerOptions.iterations.but(default=1000)
    engine: Option[str] = SamplerOptions.engine.but(
        help="The engine to compare with rjags: pyjags, or jags for JAGS's own program. Where "
        "rpy2 is not installed, jags is compared with pyjags."
    )
