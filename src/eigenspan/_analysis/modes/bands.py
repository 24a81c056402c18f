"""Waves along an endless frame: frequencies at any phase shift between bays, and pass bands."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from eigenspan._analysis.assembled.frame import PHASES, AssembledFrame, extreme
from eigenspan._analysis.preparation import Prepared
from eigenspan._analysis.requests import quantities, whole_number
from eigenspan._analysis.result import Result
from eigenspan._arrays import Floats, read_only
from eigenspan._errors import ModelError
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.reading import units
from eigenspan._model.reading.fields import Quantity
from eigenspan._progress import report
from eigenspan._tables import Column, Table

_JUST_OFF = 1e-6  # frequencies are even in the phase, so this changes them by about 1e-12


@dataclass(frozen=True, repr=False, eq=False)
class Bands(Result):
    """The lowest branches of an endless frame's frequencies, against phase shift between bays."""

    _title: str
    _phase: Floats
    _frequency: Floats
    _pass_bands: Floats
    _messages: tuple[str, ...]

    @property
    def phase(self) -> Floats:
        """In radians."""
        return read_only(self._phase)

    @property
    def frequency(self) -> Floats:
        """In Hz, by phase and branch."""
        return read_only(self._frequency)

    @property
    def pass_bands(self) -> Floats:
        """Rows of lower and upper edges in Hz. Higher branches may widen the last."""
        return read_only(self._pass_bands)

    def to_dict(self) -> dict[str, Any]:
        rows = zip(self.phase.tolist(), self.frequency.tolist(), strict=True)
        return {
            "title": self._title,
            "pass_bands": [{"lower_hz": a, "upper_hz": b} for a, b in self.pass_bands.tolist()],
            "phases": [{"phase_rad": phase, "frequency_hz": row} for phase, row in rows],
            **self._said(),
        }

    def _summary(self) -> Table:
        lower, upper = self.pass_bands.T.tolist()
        columns = [
            Column("band", "Pass band", range(1, len(lower) + 1), "d"),
            Column("lower_hz", "From\nHz", lower, "#.7g"),
            Column("upper_hz", "To\nHz", upper, "#.7g"),
        ]
        note = (
            f"From the lowest {self.frequency.shape[1]} branches; higher ones may widen the last."
        )
        return Table(self._title, columns, [note])

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        return {"pass_bands": self._summary(), "phases": self._branches()}

    def _branches(self) -> Table:
        columns = [Column("phase_deg", "Phase\ndeg", np.degrees(self.phase).tolist())]
        for number, values in enumerate(self.frequency.T.tolist(), 1):
            columns.append(Column(f"branch_{number}_hz", f"Branch {number}\nHz", values, "#.7g"))
        return Table("", columns)


def _merged(ranges: list[tuple[float, float]]) -> Floats:
    bands: list[list[float]] = []
    for lower, upper in sorted(ranges):
        if bands and lower <= bands[-1][1] * (1.0 + 1e-7):  # as near as a crossing can be found
            bands[-1][1] = max(bands[-1][1], upper)
        else:
            bands.append([lower, upper])
    return np.array(bands)


def frame_bands(model: FrameModel, n: int, phases: Sequence[float | str] | None) -> Bands:
    if not model.images:
        raise ModelError(
            "Only an endless frame has pass bands. Add periodic = [[node, its image], ...].",
            model.notes.source,
        )
    n = whole_number("n", n, 10_000)
    asked = (
        PHASES
        if phases is None
        else quantities("phases", phases, Quantity(units.ANGLE, "any")).ravel()
    )
    prepared = Prepared(frame := AssembledFrame(model))

    def hertz(phase: float, count: int) -> Floats:
        roots: Floats = frame.vibration_problem(frame.at_phase(phase)).lowest(2 * count).values[::2]
        if len(roots) < count:
            raise ModelError(
                f"Only {len(roots)} branches exist at a phase of {phase:.6g} rad, since the "
                "members are massless. Ask for fewer.",
                model.notes.source,
            )
        return np.sqrt(roots) / (2.0 * math.pi)

    # A rigid chain of bays can slide only all in phase, or all opposed: those roots stand alone.
    samples, ranges = PHASES.copy(), []
    usual = frame.at_phase(1.0).size
    for end, inward in ((0, _JUST_OFF), (-1, -_JUST_OFF)):
        if frame.at_phase(samples[end]).size != usual:
            ranges += [(root, root) for root in hertz(samples[end], n).tolist()]
            samples[end] += inward
    table = np.array([hertz(phase, n) for phase in samples])
    for index, values in enumerate(table.T):

        def branch(phase: float, count: int = index + 1) -> float:
            return float(hertz(phase, count)[-1])

        ranges.append(
            (extreme(branch, samples, values, 1.0), extreme(branch, samples, values, -1.0))
        )
        report("Finding band edges", index + 1, n)
    known = dict(zip(samples.tolist(), table, strict=True))
    rows = [known[phase] if phase in known else hertz(phase, n) for phase in asked.tolist()]
    title = model.title
    messages = prepared.messages_up_to((2.0 * math.pi * table.max()) ** 2, forced=False)
    return Bands(title, asked, np.reshape(rows, (len(asked), n)), _merged(ranges), messages)
