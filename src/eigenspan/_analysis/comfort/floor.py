"""The places where people walk and stand: along members, or over a plate."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np

from eigenspan._analysis.assembled.base import Spot
from eigenspan._analysis.assembled.beam import AssembledBeam
from eigenspan._analysis.assembled.frame import AssembledFrame
from eigenspan._analysis.assembled.frame_gauges import member_index
from eigenspan._analysis.assembled.plate import AssembledPlate
from eigenspan._analysis.modes.result import Modes
from eigenspan._analysis.preparation import Prepared
from eigenspan._analysis.time.basis import members_of, static_response
from eigenspan._analysis.values.gauge import Gauge
from eigenspan._analysis.values.sampling import half_waves_along
from eigenspan._arrays import Floats, Integers, ramps
from eigenspan._elements.record import DEFLECTION
from eigenspan._errors import ModelError, listing
from eigenspan._model.comfort.guides import STAIRS
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.frames.keys import FREEDOMS
from eigenspan._model.kinds import AnyModel

_LEVEL, _STAIR = 5.0, 50.0  # degrees
_PER_HALF_WAVE = 6
_STIFFEST_FELT = 1e-3  # of the floor's greatest flexibility; less is all but on a support
_OWN_MODE = 0.5  # of a midspan's flexibility; a bay's own first mode has far more
_LIGHT_BEAMS = 0.25  # of a plate's whole mass
_SAMPLED = np.array([0.11, 0.29, 0.5, 0.71, 0.89])  # shares of a span, where few modes rest
_USUAL_ON_MEMBERS, _USUAL_ON_A_PLATE = 200, 900


def chosen_members(model: AnyModel, keys: Mapping[str, Any], steepest: float) -> list[int]:
    """A check's own, or else all that can bend and slope by no more than so many degrees."""
    frame = cast(FrameModel, model)
    if "members" in keys:
        chosen = [member_index(frame, name) for name in keys["members"]]
        if len(set(chosen)) < len(chosen):
            raise ModelError("members: names one twice. List each once.")
        return chosen
    if not (chosen := _gentle_members(frame, steepest)):
        raise ModelError("No beam is level enough to walk on. Give the check its members.")
    return chosen


def _gentle_members(frame: FrameModel, steepest: float) -> list[int]:
    geometry = frame.geometry
    if not geometry.member_names:
        return []
    rises = np.abs(geometry.directions[:, geometry.up])
    return [
        member
        for member in np.flatnonzero(rises <= math.sin(math.radians(steepest))).tolist()
        if not frame.sections[geometry.first_span[member]].is_truss
    ]


class Grid(NamedTuple):
    """Points of a floor."""

    part: Integers  # its span; 0 on a plate
    at: Floats  # by point, x and y in that
    step: Floats  # the same, to its neighbours

    def chosen(self, which: Any) -> "Grid":
        return Grid(self.part[which], self.at[which], self.step[which])


class Floor(ABC):
    sizes: Floats  # by part, in x and y
    notes: tuple[str, ...] = ()

    @abstractmethod
    def grid(self, modes: Modes, least: int | None) -> Grid:
        """At least so many points, and enough to see the peaks of these modes."""

    @abstractmethod
    def may_hide_a_bay(self, modes: Modes) -> bool:
        """Tell whether a mode above these could dominate some part of the floor."""

    def has_a_bay_with_no_mode(self, modes: Modes) -> bool:
        """Tell whether some part of the floor is known to have no mode of its own among these."""
        return False

    @abstractmethod
    def samples(self) -> Gauge:
        """Read the upward motion at a few points of each span, before any mode is known."""

    @abstractmethod
    def upward(self, grid: Grid) -> Gauge: ...

    @abstractmethod
    def upward_at(self, spot: Spot) -> Gauge: ...

    @abstractmethod
    def spot(self, grid: Grid, index: int) -> Spot: ...

    @abstractmethod
    def points(self, grid: Grid) -> Floats:
        """By point, its global coordinates."""

    @abstractmethod
    def bays(self, grid: Grid) -> Integers:
        """By point, a number for the member or the span between supports that it is in."""

    def around(self, grid: Grid) -> Grid:
        """A finer grid about each point in turn, which reaches its neighbours."""
        ladder = np.linspace(-1.0, 1.0, 7)
        across = ladder if self.sizes[:, 1].any() else np.zeros(1)
        shifts = np.stack(np.meshgrid(ladder, across), axis=-1).reshape(-1, 2)
        at = np.clip(
            grid.at[:, None] + grid.step[:, None] * shifts, 0.0, self.sizes[grid.part, None]
        )
        step = grid.step.repeat(len(shifts), axis=0) / (len(ladder) - 1)
        return Grid(grid.part.repeat(len(shifts)), at.reshape(-1, 2), step)


