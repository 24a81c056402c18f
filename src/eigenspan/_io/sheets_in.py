"""A model's description from sheets: a workbook's, or the blocks of a CSV file."""

import json
import re
import typing
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from eigenspan._errors import ModelError, Problem, problems_of, shown, suggestion
from eigenspan._io import sheet_layout as layout
from eigenspan._io.files import ReadLog
from eigenspan._io.grids import Grid, Heading, Row, heading, with_unit
from eigenspan._io.spectrum_table import spectrum_columns
from eigenspan._model.fields import folded
from eigenspan._model.schema import Name, Position
from eigenspan._model.validation import keys_of

REMARKS = frozenset(
    ("note", "notes", "comment", "comments", "remarks", "help", "readme", "read_me")
)
_ROW_LABELS = frozenset(("#", "no", "no.", "number", "id", "name", "span"))
_SYNONYMS = {
    "nodes": dict.fromkeys(("node", "id"), "name"),
    "sections": dict.fromkeys(("id",), "name"),
    "members": {
        **dict.fromkeys(("id", "member"), "name"),
        **dict.fromkeys(("from", "start_node", "node_1", "node1", "node_i"), "start"),
        **dict.fromkeys(("to", "end_node", "node_2", "node2", "node_j"), "end"),
    },
    "segments": {"l": "length", "span_length": "length"},
}
_SHEET_SYNONYMS = {
    "settings": layout.SETTINGS,
    "spans": "segments",
    "response_spectrum": layout.SPECTRUM,
}
_SETTING_HEADINGS = ("key", "setting", "name", "parameter")

Columns: typing.TypeAlias = dict[str, tuple[tuple[str, ...], Any]]  # by folded name: path and type


def columns_of(schema: Any, **extra: Any) -> Columns:
    known = [
        *(layout.leaves(schema) if schema else ()),
        *(((name,), hint) for name, hint in extra.items()),
    ]
    return {folded(" ".join(path)): (path, hint) for path, hint in known}


def column_name(title: Heading, sheet: str, columns: Columns) -> str:
    name = folded(title.name.replace(".", " ")) or title.name
    if name == "span" and title.unit:
        return "length"
    return name if name in columns else _SYNONYMS.get(sheet, {}).get(name, name)


def header_fit(cells: Sequence[Any], sheet: str, columns: Columns) -> int:
    return sum(
        column_name(heading(cell), sheet, columns) in columns
        for cell in cells[:200]
        if cell is not None
    )


def _items(cell: Any) -> Any:
    if isinstance(cell, str) and cell.startswith("["):
        try:
            return json.loads(cell)
        except (ValueError, RecursionError):
            cell = cell.strip("[]")
    text = str(cell)
    return (
        [item.strip() for item in text.split(";" if ";" in text else ",")]
        if isinstance(cell, str)
        else [cell]
    )


def cell_value(cell: Any, unit: str, hint: Any, decimal_mark: str | None) -> Any:
    """Errors continue a sentence that names the cell."""
    if layout.unit_of(hint) is not None:
        return with_unit(cell, unit, decimal_mark)
    if typing.get_origin(hint) is not list:
        return cell
    items = _items(cell)
    is_name = typing.get_args(hint)[0] == Name
    return (
        items
        if is_name
        else [
            word for item in items for word in (item.split() if isinstance(item, str) else [item])
        ]
    )


def put(table: dict[str, Any], path: Sequence[str], value: Any) -> None:
    for key in path[:-1]:
        table = table.setdefault(key, {})
    if not isinstance(table, dict) or path[-1] in table:
        raise ValueError("is given twice. Give it once.")
    table[path[-1]] = value


class Table(NamedTuple):
    preamble: list[Row]
    rows: list[tuple[int, dict[str, Any]]]


