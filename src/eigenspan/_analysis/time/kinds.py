"""The histories of beams and of frames."""

import copy
import types
from itertools import pairwise
from typing import Any, TypeVar, cast

import numpy as np

from eigenspan._analysis.assembled.frame_gauges import force_names, member_index
from eigenspan._analysis.requests import choice, whole_number
from eigenspan._analysis.time.history import Envelope, History
from eigenspan._analysis.time.storeys import storeys_of
from eigenspan._analysis.values.accessors import BeamMotions, FrameMotions
from eigenspan._analysis.values.gauge import Gauge
from eigenspan._arrays import Floats
from eigenspan._elements.record import DEFLECTION, MOMENT, SHEAR
from eigenspan._errors import ModelError
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._quantities import DISPLACEMENT
from eigenspan._tables import Column, Table

_F = TypeVar("_F")
_BEAM_COLUMNS = {"displacement": DEFLECTION, "moment": MOMENT, "shear": SHEAR}
_POINTS = 5  # along each span, in the table of members


def _without_rounding(values: Floats) -> Any:
    return (values * (np.abs(values) > 1e-10 * np.abs(np.nan_to_num(values)).max()) + 0.0).tolist()


def _relative_by_default(method: _F) -> _F:
    old: Any = method
    new = types.FunctionType(old.__code__, old.__globals__, old.__name__, None, old.__closure__)
    new.__kwdefaults__, new.__doc__ = {"relative": True}, old.__doc__
    new.__annotations__ = copy.copy(old.__annotations__)
    return cast(_F, new)


class BeamHistory(History, BeamMotions[Floats]):
    """A beam's response in time."""

    displacement = _relative_by_default(BeamMotions[Floats].displacement)
    velocity = _relative_by_default(BeamMotions[Floats].velocity)
    sprung_mass_motion = _relative_by_default(BeamMotions[Floats].sprung_mass_motion)

    def envelope(self, quantity: str, points: int = 21) -> Envelope:
        """Find the extremes over all time, along the beam.

        Args:
            quantity: "displacement", "moment" or "shear".
            points: How many even points. Each joint is added, once for each side.

        Returns:
            `x` in m, and the `least` and `greatest` values there.

        Example:
            >>> beam.crossing([(0, "10 kN")], "20 m/s").envelope("moment").greatest.max().round(-3)
            np.float64(22000.0)
        """
        column, line = (
            _BEAM_COLUMNS[choice("quantity", quantity, [*_BEAM_COLUMNS])],
            self._beam.model.line,
        )
        joints = np.array([joint.x for joint in line.joints])
        even = np.linspace(0.0, line.length, whole_number("points", points, 10_000, 2))
        x = np.union1d(
            even[np.abs(even[:, None] - joints).min(axis=1) > 1e-9 * line.length], joints
        )
        sides = ((joints[1:-1], "left"), (x, "right"))
        found = [
            self._extremes(self._beam.along(column, at, side)) for at, side in sides if len(at)
        ]
        order = (x := np.concatenate((joints[1:-1], x))).argsort(kind="stable")
        return Envelope(x[order], *np.hstack(found)[:, order])

    def _envelope_tables(self) -> dict[str, Table]:
        columns = []
        for name, suffix, unit in (
            ("displacement", "m", DISPLACEMENT),
            ("moment", "n_m", "N m"),
            ("shear", "n", "N"),
        ):
            x, *extremes = self.envelope(name, 11 if len(self._beam.model.line.lengths) < 3 else 21)
            extremes = _without_rounding(np.array(extremes))
            columns += [
                Column(
                    f"{word}_{name}_{suffix}",
                    f"{word.capitalize()}\n{name}",
                    values,
                    ".5g",
                    unit,
                )
                for word, values in zip(("least", "greatest"), extremes, strict=True)
            ]
        return {
            "envelope": Table(
                "Extremes along the beam", [Column("x_m", "x", x.tolist(), unit="m"), *columns]
            )
        }


