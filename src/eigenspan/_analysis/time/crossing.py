"""The history of one train's crossing."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from eigenspan._analysis.assembled.base import Deck
from eigenspan._analysis.assembled.frame import AssembledFrame
from eigenspan._analysis.preparation import Prepared
from eigenspan._analysis.separate_spans import span_ends
from eigenspan._analysis.time.basis import (
    Dashpots,
    members_of,
    refuse_loss_factor,
    time_basis,
)
from eigenspan._analysis.time.convergence import round_step
from eigenspan._analysis.time.cut_off import usual_basis
from eigenspan._analysis.time.deck_verdict import deck_grounds, deck_verdict, verdict_notes
from eigenspan._analysis.time.history import History
from eigenspan._analysis.time.loaded import new_history
from eigenspan._analysis.time.solution import Solution, even_times
from eigenspan._analysis.time.travel import TrainDrive, Travel, divided
from eigenspan._analysis.verdict import Verdict
from eigenspan._arrays import Floats
from eigenspan._model.damping import has_modal_damping
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._model.trains import Train
from eigenspan._quantities import DISPLACEMENT, SPEED, Measure, Message, as_unit
from eigenspan._solver.motions.oscillators import Signal
from eigenspan._tables import Table

FREE_CYCLES = 3  # of the first mode, after the last axle has left
TIME_PHASE, TRAVEL_PHASE = 0.12, 0.05  # radians of the highest mode in a step, in time and in space
_LANDING = 0.05  # of the deck's greatest motion in any mode
_POINTS_PER_RADIAN = 5.0


def travel_for(prepared: Prepared, count: int | None) -> tuple[Travel, tuple[str, ...]]:
    """Take so many modes, or else the usual ones. Also give what the user should be told."""
    model = prepared.model
    refuse_loss_factor(model)
    deck, dashpots = (
        members_of(prepared).deck(model.description["crossing"].get("path")),
        Dashpots.of(prepared),
    )
    ends = span_ends(prepared, deck)
    if count:
        basis = time_basis(prepared, count, dashpots)
    else:
        basis = usual_basis(prepared, deck, ends, dashpots)
    messages = prepared.messages_for(basis.roots)
    if not has_modal_damping(model.description) and "ratio" not in model.description.get(
        "damping", {}
    ):
        messages += (
            "The model has no damping ratio, which decides the response at resonance. Give one, "
            'such as damping = { ratio = "1 %" }.',
        )
    travel = Travel(prepared, deck, basis, ends)
    if is_struck(travel):
        messages += (
            "The deck can move where the axles come on or go off, so each strikes it as a sudden "
            "load. Track would spread that: to allow for it, give each axle as three close ones.",
        )
    return travel, messages


def deck_points(travel: Travel) -> Floats:
    """Close enough to find the greatest motion of any of its modes."""
    return divided(travel.deck, 2.0 * np.ceil(0.5 * _POINTS_PER_RADIAN * travel.phases))


def is_struck(travel: Travel) -> bool:
    """Whether an axle's modal loads jump as it comes on or goes off."""
    moved = np.abs(travel.upward(deck_points(travel))(travel.basis.shapes))
    return bool(moved[:, [0, -1]].max() > _LANDING * moved.max())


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
    modes: int | None  # None for the usual cut-off

    def run(self, prepared: Prepared, time: Floats) -> "CrossingRun":
        return CrossingRun(self, prepared, travel_for(prepared, self.modes)[0], time)


def _longest_step(travel: Travel, speed: float) -> float:
    return min(
        TIME_PHASE / float(travel.basis.omega[-1]), TRAVEL_PHASE / (travel.wave_number * speed)
    )


def _sample_times(travel: Travel, recipe: CrossingRecipe, step: float | None = None) -> Floats:
    """Sample until the deck has rung freely. The usual step is short enough to catch the peaks."""
    on_deck = (recipe.train.positions.max() + travel.deck.length) / recipe.speed
    ringing = FREE_CYCLES * 2.0 * math.pi / travel.basis.omega[0]
    step = step or round_step(_longest_step(travel, recipe.speed))
    return even_times(on_deck + ringing, step, len(travel.basis.dynamics.poles))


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
        usual = _sample_times(self._travel, self._recipe)
        if self._time[1] > usual[1]:  # a long step would miss the peaks, and so could pass
            return CrossingRun(self._recipe, self._prepared, self._travel, usual)._greatest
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
    def verdict(self) -> Verdict:
        model, (train, speed, modes) = self._prepared.model, self._recipe
        grounds = deck_grounds(self._prepared, self._travel, [speed], is_usual_cut_off=not modes)
        peak, _, _ = self._greatest[0]
        return deck_verdict(model, abs(peak), train.name, speed, grounds)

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
        _, moved, static = (abs(value) for value, *_ in self._greatest)
        notes = [
            Message(
                f"{self._recipe.train.name} at ",
                Measure(self._recipe.speed, SPEED, ".5g"),
                f". The dynamic factor on deflection is {moved / (static or math.inf):.3f}.",
            ),
            *verdict_notes(self.verdict),
        ]
        return {"deck": Table.of_rows("The whole deck", headings, rows)._replace(notes=notes)}


def crossing(prepared: Prepared, train: Train, step: float | None, modes: int | None) -> History:
    travel, messages = travel_for(prepared, modes)
    recipe = CrossingRecipe(train, prepared.model.description["crossing"]["speed"], modes)
    time = _sample_times(travel, recipe, step)
    return new_history(
        prepared, time, recipe, CrossingRun(recipe, prepared, travel, time), messages
    )
