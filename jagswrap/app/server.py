"""Serve the page to this computer alone, and refuse other hosts, origins and oversized uploads."""

import contextlib
import os
import socket
import tempfile
import threading
import warnings
import webbrowser
from collections.abc import Callable
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.routing import Mount
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from jagswrap.app.desk import Desks
from jagswrap.app.downloads import file_routes
from jagswrap.app.kept import Shelf, write
from jagswrap.app.session import shiny_app
from jagswrap.core.errors import JagswrapWarning, refusal
from jagswrap.inputs.tables.layout.sheets import MOST_DOCUMENT_MEGABYTES
from jagswrap.storage.writing import check_writable

LOOPBACK = "127.0.0.1"
MOST_MESSAGE_BYTES = 64_000_000  # more than any field can hold, as a longer one ends the tab
_LAST_PORT = ".last-port"
_POLICY = (
    "default-src 'self'; img-src 'self' data:; font-src 'self' data:; "
    "style-src 'self' 'unsafe-inline'; connect-src 'self' ws://{host}; object-src 'none'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def serve(folder: Path, port: int, in_browser: bool, announce: Callable[[str], None]) -> None:
    """With port 0, it takes the last one again if it can, so that open tabs find it."""
    check_writable(folder)
    listener = _listener(port, folder / _LAST_PORT)
    port, shelf, desks = listener.getsockname()[1], Shelf(folder), Desks()
    write(folder / _LAST_PORT, str(port))
    with (
        listener,
        tempfile.TemporaryDirectory(prefix="jagswrap-", ignore_cleanup_errors=True) as temporary,
        contextlib.closing(desks),
        contextlib.suppress(KeyboardInterrupt),
    ):
        tempfile.tempdir = temporary  # so that Shiny's copies of uploads are removed with it
        warnings.simplefilter("ignore", JagswrapWarning)  # the page shows them
        app = Starlette(routes=[*file_routes(shelf), Mount("/", shiny_app(shelf, desks))])
        settings = uvicorn.Config(
            Guard(app, port),
            log_level="error",
            proxy_headers=False,
            ws_max_size=MOST_MESSAGE_BYTES,
            ws_ping_interval=None,  # a laptop that sleeps would otherwise stop its tabs' fits
            timeout_graceful_shutdown=5,
        )
        address = f"http://{LOOPBACK}:{port}/"
        announce(
            f"jagswrap is open at {address}\nIt keeps your studies in {folder}. Ctrl-C stops it."
        )
        if in_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        uvicorn.Server(settings).run([listener])


def _listener(port: int, last: Path) -> socket.socket:
    if not port:
        with contextlib.suppress(OSError, ValueError, OverflowError):
            return socket.create_server((LOOPBACK, int(last.read_text("utf-8"))))
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise refusal("app.port-in-use", port=port, cause=os.strerror(error.errno or 0)) from None


class Guard:
    """Any web site can make a browser call this port, even under a name of its own."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self._app = app
        names = ("127.0.0.1", "localhost")
        self._hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        headers = Headers(scope=scope)

        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                sent = MutableHeaders(scope=message)
                sent.setdefault("Content-Security-Policy", _POLICY.format(host=headers["host"]))
                sent["X-Content-Type-Options"] = "nosniff"
            await send(message)

        refusal = self._refusal(scope, headers)
        if refusal is None:
            await self._app(scope, receive, send_with_policy)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await refusal(scope, receive, send)

    def _refusal(self, scope: Scope, headers: Headers) -> PlainTextResponse | None:
        host = headers.get("host", "")
        is_own_origin = headers.get("origin", f"http://{host}") == f"http://{host}"
        is_from_elsewhere = headers.get("sec-fetch-site") in ("cross-site", "same-site")
        is_followed_link = headers.get("sec-fetch-dest") == "document" and scope["path"] == "/"
        is_welcome = is_own_origin and (is_followed_link or not is_from_elsewhere)
        if host not in self._hosts or not is_welcome:
            return PlainTextResponse("Open the address that `jagswrap app` printed.", 403)
        length = headers.get("content-length", "0")
        if "transfer-encoding" in headers or not length.isdecimal():
            return PlainTextResponse("An upload must state its length.", 411)
        if int(length) > MOST_DOCUMENT_MEGABYTES * 1e6:
            return PlainTextResponse(f"The limit is {MOST_DOCUMENT_MEGABYTES} MB.", 413)
        return None
