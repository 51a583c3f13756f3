"""One chain in JAGS's own program, which runs a file of commands. Imported by workers only.

The commands hold nothing of the user's but checked names. The model and the values are in files of
their own, which JAGS reads as a model and as values.
"""

import math
import re
import subprocess
from collections.abc import Generator
from contextlib import closing
from pathlib import Path

import numpy as np

from jagswrap.core.errors import MissingToolError, SamplingError, refusal
from jagswrap.core.messages import message
from jagswrap.core.processes import NO_WINDOW
from jagswrap.sampling.engines.engine import Advance, ProgramDiedError
from jagswrap.sampling.engines.installation import environment_for, find_program
from jagswrap.sampling.engines.program_files import read_values, take_draws, write_values
from jagswrap.sampling.engines.variables import renamed, variables_in
from jagswrap.sampling.job import Job, Values

PIECES = 20  # of each phase, so that there is progress to show
# The program cannot monitor a variable that is named like one of its commands, in JAGS 4 or 5.
_COMMAND_WORDS = """
    adapt autoadapt by cd chain clear coda compile data dir exit factories factory forceadapt in
    initialize inits list load model modules monitor monitors nchains nodenames nrep nthreads
    parameters pwd rng run sampler samplers seed set stat stem summary system thin to type unload
    update
""".split()  # noqa: SIM905
_SUFFIX = ".jagswrap"
_NEW_NAMES = {word: word + _SUFFIX for word in _COMMAND_WORDS}

_STEP_BEGINS = re.compile(r"Adapting \d|Adaptation skipped|Updating \d")
_ROUTINE = re.compile(
    r"Welcome to JAGS|JAGS is free|Loading module: \w+: ok|Reading \w+ file|Compiling \w+ graph"
    r"|Declaring variables|Resolving undeclared|Allocating nodes|Initializing|Reading data back"
    r"|Graph information|(Un)?[Oo]bserved stochastic|Total graph size|Adaptation (succ|incomp)"
    r"|NOTE: Stopping adaptation|Dumping chain|Deleting model|-+\| \d+$|[*+]+( 100%)?$|$"
)
# The program carries on after these, and ends as if all were well.
_UNHEEDED = re.compile(r"syntax error|Failed to|file not found|Unable to|Cannot |RUNTIME ERROR")


def _pieces(total: int, multiple: int = 1, most: float = math.inf) -> list[int]:
    size = multiple * max(1, int(min(math.ceil(total / multiple / PIECES), most)))
    return [min(size, total - done) for done in range(0, total, size)]


def _checked(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z][\w.]*", name, re.ASCII):
        raise refusal("sampling.bad-name", name=name)
    return name


def _new_keys(values: Values) -> Values:
    return {_NEW_NAMES.get(name, name): value for name, value in values.items()}


def _old_keys(values: Values) -> Values:
    return {name.removesuffix(_SUFFIX): value for name, value in values.items()}


