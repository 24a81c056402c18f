"""A response spectrum from a CSV file or a workbook: period, then spectral acceleration."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from eigenspan._errors import ModelError, Problem, problems_of, shown
from eigenspan._io.files import decode, read_bytes
from eigenspan._io.grids import Grid, Heading, heading, read_csv, with_unit

_PERIOD = re.compile(r"t|tn|periods?", re.IGNORECASE)
_ACCELERATION = re.compile(r"s_?[ade](\(t\))?|psa|a|(spectral[ _]?)?acc\w*", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?[.,]?[0-9][0-9.,]*(e[+-]?[0-9]+)?\s*([a-z][\w/^²]*)?", re.IGNORECASE)


def _columns(cells: Sequence[Any]) -> list[tuple[int, Heading]]:
    """The period's and the acceleration's, if this row is the header."""
    titles = (re.sub(r"/ ?g$", " [g]", str(cell or "")) for cell in cells)  # as in Sa/g
    named = list(enumerate(map(heading, titles)))
    found = [
        [column for column in named if name.fullmatch(column[1].name)]
        for name in (_PERIOD, _ACCELERATION)
    ]
    return [columns[0] for columns in found] if all(len(columns) == 1 for columns in found) else []


def _is_data(cells: Sequence[Any]) -> bool:
    given = [cell for cell in cells if cell is not None]
    return len(given) == 2 and all(_NUMBER.fullmatch(str(cell)[:60]) for cell in given)


def spectrum_columns(grid: Grid, warnings: list[str]) -> dict[str, list[Any]]:
    for start, (_, cells) in enumerate(grid.rows):
        if columns := _columns(cells):
            rows = grid.rows[start + 1 :]
            break
    else:
        rows = grid.rows
        if not rows or not _is_data(rows[0][1]):
            raise ModelError(
                "has no header with one period and one acceleration: "
                f"{shown(rows[0][1] if rows else '')}. "
                'Start with "period [s], acceleration [g]".'
            )
        columns = [
            (index, Heading("", "")) for index, cell in enumerate(rows[0][1]) if cell is not None
        ]
    width = 1 + max(index for index, _ in columns)
    table: dict[str, list[Any]] = {"periods": [], "accelerations": []}
    for number, cells in rows:
        if sum(cell is not None for cell in cells) != 2 or len(cells) != width:
            raise ModelError(
                f"row {number}: {shown(list(cells))} is not one period and one acceleration. "
                "Give two values."
            )
        for values, (index, column) in zip(table.values(), columns, strict=True):
            try:
                values.append(with_unit(cells[index], column.unit, grid.decimal_mark))
            except ValueError as error:
                raise ModelError(f"row {number}: {error}") from None
    if any(isinstance(value, float | int) and value for value in table["accelerations"]):
        warnings.append(
            "The spectrum has no unit, so it is read in m/s². For g, "
            'head its column "acceleration [g]".'
        )
    return table


def read_spectrum(path: Path, warnings: list[str]) -> dict[str, list[Any]]:
    content = read_bytes(path)
    try:
        if path.suffix.lower() == ".xlsx":
            from eigenspan._io.workbook import read_sheets

            return spectrum_columns(next(iter(read_sheets(content).values()), Grid([])), warnings)
        grid = read_csv(
            decode(content, warnings), lambda cells: len(_columns(cells)) + _is_data(cells)
        )
        return spectrum_columns(grid, warnings)
    except ModelError as error:
        raise ModelError(problems_of(error), str(path)) from None


def with_file_read(
    keys: dict[str, Any], folder: Path | None, source: str | None, warnings: list[str]
) -> dict[str, Any]:
    """A spectrum's keys, with the table in place of the name of its file."""
    place, keys = ("response_spectrum", "file"), dict(keys)
    name = keys.pop("file")
    if folder is None or "periods" in keys:
        remedy = (
            "Give either the file or periods and accelerations."
            if folder
            else "Put the periods and accelerations in the model."
        )
        raise ModelError([Problem(place, f"{shown(name)} cannot be read here. {remedy}")], source)
    return {**keys, **read_spectrum(folder / name, warnings)}
