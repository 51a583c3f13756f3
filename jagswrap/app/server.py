"""Serve the page to this computer alone, until Ctrl-C."""

import contextlib
import os
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path

import uvicorn
from shiny import App

from jagswrap.app.guard import Guard
from jagswrap.app.layout import page
from jagswrap.app.tab import open_tab
from jagswrap.core.errors import refusal

LOOPBACK = "127.0.0.1"
MOST_MESSAGE_BYTES = 64_000_000  # more than any field can hold, as a longer one ends the tab


def serve(port: int, in_browser: bool, announce: Callable[[str], None]) -> None:
    """With port 0, the system chooses a free one."""
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise refusal("app.port-in-use", port=port, cause=cause) from None
    port = listener.getsockname()[1]
    with (
        listener,
        tempfile.TemporaryDirectory(prefix="jagswrap-", ignore_cleanup_errors=True) as folder,
        contextlib.suppress(KeyboardInterrupt),
    ):
        tempfile.tempdir = folder  # so that Shiny's copies of uploads are removed with it
        app = App(page(), open_tab, static_assets=Path(__file__).with_name("www"))
        settings = uvicorn.Config(
            Guard(app, port),
            log_level="error",
            proxy_headers=False,
            ws_max_size=MOST_MESSAGE_BYTES,
            ws_ping_interval=None,  # a laptop that sleeps would otherwise lose its tabs' work
            timeout_graceful_shutdown=5,
        )
        address = f"http://{LOOPBACK}:{port}/"
        announce(f"jagswrap is open at {address}\nPress Ctrl-C to stop it.")
        if in_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        uvicorn.Server(settings).run([listener])
