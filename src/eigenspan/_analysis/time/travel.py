"""A unit load that travels along a deck: what it does to the modes, and statically."""

from collections.abc import Callable
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev

from eigenspan._analysis.assembled.base import Deck
from eigenspan._analysis.preparation import Prepared
from eigenspan._analysis.time.basis import (
    TimeBasis,
    members_of,
    static_response,
)
from eigenspan._analysis.time.solution import Inside, Reader, Solution
from eigenspan._analysis.values.gauge import Solved
from eigenspan._arrays import Floats, ramps
from eigenspan._elements.record import Trial
from eigenspan._errors import ModelError
from eigenspan._model.trains import Train
from eigenspan._polynomials import values_to_chebyshev
from eigenspan._solver.kernels.elements import wave_numbers
from eigenspan._solver.motions.oscillators import states_under_samples

_NODES = chebyshev.chebpts1(6)  # an influence line is a cubic where a member is plain
_TO_SERIES = values_to_chebyshev(_NODES)
_TABLE_PHASE = 0.02  # radians of the shortest wave, between the rows of a table
_MOST_KINKS = 200


def deck_phases(prepared: Prepared, deck: Deck, omega: float) -> Floats:
    """By span, the radians of bending waves along it."""
    elements = prepared.assembled.structure.elements[deck.elements.ravel()]
    rates = wave_numbers(elements, Trial(omega**2)).reshape(deck.elements.shape)
    return np.asarray(2.0 * np.max(rates * (deck.elements >= 0), axis=1))


def divided(deck: Deck, parts: Floats) -> Floats:
    """Distances that cut each span into at least so many even parts."""
    counts = np.ceil(parts).astype(np.int64)
    span, step = ramps(counts)
    return np.append(
        deck.edges[span] + np.diff(deck.edges)[span] * step / counts[span], deck.length
    )


class Travel:
    """Tables by distance along the deck, for a unit force that acts downward.

    `span_ends` are the distances at which the deck's separate spans begin and end.
    """

    def __init__(self, prepared: Prepared, deck: Deck, basis: TimeBasis, span_ends: Floats) -> None:
        self._prepared, self.deck, self.basis = prepared, deck, basis
        self.span_ends = span_ends
        self.phases = np.maximum(deck_phases(prepared, deck, float(basis.omega[-1])), 1.0)
        self._edges = divided(
            deck, np.maximum(self.phases / 4.0, 12.0 * np.diff(deck.edges) / deck.length)
        )
        self._rows = divided(deck, self.phases / _TABLE_PHASE)

    @property
    def wave_number(self) -> float:
        return float(self.phases.sum() / self.deck.length) * 1.5

    @property
    def vertical(self) -> Floats:
        """By translation, 1 for the upward one."""
        model = self._prepared.model
        up = f"u{model.description.get('vertical', 'z' if model.in_space else 'y')}"
        return np.array([float(name == up) for name in model.directions if name[0] == "u"])

    def upward(self, distance: Floats) -> Reader:
        return members_of(self._prepared).upward(*self.deck.locate(distance)).read

    def inputs_at(self, distance: Floats) -> Floats:
        """By distance and input. By reciprocity, they are the outputs' own deflections."""
        basis, read = self.basis, self.upward(distance)
        return -basis.weights(read(basis.shapes), read).T

    @cached_property
    def _inputs(self) -> Floats:
        return self.inputs_at(self._rows)

    def inputs(self, distance: Floats) -> Floats:
        """As `inputs_at`, from a table."""
        row = np.clip(self._rows.searchsorted(distance) - 1, 0, len(self._rows) - 2)
        share = ((distance - self._rows[row]) / np.diff(self._rows)[row])[:, None]
        return np.asarray(self._inputs[row] * (1.0 - share) + self._inputs[row + 1] * share)

    def _under_nodes(self, edges: Floats) -> Solved:
        nodes = edges[:-1, None] + np.outer(np.diff(edges), 0.5 * (_NODES + 1.0))
        loads = members_of(self._prepared).downward_loads(*self.deck.locate(nodes.ravel()))
        return static_response(self._prepared, loads)

    @cached_property
    def _usual_static(self) -> Solved:
        return self._under_nodes(self._edges)

    def influence(self, read: Reader, inside: Inside = None) -> Callable[[Floats, slice], Floats]:
        """What gives some of a reader's static values, by the load's distance."""
        edges, kinks = self._edges, np.zeros(0) if inside is None else self.deck.distances(*inside)
        for kink in kinks.tolist():
            if np.abs(edges - kink).min() > 1e-6 * self.deck.length:
                edges = np.insert(edges, edges.searchsorted(kink), kink)
            if len(edges) > len(self._edges) + _MOST_KINKS:
                raise ModelError(
                    f"Ask for forces at {_MOST_KINKS} points of the deck at most, at a time."
                )
        static = self._usual_static if edges is self._edges else self._under_nodes(edges)
        series = _TO_SERIES @ read(static).reshape(len(edges) - 1, len(_NODES), -1)

        def values(distance: Floats, part: slice) -> Floats:
            piece = np.clip(edges.searchsorted(distance) - 1, 0, len(edges) - 2)
            xi = 2.0 * (distance - edges[piece]) / np.diff(edges)[piece] - 1.0
            terms, out = (
                chebyshev.chebvander(xi, len(_NODES) - 1),
                np.empty((len(xi), series[0, 0, part].size)),
            )
            stops = np.flatnonzero(np.diff(piece, prepend=-1, append=-1)).tolist()
            for start, stop in pairwise(stops):
                out[start:stop] = terms[start:stop] @ series[piece[start], :, part]
            return out

        return values