def _between_supports(model: Any, x: Floats) -> Integers:
    held = [joint.x for joint in model.line.joints[1:-1] if joint.holds_deflection]
    return np.searchsorted(held, x)


class _PlateFloor(Floor):
    def __init__(self, plate: AssembledPlate) -> None:
        self._plate, self.sizes = plate, np.array([[plate.model.size, plate.model.width]])

    def may_hide_a_bay(self, modes: Modes) -> bool:
        """A plate has no static solution here, so any that is not one even bay may."""
        model = self._plate.model
        is_divided = any(
            joint.holds_deflection or joint.stiffness or joint.mass or joint.hinge is not None
            for joint in model.line.joints[1:-1]
        )
        # A light deck on heavy beams has a light bay between each two of them.
        of_beams = model.width * sum(beam.mass for beam in model.beams)
        return is_divided or len(model.panels) > 1 or of_beams > _LIGHT_BEAMS * model.total_mass

    def grid(self, modes: Modes, least: int | None) -> Grid:
        length, width = self.sizes[0]
        spans = np.arange(len(self._plate.model.line.lengths))
        along = max(half_waves_along(basis.motion, spans).sum() for basis in modes._bases)
        across = np.asarray(modes._roots.half_waves).max()
        even = self.sizes[0] * math.sqrt((least or _USUAL_ON_A_PLATE) / (length * width)) - 1.0
        counts = 2.0 * np.ceil(0.5 * np.maximum(even, _PER_HALF_WAVE * np.array([along, across])))
        x, y = (
            np.linspace(0.0, size, int(n) + 1)
            for size, n in zip(self.sizes[0], counts, strict=True)
        )
        at = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1).reshape(-1, 2)
        return Grid(np.zeros(len(at), np.int64), at, np.broadcast_to(self.sizes / counts, at.shape))

    def samples(self) -> Gauge:
        line = self._plate.model.line
        starts = np.array([joint.x for joint in line.joints[:-1]])
        x = np.ravel(starts[:, None] + np.outer(line.lengths, _SAMPLED))
        # No whole number of half waves has a node at an irrational share of the width.
        return self._plate.deflection(x, self._plate.model.width / math.e)

    def upward(self, grid: Grid) -> Gauge:
        return self._plate.deflection(*grid.at.T)

    def upward_at(self, spot: Spot) -> Gauge:
        return self._plate.deflection(*spot.argument)

    def spot(self, grid: Grid, index: int) -> Spot:
        return Spot(*grid.at[index].tolist())

    def points(self, grid: Grid) -> Floats:
        return np.pad(grid.at, ((0, 0), (0, 1)))

    def bays(self, grid: Grid) -> Integers:
        return _between_supports(self._plate.model, grid.at[:, 0])


