"""Buckling: load factors, shapes and effective lengths."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from eigenspan._analysis.doubts.shear import shear_in_buckling
from eigenspan._analysis.endless import weaker_phase
from eigenspan._analysis.listing import cut_through
from eigenspan._analysis.preparation import NO_LATERAL_TORSIONAL
from eigenspan._analysis.problems import AnyModel, assemble, buckling_problem
from eigenspan._analysis.requests import choice, whole_number
from eigenspan._analysis.result import Result
from eigenspan._analysis.values.beam import BeamFields, line_peaks
from eigenspan._analysis.values.frame import FrameFields, frame_peaks, member_index
from eigenspan._analysis.values.plate import PlateFields
from eigenspan._arrays import Floats, Integers, read_only
from eigenspan._assembly.frame import BENDING_Y, TORSION, FrameAssembly
from eigenspan._errors import ModelError, shown
from eigenspan._model.beam import BeamModel
from eigenspan._model.frames.frame import FrameModel
from eigenspan._solver.motions.basis import normalise
from eigenspan._solver.motions.motion import Motion
from eigenspan._solver.roots.bracketing import Roots
from eigenspan._solver.varying import shear_limit
from eigenspan._tables import Column, Table, records


@dataclass(frozen=True, repr=False, eq=False)
class Buckling(Result):
    """The lowest factors on the model's forces at which it buckles. Shapes have a peak of 1."""

    _model: Any
    _roots: Roots
    _messages: tuple[str, ...]

    def __len__(self) -> int:
        return len(self._roots.values)

    @property
    def number(self) -> Integers:
        return read_only(np.arange(1, len(self) + 1))

    @property
    def factors(self) -> Floats:
        """Ascending. Each multiplies every axial and membrane force, given or from loads."""
        return read_only(self._roots.values)

    def to_dict(self) -> dict[str, Any]:
        """What `eigenspan buckling --json` prints."""
        return {
            "title": self._model.description.get("title", ""),
            "modes": records(self._summary()),
            "effective_lengths": [row for table in self._length_tables() for row in records(table)],
            **self._said(),
        }

    def _summary(self) -> Table:
        columns = [
            Column("number", "Mode", self.number.tolist(), "d"),
            Column("factor", "Load factor", self.factors.tolist(), "#.7g"),
        ]
        return Table(self._model.description.get("title", ""), columns)

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        factors = {"modes": self._summary()}
        lengths = dict(zip(["effective_lengths"], self._length_tables(), strict=False))
        return lengths | factors if complete else factors | lengths

    def _length_tables(self) -> list[Table]:
        return []


class _BarBuckling(Buckling):
    @cached_property
    def _assembled(self) -> Any:
        return assemble(self._model)

    def _peaks(self, motion: Motion) -> Floats:
        raise NotImplementedError

    @cached_property
    def _motion(self) -> Motion:
        structure = self._assembled.structure
        if self.factors[-1] >= shear_limit(structure):
            raise ModelError("Buckling in shear has no one shape. Ask for fewer modes.")
        clusters = buckling_problem(self._model, structure).clusters(self._roots)
        no_directions = np.zeros((0, len(structure.elements), 2))
        motion = normalise(clusters, no_directions, len(self), buckling=True).motion
        return motion.scaled(1.0 / self._peaks(motion))

    def _scaled_motion(self) -> Motion:
        return self._motion

    def _bars(self) -> list[tuple[str, str, float, float, float]]:
        """Name, direction of deflection, length, EI and least axial force, for each bar."""
        raise NotImplementedError

    def _euler_lengths(self, rigidity: float, force: float, what: str) -> Floats:
        if force >= 0.0:
            raise ModelError(f"{what} is not in compression, so it has no effective length.")
        return math.pi * np.sqrt(rigidity / (-force * self.factors))

    def _length_tables(self) -> list[Table]:
        bars = [bar for bar in self._bars() if bar[-1] < 0.0]
        names, directions, lengths, _, forces = zip(*bars, strict=True)
        effective = [float(self._euler_lengths(*bar[3:], "")[0]) for bar in bars]
        columns = [
            Column("member", "Member", names, ""),
            Column("direction", "Deflecting\nalong local", directions, ""),
            Column("axial_force_n", "Axial force", forces, unit="N"),
            Column("effective_length_m", "Effective length", effective, ".5g", unit="m"),
            Column(
                "length_factor", "Over its\nlength", np.divide(effective, lengths).tolist(), ".4g"
            ),
        ]
        note = "Lightly loaded members get long effective lengths, since others buckle first."
        return [Table("Members in compression, in mode 1", columns, [note])]


