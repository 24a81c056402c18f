"""Models as the page edits them: descriptions as typed, and the columns that tables may have."""

import json
import typing
from importlib import resources
from pathlib import Path
from typing import Any

from typing_extensions import is_typeddict

from eigenspan._api.loading import build
from eigenspan._api.model import Model
from eigenspan._errors import ModelError, problems_of
from eigenspan._files.disk import ReadLog, decode
from eigenspan._io import formats
from eigenspan._io.sheets import layout
from eigenspan._model.frames.frame import frame_schema
from eigenspan._model.reading.fields import Flag, Word, folded
from eigenspan._model.reading.validation import field_of, keys_of, tidied
from eigenspan._quantities import remarks_among, warnings_among


def examples() -> dict[str, bytes]:
    """Starters, then the examples: in the package once installed, or beside it in a checkout."""
    package = Path(str(resources.files("eigenspan")))
    folders = package / "_starters", package / "_examples", package.parent.parent / "examples"
    files = (path for folder in folders for path in sorted(folder.glob("*.toml")))
    return {path.name: path.read_bytes() for path in files}


def _column(path: tuple[str, ...], hint: Any) -> dict[str, Any]:
    is_list = typing.get_origin(hint) is list
    item = typing.get_args(hint)[0] if is_list else hint
    field, unit = field_of(item), layout.unit_of(item)
    words = (
        field.words
        if isinstance(field, Word)
        else ("true", "false")
        if isinstance(field, Flag)
        else ()
    )
    return {
        "path": path,
        "list": is_list,
        "unit": unit,
        "us": field.unit.us if unit and field.unit.us[1] != 1.0 else None,
        "words": words,
    }


def _schema(description: Any) -> Any:
    kind = next((value for key, value in description.items() if folded(str(key)) == "kind"), "")
    word = folded(kind) if isinstance(kind, str) else ""
    return (
        frame_schema(description)
        if word == "frame"
        else layout.schema_for("plate" if word == "plate" else "beam", False)
    )


def columns(description: Any) -> dict[str, Any]:
    """For the settings and for each list, what it may hold."""
    schema = _schema(description)
    lists, hints = layout.list_keys(schema), keys_of(schema)
    hidden = (*lists, "units", "format", "kind")
    found = {
        "model": [
            _column(*leaf)
            for leaf in layout.leaves(schema)
            if leaf[0][0] not in hidden and leaf[0][-1] not in ("file", "unit", "column")
        ]
    }
    for key in lists:
        inner = typing.get_args(hints[key])[-1]
        if is_typeddict(inner):
            found[key] = [_column(*leaf) for leaf in layout.leaves(inner)]
        else:
            count = (
                3
                if "Iy" in keys_of(typing.get_args(hints["sections"])[-1]) and key == "nodes"
                else 2
            )
            found[key] = [
                {**_column((), typing.get_args(inner)[0]), "path": [index]}
                for index in range(count)
            ]
    return found


def for_tables(description: Any, model: Model | None) -> Any:
    """With the schema's keys, and values as typed unless they lean on [units] or a file."""
    typed = tidied(description, _schema(description), (), [])
    spectrum = typed.get("response_spectrum")
    leans = "units" in typed or (isinstance(spectrum, dict) and "file" in spectrum)
    chosen = model.to_dict() if model is not None and leans else typed
    return json.loads(json.dumps(chosen, default=str), parse_constant=str)


def as_text(description: Any) -> str:
    try:
        return str(formats.FORMATS[".toml"].write(description))
    except TypeError:  # TOML has no null
        return "# This model cannot be shown as text until its errors are corrected.\n"


def opened(content: bytes, name: str, folder: Path | None) -> dict[str, Any]:
    """A file, ready to edit. Its logic may still be wrong; the page then shows where."""
    log = ReadLog()
    try:
        description = formats.parse(content, name, log)
    except ModelError as error:
        raise log.located(error, name) from None
    if not isinstance(description, dict):
        raise ModelError("is no model. Give a table of keys, such as kind.", name)
    try:
        model = build(description, name, folder)
    except ModelError:
        model = None
    editable = for_tables(description, model)
    keeps_comments = name.lower().endswith(".toml") and b"file" not in content
    return {
        "name": name,
        "description": editable,
        "text": decode(content, []) if keeps_comments else as_text(editable),
        "notes": warnings_among(log.warnings),
        "remarks": remarks_among(log.warnings),
    }


def problem_list(error: ModelError) -> list[dict[str, Any]]:
    return [
        {"place": problem.place, "message": problem.message, "text": str(problem)}
        for problem in problems_of(error)[:50]
    ]


def as_download(model: Model, ending: str) -> bytes:
    content = formats.format_of(f"model.{ending}").write(model.to_dict())
    return content.encode() if isinstance(content, str) else content
