"""The history of a model under its records and timed loads."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from eigenspan._analysis.preparation import Prepared, prepare
from eigenspan._analysis.requests import quantity
from eigenspan._analysis.time.basis import members_of, refuse_loss_factor, wanted_modes
from eigenspan._analysis.time.convergence import (
    TOLERANCE,
    Judged,
    Monitor,
    Search,
    finer_step,
    first_step,
)
from eigenspan._analysis.time.history import History, Recipe, Run
from eigenspan._analysis.time.kinds import BeamHistory, FrameHistory
from eigenspan._analysis.time.patterns import Patterns
from eigenspan._analysis.time.solution import Solution, even_times
from eigenspan._arrays import Floats
from eigenspan._errors import ModelError, listing
from eigenspan._model.kinds import AnyModel
from eigenspan._model.reading.fields import Quantity
from eigenspan._model.reading.units import TIME
from eigenspan._solver.roots.problem import Roots
from eigenspan._tables import Table

_FREE_CYCLES = 5  # of the first mode, after the last load
_MATTERS = 0.05  # of the greatest mode's motion, for doubts about a mode to be told
_MISSED = 0.02
_LEVERS = {"N": 0, "N m": 1, "N m2": 2}


def seconds(name: str, value: object) -> float | None:
    return None if value is None else quantity(name, value, Quantity(TIME))


def new_history(
    prepared: Prepared, time: Floats, recipe: Recipe, run: Run, messages: tuple[str, ...]
) -> History:
    kind = BeamHistory if prepared.model.kind == "beam" else FrameHistory
    made = kind(prepared.model, time, recipe, messages)
    made.__dict__.update(_prepared=prepared, _run=run)
    return made


def _monitor(prepared: Prepared, *, of_forces: bool) -> Monitor:
    members = members_of(prepared)
    if not of_forces:
        return Monitor([("displacements", members.motions_all_over(), 1.0)])
    lengths = [length for _, length, _ in members.bending_parts()] or [1.0]
    gauges = members.forces_all_over(3 if len(lengths) > 8 else 9).items()
    lever = sum(lengths) / len(lengths)
    return Monitor([(name, gauge, lever ** -_LEVERS[str(gauge.unit)]) for name, gauge in gauges])


def _unsettled(found: Judged) -> tuple[str, ...]:
    if found.error <= TOLERANCE:
        return ()
    errors = (
        f"{name} by {100 * error:.2g}%" for name, error in found.errors.items() if error > TOLERANCE
    )
    return (
        f"With {len(found.solution.basis.omega):,} modes, those left out could still change "
        f"{listing(errors)} of its greatest. A load that jumps or is released rings every mode. "
        "Give a table with the time that it takes to change, or choose the modes yourself.",
    )


class LoadedRecipe(NamedTuple):
    modes: int  # for displacements
    is_chosen: bool  # by the user, and so for everything

    def run(self, prepared: Prepared, time: Floats) -> "LoadedRun":
        patterns = Patterns.of(prepared)
        return LoadedRun(self, prepared, patterns, Search(prepared, patterns), time)


class LoadedRun:
    verdict = None  # records and timed loads have no limit

    def __init__(
        self,
        recipe: LoadedRecipe,
        prepared: Prepared,
        patterns: Patterns,
        search: Search,
        time: Floats,
    ) -> None:
        self._recipe, self._prepared, self._search, self._time = recipe, prepared, search, time
        self._patterns, self.ground = patterns, patterns.ground
        self._for_motion = search.drive(recipe.modes, time).solve()

    @cached_property
    def _for_forces(self) -> tuple[Solution, tuple[str, ...]]:
        if self._recipe.is_chosen or self._for_motion.basis.is_whole:
            return self._for_motion, ()
        monitor = _monitor(self._prepared, of_forces=True)
        if not monitor.kinds:
            return self._for_motion, ()
        usual = even_times(self._time[-1], first_step(self._patterns, self._time[-1]))
        count, found = self._search.enough(self._recipe.modes, usual, monitor)
        return self._search.drive(count, self._time).solve(), _unsettled(found)

    def solution(self, *, for_forces: bool) -> Solution:
        return self._for_forces[0] if for_forces else self._for_motion

    def late_doubts(self) -> tuple[str, ...]:
        return self._for_forces[1]

    def usual_places(self) -> list[str]:
        return [*dict.fromkeys(self._prepared.assembled.usual_places(in_time=True))][:4]

    def own_tables(self, history: History) -> dict[str, Table]:
        return {}


def _roots_that_matter(found: Judged) -> Roots:
    values = found.solution.basis.roots.values
    last = int(np.flatnonzero(found.parts >= _MATTERS * found.parts.max())[-1])
    return Roots(values[: len(values) - len(found.parts) + last + 1], 0)


def _force_quickness(
    prepared: Prepared, patterns: Patterns, search: Search, found: Judged, count: int, time: Floats
) -> float:
    """Under records alone, the base shear stands for the forces."""
    if len(patterns.signals) == len(patterns.ground):
        basis = found.solution.basis
        weights = np.eye(len(basis.dynamics.C), len(basis.omega)) @ (
            basis.participation * basis.omega[:, None] ** 2
        )
        return float(
            np.abs(found.solution.combined(weights, 2)).max()
            / (np.abs(found.solution.base_shear()).max() or math.inf)
        )
    forces = _monitor(prepared, of_forces=True)
    return search.judged(count, time, forces).quickness if forces.kinds else 0.0


def history(
    model: AnyModel, duration: object, step: object, modes: object, below: object
) -> History:
    if not model.description.get("records") and not model.description.get("timed_loads"):
        raise ModelError(
            "Nothing loads the model in time. Give a record, or add timed_loads.",
            model.notes.source,
        )
    refuse_loss_factor(model)
    length, interval = seconds("duration", duration), seconds("step", step)
    if length and interval:
        even_times(length, interval)
    prepared = prepare(model)
    patterns, chosen = Patterns.of(prepared), wanted_modes(prepared, modes, below)
    search, count = (
        Search(prepared, patterns),
        chosen or (24 if prepared.assembled.structure.is_large else 12),
    )
    if length is None:
        length = patterns.duration
        if len(patterns.signals) > len(patterns.ground):
            length += _FREE_CYCLES * 2.0 * math.pi / float(search.basis(count).omega[0])
    usual, monitor = first_step(patterns, length), _monitor(prepared, of_forces=False)
    # Modes are judged on the usual samples, so that a longer step changes no value.
    time = even_times(length, usual)
    count, found = (
        (count, search.judged(count, time, monitor))
        if chosen
        else search.enough(count, time, monitor)
    )
    messages = prepared.messages_for(_roots_that_matter(found)) + (
        () if chosen else _unsettled(found)
    )
    if interval is None:
        quickness = _force_quickness(prepared, patterns, search, found, count, time)
        interval = finer_step(usual, length, max(found.quickness, quickness))
    elif interval**2 * found.quickness > 8.0 * _MISSED:
        usual = finer_step(usual, length, found.quickness)
        messages += (
            f"Each sample is right, but a step of {interval:g} s can miss the peaks by over "
            f"{100 * _MISSED:g}%. Give {usual:.3g} s, or leave it out.",
        )
    recipe, time = LoadedRecipe(count, bool(chosen)), even_times(length, interval)
    return new_history(
        prepared, time, recipe, LoadedRun(recipe, prepared, patterns, search, time), messages
    )
