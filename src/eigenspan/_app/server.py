"""The app's routes. They serve its own page, and are not part of the public interface."""

import base64
import binascii
import hashlib
import json
import socket
import threading
import warnings
import webbrowser
from collections.abc import Callable
from importlib import resources
from pathlib import Path
from typing import Any

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field

from eigenspan._analysis.requests import whole_number
from eigenspan._api.loading import build
from eigenspan._api.model import Model
from eigenspan._app import editing
from eigenspan._app.guard import guard
from eigenspan._app.jobs import Jobs, SupersededError
from eigenspan._errors import ModelError, ModelWarning
from eigenspan._files.disk import ReadLog, read_bytes
from eigenspan._io import formats
from eigenspan._quantities import METRIC, Display
from eigenspan._views.figures import figure_of, shapes_of
from eigenspan._views.page import ASSETS, plotly_script
from eigenspan._views.report import report_page
from eigenspan._views.shape_figures import model_figure

SOLVE_SECONDS, REPORT_SECONDS = 30.0, 180.0
_MOST_MODES = 100
_STATIC = resources.files("eigenspan._app") / "static"
_TYPES = {"html": "text/html", "js": "text/javascript", "css": "text/css"}


class _Upload(BaseModel):
    name: str = Field(max_length=300)
    content: str  # base64


class _Ask(BaseModel):
    """The model comes as a description or as TOML text. Neither may name a file."""

    page: str = Field("", max_length=64)
    description: dict[str, Any] | None = None
    text: str = ""
    n: Any = 6
    mode: int = 1
    units: str = "si"
    ending: str = Field("toml", max_length=8)

    def typed(self) -> Any:
        if self.description is not None:
            return self.description
        return formats.parse(self.text.encode(errors="replace"), "model.toml", ReadLog())

    def modes(self) -> int:
        return whole_number("Modes", self.n, _MOST_MODES)


def _results(model: Model, ask: _Ask) -> dict[str, Any]:
    display = Display.named(ask.units)
    modes = model.modes(ask.modes()).normalised("peak")
    index = min(max(ask.mode, 1), len(modes)) - 1
    found = {
        "drawing": model_figure(model._model, display),
        "shape": shapes_of(modes, display).one(index),
        "mode": index + 1,
        "frequencies": modes.frequency.tolist(),
        "table": modes._tables()["modes"]._replace(title="").html(display),
        "warnings": [display.message(text) for text in modes.warnings],
        "remarks": [display.message(text) for text in modes.remarks],
    }
    if model._model.description.get("checks"):
        screening = model.check()
        tables = "".join(table._replace(title="").html() for table in screening._tables().values())
        found["checks"] = {"figure": figure_of(screening, display), "table": tables}
    return found


def _solve(ask: _Ask) -> dict[str, Any]:
    answer: dict[str, Any] = {"problems": []}
    typed = model = None
    try:
        typed = ask.typed()
        model = build(typed, None, None)
        answer["results"] = _results(model, ask)
    except ModelError as error:
        answer["problems"] = editing.problem_list(error)
    if typed is not None:
        other_form = (
            {"description": editing.for_tables(typed, model)}
            if ask.description is None
            else {"text": editing.as_text(typed)}
        )
        answer |= {"columns": editing.columns(typed), **other_form}
    return answer


def _download(ask: _Ask) -> bytes:
    model = build(ask.typed(), None, None)
    if ask.ending == "html":
        return report_page(model, ask.modes(), ask.units).encode()
    return (
        ask.text.encode(errors="replace")
        if ask.ending == "toml" and ask.text
        else editing.as_download(model, ask.ending)
    )


def make_app(file: Path | None = None, display: Display = METRIC) -> FastAPI:
    app, jobs, examples = FastAPI(openapi_url=None), Jobs(), editing.examples()
    app.middleware("http")(guard)
    static = {
        item.name: item.read_bytes() for folder in (_STATIC, ASSETS) for item in folder.iterdir()
    }
    static["plotly.js"] = plotly_script().encode()
    content = examples["footbridge.toml"] if file is None else read_bytes(file)
    first = editing.opened(
        content, file.name if file else "footbridge.toml", file.parent if file else None
    )
    identity = hashlib.sha256(content).hexdigest()[:16]

    @app.exception_handler(ModelError)
    def refused(_: Request, error: ModelError) -> Response:
        return Response(str(error), 422, media_type="text/plain")

    @app.exception_handler(RequestValidationError)
    @app.exception_handler(RecursionError)
    def malformed(_: Request, __: Exception) -> Response:
        return Response("The request is not one that the page sends.", 400, media_type="text/plain")

    @app.exception_handler(SupersededError)
    def superseded(_: Request, __: Exception) -> Response:
        return JSONResponse({"superseded": True})

    @app.get("/api/start")
    def start() -> Response:
        return JSONResponse(
            {
                "identity": identity,
                "model": first,
                "examples": list(examples),
                "units": display.name,
            }
        )

    @app.get("/api/example/{name}")
    def example(name: str) -> Response:
        return (
            JSONResponse(editing.opened(examples[name], name, None))
            if name in examples
            else Response(status_code=404)
        )

    @app.post("/api/open")
    async def open_file(upload: _Upload) -> Response:
        try:
            sent = base64.b64decode(upload.content, validate=True)
        except (binascii.Error, ValueError):
            raise ModelError("The file did not arrive whole. Open it again.") from None
        return JSONResponse(
            await jobs.run("open", SOLVE_SECONDS, lambda: editing.opened(sent, upload.name, None))
        )

    @app.post("/api/solve")
    async def solve(ask: _Ask) -> Response:
        return _json(await jobs.run(ask.page, SOLVE_SECONDS, lambda: _solve(ask)))

    @app.post("/api/download")
    async def download(ask: _Ask) -> Response:
        made = await jobs.run(
            f"download {ask.page} {ask.ending}", REPORT_SECONDS, lambda: _download(ask)
        )
        return Response(made, media_type="application/octet-stream")

    @app.get("/{name:path}")
    def asset(name: str) -> Response:
        name = name or "index.html"
        return (
            Response(static[name], media_type=_TYPES[name.rpartition(".")[2]])
            if name in static
            else Response(status_code=404)
        )

    return app


def _json(answer: dict[str, Any]) -> Response:
    """In ASCII, so that a broken character in the user's text can still be sent back."""
    return Response(json.dumps(answer, allow_nan=False), media_type="application/json")


def serve(
    file: Path | None,
    port: int | None,
    display: Display,
    *,
    browser: bool,
    announce: Callable[[str], None],
) -> None:
    """With no port, the usual one is tried first, since a browser keeps edits by port."""
    app, listener = make_app(file, display), None
    for candidate in (
        (8153, 0) if port is None else (whole_number("--port", port, 65_535, least=0),)
    ):
        try:
            listener = socket.create_server(("127.0.0.1", candidate))
            break
        except OSError as error:
            if port is not None or not candidate:
                raise ModelError(
                    f"Port {candidate} cannot be used ({error.strerror}). Choose another."
                ) from None
    assert listener is not None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    address = f"http://127.0.0.1:{listener.getsockname()[1]}/"
    announce(f"The app is at {address} (Ctrl-C stops it).")
    if browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ModelWarning)  # the page shows them
        uvicorn.Server(uvicorn.Config(app, log_level="warning")).run([listener])
