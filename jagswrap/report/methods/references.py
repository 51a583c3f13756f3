"""Every work that a report cites."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Reference:
    authors: str  # as cited
    year: int
    full: str

    def __str__(self) -> str:
        return f"{self.authors} ({self.year})"

    @property
    def bracketed(self) -> str:
        return f"({self.authors} {self.year})"

    def is_cited_in(self, text: str) -> bool:
        return str(self) in text or self.bracketed in text


BURINGTON = Reference(
    "Burington et al.",
    2010,
    "Burington B, Hughes JP, Whittington WLH, Stoner B, Garnett G, Aral SO, Holmes KK (2010). "
    "Estimating duration in partnership studies: issues, methods and examples. Sexually "
    "Transmitted Infections 86:84–89.",
)
GELFAND_DEY = Reference(
    "Gelfand and Dey",
    1994,
    "Gelfand AE, Dey DK (1994). Bayesian model choice: asymptotics and exact calculations. Journal "
    "of the Royal Statistical Society, Series B 56:501–514.",
)
KEIDING = Reference(
    "Keiding et al.",
    2002,
    "Keiding N, Kvist K, Hartvig H, Tvede M, Juul S (2002). Estimating time to pregnancy from "
    "current durations in a cross-sectional sample. Biostatistics 3:565–578.",
)
KNIGHT = Reference(
    "Knight et al.",
    2023,
    "Knight J, Wang S, Mishra S (2023). Adjusting for hidden biases in sexual behaviour data: a "
    "mechanistic approach. medRxiv, doi 10.1101/2023.08.16.23294164.",
)
MORRIS = Reference(
    "Morris and O'Gorman",
    1998,
    "Morris M, O'Gorman J (1998). The impact of measurement error on survey estimates of "
    "concurrency. IUSSP Conference on Measurement of Risk and Modeling the Spread of AIDS, "
    "Copenhagen, 2–4 June 1998.",
)
PLUMMER = Reference(
    "Plummer",
    2003,
    "Plummer M (2003). JAGS: a program for analysis of Bayesian graphical models using Gibbs "
    "sampling. Proceedings of the 3rd International Workshop on Distributed Statistical "
    "Computing, Vienna.",
)
RAO_WU = Reference(
    "Rao and Wu",
    1988,
    "Rao JNK, Wu CFJ (1988). Resampling inference with complex survey data. Journal of the "
    "American Statistical Association 83:231–241.",
)
SCHUEMIE = Reference(
    "Schuemie et al.",
    2018,
    "Schuemie MJ, Hripcsak G, Ryan PB, Madigan D, Suchard MA (2018). Empirical confidence interval "
    "calibration for population-level effect estimation studies in observational healthcare data. "
    "Proceedings of the National Academy of Sciences 115:2571–2577, doi 10.1073/pnas.1708282114.",
)
VEHTARI = Reference(
    "Vehtari et al.",
    2021,
    "Vehtari A, Gelman A, Simpson D, Carpenter B, Bürkner P-C (2021). Rank-normalization, folding, "
    "and localization: an improved R-hat for assessing convergence of MCMC. Bayesian Analysis "
    "16:667–718.",
)
VOLZ = Reference(
    "Volz and Heckathorn",
    2008,
    "Volz E, Heckathorn D (2008). Probability based estimation theory for respondent driven "
    "sampling. Journal of Official Statistics 24:79–97.",
)
REFERENCES = (
    *(BURINGTON, GELFAND_DEY, KEIDING, KNIGHT, MORRIS),
    *(PLUMMER, RAO_WU, SCHUEMIE, VEHTARI, VOLZ),
)
