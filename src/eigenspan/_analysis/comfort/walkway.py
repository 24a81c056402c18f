"""A footbridge's deck as a surface, and exact integrals of a mode over it.

The deck lies on one line of members, whose twist tips it, or on several side by side, between which
it is straight. A *station* is a share of the way along it.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, legendre

from eigenspan._analysis.assembled.base import Deck, Spot
from eigenspan._analysis.comfort.floor import chosen_members
from eigenspan._analysis.preparation import Prepared
from eigenspan._analysis.separate_spans import span_ends
from eigenspan._analysis.time.basis import members_of
from eigenspan._analysis.time.travel import deck_phases, divided
from eigenspan._analysis.values.gauge import Gauge, Solved
from eigenspan._arrays import Array, Floats
from eigenspan._errors import ModelError, listing, shown
from eigenspan._model.frames.routes import lines_of
from eigenspan._model.kinds import AnyModel
from eigenspan._polynomials import chebyshev_to_powers, values_to_chebyshev
from eigenspan._quantities import Measure, Message

DIRECTIONS = ("vertical", "lateral", "longitudinal")
_CHEBYSHEV_NODES = chebyshev.chebpts1(11)
_NODES = 0.5 * (_CHEBYSHEV_NODES + 1.0)
_TO_CHEBYSHEV = values_to_chebyshev(_CHEBYSHEV_NODES)
_TO_POWERS = chebyshev_to_powers(len(_NODES), 0.0)[::-1]  # the highest power first, for SciPy
_GAUSS, _WEIGHTS = legendre.leggauss(11)
_PANEL_PHASE, _LEAST_PANELS = 1.5, 8  # radians of the shortest wave
_RAMP, _SKEW, _UNEVEN = 15.0, 2.0, 0.25  # degrees; along over across; share of the mean
_WIDEST_SPREAD = 2.0  # of the outer lines of members, over the deck's width
_REMEDY = (
    "Give the check its members: those that run along the deck, in one line or in several side by "
    "side, with no cross members."
)


class Site(NamedTuple):
    """A point of the deck, on a line of members or to one side of it."""

    station: float
    track: int
    member: int
    x: float  # along that member of a frame, or along a beam
    arm: Floats  # from the member
    way: Floats  # of the motion there


def _reversed(deck: Deck) -> Deck:
    edges = deck.length - deck.edges[::-1]
    return Deck(deck.spans[::-1], ~deck.backwards[::-1], edges, deck.elements[::-1])


class Walkway:
    def __init__(self, prepared: Prepared, keys: Mapping[str, Any]) -> None:
        self._prepared, self._members = prepared, members_of(prepared)
        geometry = self._geometry = self._members.geometry
        self.width = float(keys["width"])
        self.directions = _directions(prepared.model, keys.get("direction"))
        self.names: list[str] = []
        if prepared.model.kind == "beam":
            self._lines = [self._members.deck(None)]
        else:
            runs = lines_of(geometry, chosen_members(prepared.model, keys, _RAMP))
            if len(runs) > 1 and "members" not in keys:
                raise ModelError(f"It is unclear which members are the deck. {_REMEDY}")
            self._lines = [self._members.deck([*map(geometry.reference, run)]) for run in runs]
            self.names = [geometry.member_names[member] for run in runs for member in run]
        self.length = float(np.mean([line.length for line in self._lines]))
        self.area, half = self.length * self.width, 0.5 * self.width
        self._is_spine = len(self._lines) == 1
        # The motion is known along each *track*, and is straight across between *edges*.
        self._tracks = np.array([-half, 0.0, half]) if self._is_spine else self._side_by_side()
        inner = [one for one in self._tracks[1:-1] if abs(one) < half and not self._is_spine]
        self.edges = np.array([-half, *inner, half])
        cell = np.clip(self._tracks.searchsorted(self.edges) - 1, 0, len(self._tracks) - 2)
        share = ((self.edges - self._tracks[cell]) / np.diff(self._tracks)[cell])[:, None]
        each = np.eye(len(self._tracks))
        self.to_edges = each[cell] * (1.0 - share) + each[cell + 1] * share

    def _frame(self, line: Deck, stations: Floats) -> tuple[Floats, Floats]:
        """By station, its point, and unit vectors in the `DIRECTIONS`."""
        geometry, distance = self._geometry, stations * line.length
        spans, x = line.locate(distance)
        turned = np.zeros(len(geometry.lengths), np.bool_)
        turned[line.spans] = line.backwards
        along, up = geometry.axes[spans, 0], np.eye(3)[geometry.up]
        points = geometry.tips[spans, 0] + x[:, None] * along
        level = np.where(turned[spans, None], -along, along) * (1.0 - up)
        if (sizes := np.linalg.norm(level, axis=1, keepdims=True)).min() < 0.5:
            name = geometry.member_names[geometry.owner[spans[sizes.argmin()]]]
            raise ModelError(f"{shown(name)} is too steep to be part of a deck. {_REMEDY}")
        level /= sizes
        return points, np.stack(np.broadcast_arrays(up, np.cross(up, level), level), axis=1)

    def _side_by_side(self) -> Floats:
        """Turns the lines one way and sorts them; gives their places across, from the middle."""
        stations, offsets = np.linspace(0.0, 1.0, 9), []
        first, axes = self._frame(self._lines[0], stations)
        for index, line in enumerate(self._lines):
            points = self._frame(line, stations)[0]
            if np.linalg.norm(points[::-1] - first) < np.linalg.norm(points - first):
                self._lines[index], points = _reversed(line), points[::-1]
            rise, across, along = np.einsum("pda,pa->dp", axes, points - first)
            gap = abs(across.mean())
            slack = np.abs(rise).max(), np.ptp(across) / _UNEVEN, np.abs(along).max() / _SKEW
            if index and max(slack) >= gap:
                break
            offsets.append(across.mean())
        order, places = np.argsort(offsets), np.sort(offsets)
        if len(offsets) < len(self._lines) or np.diff(places).min() < 0.01 * self.width:
            raise ModelError(
                f"{listing(map(shown, self.names), 4)} make {len(self._lines)} lines that do not "
                f"run side by side. {_REMEDY}"
            )
        self._lines = [self._lines[index] for index in order]
        return np.asarray(places - 0.5 * (places[0] + places[-1]))

    def doubts(self) -> list[str]:
        spread = float(np.ptp(self._tracks))
        if spread <= _WIDEST_SPREAD * self.width:
            return []
        return [
            Message(
                "The members lie ",
                Measure(spread, "m", ".3g"),
                " apart, and are taken to carry one deck of ",
                Measure(self.width, "m", ".3g"),
                " between them. If they are separate bridges, make a check for each.",
            )
        ]

    def span_ends(self) -> Floats:
        """Give the stations at which the deck's separate spans begin and end."""
        return span_ends(self._prepared, self._lines[0]) / self._lines[0].length

    def panels(self, omega: float) -> Floats:
        """Stations between which one polynomial is each mode up to this ω, to about 1e-10."""
        found = []
        for line in self._lines:
            by_length = _LEAST_PANELS * np.diff(line.edges) / line.length
            by_wave = deck_phases(self._prepared, line, omega) / _PANEL_PHASE
            found.append(divided(line, np.maximum(by_wave, by_length)) / line.length)
        stations = np.unique(np.concatenate(found))
        return np.asarray(stations[np.diff(stations, prepend=-1.0) > 1e-9])

    def gauge(self, stations: Floats) -> Gauge:
        """By direction, track and station."""
        lines = [
            (self._members.span_motion(*line.locate(stations * line.length)).read, axes)
            for line in self._lines
            for axes in [self._frame(line, stations)[1]]
        ]
        chosen = (
            [0]
            if self._prepared.model.kind == "beam"
            else [*map(DIRECTIONS.index, self.directions)]
        )

        def read(solved: Solved) -> Array:
            tracks = []
            for motion, axes in lines:
                moved = motion(solved)
                tipped = np.cross(moved[..., 3:], axes[:, 1]) * self._geometry.in_space
                for offset in self._tracks if self._is_spine else [0.0]:
                    here = moved[..., :3] + offset * tipped
                    tracks.append(np.einsum("cpa,pda->cdp", here, axes[:, chosen]))
            return np.stack(tracks, axis=2)

        return Gauge(read, (len(chosen), len(self._tracks), len(stations)))

    def _line_at(self, across: float) -> Deck:
        return self._lines[0 if self._is_spine else int(np.abs(self._tracks - across).argmin())]

    def place(self, station: float, across: float) -> Spot:
        """On the nearest line of members."""
        line = self._line_at(across)
        spans, x = line.locate(np.array([station * line.length]))
        return self._members.place_at(int(spans[0]), float(x[0]))

    def site(self, station: float, track: int, direction: str) -> Site:
        line, stations = self._line_at(self._tracks[track]), np.array([station])
        (span,), (x,) = line.locate(stations * line.length)
        axes = self._frame(line, stations)[1][0]
        arm = self._tracks[track] * self._is_spine * axes[1]
        is_beam = self._prepared.model.kind == "beam"
        way = axes[0 if is_beam else DIRECTIONS.index(direction)]
        along = self._members.place_at(int(span), float(x)).x or 0.0
        return Site(station, track, int(self._geometry.owner[span]), along, arm, way)

    def best_track(self, motions: Floats) -> int:
        """From the motion of each: that which moves most, or a spine itself if it nearly does."""
        sizes = np.abs(motions)
        return 1 if self._is_spine and sizes[1] > 0.8 * sizes.max() else int(sizes.argmax())

    def _by_span(self, by_line: Floats) -> Floats:
        values = np.zeros(len(self._geometry.lengths))
        for line, value in zip(self._lines, by_line, strict=True):
            values[line.spans] = value * self.length / line.length
        return values

    def loaded(self, mass_per_area: float) -> AnyModel:
        """Each line carries the width that is nearest to it."""
        half = 0.5 * self.width
        between = [] if self._is_spine else 0.5 * (self._tracks[1:] + self._tracks[:-1])
        masses = self._by_span(
            mass_per_area * np.diff(np.clip([-half, *between, half], -half, half))
        )
        return self._members.carrying(masses, masses * self._is_spine * self.width**2 / 12.0)

    def with_added_mass_spread(self) -> AnyModel | None:
        """If a spine in space carries mass with no inertia in twist: with it across the width."""
        if not (self._is_spine and self._geometry.in_space):
            return None
        added = [section.mass - section.own_mass for section, *_ in self._members.bending_parts()]
        inertias = self._by_span(np.ones(1)) * added * self.width**2 / 12.0
        return self._members.carrying(0.0 * inertias, inertias) if inertias.any() else None


