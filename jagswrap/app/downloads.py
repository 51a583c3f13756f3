"""The files of a study that a browser fetches: its pictures, its report and its zip."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from starlette.background import BackgroundTask
from starlette.requests import Request
from starlette.responses import FileResponse, PlainTextResponse, Response
from starlette.routing import Route

from jagswrap.app.archives import write_archive
from jagswrap.app.kept import PICTURES, RESULTS, Kept, Shelf
from jagswrap.app.sources import page_picture
from jagswrap.core.errors import JagswrapError

# A zip may bring any file, so none that is shown may run a script.
_SHOWN = {
    "Content-Security-Policy": "default-src 'none'; img-src data:; style-src 'unsafe-inline'",
    "Cache-Control": "no-cache",
}


def _picture(kept: Kept, request: Request) -> Response | None:
    path = kept.file(f"{PICTURES}/{request.path_params['name']}")
    return FileResponse(path, headers=_SHOWN) if path else None


def _pdf_page(kept: Kept, request: Request) -> Response | None:
    source = request.query_params.get("source", "")
    if source not in kept.notes.sources or not (path := kept.file(source)):
        return None
    return Response(page_picture(path, request.path_params["page"]), media_type="image/png")


def _result(kept: Kept, request: Request) -> Response | None:
    """Any of them, as the report links to others."""
    path = kept.file(f"{RESULTS}/{request.path_params['name']}") if kept.has_report else None
    if not (path and path.is_file()):
        return None
    return FileResponse(
        path, headers=_SHOWN, filename=None if path.suffix == ".html" else path.name
    )


def _archive(kept: Kept, _: Request) -> Response:
    with tempfile.NamedTemporaryFile(delete=False) as file:
        path = Path(file.name)
    write_archive(kept, path)
    return FileResponse(path, filename="study.zip", background=BackgroundTask(path.unlink))


def file_routes(shelf: Shelf) -> list[Route]:
    def route(path: str, find: Callable[[Kept, Request], Response | None]) -> Route:
        def endpoint(request: Request) -> Response:
            name = request.path_params["study"]
            try:
                found = find(Kept(shelf.folder / name), request) if name in shelf.names() else None
            except JagswrapError as error:
                return PlainTextResponse(error.message.text(), 422)
            return found or PlainTextResponse("The study has changed. Go back to its page.", 404)

        return Route(f"/studies/{{study}}/{path}", endpoint)

    return [
        route("pictures/{name}", _picture),
        route("pages/{page:int}", _pdf_page),
        route("results/{name:path}", _result),
        route("study.zip", _archive),
    ]
