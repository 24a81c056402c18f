"""Rows of cells, as CSV files and worksheets hold them: delimiters, headers, units and numbers."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from eigenspan._errors import ModelError, shown
from eigenspan._model.reading.numbers import split_number
from eigenspan._model.reading.units import is_usual_unit
from eigenspan._tables import FORMULA_STARTS

Row: TypeAlias = tuple[int, Sequence[Any]]  # its number in the file, and its cells; None if empty

_DELIMITERS = ",;\t|"
_PREVIEW = 20_000  # characters in which to look for the header
_BRACKETED = re.compile(r"(.*?)\s*(?:\[(.*)\]|\((.*)\))\s*")
_AFTER_A_MARK = re.compile(r"(.*?)(?:, ?| / )(.+)")
_DECIMAL = re.compile(
    r"[+-]?(?:0[.,][0-9]+|[0-9]*[.,](?:[0-9]{1,2}|[0-9]{4,})|[0-9.,]*[.,][0-9]+[eE][+-]?[0-9]+|[0-9]{4,}[.,][0-9]+)(?![0-9.,])"
)


@dataclass(frozen=True)
class NoValue:
    """A cell that holds nothing usable, such as a date. That matters only if it is read."""

    problem: str

    def __str__(self) -> str:
        return ""


def require_value(cell: Any) -> Any:
    if isinstance(cell, NoValue):
        raise ModelError(cell.problem)
    return cell


class Heading(NamedTuple):
    name: str
    unit: str


def heading(cell: Any) -> Heading:
    """`E [GPa]`, `Length (ft)`, `Mass, kg` or `mass / kg`."""
    text = " ".join(str(cell if cell is not None else "").split())[:300]
    if match := _BRACKETED.fullmatch(text):
        unit = (match[2] or match[3] or "").strip()
        return Heading(match[1], "" if unit == "-" else unit)
    if (match := _AFTER_A_MARK.fullmatch(text)) and is_usual_unit(match[2]):
        return Heading(match[1], match[2])
    return Heading(text, "")


def filled_rows(rows: Iterable[Sequence[Any]]) -> list[Row]:
    """Without empty rows, with text stripped, and with None in empty cells."""
    kept = []
    for number, row in enumerate(rows, 1):
        cells = [(cell.strip() or None) if isinstance(cell, str) else cell for cell in row]
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            kept.append((number, cells))
    return kept  # type: ignore[return-value]


def _split(text: str, delimiter: str) -> list[Row]:
    def unguarded(cell: str) -> str:
        return cell[1:] if cell[:1] == "'" and cell.lstrip("'").startswith(FORMULA_STARTS) else cell

    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    try:
        return filled_rows([unguarded(cell) for cell in row] for row in reader)
    except csv.Error as error:
        raise ModelError(
            f"line {reader.line_num}: is not valid CSV ({error}). Check its quotes."
        ) from None


class Grid(NamedTuple):
    rows: list[Row]
    decimal_mark: str | None = None  # "?" where either could be meant
    doubts: tuple[str, ...] = ()  # warnings that hold if it is read, such as that it is hidden

    def all_read(self, warnings: list[str]) -> "Grid":
        """For a table of which every cell counts."""
        warnings += self.doubts
        for _, cells in self.rows:
            for cell in cells:
                require_value(cell)
        return self


def with_decimal_mark(rows: list[Row], delimiter: str) -> Grid:
    """With the mark that the file's unmistakable numbers use."""
    found = (_DECIMAL.match(cell) for _, cells in rows for cell in cells if isinstance(cell, str))
    marks = {"," if match[0].rfind(",") > match[0].rfind(".") else "." for match in found if match}
    if marks == {","}:
        return Grid(rows, ",")
    return Grid(rows, "?" if "," in marks or (delimiter == ";" and not marks) else None)


def read_csv(text: str, fit: Callable[[Sequence[Any]], int]) -> Grid:
    """`fit` scores a row as a header; the delimiter that scores best is the file's."""
    if declared := re.match(r'"?sep=(.)"?[^\S\n]*\n', text):
        text, delimiter = "\n" + text[declared.end() :], declared[1]
    else:
        delimiter = max(
            _DELIMITERS,
            key=lambda mark: max(
                (fit(cells) for _, cells in _split(text[:_PREVIEW], mark)), default=0
            ),
        )
    return with_decimal_mark(_split(text, delimiter), delimiter)


def with_unit(cell: Any, unit: str, decimal_mark: str | None) -> Any:
    """A number, or text that the model reads. A cell's own unit wins over its column's."""
    if isinstance(require_value(cell), str):
        try:
            cell, own = split_number(cell, decimal_mark, unit)
        except ValueError as error:
            raise ValueError(f"{shown(cell)} {error}") from None
        unit = own or unit
    return (
        f"{cell!r} {unit}"
        if unit and isinstance(cell, int | float) and not isinstance(cell, bool)
        else cell
    )