def _directions(model: AnyModel, asked: str | None) -> tuple[str, ...]:
    if model.kind == "beam" and asked == "longitudinal":
        raise ModelError("direction: a beam does not move along itself. Use a frame.")
    if model.kind == "beam":
        return (asked or "vertical",)
    if asked == "lateral" and not model.in_space:
        raise ModelError("direction: a plane frame does not move sideways. Use a frame in space.")
    return (asked,) if asked else DIRECTIONS if model.in_space else DIRECTIONS[::2]


def nodes_of(panels: Floats) -> Floats:
    return np.ravel(panels[:-1, None] + np.outer(np.diff(panels), _NODES))


class Ribbon:
    """Shapes along a walkway, as polynomials on its panels. Their last axis is by station."""

    def __init__(self, panels: Floats, values: Array) -> None:
        """`values` are at the `nodes_of` the panels."""
        from scipy.interpolate import PPoly

        by_panel = values.reshape(*values.shape[:-1], len(panels) - 1, len(_NODES))
        scales = np.diff(panels)[:, None] ** np.arange(len(_NODES))[::-1]
        series = by_panel @ _TO_CHEBYSHEV.T
        powers = np.moveaxis(series @ _TO_POWERS.T / scales, (-1, -2), (0, 1))
        self._panels, self._curves = panels, PPoly(powers, panels)

    def __call__(self, stations: Floats) -> Array:
        return np.moveaxis(np.asarray(self._curves(stations)), 0, -1)

    def _with_zeros(self, curves: Any) -> Floats:
        zeros = np.concatenate(
            [*curves.roots(discontinuity=False, extrapolate=False), self._panels]
        )
        return np.unique(zeros[~np.isnan(zeros)])

    def peak(self) -> tuple[int, float]:
        """Of one real shape by edge: the edge and the station where it is greatest."""
        stations = self._with_zeros(self._curves.derivative())
        sizes = np.abs(self(stations))
        edge, at = np.argwhere(sizes >= (1.0 - 1e-9) * sizes.max())[0]
        return int(edge), float(stations[at])

    def gauss(self) -> tuple[Floats, Floats]:
        """Of the same: stations and weights that integrate between its zeros."""
        breaks = self._with_zeros(self._curves)
        half = 0.5 * np.diff(breaks)[:, None]
        return np.ravel(breaks[:-1, None] + half * (_GAUSS + 1.0)), np.ravel(half * _WEIGHTS)


def signed_weights(values: Floats, edges: Floats) -> Floats:
    """By edge and station, what integrates a shape across the width, times the sign of `values`."""
    left, right = values[:-1], values[1:]
    crosses = left * right < 0.0
    zero = np.where(crosses, left / np.where(crosses, left - right, 1.0), 1.0)
    first, second = np.sign(np.where(crosses, left, left + right)), np.sign(right)
    widths, weights = np.diff(edges)[:, None], np.zeros(values.shape)
    weights[:-1] += widths * (first * (zero - 0.5 * zero**2) + 0.5 * second * (1.0 - zero) ** 2)
    weights[1:] += widths * 0.5 * (first * zero**2 + second * (1.0 - zero**2))
    return weights


def squared_across(values: Floats, edges: Floats) -> Floats:
    """By station, the integral of a shape's square across the width."""
    left, right = values[:-1], values[1:]
    return np.asarray(np.diff(edges) @ (left * left + left * right + right * right) / 3.0)
