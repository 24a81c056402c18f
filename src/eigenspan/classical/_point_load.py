"""Yoshimura and Hamayoshi (1958): the fundamental period of a beam that carries a point load.

`ratio` is P/W in the regime "P<=W", and the coefficient is the period over the bare beam's. It is
W/P in "P>=W", and the coefficient is the period over 2π√(fPl³/gEI), where f is 1/48, 1/192 or 1/3.
`position` is a/l, from the clamp in a cantilever.
"""

import math
from typing import NamedTuple

from eigenspan._analysis.requests import Request, choice, positions, quantity
from eigenspan._api.kinds import Beam
from eigenspan.classical._constants import NOT_NEGATIVE
from eigenspan.classical._rigidity import UNIT_SPAN

REGIMES = ("P>=W", "P<=W")
BEAMS = {
    "simple": (("pinned", "pinned"), 1 / 48),
    "fixed": (("fixed", "fixed"), 1 / 192),
    "cantilever": (("fixed",), 1 / 3),
}


def _period(beam: str, own: float, load: float, x: float) -> float:
    """Zero if no mass can move."""
    ends = BEAMS[beam][0]
    if not own and (not load or min(abs(x - end) for end in range(len(ends))) < 1e-12):
        return 0.0
    model = Beam(
        segments=[{**UNIT_SPAN, "mass_per_length": own}],
        supports=[{"x": end, "type": kind} for end, kind in enumerate(ends)],
        masses=[{"x": x, "mass": load}],
    )
    return float(model._find_modes(Request(1)).period[0])


def _masses(
    beam: str, ratio: float, position: float, regime: str
) -> tuple[float, float, float, float]:
    """The beam's mass, the load's, its place, and the period that coefficients are shares of."""
    flexibility = BEAMS[choice("beam", beam, list(BEAMS))][1]
    ratio, x = (
        quantity("ratio", ratio, NOT_NEGATIVE),
        float(positions("position", position, 1.0, "the beam")),
    )
    if choice("regime", regime, REGIMES) == "P<=W":
        return 1.0, ratio, x, _period(beam, 1.0, 0.0, x)
    return ratio, 1.0, x, 2.0 * math.pi * math.sqrt(flexibility)


def period_coefficient(beam: str, ratio: float, position: float, regime: str = "P<=W") -> float:
    """The exact fundamental period of a beam that carries a point load.

    Args:
        beam: "simple", "fixed" or "cantilever".
        ratio: The load over the beam's weight, P/W, in the regime "P<=W", or W/P in "P>=W".
        position: The load's place as a share of the span, from the clamp in a cantilever.
        regime: "P<=W" or "P>=W".

    Returns:
        The period over the bare beam's in "P<=W". In "P>=W" it is over 2π√(fPl³/gEI), where f is
        1/48, 1/192 or 1/3 for the three beams.

    Example:
        >>> round(classical.period_coefficient("simple", 0.5, 0.5), 3)
        1.417
    """
    own, load, x, unit = _masses(beam, ratio, position, regime)
    return _period(beam, own, load, x) / unit


class DunkerleyEstimate(NamedTuple):
    estimate: float
    exact: float
    error: float  # relative; never negative, since the estimate bounds the period from above


def dunkerley(beam: str, ratio: float, position: float, regime: str = "P<=W") -> DunkerleyEstimate:
    """Estimate `period_coefficient` by T² = T₁² + T₂², from the load alone and the beam alone.

    Args:
        beam: "simple", "fixed" or "cantilever".
        ratio: The load over the beam's weight, P/W, in the regime "P<=W", or W/P in "P>=W".
        position: The load's place as a share of the span, from the clamp in a cantilever.
        regime: "P<=W" or "P>=W".

    Returns:
        The `estimate`, the `exact` value, and the relative `error`.

    Example:
        >>> round(classical.dunkerley("cantilever", 0.5, 0.8).error, 4)
        0.0003
    """
    own, load, x, unit = _masses(beam, ratio, position, regime)
    estimate = math.hypot(_period(beam, own, 0.0, x), _period(beam, 0.0, load, x)) / unit
    exact = _period(beam, own, load, x) / unit
    return DunkerleyEstimate(estimate, exact, estimate / exact - 1.0 if exact else 0.0)