def _header(
    cells: Sequence[Any], sheet: str, columns: Columns, refuse: Any
) -> dict[int, tuple[str, str]]:
    """By position, each column's name and unit. Remarks and row labels get an empty name."""
    found: dict[int, tuple[str, str]] = {}
    for index, cell in enumerate(cells):
        if cell is None:
            continue
        title = heading(cell)
        name = column_name(title, sheet, columns)
        if name not in columns:
            if name not in REMARKS | _ROW_LABELS:
                known = [".".join(path) for path, _ in columns.values()]
                refuse(
                    f"the column {shown(cell)} is not known. "
                    f"{suggestion(title.name, known)} Head remarks 'notes'."
                )
            name = ""
        elif any(name == other for other, _ in found.values()):
            refuse(f"the column {shown(cell)} appears twice. Keep one.")
        elif title.unit and layout.unit_of(columns[name][1]) is None:
            refuse(f"the column {shown(cell)} takes no unit. Remove it.")
        found[index] = name, title.unit
    return found


def read_table(grid: Grid, sheet: str, columns: Columns) -> Table:
    """The header is the row, among the first, that names the most columns."""
    problems: list[Problem] = []
    fits = [header_fit(cells, sheet, columns) for _, cells in grid.rows[:20]]
    if not any(fits):
        known = ", ".join(".".join(path) for path, _ in list(columns.values())[:8])
        raise ModelError(
            f"{sheet}: has no header row. Name the columns with keys, such as {known}."
        )
    start = fits.index(max(fits))
    number, cells = grid.rows[start]

    def refuse(message: str) -> None:
        problems.append(Problem((), f"{sheet}, row {number}: {message}"))

    header, rows = _header(cells, sheet, columns, refuse), []
    for number, cells in grid.rows[start + 1 :]:
        item: dict[str, Any] = {}
        for index, cell in enumerate(cells):
            if cell is None or (index in header and not header[index][0]):
                continue
            if index not in header:
                refuse(
                    f"{shown(cell)} is in a column with no heading. Check for a stray delimiter, "
                    "or a decimal comma."
                )
                continue
            name, unit = header[index]
            path, hint = columns[name]
            try:
                put(item, path, cell_value(cell, unit, hint, grid.decimal_mark))
            except ValueError as error:
                refuse(f"{'.'.join(path)}: {error}")
        if item:
            rows.append((number, item))
    if problems:
        raise ModelError(problems)
    return Table(grid.rows[:start], rows)


def read_settings(rows: Sequence[Row], schema: Any, decimal_mark: str | None) -> dict[str, Any]:
    """Rows of a key and its value. A line of text alone above them is the title."""
    columns, settings, titles = columns_of(schema), dict[str, Any](), []
    for number, cells in rows:
        key, *rest = cells[next(i for i, cell in enumerate(cells) if cell is not None) :]
        title = heading(key)
        name = folded(title.name.replace(".", " "))
        path, hint = columns.get(name) or (
            tuple(part.strip() for part in title.name.split(".")),
            None,
        )
        if name in _SETTING_HEADINGS or (not rest and hint):
            continue
        if not rest:
            titles.append(str(key))
            continue
        try:
            if len(rest) > 1 and (len(rest) > 2 or title.unit or layout.unit_of(hint) is None):
                raise ValueError(
                    f"has the extra value {shown(rest[-1])}. Give a key and one value in each row."
                )
            unit = str(rest[1]) if len(rest) > 1 else title.unit
            put(settings, path, cell_value(rest[0], unit, hint, decimal_mark))
        except ValueError as error:
            raise ModelError(f"row {number}: {shown(key)} {error}") from None
    if titles:
        settings.setdefault("title", titles[0])
    return settings


def _named(table: Table, sheet: str) -> dict[str, Any]:
    named = {}
    for number, item in table.rows:
        name = item.pop("name", "")
        name = str(int(name) if isinstance(name, float) and name.is_integer() else name)
        if not name or name in named:
            problem = (
                f"{shown(name)} is defined twice. Rename one."
                if name
                else "has no name. Give it one."
            )
            raise ModelError(f"{sheet}, row {number}: {problem}")
        named[name] = item
    return named


def _in_order(item: dict[str, Any], keys: Sequence[str]) -> list[Any]:
    return [item.pop(key, None) for key in keys]


