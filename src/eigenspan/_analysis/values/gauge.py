"""The one way to ask a solved motion for a quantity at a place.

An assembled model makes a `Gauge`, having checked the place. Each result reads it in its own way:
modes scale it, a harmonic response sums it over its terms, and a spectrum combines its peaks.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from eigenspan._arrays import Array, Floats, Integers
from eigenspan._assembly.applied import Applied
from eigenspan._assembly.equilibrium import ConstraintForces
from eigenspan._quantities import DISPLACEMENT, VELOCITY, Unit
from eigenspan._solver.motions.motion import Motion

Side: TypeAlias = Literal["left", "right"]
TWIST = "twist"  # a member's rotation about its own axis
MOTIONS = ("displacement", "velocity", "acceleration")


@dataclass(eq=False)
class Solved:
    """What a gauge reads: solved motions, one for each mode or frequency."""

    motion: Motion
    mixtures: Array | None = None  # by case, how much it carries of each part of the loads
    applied: Applied | None = None  # those loads
    balance: ConstraintForces | None = field(default=None, init=False)  # kept by a frame's gauges

    @property
    def on_joints(self) -> Array | float:
        """By case, the loads on every freedom."""
        return 0.0 if self.applied is None else self.mixtures @ self.applied.on_joints


class Gauge(NamedTuple):
    read: Callable[[Solved], Array]  # by case, and then in `shape`
    shape: tuple[int, ...] = ()
    unit: Unit | str = ""
    # By direction, what it reads in a unit rigid translation: how it follows the ground.
    follows: Mapping[str, Floats | float] = {}
    per_velocity: Callable[[Solved], Array] | None = None  # a dashpot's part, over iω
    # The spans and distances of an internal force, which kinks as a load passes one of them.
    inside: tuple[Integers, Floats] | None = None

    def of_motion(self, motion: Motion) -> Array:
        """Read motions that carry no load, such as modes."""
        return self.read(Solved(motion))


def spring_gauge(
    stroke: Callable[[Solved], Array], stiffness: Floats, dashpot: Floats, unit: Unit | str
) -> Gauge:
    """The forces in springs, each with a dashpot beside it."""
    return Gauge(
        lambda solved: stiffness * stroke(solved),
        np.shape(stiffness),
        unit,
        {},
        lambda solved: dashpot * stroke(solved),
    )


def item_of(gauge: Gauge, *index: int) -> Gauge:
    """One of a gauge's values."""
    read, shape, unit, follows, viscous, _ = gauge
    chosen: Any = (slice(None), *index)
    return Gauge(
        lambda solved: read(solved)[chosen],
        (),
        unit,
        {name: np.broadcast_to(share, shape)[index] for name, share in follows.items()},
        (lambda solved: viscous(solved)[chosen]) if viscous else None,
    )


def joined(*gauges: Gauge) -> Gauge:
    """All their values in one row. They share the first's unit."""

    def read(solved: Solved) -> Array:
        cases = len(solved.motion.trials)
        return np.hstack([gauge.read(solved).reshape(cases, -1) for gauge in gauges])

    return Gauge(read, (sum(math.prod(gauge.shape) for gauge in gauges),), gauges[0].unit)


def motion_unit(direction: str, order: int = 0) -> Unit | str:
    """The unit of a displacement or rotation, or of its derivative in time."""
    units: tuple[Unit | str, ...] = (DISPLACEMENT, VELOCITY, "m/s2")
    turns = direction.startswith("r") or direction == TWIST
    return ("rad", "rad/s", "rad/s2")[order] if turns else units[order]


def force_unit(name: str) -> str:
    if name == "bimoment":
        return "N m2"
    return "N m" if name.startswith(("moment", "torque", "r")) else "N"
