"""A beam from one table with a row for each span."""

from collections.abc import Sequence
from typing import Any

from eigenspan._errors import ModelError, shown
from eigenspan._files.disk import ReadLog
from eigenspan._files.grids import Grid
from eigenspan._io.sheets import tables
from eigenspan._model.beam import BeamKeys, SegmentKeys
from eigenspan._model.line import SUPPORT_TYPE, running_totals
from eigenspan._model.reading.fields import Quantity, Reading, folded
from eigenspan._model.reading.units import LENGTH
from eigenspan._model.schema import Name

_SIDES = ("left_support", "right_support")
_COLUMNS = tables.columns_of(SegmentKeys, **dict.fromkeys(_SIDES, Name))
_NO_SUPPORT = ("free", "none")


def header_fit(cells: Sequence[Any]) -> int:
    """For any CSV model: one in blocks starts with a key and a value."""
    is_setting = len(cells) == 2 and folded(str(cells[0])) in ("key", "kind")
    return 100 if is_setting else tables.header_fit(cells, "segments", _COLUMNS)


def is_table_of_spans(grid: Grid) -> bool:
    return any(tables.header_fit(cells, "segments", _COLUMNS) > 1 for _, cells in grid.rows[:20])


def _support_types(rows: list[tuple[int, dict[str, Any]]], log: ReadLog) -> dict[int, str]:
    """By the end of a span, counted from the left."""
    types: dict[int, str] = {}
    for span, (number, item) in enumerate(rows):
        for end, side in enumerate(_SIDES, span):
            if (written := item.pop(side, None)) is None:
                continue
            try:
                kind = (
                    "free"
                    if folded(str(written)) in _NO_SUPPORT
                    else SUPPORT_TYPE.read(written, None)
                )
            except ValueError as error:
                raise ModelError(f"row {number}: {side}: {error}") from None
            if types.setdefault(end, kind) != kind:
                raise ModelError(
                    f"row {number}: the left support is {shown(written)}, but the span before ends "
                    f"on a {types[end]} one. Make them agree, or leave one empty."
                )
    if len(types) <= len(rows):
        log.warnings.append(
            "Span ends with no support named are taken as pinned. To say otherwise, put pinned, "
            "fixed, guided or free under 'left support' and 'right support'."
        )
    return {end: types.get(end, "pinned") for end in range(len(rows) + 1)}


def from_spans(grid: Grid, log: ReadLog) -> dict[str, Any]:
    table = tables.read_table(grid, "segments", _COLUMNS, log.warnings)
    settings = tables.read_settings(table.preamble, BeamKeys, grid.decimal_mark)
    if "units" in settings:
        raise ModelError("units: in a table of spans, put each unit in its column's header.")
    types, lengths, reading = _support_types(table.rows, log), [], Reading()
    for index, (number, item) in enumerate(table.rows):
        log.rows["segments", index] = number
        try:
            lengths.append(Quantity(LENGTH).in_si(item["length"], reading))
        except KeyError:
            raise ModelError(f"row {number}: has no length. Give one.") from None
        except ValueError as error:
            raise ModelError(f"row {number}: length: {shown(item['length'])} {error}") from None
    ends = [f"{x!r} m" if reading.has_units else x for x in running_totals(lengths)]
    supports = [{"x": ends[end], "type": kind} for end, kind in types.items() if kind != "free"]
    return {
        "kind": "beam",
        **settings,
        "segments": [item for _, item in table.rows],
        "supports": supports,
    }
