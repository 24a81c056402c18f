"""Peak response to ground shaking, from a response spectrum."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from eigenspan._analysis.assembled.any_kind import assemble
from eigenspan._analysis.assembled.base import Assembled
from eigenspan._analysis.assembled.frame_gauges import force_names
from eigenspan._analysis.assembled.springs import point_forces
from eigenspan._analysis.result import Result
from eigenspan._analysis.time.patterns import record_signal
from eigenspan._analysis.time.record import spectral_accelerations
from eigenspan._analysis.values.accessors import BeamReaction, FrameReaction, FrameShapes, Readable
from eigenspan._analysis.values.gauge import Gauge, Solved, force_unit
from eigenspan._arrays import Floats, even_points, read_only
from eigenspan._elements.record import DEFLECTION
from eigenspan._model.code_spectra import code_spectrum
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._model.frames.strokes import freedom_names
from eigenspan._model.kinds import AnyModel
from eigenspan._quantities import (
    DISPLACEMENT,
    Measure,
    Message,
    as_unit,
)
from eigenspan._solver.motions.motion import Motion
from eigenspan._solver.motions.vectors import EQUAL
from eigenspan._tables import Column, Table, records


def spectrum_at(keys: Mapping[str, Any], periods: Floats) -> Floats:
    """In m/s², from a code, a record or a table."""
    if "code" in keys:
        return code_spectrum(keys, periods)
    if "record" in keys:
        return spectral_accelerations(record_signal(keys["record"]), periods, keys["damping_ratio"])
    return np.asarray(np.interp(periods, keys["periods"], keys["accelerations"]))


def _correlation(omega: Floats, keys: Mapping[str, Any]) -> Floats:
    """Der Kiureghian's coefficients for equal damping. Equal modes always move together."""
    ratio, zeta = omega[:, None] / omega, keys["damping_ratio"]
    equal = np.abs(ratio - 1.0) <= EQUAL
    if keys["combination"] == "srss" or zeta == 0.0:
        return equal.astype(np.float64)
    top = 8.0 * zeta**2 * (1.0 + ratio) * ratio**1.5
    return np.asarray(top / ((1.0 - ratio**2) ** 2 + 4.0 * zeta**2 * ratio * (1.0 + ratio) ** 2))


