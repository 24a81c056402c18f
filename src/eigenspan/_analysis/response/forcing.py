"""One structure under harmonic loads: its damping, its resonances, and frequencies to try."""

import math

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._errors import ModelError
from eigenspan._model.damping import has_modal_damping, modal_ratios
from eigenspan._model.kinds import AnyModel
from eigenspan._solver.motions.basis import modal_bases
from eigenspan._solver.motions.damping import (
    RESONANT,
    Harmonic,
    KeptModes,
    ResonanceError,
    Term,
    nearest_gap,
)
from eigenspan._solver.motions.steady_state import Loading
from eigenspan._solver.roots.problem import Eigenproblem, Roots
from eigenspan._solver.structure import Structure, stiffest

MOST_KEPT_MODES = 5_000
MOST_SWEPT_MODES = 2_000
_EVEN_POINTS = 200


def _kept_modes(
    model: AnyModel, problem: Eigenproblem, structure: Structure, top: float, wanted: int | None
) -> KeptModes | None:
    """The modes that get the modal ratio: by default well past the highest frequency."""
    needed = problem.count(1.1 * top)
    if wanted is None:
        cheap = 0 if structure.is_large else 200
        wanted = max(problem.count(4.0 * top) + 10, min(problem.count(400.0 * top) + 30, cheap))
    if wanted < needed or wanted > MOST_KEPT_MODES:
        raise ModelError(
            f"A damping ratio needs at least the {needed:,} modes near or below the highest "
            f"frequency, and takes {MOST_KEPT_MODES:,} at most; {wanted:,} will not do. Change "
            "the number of modes or the frequencies, or use a loss_factor.",
            model.notes.source,
        )
    values = problem.lowest(wanted).completed()
    if not values.any():
        return None
    no_directions = np.zeros((0, len(structure.ends.start) - 1))
    motion = modal_bases(problem, Roots(values, 0), no_directions)[0].motion
    elastic = np.flatnonzero(values)
    motion = motion.cases(elastic)
    # A large structure's roots gain digits with their shapes, and the remainder needs them all.
    roots = motion.trials[:, 0] if structure.is_large else values[elastic]
    return KeptModes(
        modal_ratios(model.description, np.sqrt(roots), int(elastic[0])),
        roots,
        motion,
        not values.all(),
    )


class Forcing:
    """Solves at any ω² up to `top`. `problem` is its eigenproblem, if any root is near."""

    def __init__(
        self,
        model: AnyModel,
        problem: Eigenproblem | None,
        structure: Structure,
        loading: Loading,
        top: float,
        modes: int | None,
    ) -> None:
        self._model, self._problem = model, problem
        damping = model.description.get("damping", {})
        self.kept = (
            _kept_modes(model, problem, structure, top, modes)
            if problem and has_modal_damping(model.description) and top
            else None
        )
        self._harmonic = Harmonic(
            structure,
            loading,
            top,
            damping.get("loss_factor", 0.0),
            self.kept,
            problem.settled if problem else None,
        )

    def _resonant(self, s: Floats) -> Floats:
        """Those s that are roots: found from the roots in their range, or by counts if fewer."""
        s = s[s > 0.0]
        if self.kept or not self._problem or not len(s):
            return s[:0]
        count = self._problem.count
        lower, upper = s.min() * (1.0 - RESONANT), s.max() * (1.0 + RESONANT)
        if 4 * (count(upper) - count(lower)) > len(s):
            return s[[count(one * (1.0 + RESONANT)) > count(one * (1.0 - RESONANT)) for one in s]]
        return s[nearest_gap(s, self._problem.between(lower, upper).values) < RESONANT]

    def solve(self, s: Floats) -> list[Term]:
        try:
            return self._harmonic.solve(s, self._resonant)
        except ResonanceError as error:
            frequency = math.sqrt(error.args[0]) / (2.0 * math.pi)
            raise ModelError(
                f"{frequency:.9g} Hz is a natural frequency, and nothing damps its mode, "
                "so the response is unbounded or, if the load misses that mode, has no one value. "
                "Add damping, such as damping = { ratio = 0.01 }, "
                "or change the frequency.",
                self._model.notes.source,
            ) from None


def with_dashpots_locked(structure: Structure) -> Structure:
    """Strong dashpots act as supports, and the peaks then lie near this structure's roots."""
    elements = structure.elements.copy()
    elements["stiffness"][elements["dashpot"] > 0.0] += 1e9 * stiffest(elements)
    return structure._replace(elements=elements)


def sweep_frequencies(lower: float, upper: float, natural: Floats, width: float | None) -> Floats:
    """Even steps, and a ladder of ever closer ones about each natural frequency.

    `width` is a peak's relative half-width, if that is known. No point is on a natural frequency.
    """
    closest = 1e-5 if width is None else 0.2 * min(width, 0.1)
    ladder = np.geomspace(closest, 0.15, math.ceil(math.log(0.15 / closest) / math.log(1.7)) + 1)
    around = np.outer(natural, 1.0 + np.concatenate((-ladder, ladder))).ravel()
    even = np.linspace(lower, upper, _EVEN_POINTS + 1)
    chosen = np.unique(np.concatenate((even, around[(around > lower) & (around < upper)])))
    chosen = chosen[np.concatenate(([True], np.diff(chosen) > 0.01 * closest * chosen[1:]))]
    return chosen[nearest_gap(chosen, np.sort(natural)) > 0.1 * closest]
