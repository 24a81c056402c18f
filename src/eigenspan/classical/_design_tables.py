"""The papers' design tables, on their own grids or on the user's."""

import functools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, islice
from typing import Any, NamedTuple

import numpy as np

from eigenspan._analysis.requests import choice, quantity, whole_number
from eigenspan._analysis.result import Result
from eigenspan._errors import ModelError, shown, suggestion
from eigenspan._progress import report
from eigenspan._tables import Column, Table, records
from eigenspan.classical import _point_load, _rigidity, _shaking
from eigenspan.classical._constants import (
    ANY,
    BarConstants,
    bar_constants,
    deflection_coefficients,
    plate_constants,
)

MOST_CELLS = 1_000_000
_Cell = dict[str, Any]


class _Key(NamedTuple):
    default: Callable[[_Cell], Sequence[Any]]  # given the keys before it
    words: Sequence[str] = ()  # all that it accepts, if it is not a number
    style: str = ".12g"
    optional: bool = False  # not a column unless the user gives it


def _always(*values: Any, **options: Any) -> _Key:
    words = values if isinstance(values[0], str) else ()
    return _Key(lambda _: values, **{"words": words, **options})


def _hundredths(*runs: tuple[int, int, int]) -> list[float]:
    return [step / 100 for run in runs for step in range(*run)]


def _tenths(last: int, first: int = 0, step: int = 1) -> list[float]:
    return [count / 10 for count in range(first, last + 1, step)]


_RIGIDITY_TABLES = dict(zip(_rigidity.CASES, range(1, 11), strict=True))
_ENDS = (
    "clamped-clamped",
    "clamped-free",
    "clamped-pinned",
    "free-free",
    "pinned-free",
    "pinned-pinned",
)
_SHAKEN_AT = {1.0: (1, 2, 2.5, 3, 4, 10), 0.5: (1, 1.5, 1.8, 4, 8), 0.25: (1, 1.5, 4, 8)}
_COLUMN_POINTS = sorted([*_tenths(10), 1 / 3])
_GIRDER_POINTS = sorted({*_tenths(10, step=2), *(n / 16 for n in (*range(8), *range(8, 16, 2)))})
_MODES = _always(*range(1, 11), style=".0f")
_POINT_LOAD = {
    "beam": _always(*_point_load.BEAMS),
    "regime": _always(*_point_load.REGIMES),
    "ratio": _Key(
        lambda c: [*_tenths(10, 1)[::-1], 0.05, *[0.01] * (c["regime"] == "P>=W"), 0.0], style=".1f"
    ),
    "position": _Key(
        lambda c: _tenths(10, step=2) if c["beam"] == "cantilever" else _tenths(5), style=".1f"
    ),
}
_constants = functools.lru_cache(maxsize=4)(bar_constants)


def _mode(cell: _Cell) -> int:
    return whole_number(
        "mode", int(cell["mode"]) if cell["mode"] % 1 == 0 else cell["mode"], 10_000
    )


def _classical_beta(cell: _Cell) -> float:
    """The thesis lists a single zero for the free-free beam."""
    return math.sqrt(
        _rigidity.classical_beta_squared(cell["ends"], _mode(cell) + (cell["ends"] == "free-free"))
    )


def _point_load_arguments(cell: _Cell) -> tuple[str, float, float, str]:
    return cell["beam"], cell["ratio"], cell["position"], cell["regime"]


class _Design(NamedTuple):
    title: str
    keys: dict[str, _Key]  # the last runs across the page, and the one before it down
    value: Callable[[_Cell], float]


TABLES = {
    "bar-constants": _Design(
        "Stiffnesses and carry-over factors",
        {
            "axial_ratio": _always(0.0, optional=True),
            "lambda": _always(*_hundredths((0, 50, 10), (50, 75, 5), (75, 1023, 1)), style=".2f"),
            "quantity": _always(*BarConstants._fields[:10], words=BarConstants._fields),
        },
        lambda c: getattr(_constants(c["lambda"], c["axial_ratio"]), c["quantity"]),
    ),
    "bar-deflections": _Design(
        "Deflection at each twelfth, for a unit motion of the left end",
        {
            "coefficient": _always("C", words=("C", "C_prime"), optional=True),
            "lambda": _always(
                0.0,
                *_hundredths((50, 150, 10), (150, 175, 5), (175, 473, 1), (474, 1021, 1)),
                style=".2f",
            ),
            "twelfth": _always(*range(1, 12)),
        },
        lambda c: getattr(
            deflection_coefficients(c["lambda"], c["twelfth"] / 12), c["coefficient"]
        ),
    ),
    "plate-constants": _Design(
        "Stiffness and carry-over factor of a plate panel",
        {
            "aspect": _always(0.5, 1.0, 2.0),
            "lambda_star": _always(*_tenths(80, step=5)),
            "quantity": _always("K", "k"),
        },
        lambda c: getattr(plate_constants(c["lambda_star"], c["aspect"]), c["quantity"]),
    ),
    "support-rigidity": _Design(
        "The spring parameter for each support rigidity q",
        {
            "case": _always(*_rigidity.CASES),
            "alpha": _Key(
                lambda c: [None] if _rigidity.CASES[c["case"]].smaller is None else _tenths(10, 1),
                style=".1f",
            ),
            "mode": _MODES,
            "q": _always(*_rigidity.TABULATED_Q, style=".2f"),
        },
        lambda c: _rigidity.spring_parameter(c["case"], c["q"], _mode(c), alpha=c["alpha"]),
    ),
    "classical-ends": _Design(
        "Beta for classical ends", {"ends": _always(*_ENDS), "mode": _MODES}, _classical_beta
    ),
    "point-mass-periods": _Design(
        "Period coefficients under a point load",
        _POINT_LOAD,
        lambda c: _point_load.period_coefficient(*_point_load_arguments(c)),
    ),
    "dunkerley-errors": _Design(
        "Relative error of Dunkerley's period",
        _POINT_LOAD,
        lambda c: _point_load.dunkerley(*_point_load_arguments(c)).error,
    ),
    "ground-shaking": _Design(
        "An endless frame on shaking ground",
        {
            "density_ratio": _always(*_SHAKEN_AT),
            "quantity": _always(*_shaking.QUANTITIES),
            "position": _Key(
                lambda c: _COLUMN_POINTS if c["quantity"].endswith("1") else _GIRDER_POINTS
            ),
            "alpha": _Key(lambda c: _SHAKEN_AT.get(c["density_ratio"], _SHAKEN_AT[1.0])),
        },
        lambda c: _shaking.shaken(c["density_ratio"], c["alpha"], c["quantity"], c["position"]),
    ),
}


