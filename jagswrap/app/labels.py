"""What the page calls each step, and the names that it gives to new ones."""

import re
import unicodedata
from collections import Counter

from jagswrap.app.form import Form
from jagswrap.app.kept import Kept
from jagswrap.core.analysis import analyses, on_page
from jagswrap.core.wording import capitalised
from jagswrap.studies.draft import LONGEST_TITLE, title_of
from jagswrap.studies.options import PARAMETERS

_LONGEST_NAME = 40


def label_for(form: Form) -> str:
    title = title_of({"variable": form.variable})
    is_cut_short = title == "step" or len(title) == LONGEST_TITLE
    words = form.variable[:80] if is_cut_short else title
    return ", ".join(filter(None, [capitalised(words.strip()), form.group]))


def labels_of(kept: Kept) -> dict[str, str]:
    """Where two would be alike, each has its name too."""
    labels = {
        name: str(step.values.get("label") or capitalised(re.sub("[-_]", " ", name)))
        for name, step in kept.steps.items()
    }
    times = Counter(labels.values())
    labels = {name: f"{one} ({name})" if times[one] > 1 else one for name, one in labels.items()}
    return labels | {PARAMETERS: "Model and title"}


def is_taken(kept: Kept, name: str, besides: str = "") -> bool:
    names = [*kept.steps, *(one.name for one in kept.notes.removed), PARAMETERS, "draw"]
    # A study would take [duration.table] for a step with no name.
    declared = (one for kind in on_page() for one in analyses()[kind].options.declared())
    names += [one.option.name for one in declared if one.positional]
    return name.casefold() in (one.casefold() for one in names if one != besides)


def free_name(kept: Kept, words: str, kind: str, besides: str = "") -> str:
    """One that a formula can use. It is the name of a parameter too, if its step gives one."""
    plain = unicodedata.normalize("NFKD", words).encode("ascii", "ignore").decode().lower()
    joiner = "_" if analyses()[kind].own_name else "-"
    stem = (
        joiner.join(re.findall("[a-z0-9]+", re.sub("^[^a-z]*", "", plain)[:_LONGEST_NAME])) or kind
    )
    names = (f"{stem}{joiner}{number}" if number > 1 else stem for number in range(1, 1000))
    return next(name for name in names if not is_taken(kept, name, besides))
