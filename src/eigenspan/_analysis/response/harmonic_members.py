"""The harmonic response of beams and frames."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from eigenspan._analysis.response.forcing import Forcing
from eigenspan._analysis.response.harmonic import Response
from eigenspan._analysis.response.probes import MOTIONS
from eigenspan._analysis.values.beam import Side
from eigenspan._analysis.values.frame import rider_table_shape
from eigenspan._analysis.values.reactions import Loaded, loaded
from eigenspan._arrays import Array, Complexes
from eigenspan._model.dynamics import turned
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._solver.motions.steady_state import UnresistedError


class _BarResponse(Response):
    def _set_up(self) -> tuple[Loaded, Forcing]:
        if "subject" not in self._shared:
            subject = loaded(self._model, self._prepared.assembly, harmonic=True)
            if ground := self._model.description.get("ground_motion"):
                # Relative to the ground, every mass feels minus the ground's acceleration.
                part, size = (
                    (1, ground["displacement"])
                    if "displacement" in ground
                    else (0, -ground["acceleration"])
                )
                along = subject.translation(ground.get("direction", "uy"))
                subject.loading.on_elements[part, :, 1] = size * turned(ground) * along
            problem = self._prepared.problem
            top, modes, _ = self._settings
            forcing = Forcing(self._model, problem, subject.structure, subject.loading, top, modes)
            self._shared.update(subject=subject, forcing=forcing)
        return self._shared["subject"], self._shared["forcing"]

    @cached_property
    def _cases(self) -> list[Any]:
        subject, forcing = self._set_up()
        try:
            return [subject.cases(term) for term in forcing.solve(self.omega**2)]
        except UnresistedError as error:
            raise subject.unresisted(error) from None

    def _solve(self) -> None:
        _ = self._cases

    @property
    def modes_used(self) -> int:
        """How many modes carry the damping ratio; the rest are exact but undamped."""
        kept = self._set_up()[1].kept
        return len(kept.roots) if kept else 0

    def _sum(self, value: Callable[[Any], Array]) -> Complexes:
        return np.asarray(
            sum(cases.term.combine(value(cases)) for cases in self._cases), np.complex128
        )

    def _reaction(self, *where: Any) -> Complexes:
        both = self._sum(lambda cases: np.stack(cases.support(*where), axis=1))
        return both[:, 0] + 1j * self.omega * both[:, 1]


class BeamResponse(_BarResponse):
    """A beam's response. Motions include the ground's, unless `relative` is set."""

    _quantities = (*MOTIONS, "slope", "moment", "shear", "reaction")

    def _motion(self, order: int, x: ArrayLike, relative: bool) -> Complexes:
        return self._derivative(order, self._sum(lambda cases: cases.deflection(x)), not relative)

    def displacement(self, x: ArrayLike, *, relative: bool = False) -> Complexes:
        return self._motion(0, x, relative)

    def velocity(self, x: ArrayLike, *, relative: bool = False) -> Complexes:
        return self._motion(1, x, relative)

    def acceleration(self, x: ArrayLike, *, relative: bool = False) -> Complexes:
        return self._motion(2, x, relative)

    def slope(self, x: ArrayLike, *, side: Side = "right") -> Complexes:
        return self._sum(lambda cases: cases.slope(x, side=side))

    def moment(self, x: ArrayLike, *, side: Side = "right") -> Complexes:
        return self._sum(lambda cases: cases.moment(x, side=side))

    def shear(self, x: ArrayLike, *, side: Side = "right") -> Complexes:
        return self._sum(lambda cases: cases.shear(x, side=side))

    def reaction(self, x: float | str, which: Literal["force", "moment"] = "force") -> Complexes:
        """What the support at x puts on the beam: upward, or anticlockwise."""
        return self._reaction(x, which)

    def sprung_mass_motion(self, *, relative: bool = False) -> Complexes:
        """Displacements by frequency and sprung mass."""
        return self._derivative(
            0, self._sum(lambda cases: cases.sprung_mass_motion()), not relative
        )


class FrameResponse(_BarResponse):
    """A frame's response. Motions include the ground's, unless `relative` is set."""

    _quantities = (*MOTIONS, *(f"member_{name}" for name in MOTIONS), "member_force", "reaction")

    def _moves_with_ground(self, direction: str, relative: bool) -> bool:
        return (
            not relative
            and self._model.description.get("ground_motion", {}).get("direction") == direction
        )

    def _node(self, order: int, node: str | int, direction: str, relative: bool) -> Complexes:
        moved = self._sum(lambda cases: cases.displacement(node, direction))
        return self._derivative(order, moved, self._moves_with_ground(direction, relative))

    def _member(
        self, order: int, member: str | int, x: ArrayLike, direction: str, relative: bool
    ) -> Complexes:
        moved = self._sum(lambda cases: cases.member_displacement(member, x, direction))
        return self._derivative(order, moved, self._moves_with_ground(direction, relative))

    def displacement(self, node: str | int, direction: str, *, relative: bool = False) -> Complexes:
        return self._node(0, node, direction, relative)

    def velocity(self, node: str | int, direction: str, *, relative: bool = False) -> Complexes:
        return self._node(1, node, direction, relative)

    def acceleration(self, node: str | int, direction: str, *, relative: bool = False) -> Complexes:
        return self._node(2, node, direction, relative)

    def member_displacement(
        self, member: str | int, x: ArrayLike, direction: str, *, relative: bool = False
    ) -> Complexes:
        return self._member(0, member, x, direction, relative)

    def member_velocity(
        self, member: str | int, x: ArrayLike, direction: str, *, relative: bool = False
    ) -> Complexes:
        return self._member(1, member, x, direction, relative)

    def member_acceleration(
        self, member: str | int, x: ArrayLike, direction: str, *, relative: bool = False
    ) -> Complexes:
        return self._member(2, member, x, direction, relative)

    def member_force(self, member: str | int, x: ArrayLike, force: str) -> Complexes:
        return self._sum(lambda cases: cases.member_force(member, x, force))

    def reaction(self, node: str | int, direction: str) -> Complexes:
        """The force or moment that the support puts on the frame."""
        return self._reaction(node, direction)

    def sprung_mass_motion(self, *, relative: bool = False) -> Complexes:
        """Displacements by frequency, sprung mass and axis."""
        rides = rider_table_shape(self._model)
        shaken = [self._moves_with_ground(name, relative) for name in FREEDOMS[: rides.shape[1]]]
        return self._derivative(
            0, self._sum(lambda cases: cases.sprung_mass_motion()), rides * shaken
        )
