"""The app's routes. They serve its own page, and are not part of the public interface."""

import base64
import binascii
import functools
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
from eigenspan._app import documents, edits
from eigenspan._app.answers import Solution
from eigenspan._app.guard import guard
from eigenspan._app.jobs import Jobs, SupersededError
from eigenspan._app.sheets import sheets
from eigenspan._compiled.policy import compile_in_background
from eigenspan._errors import ModelError, ModelWarning
from eigenspan._files.disk import AS_IT_IS, Importing, ReadLog, read_bytes
from eigenspan._io import formats, templates
from eigenspan._io.typed_values import scale_of
from eigenspan._model.reading.fields import Text
from eigenspan._model.sections import catalogue
from eigenspan._quantities import METRIC, SECTION_MOMENT, Display
from eigenspan._views.page import ASSETS, plotly_script
from eigenspan._views.report import report_page

SOLVE_SECONDS, REPORT_SECONDS = 30.0, 180.0
_MOST_MODES = 100
_STATIC = resources.files("eigenspan._app") / "static"
_TYPES = {"html": "text/html", "js": "text/javascript", "css": "text/css"}


_MOST_SECTIONS = 60  # that a search offers


class _Upload(BaseModel):
    name: str = Field(max_length=300)
    content: str  # base64
    file_units: str = Field("", max_length=40)
    leave_out: bool = False


class _Job(BaseModel):
    template: str
    fields: dict[str, str]
    units: str = "si"


class _Ask(BaseModel):
    """The model comes as TOML text, which may name no file."""

    page: str = Field("", max_length=64)
    text: str = ""
    edit: edits.Edit | None = None
    n: Any = 6
    mode: int = 1
    energy: bool = False
    view: str = Field("", max_length=20)
    units: str = "si"
    ending: str = Field("toml", max_length=8)

    def modes(self) -> int:
        return whole_number("Modes", self.n, _MOST_MODES)

    def solution(self) -> Solution:
        return _solution(self.text, self.modes(), self.units)


@functools.lru_cache(maxsize=2)
def _solution(text: str, n: int, units: str) -> Solution:
    typed = formats.parse(text.encode(errors="replace"), "model.toml", ReadLog())
    return Solution(build(typed, None, None), n, Display.named(units))


def _edited(ask: _Ask) -> dict[str, Any]:
    """The text after any edit, and its tables. Text that is not TOML has none."""
    text, display = ask.text, Display.named(ask.units)
    try:
        description = documents.parsed(text)
    except ModelError:
        return {"text": text, "sheets": None}
    doubts: list[str] = []
    if ask.edit:
        try:
            description = edits.apply(ask.edit, description, display, doubts)
            text = documents.rewritten(text, description)
        except ModelError as error:
            return {"refused": str(error)}
    return {"text": text, "sheets": sheets(description, display), "warnings": doubts}


