"""Workers start, answer and stop. Nothing here needs JAGS, so it all runs on Windows too."""

import _thread
import functools
import os
import signal
import subprocess
import sys
import threading
import time

import psutil
import pytest
from examples import RATES, RATES_DATA, gone, wait_for
from messages import refused

import jagswrap
from jagswrap.core.errors import Interrupted, require_positive
from jagswrap.sampling.workers.futures import calling


def call(function, *arguments):
    with calling(2, None) as call_each:
        return call_each(function, arguments, lambda: None)


def started_by(parent):
    return {process for process in parent.children(recursive=True) if not gone(process)}


@pytest.fixture(autouse=True)
def no_worker_is_left():
    before = started_by(psutil.Process())
    yield
    assert not started_by(psutil.Process()) - before


def test_every_byte_comes_back():
    content = bytes(range(256)) * 20_000
    assert call(bytes, content, b"\r\n\x1a") == [content, b"\r\n\x1a"]


def test_what_python_or_a_library_prints_is_not_taken_for_an_answer(write, monkeypatch):
    monkeypatch.syspath_prepend(
        write("sitecustomize.py", "print('Hello', end='', flush=True)").parent
    )
    assert call(functools.partial(os.write, 1), b"noise") == [5]


def test_a_failure_and_a_death_are_reported():
    with refused("sampling.call-failed", jagswrap.SamplingError, error="ValueError"):
        call(int, "many")
    with refused("sampling.call-stopped", jagswrap.SamplingError, status=7):
        call(os._exit, 7)


def test_a_refusal_in_a_worker_keeps_its_id_and_values():
    with refused("core.not-positive", jagswrap.SamplingError, name="rate", value=-1):
        call(functools.partial(require_positive, "rate"), -1)


def test_a_worker_with_nothing_to_say_does_not_load_jinja():
    assert call(eval, "'jinja2' in __import__('sys').modules") == [False]


def test_ctrl_c_stops_busy_workers(request):
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)  # ignored in the background
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, earlier))

    def interrupt():
        wait_for(lambda: len(started_by(psutil.Process())) >= before + 2)
        _thread.interrupt_main()

    before = len(started_by(psutil.Process()))
    threading.Thread(target=interrupt).start()
    with pytest.raises(Interrupted):
        call(time.sleep, 600, 600, 600)


def test_a_worker_and_its_program_end_when_the_parent_is_killed(root, tmp_path):
    started = tmp_path / "started"
    sleeper = f"import time; open({str(started)!r}, 'w').close(); time.sleep(600)"
    script = f"""
import subprocess, sys
from jagswrap.sampling.workers.futures import calling
with calling(1, None) as call_each:
    call_each(subprocess.call, [[sys.executable, "-c", {sleeper!r}]], print)
"""
    with subprocess.Popen([sys.executable, "-c", script], cwd=root) as parent:
        try:
            wait_for(started.exists)
            family = started_by(psutil.Process(parent.pid))
        finally:
            parent.kill()
    assert len(family) >= 2
    wait_for(lambda: all(map(gone, family)))


def test_a_fit_without_jags_says_what_to_install(root, tmp_path):
    script = f"""
import jagswrap
try:
    jagswrap.sample({RATES!r}, {RATES_DATA}, "rate", engine="jags")
except jagswrap.MissingToolError as error:
    print(error.message.id)
"""
    variables = os.environ | {"JAGS_HOME": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=root, env=variables)
    assert printed.strip() == b"sampling.wrong-jags-home"
