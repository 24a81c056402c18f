"""The harmonic response of beams and frames."""

import dataclasses
from collections.abc import Callable
from functools import cached_property
from typing import cast

import numpy as np

from eigenspan._analysis.assembled.base import AssembledMembers
from eigenspan._analysis.response.forcing import Forcing
from eigenspan._analysis.response.harmonic import Response
from eigenspan._analysis.response.peaks import Peaks
from eigenspan._analysis.values.accessors import BeamMotions, FrameMotions
from eigenspan._analysis.values.gauge import MOTIONS, Gauge, Solved
from eigenspan._arrays import Array, Complexes
from eigenspan._assembly.applied import Applied
from eigenspan._model.dynamics import turned
from eigenspan._model.kinds import AnyModel
from eigenspan._solver.motions.damping import Term
from eigenspan._solver.motions.steady_state import UnresistedError

_SHAPE_ERROR = 1e-9


class _MemberResponse(Response):
    @property
    def _members(self) -> AssembledMembers[AnyModel]:
        return cast(AssembledMembers[AnyModel], self._assembled)

    @property
    def _applied(self) -> Applied:
        if "applied" not in self._shared:
            self._shared["applied"] = self._members.harmonic_loading()
        return cast(Applied, self._shared["applied"])

    def _forcing(self) -> Forcing:
        if "forcing" not in self._shared:
            loading = self._applied.loading
            if ground := self._model.description.get("ground_motion"):
                # Relative to the ground, every mass feels minus the ground's acceleration.
                part, size = (
                    (1, ground["displacement"])
                    if "displacement" in ground
                    else (0, -ground["acceleration"])
                )
                along = self._members.translation(ground.get("direction", "uy"))
                loading.on_elements[part, :, 1] = size * turned(ground) * along
            top, modes, _ = self._settings
            self._shared["forcing"] = Forcing(
                self._model, self._prepared.problem, self._members.structure, loading, top, modes
            )
        forcing: Forcing = self._shared["forcing"]
        return forcing

    @cached_property
    def _terms(self) -> list[tuple[Term, Solved]]:
        try:
            terms = self._forcing().solve(self.omega**2)
        except UnresistedError as error:
            raise self._members.unresisted(error) from None
        return [(term, Solved(term.motion, term.mixtures, self._applied)) for term in terms]

    def _solve(self) -> None:
        _ = self._terms

    @property
    def modes_used(self) -> int:
        """How many modes carry the damping ratio; the rest are exact but undamped."""
        kept = self._forcing().kept
        return len(kept.roots) if kept else 0

    def _peaks_of(self, value: Callable[[Response], Complexes]) -> Peaks:
        """Without those that are only the error in the kept modes, which is smooth in frequency."""
        found = super()._peaks_of(value)
        if not self._forcing().kept or not len(found.frequency):
            return found
        exact = self._at(found.frequency)
        direct, (term, solved) = exact._terms
        scatter = np.random.default_rng(1958).standard_normal(term.weights.shape)
        weights = term.weights + _SHAPE_ERROR * scatter * np.abs(term.weights).max(axis=1)[:, None]
        blurred = dataclasses.replace(exact)
        blurred.__dict__.update(
            _shared=self._shared, _terms=[direct, (term._replace(weights=weights), solved)]
        )
        is_signal = np.abs(value(blurred) - value(exact)) < 0.1 * found.amplitude
        return Peaks(found.frequency[is_signal], found.amplitude[is_signal])

    def _sum(self, read: Callable[[Solved], Array]) -> Complexes:
        return np.asarray(
            sum(term.combine(read(solved)) for term, solved in self._terms), np.complex128
        )

    def _value(self, gauge: Gauge) -> Complexes:
        values = self._sum(gauge.read)
        if not gauge.per_velocity:
            return values
        return np.asarray(values + 1j * (self.omega * self._sum(gauge.per_velocity).T).T)


class BeamResponse(_MemberResponse, BeamMotions[Complexes]):
    """A beam's response. Motions include the ground's, unless `relative` is set."""

    _quantities = (*MOTIONS, "slope", "moment", "shear", "reaction", "transmitted_force")


class FrameResponse(_MemberResponse, FrameMotions[Complexes]):
    """A frame's response. Motions include the ground's, unless `relative` is set."""

    _quantities = (
        *MOTIONS,
        *(f"member_{name}" for name in MOTIONS),
        "member_force",
        "reaction",
        "spring_force",
        "transmitted_force",
    )
