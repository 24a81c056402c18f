"""A description as the page's tables: labelled columns, and cells in the units on show."""

import functools
import typing
from typing import Any, NamedTuple

from typing_extensions import is_typeddict

from eigenspan._app.documents import schema_of
from eigenspan._io.sheets import layout
from eigenspan._io.typed_values import IN_PERCENT, IN_RPM, as_shown, scale_of
from eigenspan._model.reading.fields import Flag, Word
from eigenspan._model.reading.validation import bare_units_of, field_of, keys_of
from eigenspan._quantities import Display
from eigenspan._views.labels import label_of

GENERAL = "model"  # the sheet of all that is in no list
_FIRST = (
    GENERAL,
    "segments",
    "panels",
    "nodes",
    "members",
    "sections",
    "beams",
    "supports",
    "masses",
    "checks",
)
# Columns that are on show, and first, even when they are empty.
_USUAL = {
    GENERAL: ("title", "project", "author", "checker", "date"),
    "segments": ("length", "section"),
    "panels": ("length",),
    "members": ("name", "nodes", "section", "type"),
    "beams": ("x", "section"),
    "sections": ("section",),
    "supports": ("node", "type", "after", "x"),
    "masses": ("node", "x", "mass"),
    "checks": ("name",),
}
_LONGEST = 200  # values in a cell, past which it is not shown


class Column(NamedTuple):
    path: tuple[str | int, ...]
    label: str
    field: Any
    is_list: bool


def _column(path: tuple[str | int, ...], label: str, hint: Any) -> Column:
    is_list = typing.get_origin(hint) is list
    field = field_of(typing.get_args(hint)[0] if is_list else hint)
    if path in (("damping", "ratio"), ("damping", "ratios"), ("damping_ratio",)):
        field = IN_PERCENT
    elif path in (("speed",), ("speed_to",)) and field.kind == IN_RPM.kind:
        field = IN_RPM
    return Column(path, label, field, is_list)


@functools.cache
def columns_of(schema: Any) -> dict[str, list[Column]]:
    """By sheet."""
    lists, hints = layout.list_keys(schema), keys_of(schema)
    hidden = (*lists, "units", "format", "kind")
    found = {
        GENERAL: [
            _column(path, label_of(path), hint)
            for path, hint in layout.leaves(schema)
            if path[0] not in hidden
        ]
    }
    for key in lists:
        if is_typeddict(inner := typing.get_args(hints[key])[-1]):
            found[key] = [
                _column(path, label_of(path), hint) for path, hint in layout.leaves(inner)
            ]
        else:
            names = ("Node", "Image") if key != "nodes" else "xyz" if "vertical" in hints else "xy"
            found[key] = [
                _column((at,), name, typing.get_args(inner)[0]) for at, name in enumerate(names)
            ]

    def rank(key: str, column: Column) -> int:
        usual = _USUAL.get(key, ())
        return usual.index(column.path[0]) if column.path[0] in usual else len(usual)

    order = dict.fromkeys(key for key in (*_FIRST, *found) if key in found)
    return {
        key: sorted(
            (one for one in found[key] if one.path[-1] not in ("file", "column")),
            key=functools.partial(rank, key),
        )
        for key in order
    }


def rows_of(description: dict[str, Any], key: str) -> dict[Any, Any]:
    """By name, or by number from 0."""
    items = {0: description} if key == GENERAL else description.get(key)
    return (
        dict(enumerate(items))
        if isinstance(items, list)
        else items
        if isinstance(items, dict)
        else {}
    )


def _described(key: str, column: Column, display: Display) -> dict[str, Any]:
    path, label, field, is_list = column
    words = field.words if isinstance(field, Word) else ("true", "false") * isinstance(field, Flag)
    if key == "supports" and path == ("type",) and "roller" not in words:
        words = (*words, "roller")
    return {
        "path": path,
        "label": label,
        "unit": scale_of(field, display)[0],
        "words": [] if is_list else words,
        "picks_section": path[-1] in ("section", "end_section"),
        "is_usual": path[0] in _USUAL.get(key, ()) or isinstance(path[0], int),
    }


def sheets(description: dict[str, Any], display: Display) -> list[dict[str, Any]]:
    bare, found = bare_units_of(description), []
    for key, columns in columns_of(schema_of(description)).items():
        rows = []
        for name, item in rows_of(description, key).items():
            present = (
                item
                if isinstance(item, dict)
                else range(len(item))
                if isinstance(item, list)
                else ()
            )
            values = (
                (at, layout.value_at(item, one.path))
                for at, one in enumerate(columns)
                if one.path[0] in present
            )
            cells = {
                at: as_shown(value, columns[at].field, display, bare)
                for at, value in values
                if value is not None and not (isinstance(value, list) and len(value) > _LONGEST)
            }
            rows.append({"id": name, "cells": cells})
        found.append(
            {
                "key": key,
                "title": label_of([key]),
                "is_named": key in ("nodes", "sections"),
                "columns": [_described(key, column, display) for column in columns],
                "rows": rows,
            }
        )
    return found
