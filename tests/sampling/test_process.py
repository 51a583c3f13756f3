"""However sampling ends, no worker outlives it and finished chains are kept."""

import os
import signal
import subprocess
import sys

import psutil
import pytest
from examples import RATES, RATES_DATA, gone, wait_for
from messages import refused

import jagswrap
from jagswrap.sampling.workers import process

SLOW = "model { for (i in 1:300) { x[i] ~ dt(0, 1, 3)\n y[i] ~ dnorm(x[i], 1) } }"


@pytest.mark.parametrize(("sent", "how"), [(signal.SIGKILL, "killed"), (signal.SIGSEGV, "crashed")])
def test_a_dead_worker_keeps_the_chains_that_finished(sent, how, monkeypatch, tmp_path):
    run = process._Worker.run

    def die_on_the_second(worker, task, *rest):
        if task.chain == 1:
            worker._child.process.send_signal(sent)
        return run(worker, task, *rest)

    monkeypatch.setattr(process._Worker, "run", die_on_the_second)
    before = psutil.Process().children()
    with refused(f"sampling.{how}", jagswrap.SamplingError, chain=2) as error:
        jagswrap.sample(RATES, RATES_DATA, "rate", chains=2, jobs=1)
    assert error.value.partial.posterior.sizes["chain"] == 1
    assert set(psutil.Process().children()) <= set(before)
    partial_draws = error.value.partial.posterior.sizes["draw"]
    error.value.partial.save(tmp_path / "partial.nc")
    for partial in (error.value.partial, tmp_path / "partial.nc"):
        longer = jagswrap.sample(extend=partial, iterations=50)
        assert longer.settings["iterations"] == partial_draws + 50


@pytest.mark.parametrize(
    ("sent", "status", "engine"),
    [
        *((signal.SIGINT, 130, engine) for engine in ("pyjags", "jags")),
        *((signal.SIGKILL, -9, engine) for engine in ("pyjags", "jags")),
        (signal.SIGHUP, 130, "jags"),
    ],
)
def test_an_interrupted_command_leaves_no_worker_and_spares_old_results(
    sent, status, engine, write
):
    model, old = write("slow.jags", SLOW), write("notes.txt", "earlier")
    earlier = jagswrap.sample(RATES, RATES_DATA, "rate", iterations=100)
    earlier.report(old.parent)
    options = [
        "--data",
        "y=1:300",
        "--monitor",
        "x[1]",
        "--adapt",
        "1000000000",
        "--engine",
        engine,
        "--out",
        old.parent,
    ]
    with subprocess.Popen(
        [sys.executable, "-m", "jagswrap", "run", model, *options],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: [
            signal.signal(s, signal.SIG_DFL) for s in (signal.SIGINT, signal.SIGHUP)
        ],
    ) as parent:
        assert parent.stderr.read(12) == "Sampling: 0%"
        workers = psutil.Process(parent.pid).children(recursive=True)
        (os.killpg if sent == signal.SIGINT else os.kill)(parent.pid, sent)  # as a terminal does
        try:
            assert parent.wait(60) == status
        finally:
            parent.kill()  # or a failure would hang the run
        assert "Traceback" not in parent.stderr.read()
    assert workers
    wait_for(lambda: all(map(gone, workers)))
    assert old.read_text() == "earlier"
    assert jagswrap.load(old.parent).to_dict() == earlier.to_dict()


def test_a_script_needs_no_main_guard(write):
    call = f"jagswrap.sample({RATES!r}, {RATES_DATA}, 'rate', iterations=500)"
    script = write("script.py", f"import jagswrap\nprint('once')\nprint(len({call}.summary()))")
    assert subprocess.check_output([sys.executable, script], text=True) == "once\n3\n"


def test_ctrl_c_that_reaches_another_thread_still_stops_sampling(write):
    script = f"""
import signal, threading, time, jagswrap

def interrupt():
    time.sleep(3)  # until the main thread is asleep
    signal.pthread_kill(threading.get_ident(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
sample = jagswrap.sample
threading.Thread(target=interrupt).start()
try:
    sample({SLOW!r}, {{"y": [1] * 300}}, "x[1]", adapt=10**9, chains=1)
except KeyboardInterrupt:
    print("stopped")
"""
    program = [sys.executable, write("script.py", script)]
    assert subprocess.check_output(program, text=True, timeout=60) == "stopped\n"
