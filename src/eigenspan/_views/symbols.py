"""The symbols of a structural drawing, as polylines about a point, at unit size."""

import numpy as np

from eigenspan._arrays import Floats

# In a plane: to the side, and away from the structure.
_GROUND = [
    [(-0.9, 0.0), (0.9, 0.0)],
    *([(x, 0.0), (x - 0.3, 0.35)] for x in (-0.6, -0.15, 0.3, 0.75)),
]
_TRIANGLE = [[(0.0, 0.0), (0.6, 1.0), (-0.6, 1.0), (0.0, 0.0)]]
_ZIGZAG = [
    [
        (0.0, 0.0),
        (0.0, 0.3),
        *((0.35 * (-1) ** i, 0.4 + 0.2 * i) for i in range(6)),
        (0.0, 1.5),
        (0.0, 1.8),
    ]
]
_TURNS = np.linspace(0.0, 3.5 * np.pi, 40)

Polylines = list[list[tuple[float, float]]]


def _lowered(lines: Polylines, by: float) -> Polylines:
    return [[(side, away + by) for side, away in line] for line in lines]


FIXED = _GROUND
PINNED = _TRIANGLE + _lowered(_GROUND, 1.0)
ROLLER = _TRIANGLE + _lowered(_GROUND, 1.35)
GUIDED = [[(-0.9, 0.0), (0.9, 0.0)], *_lowered(_GROUND, 0.35)]
SPRING = _ZIGZAG + _lowered(_GROUND, 1.8)
HANGER: Polylines = _ZIGZAG
DASHPOT = [
    [(0.0, 0.0), (0.8, 0.3), (0.8, 1.0)],
    [(0.55, 1.0), (1.05, 1.0)],
    [(0.5, 0.7), (0.5, 1.3), (1.1, 1.3), (1.1, 0.7)],
    [(0.8, 1.3), (0.8, 1.8)],
]
DASHPOT_BETWEEN = [*DASHPOT[:3], [(0.8, 1.3), (0.8, 1.5), (0.0, 1.8)]]
COIL = [list(zip(0.08 * _TURNS * np.cos(_TURNS), 0.08 * _TURNS * np.sin(_TURNS), strict=True))]
ARROW = [[(0.0, 2.4), (0.0, 0.0)], [(-0.3, 0.6), (0.0, 0.0), (0.3, 0.6)]]


def placed(
    symbol: Polylines, at: Floats, away: Floats, size: float, in_space: bool
) -> list[Floats]:
    """In space it is drawn twice, crosswise, so that it shows from any side."""
    side = np.cross(away, [0.0, 0.0, 1.0] if abs(away[2]) < 0.9 else [0.0, 1.0, 0.0])
    side /= np.linalg.norm(side)
    sides = (side, np.cross(away, side)) if in_space else (side,)
    return [
        at + size * np.array(line) @ np.array([across, away]) for across in sides for line in symbol
    ]
