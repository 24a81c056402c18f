"""The usual cut-off under trains: modes up to the greatest of 30 Hz, 1.5 f₁ and f₃ (EN 1990, A2).

f₁ and f₃ are counted among the modes that bend the deck. Each separate span has its own, or else
the first modes of three simple spans would pass for f₁ to f₃.
"""

import math

import numpy as np

from eigenspan._analysis.assembled.base import Deck
from eigenspan._analysis.preparation import Prepared
from eigenspan._analysis.time.basis import MOST_MODES, Dashpots, TimeBasis, members_of, time_basis
from eigenspan._arrays import Flags, Floats
from eigenspan._errors import ModelError
from eigenspan._quantities import Measure, Message
from eigenspan._solver.motions.repeated import REPEATED

_LEAST_CUT_OFF = 2.0 * math.pi * 30.0  # rad/s
_DECK_SHARE = 0.02  # of its energy, for a mode to count as one that bends the deck
# A piece that is shorter than both of these is a link over a pier, whose modes are far too high.
_LONGEST_LINK, _LINK_SHARE = 2.0, 0.1  # in m, and as a share of the longest span
_OWN = 0.99  # of a mode's motion of the deck, above which it belongs to one span alone
_MOVED = 0.1  # of the liveliest span's share, for a mode to count as moving another span too
_CLUSTER = 1.1  # weakly coupled spans share out each mode over frequencies up to so far apart
_POINTS_PER_SPAN, _MORE_POINTS = 20, 41


def _has_own_cut_off(ends: Floats) -> Flags:
    lengths = np.diff(ends)
    return np.asarray(lengths >= min(_LONGEST_LINK, _LINK_SHARE * lengths.max()))


def cut_off_assumptions(ends: Floats) -> list[str]:
    """Say how a deck with separate spans, which have these ends, was treated."""
    is_span = _has_own_cut_off(ends)
    assumptions = []
    if is_span.sum() > 1:
        assumptions.append(
            f"Each of the deck's {is_span.sum()} separate spans has its own cut-off."
        )
    if not is_span.all():
        link = Measure(float(np.diff(ends)[~is_span].max()), "m", ".3g")
        rest = " is taken as a link, whose own modes are left out. To assess one, model it alone."
        assumptions.append(Message("A separate piece of up to ", link, rest))
    return assumptions


class _DeckEnergy:
    """Measures how each mode's kinetic energy lies among the separate spans."""

    def __init__(self, prepared: Prepared, deck: Deck, ends: Floats) -> None:
        members = members_of(prepared)
        count = _POINTS_PER_SPAN * len(deck.spans) + _MORE_POINTS
        by_length = np.ceil(count * np.diff(ends) / deck.length).astype(np.int64)
        counts = np.maximum(by_length, _POINTS_PER_SPAN)
        self._starts = counts.cumsum() - counts
        steps = np.repeat(np.diff(ends) / counts, counts)
        points = deck.locate(steps.cumsum() - 0.5 * steps)
        masses = np.array([section.mass for section, *_ in members.bending_parts()])[points[0]]
        self._masses = masses * steps
        self.gauge = members.upward(*points)

    def shares(self, basis: TimeBasis) -> tuple[Floats, Flags]:
        """Give each span's share of the deck's motion, by mode; and whether the mode bends it."""
        squares = self.gauge.read(basis.shapes) ** 2
        if self._masses.all():
            energy = np.add.reduceat(squares * self._masses, self._starts, axis=1)
            bends = energy.sum(axis=1) > _DECK_SHARE
        else:  # some mass is lumped, so the size of the motion stands in for its energy
            energy = np.maximum.reduceat(squares, self._starts, axis=1)
            by_energy = squares @ self._masses > _DECK_SHARE
            bends = by_energy | (energy.max(axis=1) > _DECK_SHARE * energy.max())
        return energy / np.maximum(energy.sum(axis=1, keepdims=True), 1e-300), bends


def _cut_off(basis: TimeBasis, shares: Floats) -> float:
    """Give one span's, in rad/s, from its share of each bending mode. It is NaN if f₃ is not found.

    Shares are added up, so that a mode which several spans have in common is counted once in each.
    """
    counted = np.round(shares.cumsum())  # by mode, how many of the span's own lie up to it
    if counted[-1] < 3 and not basis.is_whole:
        return math.nan
    if counted[-1] == 0:
        return _LEAST_CUT_OFF
    first = basis.omega[counted.searchsorted(1)]
    third = basis.omega[counted.searchsorted(min(3, counted[-1]))]
    return float(max(_LEAST_CUT_OFF, 1.5 * first, third))


def spans_with_no_mode(prepared: Prepared, deck: Deck, ends: Floats, basis: TimeBasis) -> list[int]:
    """List the separate spans, counted from 1, that have no mode of their own in a basis."""
    shares, bends = _DeckEnergy(prepared, deck, ends).shares(basis)
    has_none = np.round(bends @ shares) == 0
    return (1 + np.flatnonzero(has_none & _has_own_cut_off(ends))).tolist()


def usual_basis(
    prepared: Prepared, deck: Deck, ends: Floats, dashpots: Dashpots | None
) -> TimeBasis:
    """Take each span's modes up to its cut-off. `ends` are those of the separate spans, in m."""
    problem, energy = prepared.problem, _DeckEnergy(prepared, deck, ends)
    count = max(problem.count(_LEAST_CUT_OFF**2), 3)
    while count <= MOST_MODES:
        basis = time_basis(prepared, count, dashpots, energy.gauge.of_motion)
        shares, bends = energy.shares(basis)
        cut_offs = np.full(len(ends) - 1, _LEAST_CUT_OFF)
        for span in np.flatnonzero(_has_own_cut_off(ends)):
            cut_offs[span] = _cut_off(basis, shares[:, span] * bends)
        if np.isnan(cut_offs).any():
            count = MOST_MODES if count < MOST_MODES < 2 * count else 2 * count
            continue
        is_shared = bends & (shares.max(axis=1) < _OWN)
        margins = np.where(is_shared, _CLUSTER, 1.0 + REPEATED)
        wanted = problem.count((cut_offs.max() * margins.max()) ** 2)
        if wanted > len(basis.roots.values) and wanted > count:
            count = wanted
            continue
        moves = shares >= _MOVED * shares.max(axis=1, keepdims=True)  # by mode and span
        is_kept = basis.omega <= margins * (moves * cut_offs).max(axis=1)
        is_kept[0] = True
        return basis.with_only(np.flatnonzero(is_kept))
    raise ModelError(
        f"The usual cut-off takes over {MOST_MODES:,} modes. Give modes or below.",
        prepared.model.notes.source,
    )