def _answered(work: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    try:
        return work()
    except ModelError as error:
        return {"problems": documents.problem_list(error)}


def _download(ask: _Ask) -> bytes:
    if ask.ending == "toml":  # as it stands, with any error
        return ask.text.encode(errors="replace")
    model = build(documents.parsed(ask.text), None, None)
    if ask.ending == "html":
        return report_page(model, ask.modes(), ask.units).encode()
    content = formats.format_of(f"model.{ask.ending}").write(model.to_dict())
    return content.encode() if isinstance(content, str) else content


def _forms(display: Display) -> list[dict[str, Any]]:
    def described(field: templates.Field) -> dict[str, Any]:
        return {
            "key": field.key,
            "label": field.label,
            "unit": scale_of(field.reader, display)[0],
            "usual": field.usual(display),
            "words": getattr(field.reader, "words", ()),
            "picks_section": isinstance(field.reader, Text),
            "is_list": field.is_list,
        }

    return [
        {"name": name, "title": title, "about": about, "fields": [*map(described, fields)]}
        for name, (title, about, fields, _) in templates.TEMPLATES.items()
    ]


def _sections(text: str, display: Display) -> list[dict[str, str]]:
    return [
        {
            "name": one.name,
            "about": f"{display.quantity(one.mass, 'kg/m', '.3g')}, "
            f"I = {display.quantity(one.geometry.Iy, SECTION_MOMENT, ',.0f')}",
        }
        for one in catalogue.search(text[:40] or ("W" if display.is_us else "IPE"))[:_MOST_SECTIONS]
    ]


def make_app(
    file: Path | None = None, display: Display = METRIC, importing: Importing = AS_IT_IS
) -> FastAPI:
    app, jobs, examples = FastAPI(openapi_url=None), Jobs(), documents.examples()
    app.middleware("http")(guard)
    static = {
        item.name: item.read_bytes() for folder in (_STATIC, ASSETS) for item in folder.iterdir()
    }
    static["plotly.js"] = plotly_script().encode()
    if file is None and any(importing):
        raise ModelError("The options for another program's file need that file. Give it.")
    content = b"" if file is None else read_bytes(file)
    first = file and documents.opened(content, file.name, file.parent, importing)
    identity = hashlib.sha256(content + repr(importing).encode()).hexdigest()[:16]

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
        forms = {units: _forms(Display.named(units)) for units in ("si", "us")}
        offered = {"examples": list(examples), "templates": forms, "endings": list(formats.FORMATS)}
        return _json({"identity": identity, "model": first, "units": display.name, **offered})

    @app.get("/api/example/{name}")
    def example(name: str) -> Response:
        if (path := examples.get(name)) is None:
            return Response(status_code=404)
        return _json(documents.opened(path.read_bytes(), name, path.parent, AS_IT_IS))

    @app.get("/api/sections")
    def sections(text: str = "", units: str = "si") -> Response:
        return _json({"sections": _sections(text, Display.named(units))})

    @app.post("/api/template")
    def template(job: _Job) -> Response:
        def made() -> dict[str, Any]:
            description = templates.from_template(
                job.template, job.fields, Display.named(job.units)
            )
            build(description, None, None)
            return {"name": f"{job.template}.toml", "text": documents.as_text(description)}

        return _json(_answered(made))

    @app.post("/api/open")
    async def open_file(upload: _Upload) -> Response:
        try:
            sent = base64.b64decode(upload.content, validate=True)
        except (binascii.Error, ValueError):
            raise ModelError("The file did not arrive whole. Open it again.") from None
        given = Importing(upload.file_units.strip() or None, upload.leave_out)
        work = functools.partial(
            _answered, lambda: documents.opened(sent, upload.name, None, given)
        )
        return _json(await jobs.run("open", SOLVE_SECONDS, work))

    @app.post("/api/edit")
    async def edit(ask: _Ask) -> Response:
        return _json(await jobs.run(f"edit {ask.page}", SOLVE_SECONDS, lambda: _edited(ask)))

    @app.post("/api/solve")
    async def solve(ask: _Ask) -> Response:
        work = functools.partial(
            _answered, lambda: ask.solution().answer(ask.mode, with_energy=ask.energy)
        )
        return _json(await jobs.run(ask.page, SOLVE_SECONDS, work))

    @app.post("/api/view")
    async def view(ask: _Ask) -> Response:
        work = functools.partial(_answered, lambda: ask.solution().view(ask.view, ask.mode))
        return _json(await jobs.run(f"view {ask.page}", REPORT_SECONDS, work))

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
    importing: Importing,
    browser: bool,
    announce: Callable[[str], None],
) -> None:
    """With no port, the usual one is tried first, since a browser keeps edits by port."""
    app, listener = make_app(file, display, importing), None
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
    compile_in_background()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ModelWarning)  # the page shows them
        uvicorn.Server(uvicorn.Config(app, log_level="warning")).run([listener])
