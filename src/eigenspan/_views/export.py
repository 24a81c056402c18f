"""Figures as files."""

import html
import json
import os
from pathlib import Path
from typing import Any

from eigenspan._errors import ModelError
from eigenspan._files.disk import write_atomically

_ENDINGS = (".html", ".png", ".svg", ".pdf")


def check_picture_ending(path: Path) -> None:
    if path.suffix.lower() not in _ENDINGS:
        raise ModelError(
            "has no ending that names a picture. Use .html, .png, .svg or .pdf.", str(path)
        )


def save_plot(figure: Any, path: str | os.PathLike[str]) -> None:
    """Write one of eigenspan's figures as .html that works offline, or .png, .svg or .pdf.

    No browser is needed.
    """
    check_picture_ending(path := Path(path))
    parts = json.loads(figure.to_json())
    is_animated = bool(parts.pop("frames", None))
    parts["layout"].pop("updatemenus", None)
    if path.suffix.lower() == ".html":
        from eigenspan._views.page import figure_block, page

        title = html.unescape(parts["layout"].get("title", {}).get("text", "")) or "eigenspan"
        write_atomically(path, page(title, figure_block([parts], [title] if is_animated else None)))
    else:
        from eigenspan._views.printed import printed

        write_atomically(path, printed(parts, path.suffix.lower()[1:]))
