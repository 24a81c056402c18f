"""The history of one train's crossing."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from eigenspan._analysis.assembled.base import Deck
from eigenspan._analysis.assembled.frame import AssembledFrame
from eigenspan._analysis.preparation import Prepared
from eigenspan._analysis.time.basis import (
    Dashpots,
    members_of,
    refuse_loss_factor,
    time_basis,
    wanted_modes,
)
from eigenspan._analysis.time.convergence import round_step
from eigenspan._analysis.time.history import History
from eigenspan._analysis.time.loaded import new_history
from eigenspan._analysis.time.solution import Solution, even_times
from eigenspan._analysis.time.travel import TrainDrive, Travel, divided, usual_basis
from eigenspan._arrays import Floats
from eigenspan._model.damping import has_modal_damping
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._model.kinds import AnyModel
from eigenspan._model.trains import Train
from eigenspan._quantities import DISPLACEMENT, SPEED, Measure, Message, as_unit
from eigenspan._solver.motions.oscillators import Signal
from eigenspan._tables import Table

_USUAL_LIMIT = 3.5  # m/s², for ballasted track
FREE_CYCLES = 3  # of the first mode, after the last axle has left
TIME_PHASE, TRAVEL_PHASE = 0.12, 0.05  # radians of the highest mode in a step, in time and in space
_LANDING = 0.05  # of the deck's greatest motion in any mode
_POINTS_PER_RADIAN = 5.0
CAUTION = (
    "Axles are forces with no mass or springs, on a perfect track. This is no check of compliance."
)


def travel_for(prepared: Prepared, modes: object, below: object) -> tuple[Travel, tuple[str, ...]]:
    """With what the user should be told."""
    model = prepared.model
    refuse_loss_factor(model)
    deck, dashpots = (
        members_of(prepared).deck(model.description["crossing"].get("path")),
        Dashpots.of(prepared),
    )
    count = wanted_modes(prepared, modes, below)
    basis = (
        time_basis(prepared, count, dashpots) if count else usual_basis(prepared, deck, dashpots)
    )
    messages = prepared.messages_for(basis.roots)
    if not has_modal_damping(model.description) and "ratio" not in model.description.get(
        "damping", {}
    ):
        messages += (
            "The model has no damping ratio, which decides the response at resonance. Give one, "
            'such as damping = { ratio = "1 %" }.',
        )
    travel = Travel(prepared, deck, basis)
    if is_struck(travel):
        messages += (
            "The deck can move where the axles come on or go off, so each strikes it as a sudden "
            "load. Track would spread that: to allow for it, give each axle as three close ones.",
        )
    return travel, messages


def deck_points(travel: Travel) -> Floats:
    """Close enough to find the greatest motion of any of its modes."""
    return divided(travel.deck, 2.0 * np.ceil(0.5 * _POINTS_PER_RADIAN * travel.phases))


def acceleration_limit(model: AnyModel) -> float:
    return float(model.description["crossing"].get("limit", _USUAL_LIMIT))


def is_struck(travel: Travel) -> bool:
    """Whether an axle's modal loads jump as it comes on or goes off."""
    moved = np.abs(travel.upward(deck_points(travel))(travel.basis.shapes))
    return bool(moved[:, [0, -1]].max() > _LANDING * moved.max())


def verdict(peak: float, limit: float) -> Message:
    word = "within" if peak <= limit else "OVER"
    return Message(
        "The deck's acceleration is ",
        Measure(peak, "m/s2", ".4g"),
        f", {word} the limit of ",
        Measure(limit, "m/s2", ".4g"),
        ".",
    )


def _short(x: float, length: float) -> str:
    return f"{x:.5g}" if x < 0.999 * length else f"{x:.13g}"


def _place(prepared: Prepared, deck: Deck, distance: float) -> str:
    """As the command line writes it."""
    if not isinstance(frame := prepared.assembled, AssembledFrame):
        return _short(distance, deck.length)
    (span,), (x,) = deck.locate(np.array([distance]))
    geometry = frame.model.geometry
    member = int(geometry.owner[span])
    x += geometry.lengths[geometry.first_span[member] : span].sum()
    along = _short(x, geometry.length_of(member))
    return f"{geometry.reference(member)}@{along}:{FREEDOMS[geometry.up]}"


