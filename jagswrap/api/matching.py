"""Where the runs of a match happen: here, on a cluster, or not at all if they are known."""

import contextlib
import importlib.util
import itertools
from collections.abc import Callable, Iterator
from importlib import metadata

from jagswrap import schema
from jagswrap.api.provenance import text_hash
from jagswrap.api.running import executor_for, library_versions, progress_for
from jagswrap.errors import MissingToolError
from jagswrap.findings import Findings
from jagswrap.methods.parameters.matching.simulation import Run, simulate
from jagswrap.methods.parameters.matching.tuning import Simulate
from jagswrap.methods.parameters.stisim import NEEDS_STISIM
from jagswrap.options.computing import CoreOptions
from jagswrap.sampling.calls import calling


def require_stisim() -> None:
    if importlib.util.find_spec("stisim") is None:
        raise MissingToolError(f"--match {NEEDS_STISIM}")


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
        findings.settings["fingerprint"] = fingerprint
        if saved := self._earlier(fingerprint):
            findings.notes.append("The match had not changed, so STIsim was not run again.")
            known = iter(saved[schema.MATCH_RUNS].to_dict("records"))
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

            def run_all(runs: list[Run]) -> list[dict[str, float]]:
                return call_each(simulate, runs, advance)

            advance()
            yield run_all