def _read_list(key: str, grid: Grid, schema: Any, log: ReadLog) -> Any:
    inner = typing.get_args(keys_of(schema)[key])[-1]
    extras: dict[str, dict[str, Any]] = {
        "nodes": {"name": Name, **dict.fromkeys(layout.AXES, Position)},
        "periodic": {"node": Name, "image": Name},
        "sections": {"name": Name},
        "members": {"start": Name, "end": Name},
    }
    table = read_table(
        grid,
        key,
        columns_of(None if key in ("nodes", "periodic") else inner, **extras.get(key, {})),
    )
    for number, cells in table.preamble:
        if sum(cell is not None for cell in cells) > 1:
            log.warnings.append(f"{key}, row {number}: is above the header, and was not read.")
    if key in ("nodes", "sections"):
        named = _named(table, key)
        places: list[Any] = list(named)
        axes = layout.AXES[: 2 + any("z" in item for item in named.values())]
        items: Any = (
            {name: _in_order(item, axes) for name, item in named.items()}
            if key == "nodes"
            else named
        )
    else:
        places, items = list(range(len(table.rows))), [item for _, item in table.rows]
        if key == "periodic":
            items = [_in_order(item, ("node", "image")) for item in items]
        for number, item in table.rows if key == "members" else ():
            if item.keys() & {"start", "end"}:
                if "nodes" in item:
                    raise ModelError(
                        f"members, row {number}: has nodes as well as start and end. Keep one form."
                    )
                item["nodes"] = _in_order(item, ("start", "end"))
    log.rows.update(
        {(key, place): number for place, (number, _) in zip(places, table.rows, strict=True)}
    )
    return items


def _kind(sheets: Mapping[str, Grid]) -> tuple[str, bool]:
    kind = (
        "frame"
        if sheets.keys() & {"nodes", "members"}
        else "plate"
        if "panels" in sheets
        else "beam"
    )
    columns = columns_of(None, name=Name, **dict.fromkeys(layout.AXES, Position))
    nodes = read_table(sheets["nodes"], "nodes", columns).rows if "nodes" in sheets else []
    return kind, any("z" in item for _, item in nodes)


def from_sheets(given: Mapping[str, Grid], log: ReadLog) -> dict[str, Any]:
    sheets: dict[str, Grid] = {}
    for written, grid in given.items():
        name = _SHEET_SYNONYMS.get(folded(written), folded(written))
        if name in sheets:
            raise ModelError(f"the sheet {shown(written)} repeats {name!r}. Keep one.")
        if grid.rows and name not in REMARKS:
            sheets[name] = grid
    kind, in_space = _kind(sheets)
    schema = layout.schema_for(kind, in_space)
    settings = sheets.pop(layout.SETTINGS, Grid([]))
    description = {"kind": kind, **read_settings(settings.rows, schema, settings.decimal_mark)}
    problems: list[Problem] = []
    known = [*layout.list_keys(schema), layout.SPECTRUM, layout.SETTINGS]
    for name, grid in sheets.items():
        try:
            if name not in known:
                remedy = f"{suggestion(name, known)} A sheet named 'notes' is left alone."
                raise ModelError(f"the sheet {shown(name)} is no part of a {kind}. {remedy}")
            if name != layout.SPECTRUM:
                put(description, [name], _read_list(name, grid, schema, log))
            for key, values in (
                spectrum_columns(grid, log.warnings).items() if name == layout.SPECTRUM else ()
            ):
                put(description, ["response_spectrum", key], values)
        except ModelError as error:
            problems += problems_of(error)
        except ValueError as error:
            problems.append(Problem((name,), str(error)))
    if problems:
        raise ModelError(problems)
    return description


BLOCK_NAME = re.compile(r"\[\s*([A-Za-z][A-Za-z _]*?)\s*\]")


def blocks(grid: Grid) -> dict[str, Grid]:
    """A CSV file's sheets, each after a line such as [supports]; empty if it has none."""
    sheets: dict[str, Grid] = {}
    rows: list[Row] = []
    for row in grid.rows:
        if len(row[1]) == 1 and (match := BLOCK_NAME.fullmatch(row[1][0])):
            if match[1] in sheets:
                raise ModelError(f"row {row[0]}: {match[0]} appears twice. Keep one.")
            if not sheets and any(len(cells) > 1 for _, cells in rows):
                raise ModelError(
                    f"row {row[0]}: the rows above {match[0]} have no [name]. Give them one."
                )
            sheets[match[1]] = grid._replace(rows=(rows := []))
        else:
            rows.append(row)
    return sheets
