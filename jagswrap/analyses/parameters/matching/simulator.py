"""Where the runs of a match happen: here, on a cluster, or not at all if they are known."""

import contextlib
import importlib.util
import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib import metadata

from jagswrap.analyses.parameters import sheets
from jagswrap.analyses.parameters.matching.simulation import simulate
from jagswrap.analyses.parameters.matching.tuning import Simulate
from jagswrap.api.provenance import text_hash
from jagswrap.api.running import executor_for, library_versions, progress_for
from jagswrap.core.errors import MissingToolError
from jagswrap.core.findings import Findings
from jagswrap.core.messages import message
from jagswrap.core.options.computing import CoreOptions
from jagswrap.sampling.workers.futures import calling


def require_stisim() -> None:
    if importlib.util.find_spec("stisim") is None:
        raise MissingToolError(message("parameters.stisim-needed", to_match=True))


class Simulator:
    """`earlier` finds a saved match by its fingerprint."""

    def __init__(
        self, options: CoreOptions, earlier: Callable[[str], Findings | None] = lambda _: None
    ) -> None:
        self._options, self._earlier = options, earlier

    @contextlib.contextmanager
    def __call__(self, findings: Findings, problem: str, total: int) -> Iterator[Simulate]:
        require_stisim()
        findings.versions |= library_versions()
        findings.versions |= {name: metadata.version(name) for name in ("stisim", "starsim")}
        fingerprint = text_hash([problem, findings.versions])
        findings.origin = replace(findings.origin, fingerprint=fingerprint)
        if saved := self._earlier(fingerprint):
            findings.say("parameters.match-unchanged")
            known = iter(saved[sheets.MATCH_RUNS].to_dict("records"))
            yield lambda runs: list(itertools.islice(known, len(runs)))
            return
        done = itertools.count()
        with (
            executor_for(self._options) as executor,
            progress_for("Running STIsim", self._options.progress) as update,
            calling(self._options.jobs, executor) as call_each,
        ):

            def advance() -> None:
                if update:
                    update(next(done), total)

            advance()
            yield lambda runs: call_each(simulate, runs, advance)
