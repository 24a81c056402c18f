"""The public methods that give a quantity at a place, each written once for every result."""

from typing import Generic, Literal, TypeVar, cast

from numpy.typing import ArrayLike

from eigenspan._analysis.assembled.base import Assembled
from eigenspan._analysis.assembled.beam import AssembledBeam
from eigenspan._analysis.assembled.frame import AssembledFrame
from eigenspan._analysis.assembled.plate import AssembledPlate
from eigenspan._analysis.values.gauge import Gauge, Side
from eigenspan._elements.record import DEFLECTION, MOMENT, ROTATION, SHEAR, SLOPE
from eigenspan._model.kinds import AnyModel

ValuesT = TypeVar("ValuesT", covariant=True)


class Readable(Generic[ValuesT]):
    """A result that can read a gauge."""

    @property
    def _assembled(self) -> Assembled[AnyModel]:
        raise NotImplementedError

    def _value(self, gauge: Gauge) -> ValuesT:
        raise NotImplementedError


class Moving(Readable[ValuesT]):
    """One whose values change in time."""

    def _rate(self, gauge: Gauge, order: int, *, relative: bool) -> ValuesT:
        """That derivative in time, with the ground's motion unless `relative`."""
        raise NotImplementedError


class BeamForces(Readable[ValuesT]):
    @property
    def _beam(self) -> AssembledBeam:
        return cast(AssembledBeam, self._assembled)

    def moment(self, x: ArrayLike, *, side: Side = "right") -> ValuesT:
        return self._value(self._beam.along(MOMENT, x, side))

    def shear(self, x: ArrayLike, *, side: Side = "right") -> ValuesT:
        return self._value(self._beam.along(SHEAR, x, side))


class BeamSlope(BeamForces[ValuesT]):
    def slope(self, x: ArrayLike, *, side: Side = "right") -> ValuesT:
        return self._value(self._beam.along(SLOPE, x, side))


class BeamReaction(BeamForces[ValuesT]):
    def reaction(self, x: float | str, which: Literal["force", "moment"] = "force") -> ValuesT:
        return self._value(self._beam.reaction(x, which))


class BeamShapes(BeamSlope[ValuesT]):
    def deflection(self, x: ArrayLike) -> ValuesT:
        return self._value(self._beam.along(DEFLECTION, x))

    def rotation(self, x: ArrayLike, *, side: Side = "right") -> ValuesT:
        return self._value(self._beam.along(ROTATION, x, side))


class BeamMotions(BeamSlope[ValuesT], BeamReaction[ValuesT], Moving[ValuesT]):
    def displacement(self, x: ArrayLike, *, relative: bool = False) -> ValuesT:
        return self._rate(self._beam.along(DEFLECTION, x), 0, relative=relative)

    def velocity(self, x: ArrayLike, *, relative: bool = False) -> ValuesT:
        return self._rate(self._beam.along(DEFLECTION, x), 1, relative=relative)

    def acceleration(self, x: ArrayLike, *, relative: bool = False) -> ValuesT:
        return self._rate(self._beam.along(DEFLECTION, x), 2, relative=relative)

    def sprung_mass_motion(self, *, relative: bool = False) -> ValuesT:
        return self._rate(self._beam.sprung_masses(), 0, relative=relative)


class FrameForces(Readable[ValuesT]):
    @property
    def _frame(self) -> AssembledFrame:
        return cast(AssembledFrame, self._assembled)

    def member_force(self, member: str | int, x: ArrayLike, force: str) -> ValuesT:
        return self._value(self._frame.member_force(member, x, force))


class FrameReaction(FrameForces[ValuesT]):
    def reaction(self, node: str | int, direction: str) -> ValuesT:
        return self._value(self._frame.reaction(node, direction))


class FrameShapes(FrameForces[ValuesT]):
    def displacement(self, node: str | int, direction: str) -> ValuesT:
        return self._value(self._frame.node(node, direction))

    def member_displacement(self, member: str | int, x: ArrayLike, direction: str) -> ValuesT:
        return self._value(self._frame.along_member(member, x, direction))


class FrameMotions(FrameReaction[ValuesT], Moving[ValuesT]):
    def displacement(self, node: str | int, direction: str, *, relative: bool = False) -> ValuesT:
        return self._rate(self._frame.node(node, direction), 0, relative=relative)

    def member_displacement(
        self, member: str | int, x: ArrayLike, direction: str, *, relative: bool = False
    ) -> ValuesT:
        return self._rate(self._frame.along_member(member, x, direction), 0, relative=relative)

    def velocity(self, node: str | int, direction: str, *, relative: bool = False) -> ValuesT:
        return self._rate(self._frame.node(node, direction), 1, relative=relative)

    def member_velocity(
        self, member: str | int, x: ArrayLike, direction: str, *, relative: bool = False
    ) -> ValuesT:
        return self._rate(self._frame.along_member(member, x, direction), 1, relative=relative)

    def acceleration(self, node: str | int, direction: str, *, relative: bool = False) -> ValuesT:
        return self._rate(self._frame.node(node, direction), 2, relative=relative)

    def member_acceleration(
        self, member: str | int, x: ArrayLike, direction: str, *, relative: bool = False
    ) -> ValuesT:
        return self._rate(self._frame.along_member(member, x, direction), 2, relative=relative)

    def sprung_mass_motion(self, *, relative: bool = False) -> ValuesT:
        return self._rate(self._frame.sprung_masses(), 0, relative=relative)


class PlateForces(Readable[ValuesT]):
    @property
    def _plate(self) -> AssembledPlate:
        return cast(AssembledPlate, self._assembled)

    def moment(self, x: ArrayLike, y: ArrayLike, which: Literal["x", "y", "xy"] = "x") -> ValuesT:
        return self._value(self._plate.moment(x, y, which))


class PlateShapes(PlateForces[ValuesT]):
    def deflection(self, x: ArrayLike, y: ArrayLike) -> ValuesT:
        return self._value(self._plate.deflection(x, y))


class PlateMotions(PlateForces[ValuesT], Moving[ValuesT]):
    def displacement(self, x: ArrayLike, y: ArrayLike) -> ValuesT:
        return self._rate(self._plate.deflection(x, y), 0, relative=False)

    def velocity(self, x: ArrayLike, y: ArrayLike) -> ValuesT:
        return self._rate(self._plate.deflection(x, y), 1, relative=False)

    def acceleration(self, x: ArrayLike, y: ArrayLike) -> ValuesT:
        return self._rate(self._plate.deflection(x, y), 2, relative=False)
