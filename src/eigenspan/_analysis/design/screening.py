"""Resonance screening: the count proves a band empty, or its modes are listed."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from eigenspan._analysis.listing import count_below
from eigenspan._analysis.modes.finding import modes_of
from eigenspan._analysis.modes.result import Modes
from eigenspan._analysis.preparation import prepare
from eigenspan._analysis.requests import Request, omega_squared
from eigenspan._analysis.result import Result
from eigenspan._errors import ModelError
from eigenspan._model.kinds import AnyModel
from eigenspan._tables import Column, Table, records

DEFAULT_MARGIN = 20.0
CAUTION = "This is screening by frequency alone. It is not a check of compliance with any code."
_FEW = 500  # up to here, the modes beside the bands are found too


class Clash(NamedTuple):
    number: int
    frequency: float
    direction: str
    separation: float  # percent, from the forcing frequency, or else from the band's nearer edge


class Band(NamedTuple):
    name: str
    lower: float
    upper: float
    direction: str  # empty for all
    modes_inside: int  # by the count, in every direction
    clashes: tuple[Clash, ...]
    nearest_below: float  # NaN if there is none, or it was not found
    nearest_above: float


@dataclass(frozen=True, repr=False, eq=False)
class Screening(Result):
    """Bands of frequency to avoid, and the modes that lie in them.

    Each of `bands` has a `name`, its `lower` and `upper` ends in Hz, the count `modes_inside`, and
    `clashes`: the `number`, `frequency`, `direction` and percent `separation` of each mode.
    """

    _title: str
    bands: tuple[Band, ...]
    _frequency: tuple[float, ...]  # every mode found, for plotting
    _messages: tuple[str, ...]

    @property
    def passed(self) -> bool:
        """Whether every band is clear."""
        return not any(band.clashes for band in self.bands)

    def to_dict(self) -> dict[str, Any]:
        tables = {key: records(table) for key, table in self._tables(complete=True).items()}
        return {
            "title": self._title,
            "passed": self.passed,
            **tables,
            "note": CAUTION,
            **self._said(),
        }

    def _summary(self) -> Table:
        def each(field: str) -> list[Any]:
            return [getattr(band, field) for band in self.bands]

        columns = [
            Column("band", "Band", each("name"), ""),
            Column("lower_hz", "From\nHz", each("lower"), ".5g"),
            Column("upper_hz", "To\nHz", each("upper"), ".5g"),
            Column("direction", "Direction", [band.direction or "any" for band in self.bands], ""),
            Column("count", "Modes\ninside", each("modes_inside"), "d"),
            Column("nearest_below_hz", "Next below\nHz", each("nearest_below"), ".5g"),
            Column("nearest_above_hz", "Next above\nHz", each("nearest_above"), ".5g"),
            Column(
                "verdict",
                "Verdict",
                ["CLASH" if band.clashes else "clear" for band in self.bands],
                "",
            ),
        ]
        return Table(self._title, columns, [CAUTION])

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        rows = [(band.name, *clash) for band in self.bands for clash in band.clashes]
        headings = [
            ("band", "Band", ""),
            ("number", "Mode", "d"),
            ("frequency_hz", "Frequency\nHz", "#.6g"),
            ("direction", "Direction", ""),
            ("separation_percent", "Separation\n%", "+.1f"),
        ]
        clashes = {"clashes": Table.of_rows("Modes that clash", headings, rows)}
        return {"bands": self._summary(), **(clashes if rows or complete else {})}


class _Wanted(NamedTuple):
    name: str
    lower: float
    upper: float
    direction: str
    forcing: tuple[float, float] | None = None


def _wanted(keys: Mapping[str, Any]) -> Iterator[_Wanted]:
    name, direction = keys.get("name", ""), keys.get("direction", "")
    if "minimum" in keys:
        yield _Wanted(name or "minimum", 0.0, keys["minimum"], direction)
    elif "avoid" in keys:
        yield _Wanted(name or "avoid", keys["avoid"][0], keys["avoid"][1], direction)
    else:
        margin = keys.get("margin", DEFAULT_MARGIN) / 100.0
        for order in range(1, int(keys.get("harmonics", 1)) + 1):
            low, high = order * keys["speed"], order * keys.get("speed_to", keys["speed"])
            yield _Wanted(
                f"{order} x {name or 'speed'}",
                low * (1.0 - margin),
                high * (1.0 + margin),
                direction,
                (low, high),
            )


def _band(wanted: _Wanted, modes: Modes, numbers: range) -> Band:
    labels, counts = modes._descriptions() if numbers else [], modes._moves_in(wanted.direction)
    clashes = []
    for index in np.flatnonzero(
        counts & (modes.number >= numbers.start) & (modes.number < numbers.stop)
    ):
        hertz = float(modes.frequency[index])
        edge = min(
            filter(None, (wanted.lower, wanted.upper)), key=lambda edge: abs(hertz / edge - 1.0)
        )
        reference = float(np.clip(hertz, *wanted.forcing)) if wanted.forcing else edge
        clashes.append(
            Clash(int(modes.number[index]), hertz, labels[index], 100.0 * (hertz / reference - 1.0))
        )
    below, above = (
        modes.frequency[counts & side].tolist()
        for side in (modes.number < numbers.start, modes.number >= numbers.stop)
    )
    return Band(
        *wanted[:4],
        len(numbers),
        tuple(clashes),
        max(below, default=math.nan),
        min(above, default=math.nan),
    )


def screen(model: AnyModel) -> Screening:
    wanted = [band for keys in model.description.get("checks", ()) for band in _wanted(keys)]
    if not wanted:
        raise ModelError(
            "There is nothing to check. Give a speed, a band to avoid or a minimum, "
            "or add checks to the model.",
            model.notes.source,
        )
    if model.description.get("periodic"):
        raise ModelError(
            "An endless frame resonates anywhere in its pass bands, so a count of its in-phase "
            "modes proves nothing. Use bands instead.",
            model.notes.source,
        )
    prepared = prepare(model)
    limits = [(omega_squared(band.lower), omega_squared(band.upper)) for band in wanted]
    counts = [[count_below(prepared.problem, s, model.notes) for s in pair] for pair in limits]
    most = max(upper for _, upper in counts)
    if most < _FEW:
        found = [modes_of(prepared, Request(most + 1))] * len(wanted)
    else:
        found = [modes_of(prepared, Request(None, *pair)) for pair in limits]
    bands = tuple(
        _band(band, modes, range(a + 1, b + 1))
        for band, modes, (a, b) in zip(wanted, found, counts, strict=True)
    )
    frequencies = tuple(sorted({hertz for modes in found for hertz in modes.frequency.tolist()}))
    warnings = tuple(dict.fromkeys(text for modes in found for text in modes._model_messages()))
    return Screening(model.title, bands, frequencies, warnings)
