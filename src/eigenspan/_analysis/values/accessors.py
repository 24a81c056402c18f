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
        """The bending moment, sagging.

        Args:
            x: Positions along the beam, in m.
            side: Where the value jumps, the "left" or the "right" one.

        Returns:
            In N·m, by mode, frequency or time, and position.

        Example:
            >>> abs(beam.harmonic([5.0]).moment(4.0)).round()
            array([2581.])
        """
        return self._value(self._beam.along(MOMENT, x, side))

    def shear(self, x: ArrayLike, *, side: Side = "right") -> ValuesT:
        """The shear force, with the sign of dM/dx.

        Args:
            x: Positions along the beam, in m.
            side: Where the value jumps, the "left" or the "right" one.

        Returns:
            In N, by mode, frequency or time, and position.

        Example:
            >>> abs(beam.harmonic([5.0]).shear(4.0, side="left")).round()
            array([430.])
        """
        return self._value(self._beam.along(SHEAR, x, side))


class BeamSlope(BeamForces[ValuesT]):
    def slope(self, x: ArrayLike, *, side: Side = "right") -> ValuesT:
        """The slope of the deflection.

        Args:
            x: Positions along the beam, in m.
            side: Where the value jumps, the "left" or the "right" one.

        Returns:
            In rad, by mode, frequency or time, and position.

        Example:
            >>> beam.modes(1).normalised("peak").slope(0.0).round(3)
            array([0.408])
        """
        return self._value(self._beam.along(SLOPE, x, side))


class BeamReaction(BeamForces[ValuesT]):
    def reaction(self, x: float | str, which: Literal["force", "moment"] = "force") -> ValuesT:
        """What a support, spring or dashpot puts on the beam.

        Args:
            x: The support's position, in m.
            which: "force" or "moment".

        Returns:
            In N upward, or N·m anticlockwise.

        Example:
            >>> abs(beam.harmonic([5.0]).reaction(0.0)).round()
            array([702.])
        """
        return self._value(self._beam.reaction(x, which))


class BeamShapes(BeamSlope[ValuesT]):
    def deflection(self, x: ArrayLike) -> ValuesT:
        """The deflection, upward.

        Args:
            x: Positions along the beam, in m.

        Returns:
            In m for each unit of the mode, by mode and position.

        Example:
            >>> beam.modes(1).normalised("peak").deflection([2.0, 4.0]).round(3)
            array([[0.733, 0.997]])
        """
        return self._value(self._beam.along(DEFLECTION, x))

    def rotation(self, x: ArrayLike, *, side: Side = "right") -> ValuesT:
        """The section's rotation, anticlockwise. Shear deformation parts it from the slope.

        Args:
            x: Positions along the beam, in m.
            side: Where the value jumps, the "left" or the "right" one.

        Returns:
            In rad for each unit of the mode, by mode and position.

        Example:
            >>> beam.modes(1).normalised("peak").rotation(0.0).round(3)
            array([0.408])
        """
        return self._value(self._beam.along(ROTATION, x, side))