class CrossingRecipe(NamedTuple):
    train: Train
    speed: float
    modes: int

    def run(self, prepared: Prepared, time: Floats) -> "CrossingRun":
        return CrossingRun(self, prepared, travel_for(prepared, self.modes, None)[0], time)


def _longest_step(travel: Travel, speed: float) -> float:
    return min(
        TIME_PHASE / float(travel.basis.omega[-1]), TRAVEL_PHASE / (travel.wave_number * speed)
    )


class CrossingRun:
    def __init__(
        self, recipe: CrossingRecipe, prepared: Prepared, travel: Travel, time: Floats
    ) -> None:
        self._recipe, self._prepared, self._travel, self._time = recipe, prepared, travel, time
        self.ground: dict[str, Signal] = {}
        parts = math.ceil(time[1] / _longest_step(travel, recipe.speed) - 1e-9)
        even_times(time[-1], time[1] / parts, len(travel.basis.dynamics.poles))
        self._drive = TrainDrive(travel, recipe.train, recipe.speed, time, parts)
        self._solution = self._drive.solve()

    def solution(self, *, for_forces: bool) -> Solution:
        return self._solution

    def late_doubts(self) -> tuple[str, ...]:
        return ()

    @cached_property
    def _greatest(self) -> list[tuple[float, float, float]]:
        """Of acceleration, deflection and static deflection: the value, where and when."""
        points, found = deck_points(self._travel), []
        read = self._travel.upward(points)
        reading, influence = self._solution.reading(read), self._travel.influence(read)

        def values(kind: int, part: slice) -> Floats:
            if kind == 2:
                return self._drive.summed(lambda distance: influence(distance, part))
            return reading(part, 2 - 2 * kind)

        for kind in range(3):
            best: Any = (0.0, 0.0, 0.0)
            for start in range(0, len(points), 32):
                part = values(kind, slice(start, start + 32))
                sample, point = np.unravel_index(np.abs(part).argmax(), part.shape)
                if abs(part[sample, point]) > abs(best[0]):
                    best = (
                        float(part[sample, point]),
                        float(points[start + point]),
                        float(self._time[sample]),
                    )
            found.append(best)
        return found

    @property
    def _limit(self) -> float:
        return acceleration_limit(self._prepared.model)

    @property
    def passed(self) -> bool:
        return abs(self._greatest[0][0]) <= self._limit

    def usual_places(self) -> list[str]:
        return [_place(self._prepared, self._travel.deck, self._greatest[1][1])]

    def own_tables(self, history: History) -> dict[str, Table]:
        names = "acceleration", "deflection", "static deflection"
        units = as_unit("m/s2"), DISPLACEMENT, DISPLACEMENT
        rows = [
            (name, Measure(value, unit), unit, distance, time)
            for name, unit, (value, distance, time) in zip(
                names, units, self._greatest, strict=True
            )
        ]
        headings = [
            ("quantity", "Greatest", ""),
            ("peak", "Peak", ".5g"),
            ("unit", "Unit", ""),
            ("distance_m", "Along the deck", ".5g", "m"),
            ("time_s", "Time\ns", ".5g"),
        ]
        quick, moved, static = (abs(value) for value, *_ in self._greatest)
        notes = [
            Message(
                f"{self._recipe.train.name} at ",
                Measure(self._recipe.speed, SPEED, ".5g"),
                f". The dynamic factor on deflection is {moved / (static or math.inf):.3f}.",
            ),
            verdict(quick, self._limit),
            CAUTION,
        ]
        return {"deck": Table.of_rows("The whole deck", headings, rows)._replace(notes=notes)}


def crossing(
    prepared: Prepared, train: Train, step: float | None, modes: object, below: object
) -> History:
    speed, (travel, messages) = (
        prepared.model.description["crossing"]["speed"],
        travel_for(prepared, modes, below),
    )
    basis = travel.basis
    duration = (
        train.positions.max() + travel.deck.length
    ) / speed + FREE_CYCLES * 2.0 * math.pi / basis.omega[0]
    time = even_times(
        duration, step or round_step(_longest_step(travel, speed)), len(basis.dynamics.poles)
    )
    recipe = CrossingRecipe(train, speed, len(basis.roots.values))
    return new_history(
        prepared, time, recipe, CrossingRun(recipe, prepared, travel, time), messages
    )