class TrainDrive:
    """A train that reaches the deck at time zero. Its amounts are the inputs themselves."""

    def __init__(
        self, travel: Travel, train: Train, speed: float, time: Floats, parts: int
    ) -> None:
        """The modes are stepped in so many `parts` of each interval."""
        self._travel, self._train, self._time = travel, train, time
        self._front, self._parts = speed * time, parts
        self.mixing = np.eye(travel.basis.dynamics.B.shape[1])

    def summed(self, table: Callable[[Floats], Floats], front: Floats | None = None) -> Floats:
        """Over the axles that are on the deck, by time."""
        front, length = self._front if front is None else front, self._travel.deck.length
        out = np.zeros((len(front), table(front[:1]).shape[1]))
        for position, force in zip(*self._train[1:], strict=True):
            start, stop = front.searchsorted((position, position + length), "right")
            out[start:stop] += force * table(front[start:stop] - position)
        return out

    @cached_property
    def _amounts(self) -> Floats:
        return self.summed(self._travel.inputs)

    def amounts(self, order: int = 0) -> Floats:
        return np.gradient(self._amounts, self._time, axis=0) if order else self._amounts

    def remainder(
        self, read: Reader, inside: Inside, shapes: Floats
    ) -> Callable[[slice, int], Floats]:
        influence, basis = self._travel.influence(read, inside), self._travel.basis

        def values(part: slice, order: int) -> Floats:
            static = self.summed(lambda distance: influence(distance, part))
            found = basis.left_out(static, self._amounts[:, : len(basis.omega)], shapes[:, part])
            return np.gradient(found, self._time, axis=0) if order else found

        return values

    def force_left_out(self) -> Floats:
        weight = self.summed(lambda distance: np.ones((len(distance), 1)))
        shares = self._travel.basis.participation
        return np.asarray(
            -weight * self._travel.vertical - self._amounts[:, : len(shares)] @ shares
        )

    def solve(self) -> Solution:
        basis, parts = self._travel.basis, self._parts
        front = np.linspace(0.0, self._front[-1], parts * (len(self._front) - 1) + 1)
        inputs = self._amounts if parts == 1 else self.summed(self._travel.inputs, front)
        states = states_under_samples(
            basis.dynamics.poles, inputs @ basis.dynamics.B.T, self._time[1] / parts
        )
        return Solution(basis, self, np.ascontiguousarray(states[::parts]))