class _MemberFloor(Floor):
    def __init__(self, prepared: Prepared, keys: Mapping[str, Any]) -> None:
        self._prepared = prepared
        self._members, model = members_of(prepared), prepared.model
        geometry = self._geometry = self._members.geometry
        self.sizes = np.outer(geometry.lengths, [1.0, 0.0])
        self._spans = np.arange(len(geometry.lengths))
        if isinstance(model, FrameModel):
            steepest = _STAIR if keys.get("use") in STAIRS else _LEVEL
            chosen = chosen_members(model, keys, steepest)
            self._spans = self._spans[np.isin(geometry.owner, chosen)]
            sloping = sorted({*_gentle_members(model, _STAIR)} - {*chosen})
            if "members" not in keys:
                names = listing((geometry.member_names[one] for one in sloping), 4)
                others = f" To add steeper ones ({names}), list the members." * bool(sloping)
                others += ' A stair\'s own loads need use = "stair".' * (
                    bool(sloping) and steepest == _LEVEL
                )
                self.notes = (
                    f"People walk on the {len(chosen):,} beams that slope by {steepest:g}° or "
                    f"less.{others}",
                )

    def grid(self, modes: Modes, least: int | None) -> Grid:
        members, lengths = self._members, self._geometry.lengths[self._spans]
        owners = (
            members.assembly.members.span if isinstance(members, AssembledFrame) else self._spans
        )
        waves = half_waves_along(modes._bases[0].motion, owners)[self._spans]
        even = (least or _USUAL_ON_MEMBERS) * lengths / lengths.sum()
        counts = 2 * np.ceil(0.5 * np.maximum(even, _PER_HALF_WAVE * waves + 2.0)).astype(np.int64)
        span, steps = ramps(counts + 1)
        step = self.sizes[self._spans[span]] / counts[span, None]
        return Grid(self._spans[span], step * steps[:, None], step)

    @cached_property
    def _at_midspans(self) -> tuple[Gauge, Floats | None]:
        """Give a gauge there, and the static flexibility; or None if something is free to fall."""
        points = self._spans, 0.5 * self._geometry.lengths[self._spans]
        gauge = self._members.upward(*points)
        try:
            solved = static_response(self._prepared, self._members.downward_loads(*points))
        except ModelError:
            return gauge, None
        return gauge, np.abs(gauge.read(solved).diagonal())

    def _flexibility_shares(self, modes: Modes) -> Floats | None:
        """By mode and midspan, give the share of the static flexibility, if that is known."""
        gauge, static = self._at_midspans
        if static is None:
            return None
        elastic, is_flexible = modes.omega > 0.0, static > _STIFFEST_FELT * static.max()
        by_mode = (modes._value(gauge)[elastic] / modes.omega[elastic, None]) ** 2
        return np.asarray(by_mode[:, is_flexible] / static[is_flexible])

    def may_hide_a_bay(self, modes: Modes) -> bool:
        """The modes that are not found have whatever static flexibility these leave over."""
        shares = self._flexibility_shares(modes)
        return shares is None or bool(np.any(1.0 - shares.sum(axis=0) > shares.max(axis=0)))

    def has_a_bay_with_no_mode(self, modes: Modes) -> bool:
        shares = self._flexibility_shares(modes)
        return shares is not None and bool(np.any(shares.sum(axis=0) < _OWN_MODE))

    def samples(self) -> Gauge:
        x = np.outer(self._geometry.lengths[self._spans], _SAMPLED)
        return self._members.upward(self._spans.repeat(len(_SAMPLED)), x.ravel())

    def upward(self, grid: Grid) -> Gauge:
        return self._members.upward(grid.part, grid.at[:, 0])

    def upward_at(self, spot: Spot) -> Gauge:
        if isinstance(self._members, AssembledBeam):
            return self._members.along(DEFLECTION, spot.argument)
        frame, up = cast(AssembledFrame, self._members), FREEDOMS[self._geometry.up]
        if spot.node is not None:
            return frame.node(spot.node, up)
        member, x = spot.argument
        return frame.along_member(member, x, up)

    def spot(self, grid: Grid, index: int) -> Spot:
        return self._members.place_at(int(grid.part[index]), float(grid.at[index, 0]))

    def points(self, grid: Grid) -> Floats:
        geometry = self._geometry
        return np.asarray(
            geometry.tips[grid.part, 0] + grid.at[:, :1] * geometry.axes[grid.part, 0]
        )

    def bays(self, grid: Grid) -> Integers:
        if isinstance(self._members, AssembledBeam):
            middles = self._geometry.tips[:, :, 0].mean(axis=1)
            return _between_supports(self._members.model, middles)[grid.part]
        return self._geometry.owner[grid.part]


def floor_of(prepared: Prepared, keys: Mapping[str, Any]) -> Floor:
    if isinstance(prepared.assembled, AssembledPlate):
        return _PlateFloor(prepared.assembled)
    return _MemberFloor(prepared, keys)