class BeamBuckling(BeamFields, _BarBuckling):
    """A beam's buckling modes."""

    __len__ = Buckling.__len__
    _scaled_motion = _BarBuckling._scaled_motion

    def effective_length(self, segment: int) -> Floats:
        """By mode, π √(EI / factor |N|) in m, with EI at mid-length. Segments count from 1."""
        *_, rigidity, force = self._bars()[
            whole_number("segment", segment, len(self._model.sections)) - 1
        ]
        return self._euler_lengths(rigidity, force, f"Segment {segment}")

    def _peaks(self, motion: Motion) -> Floats:
        return line_peaks(motion, self._model.line, self._assembled)

    def _bars(self) -> list[tuple[str, str, float, float, float]]:
        segments = zip(self._model.description["segments"], self._model.sections, strict=True)
        return [
            (
                str(number),
                "y",
                keys["length"],
                float(section.bending[0].rigidity),
                section.axial_force,
            )
            for number, (keys, section) in enumerate(segments, 1)
        ]


class FrameBuckling(FrameFields, _BarBuckling):
    """A frame's buckling modes."""

    __len__ = Buckling.__len__
    _scaled_motion = _BarBuckling._scaled_motion

    def effective_length(self, member: str | int, direction: str = "y") -> Floats:
        """By mode, π √(EI / factor |N|) in m, for deflection along local "y" or "z".

        N is the member's greatest compression; a taper's EI is at its middle.
        """
        planes = "yz"[: 1 + self._model.geometry.in_space]
        plane = planes.index(choice("direction", direction, list(planes)))
        *_, rigidity, force = self._bars()[member_index(self._model, member) * len(planes) + plane]
        return self._euler_lengths(rigidity, force, f"Member {shown(member)}")

    @property
    def _assembly(self) -> FrameAssembly:
        return self._assembled  # type: ignore[no-any-return]

    def _peaks(self, motion: Motion) -> Floats:
        return frame_peaks(self._assembly, motion)

    def _bars(self) -> list[tuple[str, str, float, float, float]]:
        geometry, assembly = self._model.geometry, self._assembly
        members = assembly.structure.elements[: len(geometry.lengths) * assembly.per_member]
        bars = members.reshape(-1, assembly.per_member)[:, BENDING_Y:TORSION]
        return [
            (name, direction, float(bar["length"]), float(bar["stiffness"]), float(bar["force"]))
            for name, planes in zip(geometry.member_names, bars, strict=True)
            for direction, bar in zip("yz", planes, strict=False)
        ]


class PlateBuckling(PlateFields, Buckling):
    """A plate's buckling modes."""

    __len__ = Buckling.__len__
    _buckles = True

    @cached_property
    def _scale(self) -> Floats:
        return 1.0 / self._find_peaks()

    def _summary(self) -> Table:
        table = super()._summary()
        return table._replace(columns=[*table.columns, self._wave_column()])


def buckling(model: AnyModel, n: Any) -> Buckling:
    structure = assemble(model).structure
    spectrum = buckling_problem(model, structure).lowest(whole_number("n", n))
    warnings = model.notes.messages + cut_through(spectrum)
    warnings += shear_in_buckling(model, structure, float(spectrum.values[0]))
    warnings += weaker_phase(model, float(spectrum.values[0]))
    if spectrum.values[-1] >= (limit := shear_limit(structure)):
        warnings += (
            f"At a factor of {limit:.6g} compression equals a shear rigidity GA: "
            "buckling in shear.",
        )
    if isinstance(model, FrameModel):
        warnings += (NO_LATERAL_TORSIONAL,) * model.geometry.in_space
        return FrameBuckling(model, spectrum, warnings)
    return (BeamBuckling if isinstance(model, BeamModel) else PlateBuckling)(
        model, spectrum, warnings
    )