class BeamMotions(BeamSlope[ValuesT], BeamReaction[ValuesT], Moving[ValuesT]):
    def displacement(self, x: ArrayLike, *, relative: bool = False) -> ValuesT:
        """The displacement, upward.

        Args:
            x: Positions along the beam, in m.
            relative: Leave out the ground's own motion.

        Returns:
            In m, by frequency or time and position.

        Example:
            >>> abs(beam.harmonic([5.0]).displacement(4.0)).round(5)
            array([0.00082])
        """
        return self._rate(self._beam.along(DEFLECTION, x), 0, relative=relative)

    def velocity(self, x: ArrayLike, *, relative: bool = False) -> ValuesT:
        """The velocity, upward.

        Args:
            x: Positions along the beam, in m.
            relative: Leave out the ground's own motion.

        Returns:
            In m/s, by frequency or time and position.

        Example:
            >>> abs(beam.harmonic([5.0]).velocity(4.0)).round(3)
            array([0.026])
        """
        return self._rate(self._beam.along(DEFLECTION, x), 1, relative=relative)

    def acceleration(self, x: ArrayLike, *, relative: bool = False) -> ValuesT:
        """The acceleration, upward.

        Args:
            x: Positions along the beam, in m.
            relative: Leave out the ground's own motion.

        Returns:
            In m/s², by frequency or time and position.

        Example:
            >>> abs(beam.harmonic([5.0]).acceleration(4.0)).round(3)
            array([0.811])
        """
        return self._rate(self._beam.along(DEFLECTION, x), 2, relative=relative)

    def sprung_mass_motion(self, *, relative: bool = False) -> ValuesT:
        """The displacement of each sprung mass.

        Args:
            relative: Leave out the ground's own motion.

        Returns:
            In m, by frequency or time and mass.

        Example:
            >>> abs(beam.harmonic([5.0]).sprung_mass_motion()).round(5)
            array([[0.00094]])
        """
        return self._rate(self._beam.sprung_masses(), 0, relative=relative)

    def transmitted_force(self) -> ValuesT:
        """The force that each sprung mass passes on to the beam, by its spring and dashpot.

        Returns:
            In N upward, by frequency or time and mass.

        Example:
            >>> abs(beam.harmonic([5.0]).transmitted_force()).round()
            array([[186.]])
        """
        return self._value(self._beam.transmitted_forces())


class FrameForces(Readable[ValuesT]):
    @property
    def _frame(self) -> AssembledFrame:
        return cast(AssembledFrame, self._assembled)

    def member_force(self, member: str | int, x: ArrayLike, force: str) -> ValuesT:
        """An internal force at points of a member, in its local axes.

        Args:
            member: The member's name, or its number from 1.
            x: Distances from its first node, in m.
            force: "axial", "shear" or "moment" in a plane; "axial", "shear_y", "shear_z", "torque",
                "moment_y" or "moment_z" in space; and with warping, "bimoment".

        Returns:
            In N or N·m, by mode, frequency or time, and position.

        Example:
            >>> abs(frame.harmonic([5.0]).member_force(1, 0.0, "moment")).round()
            array([1508.])
        """
        return self._value(self._frame.member_force(member, x, force))


class FrameReaction(FrameForces[ValuesT]):
    def reaction(self, node: str | int, direction: str) -> ValuesT:
        """What a support, spring or dashpot puts on the frame.

        Args:
            node: The node's name.
            direction: A global degree of freedom: "ux", "uy", "uz", "rx", "ry" or "rz".

        Returns:
            In N or N·m, by frequency or time. A response spectrum gives one peak.

        Example:
            >>> abs(frame.harmonic([5.0]).reaction("a", "ux")).round()
            array([634.])
        """
        return self._value(self._frame.reaction(node, direction))

    def spring_force(self, spring: str | int, direction: str) -> ValuesT:
        """The force in one of the `springs` between nodes, with its dashpot's.

        Args:
            spring: Its name, or its number from 1.
            direction: One that it acts in, such as "uy" or "axial".

        Returns:
            In N or N·m, by frequency; positive as the second node moves on from the first. A
            response spectrum gives one peak.

        Example:
            >>> deck = es.load("examples/deck-on-bearings.toml")
            >>> abs(deck.harmonic([3.0]).spring_force("west bearing", "uy")).round()
            array([4265.])
        """
        return self._value(self._frame.spring_force(spring, direction))


class FrameShapes(FrameForces[ValuesT]):
    def displacement(self, node: str | int, direction: str) -> ValuesT:
        """A node's displacement or rotation.

        Args:
            node: The node's name.
            direction: A global degree of freedom: "ux", "uy", "uz", "rx", "ry" or "rz".

        Returns:
            In m or rad, by mode. A response spectrum gives one peak.

        Example:
            >>> abs(frame.modes(1).normalised("peak").displacement("b", "ux")).round(3)
            array([0.995])
        """
        return self._value(self._frame.node(node, direction))

    def member_displacement(self, member: str | int, x: ArrayLike, direction: str) -> ValuesT:
        """The displacement or rotation at points of a member.

        Args:
            member: The member's name, or its number from 1.
            x: Distances from its first node, in m.
            direction: A global degree of freedom: "ux", "uy", "uz", "rx", "ry" or "rz"; or in
                space "twist", about the member's own axis.

        Returns:
            In m or rad, by mode and position. A response spectrum gives peaks by position.

        Example:
            >>> abs(frame.modes(1).normalised("peak").member_displacement(1, 2.0, "ux")).round(3)
            array([0.42])
        """
        return self._value(self._frame.along_member(member, x, direction))