class ProgramEngine:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._program = find_program()
        self._modules: list[str] = []
        try:
            said = "\n".join(self._output([]))
        except ProgramDiedError as error:
            raise self._unusable(*error.args) from None
        if not (greeting := re.search(r"Welcome to JAGS (\d[\w.]*)", said)):
            raise self._unusable(0, said)
        self.version: str = greeting[1]

    def _unusable(self, status: int, output: str) -> MissingToolError:
        cause = message(
            "sampling.not-jags", program=str(self._program), status=status, output=output
        )
        return MissingToolError(message("sampling.cannot-start", engine="jags", cause=cause))

    def _output(self, commands: list[str]) -> Generator[str, None, None]:
        """Run the commands, and give each line as it is printed. Raises what JAGS complains of."""
        loading = [f'load "{module}"' for module in self._modules]
        script = "".join(f"{command}\n" for command in [*loading, *commands, "exit"])
        (self._folder / "commands.txt").write_text(script, "ascii", newline="\n")
        complaints: list[str] = []
        # The files have plain, relative names, so no letter in the folder's path matters.
        with subprocess.Popen(
            [self._program, "commands.txt"],
            cwd=self._folder,
            env=environment_for(self._program),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            creationflags=NO_WINDOW,
        ) as process:
            try:
                for line in map(str.strip, process.stdout or ()):
                    if _STEP_BEGINS.match(line):
                        if any(map(_UNHEEDED.search, complaints)):
                            raise RuntimeError("\n".join(complaints))
                    elif not _ROUTINE.match(line):
                        complaints.append(line.replace(_SUFFIX, ""))
                    yield line
            except BaseException:
                process.kill()
                raise
        said = "\n".join(complaints)
        if process.returncode not in (0, 1) or (process.returncode and not said):
            raise ProgramDiedError(process.returncode, said)
        if process.returncode or _UNHEEDED.search(said):
            raise RuntimeError(said)

    def _do(self, commands: list[str]) -> None:
        for _ in self._output(commands):
            pass

    def load_module(self, name: str) -> None:
        if name not in self._modules:
            self._modules.append(_checked(name))
            self._do([])

    def parse(self, model_file: Path) -> list[str]:
        model = model_file.read_text("utf-8")
        (self._folder / "model.txt").write_text(renamed(model, _NEW_NAMES), "utf-8", newline="\n")
        self._do(['model in "model.txt"'])
        return variables_in(model)

    def start(self, data: Values, inits: list[Values]) -> None:
        """Only writes the files. Each run of the program compiles the model anew."""
        self._starting = ['model in "model.txt"']
        if data:
            write_values(_new_keys(data), self._folder / "data.txt")
            self._starting.append('data in "data.txt"')
        self._starting.append(f"compile, nchains({len(inits)})")
        for chain, values in enumerate(inits, start=1):
            write_values(_new_keys(values), self._folder / f"inits{chain}.txt")
            self._starting.append(f'parameters in "inits{chain}.txt", chain({chain})')
        self._starting.append("initialize")

    def _sampling(self, nodes: list[str], iterations: int, thin: int, stem: str) -> list[str]:
        names = [_checked(_NEW_NAMES.get(node, node)) for node in nodes]
        return [
            *(f"monitor {name}, thin({thin})" for name in names),
            f"update {iterations}",
            f'coda *, stem("{stem}")',
            *(f"monitor clear {name}" for name in names),
        ]

    def defined(self, nodes: list[str]) -> dict[str, np.ndarray]:
        # The program shows a node's size only in its draws, so a trial run takes one step.
        trial = ["update 0", *self._sampling(nodes, 1, 1, "trial-")] if nodes else []
        self._do([*self._starting, *trial])
        draws = _old_keys(take_draws(self._folder, "trial-"))
        return {node: ~np.isnan(values[..., 0]) for node, values in draws.items()}

    def run(self, job: Job, nodes: list[str], most_draws: float, advance: Advance) -> bool:
        adapting = (_pieces(job.adapt) or [0]) if job.tuning else []
        # An update, even of no iterations, ends the adaptation.
        warming = [0, *_pieces(job.burn_in + (0 if job.tuning else job.adapt))]
        commands = [*(f"adapt {n}" for n in adapting), *(f"update {n}" for n in warming)]
        steps: list[tuple[int, str | None]] = [(size, None) for size in adapting + warming]
        for number, size in enumerate(_pieces(job.iterations, job.thin, most_draws)):
            steps.append((size, f"draws{number}-"))
            commands += self._sampling(nodes, size, job.thin, f"draws{number}-")

        def finish(size: int, stem: str | None) -> None:
            advance(size, self._draws(job, nodes, size, stem) if stem else None)

        begun, is_tuned = 0, True
        ending = 'parameters to "state.txt", chain(1)'
        with closing(self._output([*self._starting, *commands, ending])) as lines:
            for line in lines:
                if line.startswith("Adaptation"):
                    is_tuned = "incomplete" not in line
                if _STEP_BEGINS.match(line):  # so the step before has written its draws
                    finish(*steps[begun - 1] if begun else (0, None))
                    begun += 1
        for step in steps[max(0, begun - 1) :]:
            finish(*step)
        return is_tuned

    def _draws(self, job: Job, nodes: list[str], size: int, stem: str) -> dict[str, np.ndarray]:
        draws = _old_keys(take_draws(self._folder, stem))
        for node in nodes:
            if node not in draws or draws[node].shape[-1] != size // job.thin:
                raise SamplingError(message("sampling.unwritten", model=job.model_name, node=node))
        return draws

    def state(self) -> Values:
        return _old_keys(read_values(self._folder / "state.txt"))
