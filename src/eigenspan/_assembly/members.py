"""A member's span as a list of elements, each of which carries one *action*, such as stretching."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np

from eigenspan._arrays import Floats, Integers
from eigenspan._elements.bar.definition import BAR
from eigenspan._elements.kind import ElementKind
from eigenspan._elements.kinds import element
from eigenspan._elements.record import BLOCK, DEFLECTION, FORCE, MOMENT, ROTATION, SHEAR, Element
from eigenspan._elements.rod import ROD
from eigenspan._elements.straight import STRAIGHT
from eigenspan._elements.thin.definition import PLANE_FIELDS, THIN_WALLED
from eigenspan._model.frames.keys import FREEDOMS, WARPING
from eigenspan._model.sections.section import Section, ThinWall

LOCAL = (*FREEDOMS, WARPING)
# With no Iw, twist has a boundary layer of no thickness. This many radii of gyration changes no
# frequency by more than rounding does.
_THINNEST_LAYER = 1e-9


@dataclass(frozen=True, eq=False)
class Action:
    kind: ElementKind
    # For each displacement in its states: the member's local freedom that it is, and its sign.
    freedoms: Mapping[int, tuple[str, float]]
    forces: Mapping[str, int]  # by name in space, their columns
    properties: Callable[[Section], tuple[float, ...]]  # the fields of `Element` from stiffness on
    takes_preload: bool = False

    def element(self, section: Section, length: float) -> Element:
        return element(self.kind, length, *self.properties(section))

    def profile(self, section: Section, share: Floats, extra_force: Floats | float = 0.0) -> Floats:
        """Its `PROFILE_FIELDS`, stacked, at shares of the member's length."""
        local = self.element(section.at(share), 0.0)
        fields = (local.shear_flexibility, local.mass, local.rotary, local.foundation)
        values = (1.0 / local.stiffness, *fields, local.force + self.takes_preload * extra_force)
        return np.array([np.broadcast_to(value, share.shape) for value in values])

    def local_freedoms(self) -> Iterator[tuple[int, int, float]]:
        """Each displacement's column, its local freedom's place in `LOCAL`, and its sign."""
        for column, (name, sign) in self.freedoms.items():
            yield column, LOCAL.index(name), sign


def _bending(plane: int) -> Callable[[Section], tuple[float, ...]]:
    def properties(section: Section) -> tuple[float, ...]:
        rigidity, shear_flexibility, rotary, foundation = section.bending[plane]
        return rigidity, section.mass, shear_flexibility, rotary, foundation, section.axial_force

    return properties


AXIAL = Action(
    ROD,
    {DEFLECTION: ("ux", 1.0)},
    {"axial": FORCE},
    lambda section: (section.axial_rigidity, section.mass),
)
BENDING_Y = Action(
    BAR,
    {DEFLECTION: ("uy", 1.0), ROTATION: ("rz", 1.0)},
    {"shear_y": SHEAR, "moment_z": MOMENT},
    _bending(0),
    takes_preload=True,
)
# Rotation about y tips a member down in z, so that ψ is -θy.
BENDING_Z = Action(
    BAR,
    {DEFLECTION: ("uz", 1.0), ROTATION: ("ry", -1.0)},
    {"shear_z": SHEAR, "moment_y": MOMENT},
    _bending(1),
    takes_preload=True,
)
TORSION = Action(
    ROD,
    {DEFLECTION: ("rx", 1.0)},
    {"torque": FORCE},
    lambda section: (section.torsional_rigidity, section.torsional_inertia),
)


def _straight(plane: int, bending: Action) -> Action:
    """In place of that bending. It has no shear or moment to give."""

    def properties(section: Section) -> tuple[float, ...]:
        return (
            math.inf,
            section.mass,
            0.0,
            0.0,
            section.bending[plane].foundation,
            section.axial_force,
        )

    return Action(STRAIGHT, bending.freedoms, {}, properties, takes_preload=True)


BENDING = (BENDING_Y, BENDING_Z)


def _thin_walled(*planes: int) -> Action:
    """Twist that warps, together with bending in these planes."""

    def properties(section: Section) -> tuple[float, ...]:
        thin, twisting = cast(ThinWall, section.thin), section.torsional_rigidity
        fields = {"force": section.axial_force, "rotary": section.torsional_inertia}
        fields["warping"] = max(thin.warping, _THINNEST_LAYER**2 * thin.polar * twisting)
        for plane, names in zip(planes, PLANE_FIELDS, strict=False):
            bending = section.bending[plane]
            values = bending.rigidity, bending.foundation, thin.arms[plane]
            fields |= zip(names, values, strict=True)
        return element(kind, 0.0, twisting, section.mass, polar=thin.polar, **fields)[3:]

    kind = THIN_WALLED[len(planes)]
    freedoms = {DEFLECTION: ("rx", 1.0), ROTATION: (WARPING, 1.0)}
    forces = {"torque": SHEAR, "bimoment": MOMENT}
    for block, plane in enumerate(planes, 1):
        freedoms |= {BLOCK * block + at: one for at, one in BENDING[plane].freedoms.items()}
        forces |= {name: BLOCK * block + at for name, at in BENDING[plane].forces.items()}
    return Action(kind, freedoms, forces, properties, takes_preload=True)


THIN: dict[tuple[int, ...], Action] = {
    planes: _thin_walled(*planes) for planes in ((), (0,), (1,), (0, 1))
}
SWAYING = (_straight(0, BENDING_Y), _straight(1, BENDING_Z))
ACTIONS = (AXIAL, *BENDING, TORSION, *SWAYING, *THIN.values())


def actions_of(section: Section) -> Sequence[Action]:
    """The elements that a span of this section is made of."""
    coupled = section.thin.planes if section.thin else ()
    planes = (plane for plane in range(len(section.bending)) if plane not in coupled)
    across = ((SWAYING if plane in section.straight else BENDING)[plane] for plane in planes)
    twist = THIN[coupled] if section.thin else TORSION
    return (AXIAL, *across, twist) if section.torsional_rigidity else (AXIAL, *across)


class Members(NamedTuple):
    """Which elements make up each span. They are the structure's first, in the spans' order."""

    span: Integers  # by element
    table: Integers  # by span and place in ACTIONS: its element, or -1 if it has none

    def elements(self, action: Action) -> Integers:
        """The element that carries this action in each span."""
        return self.table[:, ACTIONS.index(action)]

    def moving_in(self, freedom: str) -> Integers:
        """The element that has this local freedom in each span."""
        has_it = [any(name == freedom for name, _ in one.freedoms.values()) for one in ACTIONS]
        return np.asarray(self.table[:, has_it].max(axis=1))

    def each_action(self, spans: Integers) -> Iterator[tuple[Action, Integers, Integers]]:
        """Each action that occurs: the places in `spans` that have it, and its elements."""
        table = self.table[spans]
        for column in np.flatnonzero(table.max(axis=0, initial=-1) >= 0):
            places = np.flatnonzero(table[:, column] >= 0)
            yield ACTIONS[column], places, table[places, column]

    def sum_by_span(self, values: Floats, actions: Sequence[Action]) -> Floats:
        """From values by case and element to their sums by case and span."""
        chosen = self.table[:, [ACTIONS.index(action) for action in actions]]
        return np.asarray(np.sum(values[:, chosen] * (chosen >= 0), axis=2))
