"""Peak response to ground shaking, from a response spectrum."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from eigenspan._analysis.assembled.any_kind import assemble
from eigenspan._analysis.assembled.base import Assembled, AssembledMembers
from eigenspan._analysis.assembled.frame_gauges import force_names
from eigenspan._analysis.assembled.springs import point_forces
from eigenspan._analysis.preparation import prepare
from eigenspan._analysis.result import Result
from eigenspan._analysis.values.accessors import BeamReaction, FrameReaction, FrameShapes, Readable
from eigenspan._analysis.values.gauge import Gauge, Solved, force_unit
from eigenspan._arrays import Array, Floats, read_only
from eigenspan._elements.record import DEFLECTION
from eigenspan._errors import ModelError
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._model.frames.strokes import freedom_names
from eigenspan._model.kinds import AnyModel
from eigenspan._quantities import (
    DISPLACEMENT,
    Measure,
    Message,
    as_unit,
)
from eigenspan._solver.kinematics import Settled
from eigenspan._solver.motions.basis import ModalBasis, modal_bases
from eigenspan._solver.motions.held_mass import held_mass
from eigenspan._solver.motions.motion import Motion
from eigenspan._solver.motions.steady_state import UnresistedError, static_motion
from eigenspan._solver.motions.vectors import EQUAL, runs
from eigenspan._solver.roots.problem import Eigenproblem, Roots
from eigenspan._solver.structure import Structure
from eigenspan._tables import Column, Table, records

MOST_MODES = 1_000
DEFAULTS = {"combination": "cqc", "damping_ratio": 0.05, "mass_share": 0.9}


def _enough_modes(
    problem: Eigenproblem, structure: Structure, along: Floats, share: float, wanted: int
) -> tuple[Floats, ModalBasis, float]:
    """Roots up to the one that completes the share, their shapes, and the mass free to move."""
    while True:
        values = problem.lowest(wanted).completed()
        if not len(values):
            raise ModelError("No mass is free to move, so there are no modes.")
        (shapes,) = modal_bases(problem, Roots(values, 0), along[None])
        free = float(shapes.inertia[0]) - held_mass(structure, along[None])[0]
        taking_part = np.cumsum(shapes.participation[:, 0] ** 2)
        enough = [
            run.stop
            for run in runs(values, EQUAL)
            if taking_part[run.stop - 1] >= share * free - 1e-9 * shapes.inertia[0]
        ]
        if enough or len(values) < wanted or wanted >= MOST_MODES:
            return values[: enough[0] if enough else None], shapes, max(free, 0.0)
        wanted = min(2 * wanted, MOST_MODES)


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
    """Peak values, relative to the ground and never negative, in SI."""

    _model: AnyModel
    _keys: dict[str, Any]
    _omega: Floats
    _coupling: Floats
    _motions: tuple[Motion, Motion]  # the modes, and the static response to a unit acceleration
    _masses: tuple[float, float]  # in the direction: all of it, and what is free to move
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
        table = self._keys["periods"], self._keys["accelerations"]
        return read_only(np.asarray(np.interp(self.period, *table)))

    @property
    def effective_mass(self) -> Floats:
        """In kg, by mode."""
        return read_only(self._coupling**2)

    @property
    def mass_share(self) -> float:
        """The modes' effective mass, over the mass that is free to move."""
        return float(self.effective_mass.sum() / self._masses[1]) if self._masses[1] else 1.0

    @property
    def missing_mass(self) -> float:
        """The rest of the mass, in kg. It moves with the ground, at the spectrum's first value."""
        return max(self._masses[0] - float(self.effective_mass.sum()), 0.0)

    @property
    def base_shear(self) -> float:
        """The sum of the reactions in the direction of shaking, in N."""
        missing = self.missing_mass * self._keys["accelerations"][0]
        return float(
            self._combine(self.effective_mass * self.spectral_acceleration, np.array(missing))
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "title": self._model.title,
            **{key: self._keys[key] for key in ("direction", "combination", "damping_ratio")},
            "base_shear_n": self.base_shear,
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

    def _combine(self, modal: Array, missing: Array) -> Floats:
        squares = np.einsum(
            "i...,ij,j...->...", modal, _correlation(self._omega, self._keys), modal, optimize=True
        )
        return np.asarray(np.sqrt(np.maximum(squares, 0.0) + missing**2))

    def _value(self, gauge: Gauge) -> Floats:
        shapes, static = (np.real(gauge.read(solved)) for solved in self._solved)
        per_acceleration = (shapes.T * (self._coupling / self._omega**2)).T
        missing = (static[0] - per_acceleration.sum(axis=0)) * self._keys["accelerations"][0]
        return self._combine((per_acceleration.T * self.spectral_acceleration).T, missing)[()]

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
                ".1f" if self._masses[0] > 100 else ".4g",
                unit="kg",
            ),
            Column(
                "base_shear_n",
                "Base shear",
                shears.tolist(),
                ".1f" if self._masses[0] > 100 else ".4g",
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
                Measure(keys["accelerations"][0], "m/s2", ".5g"),
                ", by SRSS.",
            ),
        ]
        return Table(self._model.title, columns, notes)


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
        span = np.repeat(np.arange(len(geometry.lengths)), 9)
        x = np.outer(geometry.lengths, np.linspace(0.0, 1.0, 9)).ravel()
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
        model, first = self._frame.model, len(self._frame.assembly.members.span)
        springs = {at: one for at, one in enumerate(model.joints.springs, first) if one.number >= 0}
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