class FrameMotions(FrameReaction[ValuesT], Moving[ValuesT]):
    def displacement(self, node: str | int, direction: str, *, relative: bool = False) -> ValuesT:
        """A node's displacement.

        Args:
            node: The node's name.
            direction: A global degree of freedom: "ux", "uy", "uz", "rx", "ry" or "rz".
            relative: Leave out the ground's own motion.

        Returns:
            In m or rad, by frequency or time.

        Example:
            >>> abs(frame.harmonic([5.0]).displacement("b", "ux")).round(5)
            array([0.00046])
        """
        return self._rate(self._frame.node(node, direction), 0, relative=relative)

    def member_displacement(
        self, member: str | int, x: ArrayLike, direction: str, *, relative: bool = False
    ) -> ValuesT:
        """The displacement at points of a member.

        Args:
            member: The member's name, or its number from 1.
            x: Distances from its first node, in m.
            direction: A global degree of freedom: "ux", "uy", "uz", "rx", "ry" or "rz"; or in
                space "twist", about the member's own axis.
            relative: Leave out the ground's own motion.

        Returns:
            In m or rad, by frequency or time and position.

        Example:
            >>> abs(frame.harmonic([5.0]).member_displacement(1, 2.0, "ux")).round(5)
            array([0.00019])
        """
        return self._rate(self._frame.along_member(member, x, direction), 0, relative=relative)

    def velocity(self, node: str | int, direction: str, *, relative: bool = False) -> ValuesT:
        """A node's velocity.

        Args:
            node: The node's name.
            direction: A global degree of freedom: "ux", "uy", "uz", "rx", "ry" or "rz".
            relative: Leave out the ground's own motion.

        Returns:
            In m/s or rad/s, by frequency or time.

        Example:
            >>> abs(frame.harmonic([5.0]).velocity("b", "ux")).round(3)
            array([0.015])
        """
        return self._rate(self._frame.node(node, direction), 1, relative=relative)

    def member_velocity(
        self, member: str | int, x: ArrayLike, direction: str, *, relative: bool = False
    ) -> ValuesT:
        """The velocity at points of a member.

        Args:
            member: The member's name, or its number from 1.
            x: Distances from its first node, in m.
            direction: A global degree of freedom: "ux", "uy", "uz", "rx", "ry" or "rz"; or in
                space "twist", about the member's own axis.
            relative: Leave out the ground's own motion.

        Returns:
            In m/s or rad/s, by frequency or time and position.

        Example:
            >>> abs(frame.harmonic([5.0]).member_velocity(1, 2.0, "ux")).round(3)
            array([0.006])
        """
        return self._rate(self._frame.along_member(member, x, direction), 1, relative=relative)

    def acceleration(self, node: str | int, direction: str, *, relative: bool = False) -> ValuesT:
        """A node's acceleration.

        Args:
            node: The node's name.
            direction: A global degree of freedom: "ux", "uy", "uz", "rx", "ry" or "rz".
            relative: Leave out the ground's own motion.

        Returns:
            In m/s² or rad/s², by frequency or time.

        Example:
            >>> abs(frame.harmonic([5.0]).acceleration("b", "ux")).round(3)
            array([0.457])
        """
        return self._rate(self._frame.node(node, direction), 2, relative=relative)

    def member_acceleration(
        self, member: str | int, x: ArrayLike, direction: str, *, relative: bool = False
    ) -> ValuesT:
        """The acceleration at points of a member.

        Args:
            member: The member's name, or its number from 1.
            x: Distances from its first node, in m.
            direction: A global degree of freedom: "ux", "uy", "uz", "rx", "ry" or "rz"; or in
                space "twist", about the member's own axis.
            relative: Leave out the ground's own motion.

        Returns:
            In m/s² or rad/s², by frequency or time and position.

        Example:
            >>> abs(frame.harmonic([5.0]).member_acceleration(1, 2.0, "ux")).round(3)
            array([0.188])
        """
        return self._rate(self._frame.along_member(member, x, direction), 2, relative=relative)

    def sprung_mass_motion(self, *, relative: bool = False) -> ValuesT:
        """The displacement of each sprung mass.

        Args:
            relative: Leave out the ground's own motion.

        Returns:
            In m, by frequency or time, mass and global axis.

        Example:
            >>> frame.harmonic([5.0]).sprung_mass_motion().shape
            (1, 0, 2)
        """
        return self._rate(self._frame.sprung_masses(), 0, relative=relative)

    def transmitted_force(self) -> ValuesT:
        """The force that each sprung mass passes on to its node, by its spring and dashpot.

        Returns:
            In N, by frequency or time, mass and global axis.

        Example:
            >>> frame.harmonic([5.0]).transmitted_force().shape
            (1, 0, 2)
        """
        return self._value(self._frame.transmitted_forces())


