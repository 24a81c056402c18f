"""The cases of a sweep: a grid, a table, or seeded random samples."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from eigenspan._analysis.requests import quantity, units_on_all_or_none, whole_number
from eigenspan._analysis.result import warn
from eigenspan._errors import ModelError, listing, shown
from eigenspan._files.disk import decode, read_bytes
from eigenspan._files.grids import read_csv, with_unit
from eigenspan._model.kinds import AnyModel
from eigenspan._model.parameters import Parameter
from eigenspan._model.reading.fields import Quantity
from eigenspan._model.reading.units import RATIO

MOST_CASES = 10_000_000
DEFAULT_SAMPLES = 1_000
_DISTRIBUTION = re.compile(r"\s*([a-z]+)\s*\((.*)\)\s*", re.IGNORECASE)
_FORMS = {
    "normal": "mean, deviation",
    "lognormal": "mean, deviation",
    "uniform": "low, high",
    "triangular": "low, likeliest, high",
}
# A unit follows its parameter after a space; an index does not.
_HEADING = re.compile(r"(.*?)(?:\s+[\[(](.*)[\])])?")


class Cases(NamedTuple):
    parameters: list[Parameter]
    rows: list[tuple[Any, ...]]  # in SI
    is_random: bool = False


def _listed(parameter: Parameter, values: object) -> list[Any]:
    """A value out of range is kept, to fail as its own case."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise ModelError(
            f"{parameter.name}: {shown(values)} is not a list of values. Put it in one."
        )
    return [parameter.in_si(value, any_sign=True) for value in values]


def _samples(parameter: Parameter, spec: Any, count: int, generator: np.random.Generator) -> Any:
    if hasattr(spec, "rvs"):
        return spec.rvs(size=count, random_state=generator)
    match = _DISTRIBUTION.fullmatch(spec) if isinstance(spec, str) else None
    kind, words = (match[1].lower(), match[2].split(",")) if match else ("", [])
    if kind not in _FORMS or len(words) != len(_FORMS[kind].split(",")) or not parameter.is_number:
        forms = listing((f"{name}({form})" for name, form in _FORMS.items()), joint="or")
        raise ModelError(
            f"{parameter.name}: {shown(spec)} is no distribution of a number. Write {forms}."
        )
    first = parameter.in_si(units_on_all_or_none(parameter.name, words)[0], any_sign=True)
    if kind.endswith("normal"):
        is_share = words[1].strip().endswith("%")
        spread = (
            abs(first) * quantity(parameter.name, words[1], Quantity(RATIO, "any"))
            if is_share
            else parameter.in_si(words[1], any_sign=True)
        )
        if spread >= 0.0 and kind == "normal":
            return generator.normal(first, spread, count)
        if spread >= 0.0 and first > 0.0:
            variance = math.log1p((spread / first) ** 2)
            return generator.lognormal(math.log(first) - 0.5 * variance, math.sqrt(variance), count)
    else:
        limits = [first, *(parameter.in_si(word, any_sign=True) for word in words[1:])]
        if limits == sorted(limits) and limits[0] < limits[-1]:
            return getattr(generator, kind)(*limits, count)
    raise ModelError(
        f"{parameter.name}: {shown(spec)} has its values out of order or of the wrong sign. "
        f"Write {kind}({_FORMS[kind]})."
    )


def _from_file(model: AnyModel, path: Path) -> dict[str, list[Any]]:
    def fit(cells: Any) -> int:
        return len(cells) * all(
            isinstance(cell, str) and re.match(r"[A-Za-z]", cell) is not None for cell in cells
        )

    messages: list[str] = []
    if path.suffix.lower() == ".xlsx":
        from eigenspan._files.workbook import read_sheets

        grid = next(iter(read_sheets(read_bytes(path)).values())).all_read(messages)
    else:
        grid = read_csv(decode(read_bytes(path), messages), fit)
    warn(messages)
    if len(grid.rows) < 2:
        raise ModelError(
            "has no cases. Give a header of parameters, and a row for each case.", str(path)
        )
    matches = (_HEADING.fullmatch(" ".join(str(cell).split())) for cell in grid.rows[0][1])
    headings = [match.groups("") for match in matches if match]
    numeric = [Parameter.named(model, name).is_number for name, _ in headings]
    columns: dict[str, list[Any]] = {name: [] for name, _ in headings}
    for number, cells in grid.rows[1:]:
        if len(cells) != len(columns) or len(columns) < len(headings) or None in cells:
            raise ModelError(
                f"row {number}: does not have one value for each of {len(headings)} different "
                "parameters.",
                str(path),
            )
        for (name, unit), is_number, cell in zip(headings, numeric, cells, strict=True):
            try:
                columns[name].append(
                    with_unit(cell, unit, grid.decimal_mark) if is_number else cell
                )
            except ValueError as error:
                raise ModelError(f"row {number}: {error}", str(path)) from None
    return columns


def _columns(model: AnyModel, cases: Any) -> Mapping[str, Any]:
    if isinstance(cases, str | os.PathLike):
        return _from_file(model, Path(cases))
    if hasattr(cases, "keys"):  # columns by name, as in a DataFrame
        return {name: cases[name] for name in cases.keys()}  # noqa: SIM118
    rows = list(cases)
    if not all(isinstance(row, Mapping) and row.keys() == rows[0].keys() for row in rows):
        raise ModelError(
            "cases: must all name the same parameters. Give a list of tables, or a file."
        )
    return {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}


def plan_cases(
    model: AnyModel,
    grid: Mapping[str, Iterable[object]] | None,
    cases: object,
    random: Mapping[str, object] | None,
    samples: int | None,
    seed: int | None,
) -> Cases:
    if (grid is not None) + (cases is not None) + (random is not None) != 1:
        raise ModelError("Give one of a grid, a table of cases, and random parameters.")
    if random is None and (samples is not None or seed is not None):
        raise ModelError("samples and seed are for random parameters. Leave them out.")
    given = _columns(model, cases) if cases is not None else random or grid or {}
    parameters = [Parameter.named(model, name) for name in given]
    whole_number("The number of parameters", len(parameters))
    if random is not None:
        count = whole_number("samples", DEFAULT_SAMPLES if samples is None else samples, MOST_CASES)
        streams = np.random.default_rng(whole_number("seed", seed or 0, 2**63, least=0)).spawn(
            len(parameters)
        )
        drawn = [
            _samples(one, given[one.name], count, stream).tolist()
            for one, stream in zip(parameters, streams, strict=True)
        ]
        return Cases(parameters, list(zip(*drawn, strict=True)), is_random=True)
    columns = [_listed(parameter, given[parameter.name]) for parameter in parameters]
    if grid is None and len({len(column) for column in columns}) > 1:
        raise ModelError(
            "cases: the columns differ in length. Give each parameter a value in every case."
        )
    whole_number(
        "The number of cases",
        len(columns[0]) if grid is None else math.prod(map(len, columns)),
        MOST_CASES,
    )
    return Cases(
        parameters, list(zip(*columns, strict=True) if grid is None else product(*columns))
    )