@dataclass(frozen=True, repr=False, eq=False)
class SpectrumResponse(Result, Readable[Floats]):
    """Peak values, relative to the ground and never negative, in SI.

    With several directions, the masses and the base shear are those along the first.
    """

    _model: AnyModel
    _keys: dict[str, Any]
    _omega: Floats
    _coupling: Floats  # by direction and mode
    _motions: tuple[Motion, Motion]  # the modes, and the static response to a unit acceleration
    _masses: tuple[Floats, Floats]  # by direction: all of it, and what is free to move
    _messages: tuple[str, ...]

    @property
    def modes_used(self) -> int:
        """How many modes were combined."""
        return len(self._omega)

    @property
    def period(self) -> Floats:
        """The periods of the modes used, in s."""
        return read_only(2.0 * math.pi / self._omega)

    @property
    def spectral_acceleration(self) -> Floats:
        """At those periods, in m/s²."""
        return read_only(self._ordinates[1:])

    @property
    def effective_mass(self) -> Floats:
        """In kg, by mode."""
        return read_only(self._coupling[0, :] ** 2)

    @property
    def mass_share(self) -> float:
        """The modes' effective mass, over the mass that is free to move."""
        return self._mass_share(0)

    @property
    def missing_mass(self) -> float:
        """The rest of the mass, in kg. It moves with the ground, at the spectrum's first value."""
        return float(self._missing_masses[0])

    @property
    def base_shear(self) -> float:
        """The sum of the reactions in the direction of shaking, in N."""
        return float(self._base_shears[0])

    def to_dict(self) -> dict[str, Any]:
        return {
            "title": self._model.title,
            **{key: self._keys[key] for key in ("direction", "combination", "damping_ratio")},
            "base_shear_n": self.base_shear,
            "base_shears_n": dict(
                zip(self._keys["directions"], self._base_shears.tolist(), strict=True)
            ),
            "mass_share": self.mass_share,
            "missing_mass_kg": self.missing_mass,
            "modes": records(self._summary()),
            **{key: records(table) for key, table in self._peak_tables().items()},
            **self._said(),
        }

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        return {"modes": self._summary(), **self._peak_tables()}

    def _peak_tables(self) -> dict[str, Table]:
        raise NotImplementedError

    @cached_property
    def _assembled(self) -> Assembled[AnyModel]:
        return assemble(self._model)

    @cached_property
    def _solved(self) -> list[Solved]:
        return [Solved(motion) for motion in self._motions]

    @cached_property
    def _ordinates(self) -> Floats:
        """At no period, and then at the modes'."""
        return spectrum_at(self._keys, np.append(0.0, self.period))

    def _mass_share(self, direction: int) -> float:
        free = self._masses[1][direction]
        return float(np.sum(self._coupling[direction] ** 2) / free) if free else 1.0

    @property
    def _missing_masses(self) -> Floats:
        return np.asarray(np.maximum(self._masses[0] - np.sum(self._coupling**2, axis=1), 0.0))

    @property
    def _base_shears(self) -> Floats:
        return self._combine(self._coupling.T * self._omega[:, None] ** 2, np.diag(self._masses[0]))

    def _combine(self, shapes: Floats, static: Floats) -> Floats:
        """From values by mode, and under a unit acceleration in each direction."""
        correlation, peaks = _correlation(self._omega, self._keys), []
        for coupling, whole in zip(self._coupling, static, strict=True):
            per_acceleration = (shapes.T * (coupling / self._omega**2)).T
            missing = (whole - per_acceleration.sum(axis=0)) * self._ordinates[0]
            modal = (per_acceleration.T * self._ordinates[1:]).T
            squares = np.einsum("i...,ij,j...->...", modal, correlation, modal, optimize=True)
            peaks.append(np.sqrt(np.maximum(squares, 0.0) + missing**2))
        if self._keys["direction_combination"] == "srss":
            return np.asarray(np.hypot.reduce(peaks, axis=0))
        return np.asarray(0.7 * np.max(peaks, axis=0) + 0.3 * np.sum(peaks, axis=0))

    def _value(self, gauge: Gauge) -> Floats:
        shapes, static = (np.real(gauge.read(solved)) for solved in self._solved)
        return self._combine(shapes, static)[()]

    def _summary(self) -> Table:
        shears = self.effective_mass * self.spectral_acceleration
        columns = [
            Column("number", "Mode", range(1, self.modes_used + 1), "d"),
            Column("period_s", "Period\ns", self.period.tolist(), "#.5g"),
            Column(
                "acceleration_m_s2",
                "Acceleration",
                self.spectral_acceleration.tolist(),
                ".5g",
                unit="m/s2",
            ),
            Column(
                "effective_mass_kg",
                "Effective mass",
                self.effective_mass.tolist(),
                ".1f" if self._masses[0][0] > 100 else ".4g",
                unit="kg",
            ),
            Column(
                "base_shear_n",
                "Base shear",
                shears.tolist(),
                ".1f" if self._masses[0][0] > 100 else ".4g",
                unit="N",
            ),
        ]
        keys = self._keys
        how = (
            f"CQC at {100 * keys['damping_ratio']:g}% damping"
            if keys["combination"] == "cqc"
            else "SRSS"
        )
        notes = [
            Message(
                f"Base shear in {keys['direction']}: ",
                Measure(self.base_shear, "N", ".6g"),
                f", by {how}.",
            ),
            f"These {self.modes_used} modes hold {100 * self.mass_share:.1f}% of the mass that is "
            "free to move.",
            Message(
                "The missing ",
                Measure(self.missing_mass, "kg", ".6g"),
                " is added at ",
                Measure(float(self._ordinates[0]), "m/s2", ".5g"),
                ", by SRSS.",
            ),
        ]
        return Table(self._model.title, columns, notes + self._more_notes())

    def _more_notes(self) -> list[str]:
        keys, notes = self._keys, list[str]()
        for at, direction in list(enumerate(keys["directions"]))[1:]:
            shear, share = (
                Measure(float(self._base_shears[at]), "N", ".6g"),
                100 * self._mass_share(at),
            )
            notes.append(
                Message(f"Base shear in {direction}: ", shear, f", with {share:.1f}% of the mass.")
            )
        if notes:
            notes.append(
                f"The directions are combined by {keys['direction_combination'].upper()}. The "
                f"table above is for {keys['direction']} alone."
            )
        if "behaviour_factor" in keys:
            notes.append(
                "Displacements too are divided by the behaviour factor, "
                f"{keys['behaviour_factor']:g}. "
                "Multiply them as your code says, for those that the structure would reach."
            )
        return notes


