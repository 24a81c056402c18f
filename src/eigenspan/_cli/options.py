"""Arguments that several commands share, and how results are printed."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from eigenspan._errors import ModelError
from eigenspan._tables import Table, blank_unless_finite

ModelFile = Annotated[Path, typer.Argument(metavar="FILE", help="The model file.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Csv = Annotated[bool, typer.Option("--csv", help="Print CSV, in full precision.")]
Stations = Annotated[
    int | None,
    typer.Option("--shapes", metavar="POINTS", help="List the shapes at this many even points."),
]
MOST_STATIONS = 100_000


class Output:
    """The form in which the user wants a result."""

    def __init__(self, as_json: bool, as_csv: bool) -> None:
        if as_json and as_csv:
            raise ModelError("Give --json or --csv, not both.")
        self._json, self._csv = as_json, as_csv

    @property
    def complete(self) -> bool:
        """Whether a table is for a program, and so should hold every column."""
        return self._csv

    def render(self, data: Callable[[], dict[str, Any]], tables: Callable[[], list[Table]]) -> str:
        """CSV holds one table: the last, which is the most detailed."""
        if self._json:
            return json.dumps(data(), indent=2, allow_nan=False)
        if self._csv:
            return tables()[-1].csv()
        return "\n\n".join(table.text() for table in tables())


def records(table: Table) -> list[dict[str, Any]]:
    keys, *rows = table.rows()
    return [dict(zip(keys, map(blank_unless_finite, row), strict=True)) for row in rows]
