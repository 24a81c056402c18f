"""Natural frequencies against the factor on a model's preload, up to buckling."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from eigenspan._analysis.assembled.any_kind import assemble
from eigenspan._analysis.preparation import Prepared
from eigenspan._analysis.requests import quantities, whole_number
from eigenspan._analysis.result import Result
from eigenspan._analysis.stability.buckling import buckling_doubts, lowest_factors
from eigenspan._arrays import Floats, read_only
from eigenspan._errors import ModelError, shown
from eigenspan._model.kinds import AnyModel
from eigenspan._model.reading import units
from eigenspan._model.reading.fields import Quantity
from eigenspan._progress import report
from eigenspan._tables import Column, Table

_JUST_SHORT = 1e-11
# Closer together near buckling, where a frequency falls as a square root.
_SHARES = 1.0 - np.linspace(1.0, 0.0, 21) ** 2


@dataclass(frozen=True, repr=False, eq=False)
class LoadCurve(Result):
    """How the lowest frequencies change as every axial and membrane force is scaled.

    `buckling_factor` is the lowest factor at which the model buckles.
    """

    _title: str
    _factors: Floats
    _frequency: Floats
    buckling_factor: float
    _messages: tuple[str, ...]

    @property
    def factors(self) -> Floats:
        """The load factors."""
        return read_only(self._factors)

    @property
    def frequency(self) -> Floats:
        """In Hz, by factor and mode."""
        return read_only(self._frequency)

    def to_dict(self) -> dict[str, Any]:
        rows = zip(self.factors.tolist(), self.frequency.tolist(), strict=True)
        return {
            "title": self._title,
            "buckling_factor": self.buckling_factor,
            "points": [{"factor": factor, "frequency_hz": row} for factor, row in rows],
            **self._said(),
        }

    def _summary(self) -> Table:
        columns = [Column("factor", "Load factor", self.factors.tolist())]
        for number, values in enumerate(self.frequency.T.tolist(), 1):
            columns.append(Column(f"mode_{number}_hz", f"Mode {number}\nHz", values, "#.7g"))
        return Table(self._title, columns)


def load_curve(model: AnyModel, n: int, factors: Sequence[float] | None) -> LoadCurve:
    n, assembled = whole_number("n", n), assemble(model)
    first = lowest_factors(assembled, assembled.buckling_problem(), 1)
    critical = float(first.values[0])
    asked = (
        critical * _SHARES
        if factors is None
        else quantities("factors", factors, Quantity(units.RATIO, "not negative")).ravel()
    )
    rows: list[Floats] = []
    for factor in asked.tolist():
        if factor > critical * (1.0 + _JUST_SHORT):
            raise ModelError(
                f"factors: {shown(factor)} is past buckling. Give factors up to {critical!r}.",
                model.notes.source,
            )
        stable = min(factor, critical * (1.0 - _JUST_SHORT))
        roots = assembled.with_preload_times(stable).vibration_problem().lowest(n).values.copy()
        if stable < factor:
            # A buckled shape that moves no mass takes no frequency to zero, so look at the trend.
            farther = assembled.with_preload_times(critical * (1.0 - 1e3 * _JUST_SHORT))
            roots[roots < 0.1 * farther.vibration_problem().lowest(n).values] = 0.0
        rows.append(np.sqrt(roots) / (2.0 * math.pi))
        report("Raising the load", len(rows), len(asked))
    count = min(map(len, rows), default=n)
    frequency = np.reshape([row[:count] for row in rows], (len(asked), count))
    # A trace of preload keeps what tension alone holds.
    unloaded = Prepared(assembled.with_preload_times(1e-6 * critical))
    warnings = unloaded.messages_for(unloaded.problem.lowest(n))
    warnings += buckling_doubts(assembled, critical, critical)
    return LoadCurve(model.title, asked, frequency, critical, warnings)
