"""Answer a request for frequencies from any structure, with the warnings that go with it."""

import math

from eigenspan._analysis.requests import MOST_MODES, Request
from eigenspan._errors import ModelError
from eigenspan._model.reading.validation import Notes
from eigenspan._quantities import Remark
from eigenspan._solver.kernels.factor import UNCOUNTABLE
from eigenspan._solver.roots.problem import Eigenproblem, Roots

ABOUT_THE_LIST = ("Only ", "Mode ")  # how the warnings below start


def count_below(problem: Eigenproblem, s: float, notes: Notes) -> int:
    count = problem.count(s)
    if count >= 1e-3 * UNCOUNTABLE:
        frequency = math.sqrt(s) / (2.0 * math.pi)
        raise ModelError(
            f"Too many modes lie below {frequency:.6g} Hz to count. Give a lower frequency.",
            notes.source,
        )
    return count


def answer(
    problem: Eigenproblem, request: Request, notes: Notes, *, has_members: bool = True
) -> tuple[Roots, tuple[str, ...]]:
    """The roots asked for, and what the user should know about them."""
    if request.n is None:
        count = count_below(problem, request.upper, notes) - problem.count(request.lower)
        if count > MOST_MODES:
            raise ModelError(
                f"{count:,} modes lie in that range, and {MOST_MODES:,} is the most that can be "
                "listed. Ask for a narrower band, or for the count alone.",
                notes.source,
            )
        return problem.between(request.lower, request.upper), ()
    roots = problem.lowest(request.n)
    found = len(roots.values)
    if found == 0:
        raise ModelError(
            "No mass is free to move, so there are no modes. Give the members a mass, "
            "or put one away from the rigid supports.",
            notes.source,
        )
    if found < request.n:
        exist = "1 mode exists" if found == 1 else f"{found} modes exist"
        if not has_members:
            return roots, (Remark(f"Only {exist}: one for each motion of the masses."),)
        return roots, (f"Only {exist}, not {request.n}, since the members are massless or rigid.",)
    return roots, cut_through(roots)


def cut_through(roots: Roots) -> tuple[str, ...]:
    if not roots.cut_off:
        return ()
    found = len(roots.values)
    return (
        f"Mode {found} is a repeated root that the list cuts through: "
        f"ask for {found + roots.cut_off} modes to get all of it.",
    )
