"""Find the modes that footfall needs, and the places on a floor where it is worst."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from eigenspan._analysis.assembled.base import AssembledMembers, Spot
from eigenspan._analysis.comfort.floor import Grid, floor_of
from eigenspan._analysis.comfort.fundamentals import Fundamentals
from eigenspan._analysis.comfort.resonances import COUPLED_REACH, Resonances
from eigenspan._analysis.comfort.walking import Peak, Reaction, Walker, reactions
from eigenspan._analysis.preparation import Prepared
from eigenspan._analysis.requests import omega_squared
from eigenspan._analysis.time.basis import MOST_MODES
from eigenspan._arrays import Array, Flags, Floats
from eigenspan._errors import ModelError
from eigenspan._model.frames.frame import FrameModel

_MOVES = 0.25  # of a mode's peak
_HARDLY = 0.02  # the same, for a place that is all but on a support
_AT_REST = 1e-8  # the same, for a place that is not coupled to the mode at all
_RIDING = 0.9  # of its energy, in sprung masses, for a mode to be theirs and not the floor's
# In Hz, how high modes are sought for a stiff or a light bay. People feel none over 80 Hz,
# but a large frame has so many that it goes past 30 Hz only for a bay that still has none.
_STIFF, _STIFF_FRAME = 80.0, 30.0
_FEW_MODES = 100  # A frame counts as large if it has more modes than this below 80 Hz.
_MOST_DOUBLINGS = 12
_CONTENDING, _MOST_CONTENDERS = 0.85, 6
_ZOOMS = (0.975, 0.992)  # after each, the share of the best that a place needs to stay in
_APART = 1.001  # a walker and a receiver are parted if that is so much worse


class Finding(NamedTuple):
    """The worst of one kind of response."""

    kind: str
    peak: Peak
    receiver: Spot
    walker: Spot
    at_receiver: Array  # by resonance
    at_walker: Array


class _Stand(NamedTuple):
    spot: Spot
    shapes: Array  # by resonance


def _has_many_modes(prepared: Prepared) -> bool:
    is_frame = isinstance(prepared.model, FrameModel)
    return is_frame and prepared.problem.count(omega_squared(_STIFF)) > _FEW_MODES


class Survey:
    def __init__(self, prepared: Prepared, keys: Mapping[str, Any], points: int | None) -> None:
        self._prepared, self._keys = prepared, keys
        self.walker, self.floor = Walker(keys), floor_of(prepared, keys)
        self._given = {key: Spot(**keys[key]) for key in ("at", "walker") if key in keys}
        self._gauges = {}
        self.is_cut_short = False  # whether there were too many modes to seek every bay's own
        self._stiff = _STIFF_FRAME if _has_many_modes(prepared) else _STIFF
        for key, spot in self._given.items():
            try:
                self._gauges[key] = self.floor.upward_at(spot)
            except ModelError as error:
                raise ModelError(f"{key}: {error}") from None
        top = self.walker.modes_to
        for _ in range(_MOST_DOUBLINGS):
            self._take_modes(top, points)
            if (top := self._needed()) <= self.resonances.top or self.resonances.is_whole:
                break
        if not self._of_floor.any():
            raise ModelError("No mode moves the floor up and down. Check its members and its mass.")

    def _take_modes(self, top: float, points: int | None) -> None:
        found = self.resonances = Resonances(self._prepared, self._keys, top, self.floor.samples())
        self.grid = self.floor.grid(found.modes, points)
        gauge = self.floor.upward(self.grid)
        found.require_support(gauge)
        self._shapes = np.ascontiguousarray(found.shapes(gauge).T)  # by point and resonance
        self.sizes = np.abs(self._shapes).max(axis=0)
        self._of_floor = self._bends_floor()
        self._stands = {
            key: _Stand(self._given[key], found.shapes(gauge))
            for key, gauge in self._gauges.items()
        }
        self._fundamentals = Fundamentals(found.frequency, self._of_floor, self._shapes)
        self.reactions = reactions(
            self.walker, found.poles, self._fundamentals, is_complex=found.has_dashpots
        )

    def _bends_floor(self) -> Flags:
        found, members = self.resonances, self._prepared.assembled
        bends = self.sizes > 0.0
        if isinstance(members.model, FrameModel):
            modes = found.modes
            bends &= modes._moves_in("vertical")[found.mode]
            bends &= self.sizes > _MOVES * modes._peaks[found.mode] * ~found.is_coupled
        riders = [
            one["mass"] for one in members.model.description.get("masses", ()) if "stiffness" in one
        ]
        if riders and isinstance(members, AssembledMembers):
            squares = found.modes._value(members.sprung_masses()) ** 2
            energy = squares.reshape(len(squares), len(riders), -1).sum(axis=2) @ riders
            bends &= energy[found.mode] < _RIDING
        return np.asarray(bends)

    def _needed(self) -> float:
        """The highest mode that the places in question need, as far as those found can tell."""
        found, of_floor = self.resonances, self._of_floor
        top = max(found.top, float(found.frequency.max()) * (not found.has_dashpots))
        if not of_floor.any():
            return 2.0 * top
        lacks_a_mode = found.top >= self._stiff and self.floor.has_a_bay_with_no_mode(found.modes)
        if lacks_a_mode:
            self._stiff = min(1.5 * found.top, _STIFF)
        if "at" in self._stands:
            shapes = np.array([stand.shapes for stand in self._stands.values()])
            bays, highest = np.arange(len(shapes)), max(self._stiff, 4.0 * self.fundamental)
        else:
            shapes, bays, highest = self._shapes, self.floor.bays(self.grid), self._stiff
        is_coupled = self._is_moved(shapes, _AT_REST)
        of_parts = self._fundamentals.of_parts(shapes[is_coupled] ** 2)
        needed = float(
            self.walker.reach(of_parts[of_parts <= _STIFF].max(initial=self.fundamental))
        )

        # A light bay's own mode may govern, even if lower modes carry that bay along with them.
        is_moved = self._is_moved(shapes, _MOVES)
        own = self._fundamentals.of_points(shapes[is_moved] ** 2)
        wanted = float(self.walker.reach(own[own <= highest].max(initial=self.fundamental)))
        if not np.isin(bays, bays[is_moved]).all() or self.floor.may_hide_a_bay(found.modes):
            wanted = max(wanted, min(2.0 * found.top, highest))
        affordable = self._affordable(wanted)
        self.is_cut_short = affordable < wanted
        needed = max(needed, affordable)
        return needed * (1.0 + 1e-5) if needed > found.top else needed

    def _affordable(self, hertz: float) -> float:
        """Lower a frequency until the modes under it are few enough to take."""
        reach = COUPLED_REACH if self.resonances.has_dashpots else 1.0
        problem = self._prepared.problem
        while hertz > self.resonances.top:
            if problem.count(omega_squared(1.001 * reach * hertz)) <= MOST_MODES:
                break
            hertz = max(hertz / 1.5, self.resonances.top)
        return hertz

    def hardly_moved(self) -> list[str]:
        """List the keys of given places that every mode moves by little, though not by nothing."""
        return [
            key
            for key, stand in self._stands.items()
            if self._is_moved(stand.shapes[None], _AT_REST)[0]
            and not self._is_moved(stand.shapes[None], _HARDLY)[0]
        ]

    def _is_moved(self, shapes: Array, share: float) -> Flags:
        """By point, whether any mode of the floor moves it by this share of its own peak."""
        of_floor = self._of_floor
        return np.asarray((np.abs(shapes[:, of_floor]) > share * self.sizes[of_floor]).any(axis=1))

    def unmoved(self) -> list[str]:
        """The members that none of a frame's modes moves, if it has higher ones."""
        model, bays = self._prepared.model, self.floor.bays(self.grid)
        if not isinstance(model, FrameModel) or self.resonances.is_whole:
            return []
        still = np.setdiff1d(bays, bays[self._is_moved(self._shapes, _MOVES)])
        return [model.geometry.member_names[member] for member in still]

    def maps(self) -> list[Floats]:
        """By kind of response and point. The walker is at each point, unless it has its place."""
        other = self._stands["walker"].shapes if "walker" in self._stands else self._shapes
        products = self._shapes * other
        return [reaction.factors(products) for reaction in self.reactions]

    def _contenders(self, grid: Grid, values: Floats) -> Grid:
        """The highest points that lie apart, but only one of any that are equal."""
        high = np.flatnonzero(values >= _CONTENDING * values.max())
        rounded = np.round(values[high] / (values.max() or 1.0), 5)
        high = high[np.argsort(-rounded, kind="stable")]
        chosen, seen = list[int](), list[float]()
        while len(high) and len(chosen) < _MOST_CONTENDERS:
            best = high[0]
            if not any(math.isclose(values[best], one, rel_tol=1e-5) for one in seen):
                chosen.append(best)
                seen.append(values[best])
            is_near = (np.abs(grid.at[high] - grid.at[best]) <= 2.5 * grid.step[best]).all(axis=1)
            high = high[~(is_near & (grid.part[high] == grid.part[best]))]
        return grid.chosen(chosen)

    def _worst(
        self, starts: Sequence[tuple[Reaction, Grid, Floats]], walker: _Stand | None
    ) -> list[Finding]:
        """Closes in on the worst receiver for each kind of response, from its values on a grid."""
        contenders = [self._contenders(grid, values) for _, grid, values in starts]
        kinds = np.repeat(range(len(starts)), [len(grid.part) for grid in contenders])
        grid = Grid(*map(np.concatenate, zip(*contenders, strict=True)))
        for margin in _ZOOMS:
            grid = self.floor.around(grid)
            shapes = self.resonances.shapes(self.floor.upward(grid)).T
            products, each = (
                shapes * (walker.shapes if walker else shapes),
                len(shapes) // len(kinds),
            )
            best = list[int]()
            for kind, (reaction, *_) in enumerate(starts):
                own = np.arange(len(shapes)).reshape(-1, each)[kinds == kind]
                values = reaction.factors(products[own.ravel()]).reshape(own.shape)
                close = values.max(axis=1) >= margin * values.max()
                best += own[close, values[close].argmax(axis=1)].tolist()
            grid, shapes, kinds = grid.chosen(best), shapes[best], kinds.repeat(each)[best]
        findings = []
        for kind, (reaction, *_) in enumerate(starts):
            rows = np.flatnonzero(kinds == kind).tolist()
            stands = (_Stand(self.floor.spot(grid, row), shapes[row]) for row in rows)
            found = (_finding(reaction, stand, walker or stand) for stand in stands)
            findings.append(max(found, key=lambda one: one.peak.factor))
        return findings

    def _parted(self, reaction: Reaction, values: Floats, found: Finding) -> Finding:
        """A walker is nearly always worst at the receiver. Other places are tried, to be sure."""
        lively = values >= 0.7 * values.max()
        for _ in range(3):
            walker = _Stand(found.receiver, found.at_receiver)
            apart = reaction.factors(self._shapes[lively] * walker.shapes)
            if apart.max() <= _APART * found.peak.factor:
                break
            (found,) = self._worst([(reaction, self.grid.chosen(lively), apart)], walker)
        return found

    def findings(self) -> tuple[list[Finding], list[Floats] | None]:
        """For each kind of response; with the maps, if they were needed."""
        walker = self._stands.get("walker")
        if receiver := self._stands.get("at"):
            return [_finding(one, receiver, walker or receiver) for one in self.reactions], None
        maps = self.maps()
        pairs = zip(self.reactions, maps, strict=True)
        found = self._worst([(reaction, self.grid, values) for reaction, values in pairs], walker)
        return found if walker else [*map(self._parted, self.reactions, maps, found)], maps

    @property
    def fundamental(self) -> float:
        """The floor's lowest mode, in Hz. With a given place, it is that of the place's part."""
        for stand in self._stands.values():
            if self._is_moved(stand.shapes[None], _AT_REST)[0]:
                return float(self._fundamentals.of_parts(stand.shapes[None] ** 2)[0])
        return float(self.resonances.frequency[self._of_floor].min())


def _finding(reaction: Reaction, receiver: _Stand, walker: _Stand) -> Finding:
    peak = reaction.peak(receiver.shapes * walker.shapes)
    return Finding(reaction.name, peak, receiver.spot, walker.spot, receiver.shapes, walker.shapes)
