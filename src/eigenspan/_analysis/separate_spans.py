"""Find where a deck divides into separate spans, such as simple spans in a row.

Two lengths of deck are separate if a load on one hardly deflects the other. That is judged from the
static flexibility, so it holds for any kind of joint, bearing or pier, and needs no modes.
"""

from itertools import pairwise

import numpy as np

from eigenspan._analysis.assembled.base import Deck
from eigenspan._analysis.preparation import Prepared
from eigenspan._analysis.time.basis import members_of, static_response
from eigenspan._arrays import Floats
from eigenspan._errors import ModelError

_ALONG = np.array([0.05, 0.5, 0.95])  # where each of the deck's members is loaded, as shares of it
_ROUNDING = 1e-9  # of the greatest flexibility
# Of F(a, b) / √(F(a, a) F(b, b)) between two midspans. Equal continuous spans have about 0.4.
_WEAK_COUPLING = 0.1
_MIDSPAN_RISE = 2.0  # a midspan is at least so many times as flexible as the supports beside it


def _flexibility(prepared: Prepared, deck: Deck) -> Floats:
    """Give the size of the deflection at each loaded point, under a unit force at each."""
    distances = deck.edges[:-1, None] + np.outer(np.diff(deck.edges), _ALONG)
    points = deck.locate(distances.ravel())
    members = members_of(prepared)
    solved = static_response(prepared, members.downward_loads(*points))
    return np.abs(members.upward(*points).read(solved))


def _midspans(direct: Floats) -> list[int]:
    """Give the points at which the direct flexibility has a clear peak."""
    peaks: list[int] = []
    highest, lowest = 0, 0.0
    is_rising = True
    for point, value in enumerate(direct.tolist()):
        if not is_rising:
            lowest = min(lowest, value)
            is_rising = value > _MIDSPAN_RISE * lowest
            highest = point
        elif value > direct[highest]:
            highest = point
        elif _MIDSPAN_RISE * value < direct[highest]:
            peaks.append(highest)
            is_rising, lowest = False, value
    return [*peaks, highest] if is_rising else peaks


def span_ends(prepared: Prepared, deck: Deck) -> Floats:
    """Give the distances along the deck, in m, at which its separate spans begin and end."""
    whole = np.array([0.0, deck.length])
    if len(deck.spans) == 1:
        return whole
    try:
        flexibility = _flexibility(prepared, deck)
    except ModelError:  # the deck is free to fall, which is refused where that matters
        return whole
    direct = flexibility.diagonal()

    # By joint, the most that a load on one side of it deflects the other side.
    first_after = len(_ALONG) * np.arange(1, len(deck.spans))
    from_left = np.maximum.accumulate(flexibility, axis=0)
    across = np.array([from_left[point - 1, point:].max() for point in first_after])

    is_end = across <= _ROUNDING * direct.max()
    for left, right in pairwise(_midspans(direct)):
        joints = np.flatnonzero((left < first_after) & (first_after <= right))
        coupling = flexibility[left, right] / np.sqrt(direct[left] * direct[right])
        # Continuous spans are coupled as the root of their lengths' ratio, and F goes as L³.
        smaller, larger = sorted((direct[left], direct[right]))
        if len(joints) and coupling < _WEAK_COUPLING * (smaller / larger) ** (1.0 / 6.0):
            is_end[joints[across[joints].argmin()]] = True
    return np.concatenate(([0.0], deck.edges[1:-1][is_end], [deck.length]))
