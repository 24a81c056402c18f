"""Tell the remarks in a spreadsheet, which are its author's own, from data in the wrong place."""

import contextlib
import difflib
import re
from collections.abc import Iterable, Sequence
from typing import Any

from eigenspan._files.grids import NoValue
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._model.line import SUPPORT_TYPE
from eigenspan._model.reading.fields import folded
from eigenspan._model.reading.numbers import split_number
from eigenspan._model.reading.units import KINDS, conversion, is_usual_unit
from eigenspan._model.sections import catalogue
from eigenspan._model.sections.materials import MATERIALS

_NAMES = frozenset(
    (
        *("note", "notes", "comment", "comments", "remark", "remarks", "description"),
        *("help", "readme", "read_me"),
    )
)
_MODEL_WORDS = frozenset(
    (
        *SUPPORT_TYPE.words,
        "roller",
        "clamped",
        "free",
        "hinge",
        "major",
        "minor",
        *map(folded, MATERIALS),
        *FREEDOMS,
    )
)


def names_remarks(name: str) -> bool:
    return folded(name) in _NAMES


def is_aside_row(cells: Sequence[Any]) -> bool:
    """A total, or a note alone in its row."""
    first, *others = (cell for cell in cells if cell is not None)
    text = first.casefold() if isinstance(first, str) else ""
    is_note = re.match(r"(?:notes?|remarks?|source)\s*:|#\s|\*\s", text) is not None
    return (is_note and not others) or text.rstrip(":") in ("total", "totals")


def is_misspelt(name: str, known: Iterable[str]) -> bool:
    return bool(difflib.get_close_matches(folded(name[:80]), map(folded, known), 1, 0.8))


def looks_like_data(cell: Any) -> bool:
    """A number, a quantity, or a word that a model could use."""
    if not isinstance(cell, str):
        return cell is not None and not isinstance(cell, NoValue)
    try:
        _, unit = split_number(cell)
    except ValueError:
        return (
            folded(cell) in _MODEL_WORDS or is_usual_unit(cell) or catalogue.find(cell) is not None
        )
    for kind in KINDS.values() if unit else ():
        with contextlib.suppress(ValueError):
            return bool(conversion(unit, kind))
    return not unit