def _static(subject: AssembledMembers[AnyModel], along: Floats, settled: Settled) -> Motion:
    structure = subject.structure
    on_elements = np.stack((np.zeros_like(along), along), axis=1)
    try:
        return static_motion(structure, np.zeros(structure.size), on_elements, 1.0, settled)
    except UnresistedError as error:
        raise subject.unresisted(error) from None


def spectrum_response(model: AnyModel) -> SpectrumResponse:
    keys, source = (
        {**DEFAULTS, **model.description.get("response_spectrum", {})},
        model.notes.source,
    )
    if len(model.directions) == 1:
        keys.setdefault("direction", model.directions[0])
    for key, remedy in (
        ("periods", "a table of periods and accelerations"),
        ("direction", "a direction"),
    ):
        if not keys.get(key):
            raise ModelError(
                f"The response spectrum needs {remedy}. Give it here, "
                "or under [response_spectrum].",
                source,
            )
    prepared = prepare(model)
    subject = cast(AssembledMembers[AnyModel], prepared.assembled)
    problem, along = prepared.problem, subject.translation(keys["direction"])
    static = _static(subject, along, problem.settled)
    wanted = max(4 * len(model.directions), 8)  # most modes move in the other directions
    values, shapes, free = _enough_modes(
        problem, subject.structure, along, keys["mass_share"], wanted
    )
    used = np.flatnonzero(values)  # a zero mode takes no part, or the static case would have failed
    omega, warnings = np.sqrt(values[used]), prepared.messages_for(Roots(values, 0))
    periods, coupling = 2.0 * math.pi / omega, shapes.participation[used, 0]
    if len(used) and periods[0] > keys["periods"][-1]:
        raise ModelError(
            f"The first mode's period is {periods[0]:.5g} s, but the spectrum ends at "
            f"{keys['periods'][-1]:.5g} s. Extend the table.",
            source,
        )
    if keys["periods"][0] > 0.0:
        warnings += (
            f"The spectrum starts at {keys['periods'][0]:.5g} s. "
            "Its first value is used for shorter "
            "periods and for the missing mass; add a row at 0 s to say otherwise.",
        )
    if len(values) >= MOST_MODES and np.sum(coupling**2) < keys["mass_share"] * free:
        warnings += (
            f"The mass share was not reached in {MOST_MODES:,} modes; the rest is missing mass.",
        )
    kind = BeamSpectrumResponse if model.kind == "beam" else FrameSpectrumResponse
    motions, masses = (shapes.motion.cases(used), static), (float(shapes.inertia[0]), free)
    return kind(model, keys, omega, coupling, motions, masses, warnings)
