"""Answer a request for frequencies from any structure, with the warnings that go with it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from eigenspan._analysis.requests import MOST_MODES, Request
from eigenspan._errors import ModelError
from eigenspan._model.validation import Notes
from eigenspan._solver.kernels.factor import UNCOUNTABLE
from eigenspan._solver.roots import Eigenproblem, Spectrum, UnstableError
from eigenspan._solver.structure import Structure
from eigenspan._solver.varying import TooManyPiecesError


class Roots(Protocol):
    def count(self, s: float) -> int: ...

    def lowest(self, wanted: int) -> Spectrum: ...

    def between(self, lower: float, upper: float) -> Spectrum: ...


def past_buckling(factor: float, notes: Notes) -> ModelError:
    if factor == 0.0:
        return ModelError(
            "The compression drives a mechanism, which buckles under any load. "
            "Add a support, or remove the compression.",
            notes.source,
        )
    return ModelError(
        f"The preload is {1.0 / factor:.6g} times the buckling load, so the structure has "
        f"buckled and has no natural frequencies. Scale the forces by less than {factor:.6g}, "
        "or stiffen the structure.",
        notes.source,
    )


def first_buckling_factor(structure: Structure) -> float:
    try:
        return float(Eigenproblem(structure, buckling=True).lowest(1).values[0])
    except UnstableError:
        return 0.0


def require_mass(notes: Notes) -> None:
    if notes.lacks_mass:
        raise ModelError(notes.lacks_mass, notes.source)


@contextmanager
def unless_buckled(structure: Structure, notes: Notes) -> Iterator[None]:
    try:
        yield
    except UnstableError:
        raise past_buckling(first_buckling_factor(structure), notes) from None


def vibration_problem(structure: Structure, notes: Notes) -> Eigenproblem:
    require_mass(notes)
    with unless_buckled(structure, notes):
        return Eigenproblem(structure)


@contextmanager
def within_reach(notes: Notes) -> Iterator[None]:
    try:
        yield
    except TooManyPiecesError:
        raise ModelError(
            "The waves are too short to follow along a member whose section or force varies. "
            "Ask for lower modes.",
            notes.source,
        ) from None


def count_below(problem: Roots, s: float, notes: Notes) -> int:
    count = problem.count(s)
    if count >= 1e-3 * UNCOUNTABLE:
        frequency = math.sqrt(s) / (2.0 * math.pi)
        raise ModelError(
            f"Too many modes lie below {frequency:.6g} Hz to count. Give a lower frequency.",
            notes.source,
        )
    return count


def answer(problem: Roots, request: Request, notes: Notes) -> tuple[Spectrum, tuple[str, ...]]:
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
    spectrum = problem.lowest(request.n)
    found = len(spectrum.values)
    if found == 0:
        raise ModelError(
            "No mass is free to move, so there are no modes. Give the members a mass, "
            "or put one away from the rigid supports.",
            notes.source,
        )
    if found < request.n:
        exist = "1 mode exists" if found == 1 else f"{found} modes exist"
        return spectrum, (f"Only {exist}, not {request.n}, since the members are massless.",)
    if spectrum.cut_off:
        return spectrum, (
            f"Mode {found} is a repeated root that the list cuts through: "
            f"ask for {found + spectrum.cut_off} modes to get all of it.",
        )
    return spectrum, ()