class FrameHistory(History, FrameMotions[Floats]):
    """A frame's response in time."""

    displacement = _relative_by_default(FrameMotions[Floats].displacement)
    member_displacement = _relative_by_default(FrameMotions[Floats].member_displacement)
    velocity = _relative_by_default(FrameMotions[Floats].velocity)
    member_velocity = _relative_by_default(FrameMotions[Floats].member_velocity)
    sprung_mass_motion = _relative_by_default(FrameMotions[Floats].sprung_mass_motion)

    def envelope(self, member: str | int, quantity: str, points: int = 21) -> Envelope:
        """Find the extremes over all time, along a member.

        Args:
            member: The member's name, or its number from 1.
            quantity: A force, as in `member_force`; or a direction, as in `member_displacement`.
            points: How many even points.

        Returns:
            `x` in m, and the `least` and `greatest` values there.

        Example:
            >>> history = frame.history([0, 1, 0], direction="ux", unit="m/s2", record_step=0.1)
            >>> history.envelope(1, "moment", 3).x
            array([0., 2., 4.])
        """
        model, names = self._frame.model, force_names(self._frame.model)
        length = model.geometry.length_of(member_index(model, member))
        x = np.linspace(0.0, length, whole_number("points", points, 10_000, 2))
        choice("quantity", quantity, [*names, *model.directions, *["twist"] * model.in_space])
        gauge_of = self._frame.member_force if quantity in names else self._frame.along_member
        return Envelope(x, *self._extremes(gauge_of(member, x, quantity)))

    def storey_drift(self, direction: str | None = None) -> Floats:
        """Each floor's displacement over the one below, on the line of columns where it is worst.

        Args:
            direction: A horizontal one, such as "ux". By default that of the first record.

        Returns:
            In m, by time and storey from the lowest.

        Example:
            >>> history = frame.history([0, 1, 0], direction="ux", unit="m/s2", record_step=0.1)
            >>> history.storey_drift().shape[1]
            1
        """
        level = self._level_directions()
        usual = next((name for name in self._run.ground if name in level), level[0])
        axis = FREEDOMS.index(choice("direction", usual if direction is None else direction, level))
        if not (pairs := storeys_of(self._frame.model).pairs):
            raise ModelError("The frame has no storeys: no floor has a node right above another's.")
        nodes = self._frame.nodes()

        def drifts(between: Any) -> Gauge:
            def read(solved: Any) -> Floats:
                return np.diff(nodes.read(solved)[:, between, axis])[..., 0]

            return Gauge(read, (len(between),), "m")

        every = np.concatenate(pairs)
        sizes = np.abs(self._extremes(drifts(every))).max(axis=0)
        starts = np.cumsum([0, *map(len, pairs)])
        worst = [start + sizes[start:stop].argmax() for start, stop in pairwise(starts)]
        return self._value(drifts(every[worst]))

    def _level_directions(self) -> list[str]:
        geometry = self._frame.model.geometry
        return [FREEDOMS[axis] for axis in range(2 + geometry.in_space) if axis != geometry.up]

    def _storey_table(self) -> dict[str, Table]:
        levels, rows = storeys_of(self._frame.model).levels, []
        for direction in (
            one for one in self._run.ground if one in self._level_directions() and len(levels)
        ):
            drifts, times = self.peak(self.storey_drift(direction))
            for number, ((low, high), drift, time) in enumerate(
                zip(levels.tolist(), drifts.tolist(), times.tolist(), strict=True), 1
            ):
                rows.append(
                    (direction, number, high, drift, 100.0 * abs(drift) / (high - low), time)
                )
        headings = [
            ("direction", "Direction", ""),
            ("storey", "Storey", "d"),
            ("top_m", "Top", ".5g", "m"),
            ("drift_m", "Drift", ".4g", DISPLACEMENT),
            ("drift_percent", "Of its height\n%", ".3f"),
            ("time_s", "Time\ns", ".5g"),
        ]
        return {"storeys": Table.of_rows("Peak storey drifts", headings, rows)} if rows else {}

    def _envelope_tables(self) -> dict[str, Table]:
        model = self._frame.model
        if not model.sections:
            return self._storey_table()
        columns = [Column("member", "Member", model.geometry.member_names, "")]
        points = _POINTS if len(model.sections) < 50 else 3
        for name, gauge in self._frame.forces_all_over(points).items():
            if name in force_names(model):
                sizes = np.abs(self._extremes(gauge)).max(axis=0)
                peaks = np.maximum.reduceat(sizes, points * model.geometry.first_span[:-1])
                columns.append(Column(name, name, _without_rounding(peaks), ".5g", gauge.unit))
        title = f"Peak member forces, the largest of {points} points along each span"
        return self._storey_table() | {"members": Table(title, columns)}
