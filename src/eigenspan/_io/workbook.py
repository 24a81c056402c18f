"""Excel workbooks as grids of cells, within limits that a hostile file cannot pass."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.exceptions import IllegalCharacterError

from eigenspan._errors import ModelError, shown
from eigenspan._io.grids import Grid, filled_rows
from eigenspan._tables import blank_unless_finite

LARGEST_EXPANSION = 200_000_000  # bytes
MOST_CELLS = 20_000_000
_MOST_ROWS, _LONGEST_CELL = 1_048_576, 32_767
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})"')
_LITERAL = re.compile(r'"[^"]*"|\\.')  # in a number's format
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")


def _rows(sheet: Any, budget: list[int]) -> Iterator[list[Any]]:
    sheet.reset_dimensions()  # the size that a sheet declares may be wrong, either way
    for row in sheet.iter_rows():
        budget[0] -= len(row) + 10
        if budget[0] < 0:
            raise ModelError(f"has over {MOST_CELLS:,} cells. Delete the unused rows and columns.")
        yield list(row)


def _as_shown(cell: Any) -> Any:
    """A cell that shows 2% holds 0.02, which a column in percent would take as 0.02%."""
    is_number = cell.data_type == "n" and cell.value is not None
    if is_number and "%" in _LITERAL.sub("", cell.number_format or ""):
        return f"{100 * cell.value:.14e} %"
    return cell.value


def _values(sheet: Any, with_formulas: Any, budget: list[int]) -> list[list[Any]]:
    rows = []
    formulas = _rows(with_formulas, budget) if with_formulas else None
    for cells in _rows(sheet, budget):
        for cell, source in zip(cells, next(formulas) if formulas else cells, strict=True):
            if cell.data_type == "e" or isinstance(
                cell.value, datetime.date | datetime.time | datetime.timedelta
            ):
                problem = (
                    f"holds {cell.value}, which is an error or a date. Type the value again, "
                    "as text if need be."
                )
            elif source.data_type == "f" and cell.value is None and cell.data_type == "n":
                problem = (
                    "is a formula with no saved result. Open the file in a spreadsheet and save it."
                )
            else:
                continue
            raise ModelError(f"sheet {shown(sheet.title)}, cell {source.coordinate}: {problem}")
        rows.append([_as_shown(cell) for cell in cells])
    return rows


def _fill_merged(rows: list[list[Any]], xml: bytes, budget: list[int]) -> None:
    """A cell merged down a column holds its value for each of those rows."""
    for match in _MERGED.finditer(xml):
        column, top, last_column, bottom = (n or 1 for n in range_boundaries(match[1].decode()))
        if column == last_column and top <= len(rows) and column <= len(rows[top - 1]):
            for row in rows[top:bottom]:
                budget[0] -= column
                if budget[0] < 0:
                    raise ModelError("has too many merged cells. Unmerge them.")
                row += [None] * (column - len(row))
                row[column - 1] = rows[top - 1][column - 1]


def _read(content: bytes) -> dict[str, Grid]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > LARGEST_EXPANSION:
        raise ModelError(
            f"expands to over {LARGEST_EXPANSION // 10**6} MB. Check that it is the right file."
        )
    book: Any = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    raw, grids, budget = None, {}, [MOST_CELLS]
    for sheet in book.worksheets:
        xml = archive.read(sheet._worksheet_path)
        if has_formulas := _FORMULA.search(xml):
            raw = raw or openpyxl.load_workbook(io.BytesIO(content), read_only=True)
        rows = _values(sheet, raw[sheet.title] if raw and has_formulas else None, budget)
        _fill_merged(rows, xml, budget)
        grids[sheet.title] = Grid(filled_rows(rows))
    return grids


def read_sheets(content: bytes) -> dict[str, Grid]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            return _read(content)
    except ModelError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in the zip and XML readers
        reason = shown(str(error))
        raise ModelError(
            f"is not a readable workbook ({reason}). Save it again as .xlsx."
        ) from None


def _cell(sheet: Any, value: Any, is_heading: bool) -> Any:
    value = blank_unless_finite(value)
    if isinstance(value, str) and len(value) > _LONGEST_CELL:
        raise ModelError(f"{shown(value)} is too long for a workbook's cell. Use another format.")
    try:
        # openpyxl would keep only 16 digits, and take text that starts "=" as a formula.
        cell = WriteOnlyCell(sheet, repr(float(value)) if isinstance(value, float) else value)
    except IllegalCharacterError:
        raise ModelError(
            f"{shown(value)} has a control character that a workbook cannot hold. Remove it."
        ) from None
    if isinstance(value, float | str):
        cell.data_type = "n" if isinstance(value, float) else "s"
    if is_heading:
        cell.font = Font(bold=True)
    return cell


def write_sheets(sheets: Mapping[str, Sequence[Sequence[Any]]]) -> bytes:
    """Each sheet's first row is its header."""
    book = openpyxl.Workbook(write_only=True)
    made = []
    for name, rows in sheets.items():
        if len(rows) > _MOST_ROWS:
            raise ModelError(f"{len(rows):,} rows do not fit on a sheet. Use CSV.")
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for column, title in enumerate(rows[0], 1):
            texts = (row[column - 1] for row in rows[:50] if column <= len(row))
            widest = max(len(text) for text in (title, *texts) if isinstance(text, str))
            sheet.column_dimensions[get_column_letter(column)].width = min(max(widest + 2, 13), 70)
        made.append(
            (
                sheet,
                [
                    [_cell(sheet, value, number == 0) for value in row]
                    for number, row in enumerate(rows)
                ],
            )
        )
    for sheet, cells in made:  # only now, so that a refusal leaves no sheet half written
        for row in cells:
            sheet.append(row)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
