"""A table of results, as text, HTML or CSV. Users' text stays text in each."""

import csv
import html
import io
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from eigenspan._errors import plain

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class Column(NamedTuple):
    key: str  # in CSV
    heading: str  # for people; a line break puts the unit under the name
    values: Sequence[Any]
    style: str = ".6g"  # a format specification; empty for text

    def cells(self) -> list[str]:
        return [_cell(value, self.style) for value in self.values]


def _cell(value: Any, style: str) -> str:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return "-"
    return plain(value) if isinstance(value, str) else format(value, style)


def blank_unless_finite(value: Any) -> Any:
    """Neither spreadsheets nor strict JSON have infinity or NaN."""
    return None if isinstance(value, float) and not math.isfinite(value) else value


def csv_text(rows: Iterable[Iterable[Any]], spell: Callable[[str], str] = plain) -> str:
    """An apostrophe stops a spreadsheet from running text that looks like a formula."""

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return blank_unless_finite(value)
        return "'" * value.lstrip("'").startswith(FORMULA_STARTS) + spell(value)

    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(map(cell, row) for row in rows)
    return out.getvalue()


class Table(NamedTuple):
    title: str
    columns: Sequence[Column]
    notes: Sequence[str] = ()

    @classmethod
    def of_rows(
        cls, title: str, headings: Sequence[tuple[str, str, str]], rows: Sequence[Sequence[Any]]
    ) -> "Table":
        """Each heading is a column's key, heading and style."""
        columns = [
            Column(key, top, [row[i] for row in rows], style)
            for i, (key, top, style) in enumerate(headings)
        ]
        return cls(title, columns)

    def text(self) -> str:
        depth = max(column.heading.count("\n") for column in self.columns) + 1
        blocks = []
        for column in self.columns:
            heading = [plain(line) for line in column.heading.split("\n")]
            cells = [*heading, *[""] * (depth - len(heading)), *column.cells()]
            width = max(map(len, cells))
            cells.insert(depth, "-" * width)
            blocks.append(
                [cell.rjust(width) if column.style else cell.ljust(width) for cell in cells]
            )
        lines = ["  ".join(row).rstrip() for row in zip(*blocks, strict=True)]
        title = [plain(self.title), ""] if self.title else []
        notes = ["", *map(plain, self.notes)] if self.notes else []
        return "\n".join([*title, *lines, *notes])

    def html(self) -> str:
        def row(tag: str, cells: Iterable[str]) -> str:
            return "".join(
                f'<{tag} style="text-align:{"right" if column.style else "left"}">'
                f"{'<br>'.join(map(html.escape, cell.splitlines()))}</{tag}>"
                for column, cell in zip(self.columns, cells, strict=True)
            )

        head = row("th", (column.heading for column in self.columns))
        rows = zip(*(column.cells() for column in self.columns), strict=True)
        body = "".join(f"<tr>{row('td', cells)}</tr>" for cells in rows)
        caption = f"<caption>{html.escape(self.title)}</caption>" if self.title else ""
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in self.notes)
        return f"<table>{caption}<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{notes}"

    def rows(self) -> list[Sequence[Any]]:
        """The keys, then the values in full precision."""
        values = zip(*(column.values for column in self.columns), strict=True)
        return [[column.key for column in self.columns], *values]

    def csv(self) -> str:
        return csv_text(self.rows())


def records(table: Table) -> list[dict[str, Any]]:
    keys, *rows = table.rows()
    return [dict(zip(keys, map(blank_unless_finite, row), strict=True)) for row in rows]
