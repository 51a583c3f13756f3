"""Every work that a report cites."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Reference:
    authors: str  # each surname with its initials, between commas
    year: int
    title: str
    venue: str  # a journal, or else a preprint server or a conference
    volume: int | None = None
    pages: str = ""
    doi: str = ""
    body: str = ""  # the short name of a corporate author

    @property
    def surnames(self) -> list[str]:
        if self.body:
            return [self.body]
        return [author.rpartition(" ")[0] for author in self.authors.split(", ")]

    @property
    def _cited(self) -> str:
        return f"{self.surnames[0]} et al." if self.surnames[2:] else " and ".join(self.surnames)

    def __str__(self) -> str:
        return f"{self._cited} ({self.year})"

    @property
    def bracketed(self) -> str:
        return f"({self._cited} {self.year})"

    @property
    def full(self) -> str:
        where = self.venue + (f" {self.volume}:{self.pages}" if self.volume else "")
        return (
            f"{self.authors} ({self.year}). {self.title}. {where}{self.doi and ', doi '}{self.doi}."
        )

    def is_cited_in(self, text: str) -> bool:
        return str(self) in text or self.bracketed in text


BURINGTON = Reference(
    "Burington B, Hughes JP, Whittington WLH, Stoner B, Garnett G, Aral SO, Holmes KK",
    2010,
    "Estimating duration in partnership studies: issues, methods and examples",
    "Sexually Transmitted Infections",
    86,
    "84–89",
)
GELFAND_DEY = Reference(
    "Gelfand AE, Dey DK",
    1994,
    "Bayesian model choice: asymptotics and exact calculations",
    "Journal of the Royal Statistical Society, Series B",
    56,
    "501–514",
)
KEIDING = Reference(
    "Keiding N, Kvist K, Hartvig H, Tvede M, Juul S",
    2002,
    "Estimating time to pregnancy from current durations in a cross-sectional sample",
    "Biostatistics",
    3,
    "565–578",
)
KNIGHT = Reference(
    "Knight J, Wang S, Mishra S",
    2023,
    "Adjusting for hidden biases in sexual behaviour data: a mechanistic approach",
    "medRxiv",
    doi="10.1101/2023.08.16.23294164",
)
MORRIS = Reference(
    "Morris M, O'Gorman J",
    1998,
    "The impact of measurement error on survey estimates of concurrency",
    "IUSSP Conference on Measurement of Risk and Modeling the Spread of AIDS, Copenhagen, 2–4 June "
    "1998",
)
PLUMMER = Reference(
    "Plummer M",
    2003,
    "JAGS: a program for analysis of Bayesian graphical models using Gibbs sampling",
    "Proceedings of the 3rd International Workshop on Distributed Statistical Computing, Vienna",
)
RAO_WU = Reference(
    "Rao JNK, Wu CFJ",
    1988,
    "Resampling inference with complex survey data",
    "Journal of the American Statistical Association",
    83,
    "231–241",
)
SCHUEMIE = Reference(
    "Schuemie MJ, Hripcsak G, Ryan PB, Madigan D, Suchard MA",
    2018,
    "Empirical confidence interval calibration for population-level effect estimation studies in "
    "observational healthcare data",
    "Proceedings of the National Academy of Sciences",
    115,
    "2571–2577",
    "10.1073/pnas.1708282114",
)
UNAIDS = Reference(
    "UNAIDS Reference Group on Estimates, Modelling, and Projections: Working Group on Measuring "
    "Concurrent Sexual Partnerships",
    2010,
    "HIV: consensus indicators are needed for concurrency",
    "The Lancet",
    375,
    "621–622",
    "10.1016/S0140-6736(09)62040-7",
    body="UNAIDS",
)
VEHTARI = Reference(
    "Vehtari A, Gelman A, Simpson D, Carpenter B, Bürkner P-C",
    2021,
    "Rank-normalization, folding, and localization: an improved R-hat for assessing convergence of "
    "MCMC",
    "Bayesian Analysis",
    16,
    "667–718",
)
VOLZ = Reference(
    "Volz E, Heckathorn D",
    2008,
    "Probability based estimation theory for respondent driven sampling",
    "Journal of Official Statistics",
    24,
    "79–97",
)
REFERENCES = (
    *(BURINGTON, GELFAND_DEY, KEIDING, KNIGHT, MORRIS),
    *(PLUMMER, RAO_WU, SCHUEMIE, UNAIDS, VEHTARI, VOLZ),
)
