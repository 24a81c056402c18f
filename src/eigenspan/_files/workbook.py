"""Excel workbooks as grids of cells, within limits that a hostile file cannot pass."""

import datetime
import functools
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

from eigenspan._errors import ModelError, listing, shown
from eigenspan._files.grids import Grid, NoValue, Row, filled_rows, heading
from eigenspan._model.reading.units import is_usual_unit
from eigenspan._tables import blank_unless_finite

LARGEST_EXPANSION = 200_000_000  # bytes
MOST_CELLS = 20_000_000
_MOST_ROWS, _LONGEST_CELL = 1_048_576, 32_767
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})"')
_LITERAL = re.compile(r'"[^"]*"|\\.')  # in a number's format
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_CALCULATED_BY_HAND = re.compile(rb'calcMode="manual"')
_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col) [^<>]{0,500}?hidden="(?:1|true)"[^<>]{0,500}>')
_SPAN = re.compile(rb' (?:r|min|max)="([0-9]{1,7})"')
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


@functools.lru_cache(maxsize=256)
def _unit_in(number_format: str) -> str:
    text = "".join(part.strip('"\\') for part in _LITERAL.findall(number_format)).strip()
    return text if is_usual_unit(text) else ""


def _problem(cell: Any, source: Any, is_calculated: bool) -> str | None:
    """`source` is the same cell, with any formula in place of its result."""
    if cell.data_type == "e" or isinstance(
        cell.value, datetime.date | datetime.time | datetime.timedelta
    ):
        return (
            f"holds {cell.value}, which is an error or a date. Type the value again, "
            "as text if need be."
        )
    # Programs that write formulas but cannot calculate them store nothing, or a zero.
    is_unsaved = cell.value is None or (
        cell.value == 0 and not is_calculated and source.value != "=0"
    )
    if source.data_type == "f" and cell.data_type in "nb" and is_unsaved:
        return "is a formula with no saved result. Open the file in a spreadsheet and save it."
    return None


def _values(
    sheet: Any, with_formulas: Any, is_calculated: bool, budget: list[int], formats: dict[int, str]
) -> list[list[Any]]:
    """`formats` gathers, by column, any unit that a number's format shows beside it."""

    def value(cell: Any, source: Any) -> Any:
        if cell.data_type == "n" and cell.value and (unit := _unit_in(cell.number_format or "")):
            formats[cell.column] = unit
        if problem := _problem(cell, source, is_calculated):
            return NoValue(f"sheet {shown(sheet.title)}, cell {source.coordinate}: {problem}")
        return _as_shown(cell)

    formulas = _rows(with_formulas, budget) if with_formulas else None
    return [
        [value(*pair) for pair in zip(cells, next(formulas) if formulas else cells, strict=True)]
        for cells in _rows(sheet, budget)
    ]


def _hidden_parts(sheet: Any, xml: bytes, rows: list[Row]) -> Iterator[str]:
    if sheet.sheet_state != "visible":
        yield f"The sheet {shown(sheet.title)} is hidden"
        return
    hidden: dict[bytes, set[int]] = {b"row": set(), b"col": set()}
    for match in _HIDDEN.finditer(xml):
        numbers = [int(number) for number in _SPAN.findall(match[0])] or [0]
        hidden[match[1]].update(range(min(numbers), min(max(numbers), min(numbers) + 1_000) + 1))
    filled = (
        {n for _, cells in rows for n, cell in enumerate(cells, 1) if cell is not None}
        if hidden[b"col"]
        else set()
    )
    parts = [
        *(f"row {number}" for number, _ in rows if number in hidden[b"row"]),
        *(f"column {get_column_letter(number)}" for number in sorted(filled & hidden[b"col"])),
    ]
    if parts:
        yield f"The sheet {shown(sheet.title)} hides {listing(parts, 6)}"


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
    # openpyxl gives its own defaults for the settings that a file leaves out.
    parts = (name for name in archive.namelist() if name.endswith("workbook.xml"))
    settings = b"".join(map(archive.read, parts))
    raw, grids, budget = None, {}, [MOST_CELLS]
    for sheet in book.worksheets:
        xml = archive.read(sheet._worksheet_path)
        if has_formulas := _FORMULA.search(xml):
            raw = raw or openpyxl.load_workbook(io.BytesIO(content), read_only=True)
        formulas = raw[sheet.title] if raw and has_formulas else None
        rows = _values(
            sheet,
            formulas,
            not _NEVER_CALCULATED.search(settings),
            budget,
            formats := dict[int, str](),
        )
        _fill_merged(rows, xml, budget)
        filled = filled_rows(rows)
        doubts = [
            f"{what}, and that was read as part of the model. Show it, or delete it."
            for what in _hidden_parts(sheet, xml, filled)
        ]
        for column, unit in formats.items():
            if not any(
                column <= len(row) and heading(row[column - 1]).unit == unit for row in rows[:20]
            ):
                doubts.append(
                    f"Column {get_column_letter(column)} of the sheet {shown(sheet.title)} "
                    f"shows {shown(unit)} by its number format alone, which is not read. Put "
                    "the unit in its header."
                )
        if has_formulas and _CALCULATED_BY_HAND.search(settings):
            doubts.append(
                f"The formulas on the sheet {shown(sheet.title)} are calculated only on "
                "request, so "
                "their saved results may be old. Calculate the workbook, and save it."
            )
        grids[sheet.title] = Grid(filled, doubts=tuple(doubts))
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
