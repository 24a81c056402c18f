"""Answer only this machine's own page: other sites can reach a local server through a browser."""

from collections.abc import Awaitable, Callable

from fastapi import Request, Response
from fastapi.responses import PlainTextResponse

LARGEST_REQUEST = 8_000_000  # bytes

_HEADERS = {
    # Plotly needs inline styles, and compiles its 3D shaders by eval.
    "Content-Security-Policy": (
        "default-src 'self'; script-src 'self' 'unsafe-eval'; style-src 'self' 'unsafe-inline'; "
        "img-src 'self' data: blob:; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


def _refusal(request: Request) -> tuple[int, str] | None:
    headers, (_, port) = request.headers, request.scope["server"]
    host = headers.get("host", "")
    if host not in {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}:
        return 403, "This app answers only at 127.0.0.1."
    if headers.get("origin", f"http://{host}") != f"http://{host}":
        return 403, "This app answers only its own page."
    if request.method != "POST":
        return None
    if headers.get("content-type", "").partition(";")[0] != "application/json":
        return 415, "Send JSON."
    length = headers.get("content-length", "")
    if "transfer-encoding" in headers or not length.isdecimal():
        return 411, "Say how long the request is."
    if int(length) > LARGEST_REQUEST:
        return 413, f"The model is over {LARGEST_REQUEST // 10**6} MB. Use the command line."
    return None


async def guard(request: Request, answer: Callable[[Request], Awaitable[Response]]) -> Response:
    refusal = _refusal(request)
    response = PlainTextResponse(refusal[1], refusal[0]) if refusal else await answer(request)
    response.headers.update(_HEADERS)
    return response