class PlateForces(Readable[ValuesT]):
    @property
    def _plate(self) -> AssembledPlate:
        return cast(AssembledPlate, self._assembled)

    def moment(self, x: ArrayLike, y: ArrayLike, which: Literal["x", "y", "xy"] = "x") -> ValuesT:
        """A bending or twisting moment for each unit of width.

        Args:
            x: Positions along the plate, in m.
            y: Positions across the plate, in m. They broadcast with `x`.
            which: "x" or "y" for bending along that axis, or "xy" for twisting.

        Returns:
            In N·m/m, by mode or frequency, and point.

        Example:
            >>> abs(plate.harmonic([5.0]).moment(3.0, 2.5, "y")).round()
            array([1633.])
        """
        return self._value(self._plate.moment(x, y, which))


class PlateShapes(PlateForces[ValuesT]):
    def deflection(self, x: ArrayLike, y: ArrayLike) -> ValuesT:
        """The deflection, upward.

        Args:
            x: Positions along the plate, in m.
            y: Positions across the plate, in m. They broadcast with `x`.

        Returns:
            In m for each unit of the mode, by mode and point.

        Example:
            >>> plate.modes(1).normalised("peak").deflection(1.5, 2.5).round(3)
            array([0.707])
        """
        return self._value(self._plate.deflection(x, y))


class PlateMotions(PlateForces[ValuesT], Moving[ValuesT]):
    def displacement(self, x: ArrayLike, y: ArrayLike) -> ValuesT:
        """The displacement, upward.

        Args:
            x: Positions along the plate, in m.
            y: Positions across the plate, in m. They broadcast with `x`.

        Returns:
            In m, by frequency and point.

        Example:
            >>> abs(plate.harmonic([5.0]).displacement(3.0, 2.5)).round(5)
            array([0.0004])
        """
        return self._rate(self._plate.deflection(x, y), 0, relative=False)

    def velocity(self, x: ArrayLike, y: ArrayLike) -> ValuesT:
        """The velocity, upward.

        Args:
            x: Positions along the plate, in m.
            y: Positions across the plate, in m. They broadcast with `x`.

        Returns:
            In m/s, by frequency and point.

        Example:
            >>> abs(plate.harmonic([5.0]).velocity(3.0, 2.5)).round(3)
            array([0.013])
        """
        return self._rate(self._plate.deflection(x, y), 1, relative=False)

    def acceleration(self, x: ArrayLike, y: ArrayLike) -> ValuesT:
        """The acceleration, upward.

        Args:
            x: Positions along the plate, in m.
            y: Positions across the plate, in m. They broadcast with `x`.

        Returns:
            In m/s², by frequency and point.

        Example:
            >>> abs(plate.harmonic([5.0]).acceleration(3.0, 2.5)).round(3)
            array([0.395])
        """
        return self._rate(self._plate.deflection(x, y), 2, relative=False)