def _label(value: Any, style: str) -> str:
    """As the paper prints it, unless that would lose digits."""
    if value is None or isinstance(value, str):
        return value or ""
    return format(
        value, style if math.isclose(float(format(value, style)), value, rel_tol=1e-11) else ".12g"
    )


@dataclass(frozen=True, repr=False, eq=False)
class DesignTable(Result):
    """One value for each combination of its keys."""

    name: str
    _keys: tuple[str, ...]
    _cells: tuple[tuple[Any, ...], ...]  # the keys' values, then the cell's
    _messages: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        columns = zip((*self._keys, "value"), zip(*self._cells, strict=True), strict=True)
        return {
            "name": self.name,
            "cells": records(Table("", [Column(key, key, values) for key, values in columns])),
        }

    def _labels(self) -> list[list[str]]:
        styles = [TABLES[self.name].keys[key].style for key in self._keys]
        return [[_label(*pair) for pair in zip(cell, styles, strict=False)] for cell in self._cells]

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        if complete:
            return {"cells": self._flat()}
        *outer, down, across = self._keys
        tables, labelled = {}, zip(self._labels(), self._cells, strict=True)
        for group, cells in groupby(labelled, key=lambda pair: pair[0][:-2]):
            grid = {(labels[-2], labels[-1]): cell[-1] for labels, cell in cells}
            rows, headings = (list(dict.fromkeys(labels)) for labels in zip(*grid, strict=True))
            columns = [Column(down, f"{across}:\n{down}", rows, "")]
            columns += [
                Column(top, top, [grid.get((row, top)) for row in rows]) for top in headings
            ]
            where = ", ".join(
                f"{key} {label}" for key, label in zip(outer, group, strict=True) if label
            )
            tables[where] = Table(TABLES[self.name].title + f": {where}" * bool(where), columns)
        return tables

    def _flat(self) -> Table:
        labels = dict(zip(self._keys, zip(*self._labels(), strict=True), strict=True))
        if self.name == "ground-shaking":
            labels = {
                key: labels[key] for key in ("density_ratio", "alpha", "quantity", "position")
            }
        if self.name == "support-rigidity":
            pairs = zip(labels["case"], labels["alpha"], strict=True)
            numbers = tuple(
                f"{_RIGIDITY_TABLES[case]}{f'.{10 * float(alpha):g}' if alpha else ''}"
                for case, alpha in pairs
            )
            labels = {"table": numbers, **labels}
        columns = [Column(key, key, values, "") for key, values in labels.items()]
        return Table("", [*columns, Column("value", "value", [cell[-1] for cell in self._cells])])

    def _summary(self) -> Table:
        first, *others = self._tables().values()
        return first._replace(
            notes=[f"And {len(others)} more pages; to_dict() has every cell."] * bool(others)
        )


def _cells(
    keys: list[tuple[str, _Key]], grid: Mapping[str, list[Any]], cell: _Cell
) -> Iterator[_Cell]:
    if not keys:
        yield cell
        return
    name, key = keys[0]
    default = key.default(cell)
    for value in default if default[0] is None else grid.get(name, default):
        yield from _cells(keys[1:], grid, {**cell, name: value})


def table(name: str, grid: Mapping[str, Any] | None = None) -> DesignTable:
    """Compute one of the papers' design tables.

    Args:
        name: Such as "bar-constants" or "point-mass-periods".
        grid: Values that replace the paper's, by key.

    Returns:
        The table, which prints and saves as any result does.

    Example:
        >>> classical.table("bar-constants", {"lambda": [1, 2]}).save("constants.csv")
    """
    design, chosen = TABLES[choice("name", name, list(TABLES))], {}
    for key, values in (grid or {}).items():
        if key not in design.keys:
            raise ModelError(f"{shown(key)} is not a key of {name}. {suggestion(key, design.keys)}")
        words = design.keys[key].words
        chosen[key] = [
            choice(key, v, words) if words else quantity(key, v, ANY)
            for v in np.array(values, object).ravel()
        ]
    cells = list(islice(_cells(list(design.keys.items()), chosen, {}), MOST_CELLS + 1))
    whole_number("The number of cells", len(cells), MOST_CELLS)
    keys = tuple(key for key, spec in design.keys.items() if key in chosen or not spec.optional)
    rows = []
    for done, cell in enumerate(cells, 1):
        value = float(design.value(cell))
        rows.append(
            (
                *(cell[key] for key in keys),
                0.0 if abs(value) < 1e-13 and name != "support-rigidity" else value,
            )
        )
        report("Computing cells", done, len(cells))
    return DesignTable(name, keys, tuple(rows))
