"""The estimates that a transmission model is given, chosen from up to three saved results."""

from jagswrap.errors import InputError
from jagswrap.findings import Findings
from jagswrap.methods.parameters import saved
from jagswrap.methods.parameters.targets import POOR_EVIDENCE, Inputs


def inputs_from(
    findings: Findings, results: dict[str, Findings], group: str | None, case: str | None
) -> Inputs:
    for role, result in results.items():
        saved.require_kind(role, result)
        findings.warnings += [
            f"From --{role}: {text}" for text in [*result.warnings, *result.failures]
        ]
    stay, partners, partnerships = map(results.get, saved.MAKERS)
    grouped = (stay and saved.groups_in(stay, "combined")) or (
        partners and saved.groups_in(partners, "adjusted")
    )
    if group is not None and not grouped:
        raise InputError("Neither --stay nor --partners has groups. For a pooled one, use --case.")
    inputs = Inputs(
        saved.stay_in(stay, group, case, findings.settings.get("timescale_years"))
        if stay
        else None,
        saved.partners_in(partners, group) if partners else None,
        partnerships,
    )
    if stay and inputs.stay:
        findings.settings["empirical"] = inputs.stay.source is not inputs.stay.steady
        findings.notes += _assumed(stay)
        if case and inputs.stay.evidence.get(case, 0) < POOR_EVIDENCE:
            findings.warnings.append(
                f"The distribution that --case names, {case}, fits the current durations far worse "
                "than another does, so these values may be wrong. Leave --case out to use the "
                "model average."
            )
    if inputs.stay and inputs.stay.returning:
        findings.notes.append(
            "People stop and return, so the duration is the active years of a whole career."
        )
    if partnerships and not partnerships.settings["bootstrap"]:
        findings.warnings.append("--partnerships had no bootstrap, so its values count as exact.")
    return inputs


def _assumed(stay: Findings) -> list[str]:
    """What was left at its default, and would make the duration too long if it were untrue."""
    defaults = {
        "stopped": "nobody stops and returns",
        "eligible": "only current members were surveyed",
    }
    made = [words for name, words in defaults.items() if name not in stay.settings]
    return [f"The duration in the risk group assumes that {', and that '.join(made)}."] * bool(made)