class BeamSpectrumResponse(SpectrumResponse, BeamReaction[Floats]):
    """A beam's peak response."""

    def displacement(self, x: ArrayLike) -> Floats:
        """The peak deflection.

        Args:
            x: Positions along the beam, in m.

        Returns:
            In m, by position.

        Example:
            >>> table = [(0, "0.3 g"), (4, "0.3 g")]
            >>> beam.response_spectrum(table, mass_share=0.7).displacement([4.0]).round(4)
            array([0.0006])
        """
        return self._value(self._beam.along(DEFLECTION, x))

    def _peak_tables(self) -> dict[str, Table]:
        line = self._beam.model.line
        x = np.union1d(np.linspace(0.0, line.length, 21), [joint.x for joint in line.joints])
        x = x[np.diff(x, prepend=-np.inf) > 1e-9 * line.length]
        columns = [
            Column("x_m", "x", x.tolist(), unit="m"),
            Column(
                "displacement_m",
                "Displacement",
                self.displacement(x).tolist(),
                ".5g",
                unit=DISPLACEMENT,
            ),
            Column(
                "moment_n_m",
                "Moment",
                np.maximum(self.moment(x), self.moment(x, side="left")).tolist(),
                ".5g",
                unit="N m",
            ),
            Column(
                "shear_n",
                "Shear",
                np.maximum(self.shear(x), self.shear(x, side="left")).tolist(),
                ".5g",
                unit="N",
            ),
        ]
        return {"points": Table("Peaks along the beam", columns)}


class FrameSpectrumResponse(SpectrumResponse, FrameShapes[Floats], FrameReaction[Floats]):
    """A frame's peak response."""

    def _peak_tables(self) -> dict[str, Table]:
        geometry, moved = self._frame.model.geometry, self._value(self._frame.nodes())
        nodes = [Column("node", "Node", list(geometry.nodes), "")]
        for name in freedom_names(geometry):
            unit = DISPLACEMENT if name.startswith("u") else "rad"
            nodes.append(Column(name, name, moved[:, FREEDOMS.index(name)].tolist(), ".4g", unit))
        span, x = even_points(geometry.lengths, 9)
        members = [Column("member", "Member", geometry.member_names, "")]
        for name in force_names(self._frame.model) if len(span) else ():
            along = self._value(self._frame.span_forces(span, x, name))
            unit = force_unit(name)
            members.append(
                Column(
                    name,
                    name,
                    np.maximum.reduceat(along, 9 * geometry.first_span[:-1]).tolist(),
                    ".5g",
                    unit,
                )
            )
        return {
            "nodes": Table("Peak displacements", nodes),
            **self._spring_table(),
            **dict.fromkeys(
                ["members"] * bool(len(span)),
                Table("Peak member forces, the largest of nine points along each", members),
            ),
        }

    def _spring_table(self) -> dict[str, Table]:
        model = self._frame.model
        springs = {at: one for at, one in self._frame.assembly.springs() if one.number >= 0}
        if not springs:
            return {}
        forces = self._value(point_forces(self._frame.structure, np.array([*springs])))
        rows = [
            (
                model.description["springs"][one.number].get("name") or str(one.number + 1),
                one.name,
                Measure(force, force_unit(one.name)),
                as_unit(force_unit(one.name)),
            )
            for one, force in zip(springs.values(), forces.tolist(), strict=True)
        ]
        headings = [
            ("spring", "Spring", ""),
            ("direction", "Direction", ""),
            ("force", "Force", ".5g"),
            ("unit", "Unit", ""),
        ]
        return {"springs": Table.of_rows("Peak forces in springs", headings, rows)}
