"""Buckling: load factors, shapes and effective lengths."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from eigenspan._analysis.assembled.any_kind import assemble
from eigenspan._analysis.assembled.base import Assembled, Strut
from eigenspan._analysis.assembled.frame import TOUCHING
from eigenspan._analysis.assembled.frame_gauges import member_index
from eigenspan._analysis.doubts.shear import shear_in_buckling
from eigenspan._analysis.doubts.truss import truss_in_buckling
from eigenspan._analysis.listing import cut_through
from eigenspan._analysis.requests import choice, whole_number
from eigenspan._analysis.values.accessors import BeamShapes, FrameShapes, PlateShapes
from eigenspan._analysis.values.shape_set import HalfWaves, ShapeSet
from eigenspan._arrays import Floats, read_only
from eigenspan._errors import ModelError, shown
from eigenspan._model.kinds import AnyModel
from eigenspan._quantities import Remark
from eigenspan._solver.motions.basis import ModalBasis
from eigenspan._solver.roots.problem import Eigenproblem, Roots
from eigenspan._solver.varying import shear_limit
from eigenspan._tables import Column, Table, records


@dataclass(frozen=True, repr=False, eq=False)
class Buckling(ShapeSet):
    """The lowest factors on the model's forces at which it buckles. Shapes have a peak of 1."""

    @property
    def factors(self) -> Floats:
        """Ascending. Each multiplies every axial and membrane force, given or from loads."""
        return read_only(self._roots.values)

    def to_dict(self) -> dict[str, Any]:
        return {
            "title": self._model.title,
            "modes": records(self._summary()),
            "effective_lengths": [row for table in self._length_tables() for row in records(table)],
            **self._said(),
        }

    def _summary(self) -> Table:
        columns = [
            Column("number", "Mode", self.number.tolist(), "d"),
            Column("factor", "Load factor", self.factors.tolist(), "#.7g"),
        ]
        return Table(self._model.title, columns)

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        factors = {"modes": self._summary()}
        lengths = dict(zip(["effective_lengths"], self._length_tables(), strict=False))
        return lengths | factors if complete else factors | lengths

    def _problem(self) -> Eigenproblem:
        return self._assembled.buckling_problem()

    @cached_property
    def _bases(self) -> list[ModalBasis]:
        if self.factors[-1] >= shear_limit(self._assembled.structure):
            way = _limit_words(self._assembled)[1]
            raise ModelError(f"Buckling in {way} has no one shape. Ask for fewer modes.")
        return super()._bases

    def _euler_lengths(self, strut: Strut, what: str) -> Floats:
        if strut.force >= 0.0:
            raise ModelError(f"{what} is not in compression, so it has no effective length.")
        return math.pi * np.sqrt(strut.rigidity / (-strut.force * self.factors))

    def _length_tables(self) -> list[Table]:
        if not (bars := [strut for strut in self._assembled.struts() if strut.force < 0.0]):
            return []
        names, _, directions, lengths, _, forces = zip(*bars, strict=True)
        effective = [float(self._euler_lengths(bar, "")[0]) for bar in bars]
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


class BeamBuckling(Buckling, BeamShapes[Floats]):
    """A beam's buckling modes."""

    def effective_length(self, segment: int) -> Floats:
        """The length of a pinned strut that buckles under the same force as a segment.

        Args:
            segment: The segment's number, from 1.

        Returns:
            In m, by mode.

        Example:
            >>> beam.buckling(2).effective_length(1).round(3)
            array([8., 4.])
        """
        struts = self._beam.struts()
        strut = struts[whole_number("segment", segment, len(struts)) - 1]
        return self._euler_lengths(strut, f"Segment {segment}")


class FrameBuckling(Buckling, FrameShapes[Floats]):
    """A frame's buckling modes."""

    def effective_length(self, member: str | int, direction: str = "y") -> Floats:
        """The length of a pinned strut that buckles under the same force as a member.

        Where the force differs along the member, it is the greatest compression.

        Args:
            member: The member's name, or its number from 1.
            direction: The local axis, "y" or "z", along which it deflects.

        Returns:
            In m, by mode.

        Example:
            >>> frame.buckling(1).effective_length(1).round(2)
            array([4.1])
        """
        planes = "yz"[: 1 + self._model.in_space]
        wanted = (
            member_index(self._frame.model, member),
            choice("direction", direction, list(planes)),
        )
        if not (struts := [one for one in self._frame.struts() if one[1:3] == wanted]):
            raise ModelError(
                f"Member {shown(member)} stays straight, so it has no effective length."
            )
        return self._euler_lengths(
            min(struts, key=lambda one: one.force), f"Member {shown(member)}"
        )


class PlateBuckling(Buckling, PlateShapes[Floats], HalfWaves):
    """A plate's buckling modes."""

    def _summary(self) -> Table:
        table = super()._summary()
        return table._replace(columns=[*table.columns, self._wave_column()])


_KINDS: dict[str, type[Buckling]] = {
    "beam": BeamBuckling,
    "frame": FrameBuckling,
    "plate": PlateBuckling,
}


def _limit_words(assembled: Assembled[AnyModel]) -> tuple[str, str]:
    if assembled.structure.elements["polar"].any():
        return "the GJ/r² of a section with no Iw", "twist"
    return "a shear rigidity GA", "shear"


def buckling_doubts(assembled: Assembled[AnyModel], first: float, last: float) -> tuple[str, ...]:
    """Warnings for a model whose lowest factor, with any bays in phase, is `first`.

    `last` is the highest that is listed.
    """
    doubts = shear_in_buckling(assembled, first) + truss_in_buckling(assembled, last)
    if (factor := assembled.least_factor_out_of_phase()) < first * (1.0 - TOUCHING):
        doubts += (
            f"The endless frame buckles at a factor of {factor:.7g}, with its bays out of phase. "
            "The results here have all bays in phase; repeat a longer stretch to see the "
            "weaker shape.",
        )
    return doubts


def lowest_factors(assembled: Assembled[AnyModel], problem: Eigenproblem, n: int) -> Roots:
    if not len((roots := problem.lowest(n)).values):
        message = (
            "The compressed parts stay straight and cannot tilt, so no load buckles the model."
        )
        doubts = truss_in_buckling(assembled, math.inf)
        raise ModelError(" ".join((message, *doubts)), assembled.model.notes.source)
    return roots


def buckling(model: AnyModel, n: int) -> Buckling:
    assembled = assemble(model)
    problem = assembled.buckling_problem()
    roots = lowest_factors(assembled, problem, n := whole_number("n", n))
    messages = (
        model.notes.messages
        + cut_through(roots)
        + buckling_doubts(assembled, float(roots.values[0]), float(roots.values[-1]))
    )
    if (found := len(roots.values)) < n:
        messages += (
            Remark(f"The compressed parts stay straight, so there are only {found} factors."),
        )
    if roots.values[-1] >= (limit := shear_limit(assembled.structure)):
        rigidity, way = _limit_words(assembled)
        messages += (
            f"At a factor of {limit:.6g} compression equals {rigidity}: buckling in {way}.",
        )
    return _KINDS[model.kind](model, roots, messages + assembled.theory_doubts())._keeping(
        assembled, problem
    )
