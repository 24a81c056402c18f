"""The step before every analysis of vibration: assemble, check stability, and gather doubts."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from eigenspan._analysis.assembled.any_kind import assemble
from eigenspan._analysis.assembled.base import Assembled
from eigenspan._analysis.doubts.shear import NeglectedShear
from eigenspan._analysis.doubts.truss import truss_in_modes
from eigenspan._analysis.doubts.warping import MOST_COMPARED, warping_warning
from eigenspan._errors import ModelError
from eigenspan._model.kinds import AnyModel
from eigenspan._solver.roots.problem import Roots
from eigenspan._solver.roots.strips import MOST_HALF_WAVES, TooManyWavesError
from eigenspan._solver.varying import TooManyPiecesError


@contextmanager
def within_reach(model: AnyModel) -> Iterator[None]:
    try:
        yield
    except TooManyPiecesError:
        reason = "The waves are too short to follow along a member whose section or force varies."
    except TooManyWavesError:
        reason = f"That needs over {MOST_HALF_WAVES:,} half waves across the plate."
    else:
        return
    raise ModelError(f"{reason} Ask for lower modes.", model.notes.source)


class Prepared:
    """A model that has mass and has not buckled, with its eigenproblem."""

    def __init__(self, assembled: Assembled[AnyModel]) -> None:
        if (factor := assembled.least_factor_out_of_phase()) <= 1.0:
            raise assembled.buckled(factor)
        self.model, self.assembled = assembled.model, assembled
        self.problem = assembled.vibration_problem()

    def _twist(self, roots: Callable[[], Roots]) -> tuple[str, ...]:
        if (estimate := self.assembled.with_warping_estimated()) is None:
            return ()
        structure, names = estimate
        return warping_warning(self.assembled.vibration_problem(structure), names, roots())

    def _with(self, doubts: tuple[str, ...]) -> tuple[str, ...]:
        """The model's own messages, these doubts, and any about how the structure is held."""
        notes, held = self.model.notes, self.assembled.support_doubts(self.problem.settled)
        return notes.messages + notes.mass_doubts + doubts + held

    def messages_for(self, roots: Roots, reach: float = math.inf) -> tuple[str, ...]:
        """All that the user should be told of an answer that rests on these roots.

        `reach` is the ω² up to which they were sought, if that was not by number.
        """
        top = (
            reach if math.isfinite(reach) else float(roots.values[-1]) if len(roots.values) else 0.0
        )
        shear, truss = (
            NeglectedShear(self.assembled).in_modes(roots),
            truss_in_modes(self.assembled, top),
        )
        return self._with(shear + self._twist(lambda: roots) + truss)

    def messages_up_to(self, s: float, *, forced: bool) -> tuple[str, ...]:
        """The same, of an answer that reaches this ω².

        A `forced` motion below the first mode has much of that mode's shape, and so its doubts.
        """

        def roots() -> Roots:
            count = min(max(self.problem.count(s), int(forced)), MOST_COMPARED)
            return self.problem.lowest(count) if count else Roots(np.zeros(0), 0)

        neglected = NeglectedShear(self.assembled)
        shear = neglected.at(s)
        if forced and neglected and not shear:
            shear = neglected.in_modes(self.problem.lowest(1))
        return self._with(shear + self._twist(roots) + truss_in_modes(self.assembled, s))


def prepare(model: AnyModel) -> Prepared:
    return Prepared(assemble(model))
