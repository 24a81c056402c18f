"""A model as an engineer would draw it, in layers."""

from collections import defaultdict
from typing import Any

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._model.beam import BeamModel
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.from_beam import as_frame
from eigenspan._model.frames.joints import PER_NODE
from eigenspan._model.plate import PlateModel
from eigenspan._quantities import SECTION_SIZE, Display
from eigenspan._views import symbols
from eigenspan._views.canvas import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, VERMILION, Layer, broken

_MOST_NAMES = 60


class Sketch:
    """What is drawn of a beam or frame."""

    def __init__(self, model: BeamModel | FrameModel) -> None:
        self._given, self._is_beam = model, isinstance(model, BeamModel)
        self.frame = as_frame(model) if isinstance(model, BeamModel) else model
        geometry = self._geometry = self.frame.geometry
        typical = float(np.average(geometry.lengths, weights=geometry.lengths))
        self.unit = min((0.016 if self._is_beam else 0.025) * geometry.size, 0.14 * typical)
        self._down = -np.eye(3)[geometry.up]
        self._outward = np.zeros_like(geometry.points)
        for end, sign in ((0, -1.0), (1, 1.0)):
            np.add.at(self._outward, geometry.ends[:, end], sign * geometry.axes[:, 0])

    def _symbol(self, symbol: symbols.Polylines, node: int, away: Floats) -> list[Floats]:
        return symbols.placed(
            symbol, self._geometry.points[node], away, self.unit, self._geometry.in_space
        )

    def _along(self, node: int, axis: int) -> Floats:
        return np.asarray(
            np.eye(3)[axis]
            * (1.0 if axis != self._geometry.up and self._outward[node, axis] > 0.1 else -1.0)
        )

    def members(self, colour: str = INK, width: float = 3.0) -> Layer:
        return Layer(broken(self._geometry.points[self._geometry.ends]), colour, width=width)

    def supports(self) -> Layer:
        geometry, held, lines = self._geometry, defaultdict[int, set[int]](set), []
        for freedom in self.frame.joints.held:
            held[freedom // PER_NODE].add(freedom % PER_NODE)
        given = {
            geometry.nodes[keys["node"]] for keys in self.frame.description.get("supports", ())
        }
        for node, freedoms in held.items():
            moves, turns = sorted(freedoms & {0, 1, 2}), bool(freedoms - {0, 1, 2})
            outward = self._outward[node]
            wall = (
                outward / np.linalg.norm(outward) if np.linalg.norm(outward) > 0.1 else self._down
            )
            if self._is_beam:
                moves = [0, 1] if 1 in moves else []
            elif node not in given:
                continue
            if turns:
                lines += self._symbol(
                    symbols.FIXED if len(moves) == 2 + geometry.in_space else symbols.GUIDED,
                    node,
                    wall,
                )
            if len(moves) < 2 + geometry.in_space:
                lines += [
                    line
                    for axis in moves
                    for line in self._symbol(symbols.ROLLER, node, self._along(node, axis))
                ]
            elif not turns:
                lines += self._symbol(symbols.PINNED, node, self._down)
        return Layer(broken(lines), INK, width=1.3)

    def _attachments(self) -> list[Layer]:
        geometry, joints, springs, masses = self._geometry, self.frame.joints, [], []
        for freedom, stiffness, mass, dashpot in joints.attachments:
            node, axis = divmod(freedom, PER_NODE)
            if axis >= 3 and (stiffness or dashpot):
                springs += self._symbol(symbols.COIL, node, self._down)
            elif axis < 3:
                springs += self._symbol(
                    symbols.SPRING * bool(stiffness) + symbols.DASHPOT * bool(dashpot),
                    node,
                    self._along(node, axis),
                )
            masses += [geometry.points[node]] * bool(mass)
        for rider in joints.riders:
            springs += self._symbol(
                symbols.HANGER + symbols.DASHPOT * bool(rider.dashpot),
                rider.freedom // PER_NODE,
                self._rider_side(rider),
            )
        hinges = defaultdict[bool, list[Floats]](list)
        for member, end, _, stiffness in joints.releases:
            inset = (
                0.0
                if self._is_beam
                else min(0.7 * self.unit, 0.2 * geometry.lengths[member]) * (1 - 2 * end)
            )
            hinges[stiffness > 0.0].append(
                geometry.points[geometry.ends[member, end]] + inset * geometry.axes[member, 0]
            )
        return [
            Layer(broken(springs), GREEN, "spring"),
            Layer(
                np.reshape([*masses, *self.rider_points()], (-1, 3)),
                VERMILION,
                "mass",
                marker="square",
            ),
            Layer(np.reshape(hinges[False], (-1, 3)), INK, "hinge", marker="circle"),
            Layer(np.reshape(hinges[True], (-1, 3)), GREEN, "joint spring", marker="circle"),
        ]

    def _rider_side(self, rider: Any) -> Floats:
        return np.asarray(np.eye(3)[rider.freedom % PER_NODE])

    def rider_points(self) -> Floats:
        points = self._geometry.points
        riders = self.frame.joints.riders
        return np.reshape(
            [points[r.freedom // PER_NODE] + 1.8 * self.unit * self._rider_side(r) for r in riders],
            (-1, 3),
        )

    def _along_members(self) -> list[Layer]:
        geometry, beds, tapers = self._geometry, [], []
        starts = geometry.points[geometry.ends[:, 0]]
        for start, axes, length, section in zip(
            starts, geometry.axes, geometry.lengths, self.frame.sections, strict=True
        ):
            across = axes[2 if geometry.in_space else 1]
            if any(plane.foundation for plane in section.bending):
                for share in np.linspace(0.0, 1.0, 2 + min(int(length / self.unit), 80)):
                    at = start + share * length * axes[0]
                    beds.append([at, at - 0.7 * self.unit * (across + 0.5 * axes[0])])
            if section.taper:
                depths = np.array(
                    [section.at(end).bending[-1].rigidity ** (1 / 3) for end in (0.0, 1.0)]
                )
                near, far = np.outer(self.unit * depths / depths.max(), across)
                end = start + length * axes[0]
                tapers.append([start + near, end + far, end - far, start - near, start + near])
        middles = geometry.points[geometry.ends].mean(axis=1)
        webs = np.stack((middles, middles + 1.5 * self.unit * geometry.axes[:, 2]), axis=1)
        return [
            Layer(broken(beds), GREEN, "foundation", 1.0),
            Layer(broken(tapers), GREY, "taper", filled=True),
            Layer(broken(webs if geometry.in_space else ()), BLUE, "local z (depth)"),
        ]

    def _links_and_loads(self) -> list[Layer]:
        geometry, arrows = self._geometry, []
        groups = [link.nodes for link in self.frame.links] + self.frame.images
        links = [geometry.points[[leader, node]] for leader, *others in groups for node in others]
        for load in (*self.frame.loads, *self.frame.harmonic_loads):
            force = np.real(np.sum([load.forces[:3], load.spread, load.unbalance[:3]], axis=0))
            if load.node is not None:
                places = geometry.points[[load.node]]
            else:
                member = load.member or 0
                x = (
                    np.linspace(0.1, 0.9, 5) * geometry.lengths[member]
                    if load.x is None
                    else [load.x]
                )
                places = geometry.points[geometry.ends[member, 0]] + np.outer(
                    x, geometry.axes[member, 0]
                )
            for at in places if force.any() else ():
                arrows += symbols.placed(
                    symbols.ARROW, at, -force / np.linalg.norm(force), self.unit, False
                )
        for keys in self._given.description.get("harmonic_loads", ()) if self._is_beam else ():
            spread = np.linspace(keys.get("start", 0.0), keys.get("end", geometry.size), 9)
            for along in [keys["x"]] if "x" in keys else spread:
                arrows += symbols.placed(
                    symbols.ARROW, np.array([along, 0.0, 0.0]), self._down, self.unit, False
                )
        return [
            Layer(broken(links), PURPLE, "link or tie", dash="dash"),
            Layer(broken(arrows), ORANGE, "load", 2.0),
        ]

    def _names(self) -> list[Layer]:
        geometry, description = self._geometry, self._given.description
        if isinstance(self._given, BeamModel):
            starts = np.array(self._given.line.starts)
            at = np.outer(starts[:-1] + 0.5 * np.diff(starts), [1.0, 0.0, 0.0]) + np.array(
                [0.0, 2.6 * self.unit, 0.0]
            )
            words = [
                keys.get("section", f"segment {number}")
                for number, keys in enumerate(description["segments"], 1)
            ]
            return [Layer(at, BLUE, text=words)] * (len(words) <= 12)
        named = [index for index, keys in enumerate(description["members"]) if "name" in keys]
        ends = geometry.points[geometry.ends[named]]
        spans = np.abs(ends[:, 1] - ends[:, 0])
        is_upright = spans[:, geometry.up] > 0.5 * np.linalg.norm(spans, axis=1)
        lift, aside = 0.35 * self.unit * -self._down, 0.5 * self.unit * np.eye(3)[0]
        nodes = Layer(
            geometry.points + lift + aside, INK, text=list(geometry.nodes), text_side="top right"
        )
        members = [
            Layer(
                ends[chosen].mean(axis=1) + shift,
                BLUE,
                text=[geometry.member_names[index] for index in np.array(named)[chosen]],
                text_side=side,
            )
            for chosen, shift, side in (
                (is_upright, 2.0 * aside, "middle right"),
                (~is_upright, -lift, "bottom center"),
            )
            if chosen.any() and len(named) <= _MOST_NAMES // 4
        ]
        return [nodes] * (len(geometry.nodes) <= _MOST_NAMES) + members

    def layers(self) -> list[Layer]:
        layers = [
            *self._along_members(),
            self.members(),
            self.supports(),
            *self._links_and_loads(),
            *self._attachments(),
            *self._names(),
        ]
        return [layer for layer in layers if len(layer.points)]


def _across(model: PlateModel, places: list[float]) -> Floats:
    return broken([[x, 0.0, 0.0], [x, model.width, 0.0]] for x in places)


def plate_outline(model: PlateModel) -> list[Layer]:
    length, joints = model.line.length, model.line.joints
    edges = broken([[0.0, y, 0.0], [length, y, 0.0]] for y in (0.0, model.width))
    pinned = [joint.x for joint in joints if joint.holds_deflection and not joint.holds_rotation]
    layers = [
        Layer(_across(model, model.line.starts), GREY, width=1.0),
        Layer(
            np.concatenate((edges, _across(model, pinned))), INK, "simply supported", 2.0, "dash"
        ),
        Layer(
            _across(model, [j.x for j in joints if j.holds_rotation and j.holds_deflection]),
            INK,
            "fixed",
            5.0,
        ),
        Layer(
            _across(model, [j.x for j in joints if j.holds_rotation and not j.holds_deflection]),
            PURPLE,
            "guided",
            4.0,
        ),
        Layer(
            _across(model, [j.x for j in joints if j.stiffness or j.rotational_stiffness]),
            GREEN,
            "spring",
            3.0,
            "dot",
        ),
        Layer(
            _across(model, [j.x for j in joints if j.mass or j.rotary_inertia]),
            VERMILION,
            "mass",
            3.0,
        ),
        Layer(
            _across(model, [j.x for j in joints if j.hinge is not None]),
            BLUE,
            "hinge",
            1.5,
            "dashdot",
        ),
    ]
    return [layer for layer in layers if len(layer.points)]


def plate_layers(model: PlateModel, display: Display) -> list[Layer]:
    starts = np.array(model.line.starts)
    middles = [[x, 0.72 * model.width, 0.0] for x in starts[:-1] + 0.5 * np.diff(starts)]
    words = [
        f"t = {display.quantity(panel.thickness, SECTION_SIZE, '.3g')}" for panel in model.panels
    ]
    loads = [
        [keys["x"], keys["y"], 0.0]
        for keys in model.description.get("harmonic_loads", ())
        if "x" in keys
    ]
    extras = [Layer(np.array(middles), BLUE, text=words)] * (len(words) <= 10) + [
        Layer(np.array(loads), ORANGE, "load", marker="diamond")
    ] * bool(loads)
    return plate_outline(model) + extras
