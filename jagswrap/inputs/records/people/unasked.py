"""People who have no answer about partners. They may have had none, or never have been asked."""

from typing import NamedTuple

import numpy as np

from jagswrap.inputs.records.exclusions import FEW
from jagswrap.inputs.records.record_file import RecordFile

NOT_ASKED = "not asked about partners"
STRAY = 0.01  # so few are gaps in interviews, which a survey's own tables count as no partner


class Shown(NamedTuple):
    """What a file shows of each person."""

    answered: np.ndarray  # anything about a partner
    partners: np.ndarray  # the number, as reported; NaN where there is none
    never: np.ndarray  # has never had sex
    ever: np.ndarray  # said that they had, or gave some other answer to that question

    @property
    def had_none(self) -> np.ndarray:
        return (self.partners == 0) | self.never


def unasked(shown: Shown, is_whole: bool) -> np.ndarray:
    """`is_whole` says that no partner can be in columns that were not read."""
    no_count = np.isnan(shown.partners)
    blank = ~shown.answered & ~shown.had_none & (no_count | is_whole)
    # Where those who never had sex have a count of 0, a blank is not the questionnaire's skip.
    is_counted = (shown.never & ~no_count).any()
    return blank | (shown.never & no_count & is_counted)


def shares_kept(
    file: RecordFile, shown: Shown, left_out: np.ndarray, weights: np.ndarray, blank: str | None
) -> np.ndarray:
    """What multiplies each person's weight. `blank` is the user's word on what a blank means."""
    kept, left_out = np.ones(len(weights)), left_out & (weights > 0)
    counted = {"count": int(left_out.sum()), "total": int((weights > 0).sum())}
    if not left_out.any():
        return kept
    if blank == "none" or (blank is None and counted["count"] <= STRAY * counted["total"]):
        file.say("people.blanks-as-none", **counted)
        return kept
    kept[left_out] = 0
    if blank is None:
        file.doubt("people.unasked", {"blank": "none"}, **counted)
    else:
        file.say("people.left-unasked", **counted)
    known = _known_beyond_the_subsample(shown, left_out)
    if weights[known].any() and weights[~known].any():
        theirs, others = (np.average(left_out[s], weights=weights[s]) for s in (known, ~known))
        if others > FEW and theirs < others / 2:
            share = (1 - others) / (1 - theirs)
            kept[known] *= share
            file.say("people.weighted-down", share=share)
    return kept


def _known_beyond_the_subsample(shown: Shown, left_out: np.ndarray) -> np.ndarray:
    """Those with no partner, by a question that even the people who are left out did answer."""
    if (~np.isnan(shown.partners[left_out])).mean() > 0.5:
        return shown.had_none
    return shown.never & (shown.ever[left_out].mean() > 0.5)
