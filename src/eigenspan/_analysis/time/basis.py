"""The modes that carry a response in time, and the dashpots that couple them."""

import math
from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np

from eigenspan._analysis.assembled.base import AssembledMembers
from eigenspan._analysis.preparation import Prepared
from eigenspan._analysis.requests import hertz, omega_squared, whole_number
from eigenspan._analysis.values.gauge import Solved
from eigenspan._arrays import Floats, Integers
from eigenspan._assembly.applied import Applied
from eigenspan._elements.record import DEFLECTION
from eigenspan._errors import ModelError
from eigenspan._model.damping import modal_ratios, stiff_lag
from eigenspan._model.kinds import AnyModel
from eigenspan._solver.motions.basis import Sampler, modal_bases
from eigenspan._solver.motions.motion import Motion
from eigenspan._solver.motions.oscillators import Dynamics, coupled, uncoupled
from eigenspan._solver.motions.steady_state import UnresistedError, static_cases, unit_strokes
from eigenspan._solver.roots.problem import Roots

MOST_MODES = 1_000


def members_of(prepared: Prepared) -> AssembledMembers[AnyModel]:
    return cast(AssembledMembers[AnyModel], prepared.assembled)


def refuse_loss_factor(model: AnyModel) -> None:
    if loss := model.description.get("damping", {}).get("loss_factor"):
        raise ModelError(
            f"damping: a loss_factor has no meaning in time. Give ratio = {0.5 * loss:g}, which "
            "damps each resonance as much.",
            model.notes.source,
        )


def wanted_modes(prepared: Prepared, modes: object, below: object) -> int | None:
    """How many the user asks for, if they do."""
    if modes is not None and below is not None:
        raise ModelError("Give modes or below, and not both.")
    if below is None:
        return None if modes is None else whole_number("modes", modes, MOST_MODES)
    count = prepared.problem.count(omega_squared(limit := hertz("below", below)))
    if not 0 < count <= MOST_MODES:
        raise ModelError(
            f"below: {count:,} modes lie under {limit:g} Hz. Give a frequency that takes from 1 to "
            f"{MOST_MODES:,}."
        )
    return count


def static_response(prepared: Prepared, applied: Applied) -> Solved:
    """A case for each part."""
    members = members_of(prepared)
    try:
        motion = static_cases(members.structure, applied.loading, 1.0, prepared.problem.settled)
    except UnresistedError:
        raise ModelError(
            "The loads drive a motion that nothing resists, and a response in time needs the "
            "structure to be held. Add a support, or a soft spring.",
            members.model.notes.source,
        ) from None
    return Solved(motion, np.eye(len(applied.on_joints)), applied)


class Dashpots(NamedTuple):
    elements: Integers
    viscosity: Floats
    static: Solved  # a case for a unit force along each one's stroke

    @classmethod
    def of(cls, prepared: Prepared) -> "Dashpots | None":
        structure = prepared.assembled.structure
        if not len(elements := np.flatnonzero(structure.elements["dashpot"])):
            return None
        nothing = members_of(prepared).downward_loads(np.zeros(0, np.int64), np.zeros(0))
        applied = nothing.with_parts(unit_strokes(structure, elements))
        viscosity = structure.elements["dashpot"][elements]
        return cls(elements, viscosity, static_response(prepared, applied))

    def strokes(self, motion: Motion) -> Floats:
        """By case and dashpot."""
        return np.asarray(motion.at(self.elements, np.zeros(len(self.elements)))[:, :, DEFLECTION])


class TimeBasis(NamedTuple):
    """Its *outputs* are the modes' coordinates, and then the dashpots' forces."""

    roots: Roots
    omega: Floats  # without any at zero, on which the loads do no work
    shapes: Solved
    participation: Floats  # by mode and translation
    dashpots: Dashpots | None
    strokes: Floats  # by mode and dashpot
    dynamics: Dynamics
    is_whole: bool  # there are no more modes
    lag: float  # of those left out, behind their loads
    ratios: Floats  # of damping, by mode
    passed_over: int = 0  # how many of the roots are not taken

    @property
    def modes_used(self) -> int:
        return len(self.roots.values) - self.passed_over

    def with_only(self, kept: Integers) -> "TimeBasis":
        """Keep these modes. The rest become static, as those above the highest are."""
        if len(kept) == len(self.omega):
            return self
        motion, omega, ratios = self.shapes.motion.cases(kept), self.omega[kept], self.ratios[kept]
        strokes, dynamics = coupling(motion, omega**2, ratios, self.dashpots)
        return self._replace(
            omega=omega,
            shapes=Solved(motion),
            participation=self.participation[kept],
            strokes=strokes,
            dynamics=dynamics,
            is_whole=False,
            ratios=ratios,
            passed_over=len(self.omega) - len(kept),
        )

    @property
    def top_frequency(self) -> float:
        return float(self.omega[-1]) / (2.0 * math.pi)

    def left_out(self, static: Floats, loads: Floats, shapes: Floats) -> Floats:
        """Static values by case, less the modes' parts. `loads` is by case and mode."""
        return np.asarray(static - (loads / self.omega**2) @ shapes)

    def weights(self, shapes: Floats, read: Callable[[Solved], Floats]) -> Floats:
        """By output and value. `shapes` is what `read` gives for the modes."""
        if self.dashpots is None:
            return shapes
        static = read(self.dashpots.static)
        return np.concatenate((shapes, self.left_out(static, self.strokes.T, shapes)))


def coupling(
    shapes: Motion, roots: Floats, ratios: Floats, dashpots: Dashpots | None
) -> tuple[Floats, Dynamics]:
    """The dashpots' strokes by mode, and the dynamics of these modes, none of which is at zero."""
    omega = np.sqrt(roots)
    if dashpots is None:
        return np.zeros((len(roots), 0)), uncoupled(omega, ratios)
    strokes, whole = dashpots.strokes(shapes), dashpots.strokes(dashpots.static.motion)
    flexibility = whole - strokes.T @ (strokes / roots[:, None])
    flexibility *= np.abs(flexibility) > 1e-11 * np.sqrt(np.abs(np.outer(*[whole.diagonal()] * 2)))
    return strokes, coupled(omega, ratios, strokes.T, flexibility, dashpots.viscosity)


def time_basis(
    prepared: Prepared, count: int, dashpots: Dashpots | None, localise_on: Sampler | None = None
) -> TimeBasis:
    members, model = members_of(prepared), prepared.model
    values = prepared.problem.lowest(count).completed()
    if not values.any():
        raise ModelError(
            "No mass is free to vibrate in those modes. Give the members a mass, or take more.",
            model.notes.source,
        )
    translations = members.rigid_motions()[: sum(name[0] == "u" for name in model.directions)]
    (found,), used = (
        modal_bases(prepared.problem, Roots(values, 0), translations, localise_on),
        np.flatnonzero(values),
    )
    ratios = modal_ratios(model.description, np.sqrt(values[used]), int(used[0]))
    strokes, dynamics = coupling(found.motion.cases(used), values[used], ratios, dashpots)
    omega, shapes = np.sqrt(values[used]), Solved(found.motion.cases(used))
    parts = shapes, found.participation[used], dashpots, strokes, dynamics
    return TimeBasis(
        Roots(values, 0), omega, *parts, len(values) < count, stiff_lag(model.description), ratios
    )
