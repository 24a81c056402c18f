"""Each mode's response to a crowd, by the harmonic model of HiVoSS and Sétra.

n people on the area S press on it with p = P ψ n′/S at the mode's frequency, and with the sign of
the mode. With the mode scaled to 1 at its peak, the acceleration there is

    a = p ∫|φ| dS / (2ζM)

A mode that dashpots damp is not alone in its response. The same load then drives all the modes, at
each frequency within 2ζ of its own, and n′ takes the damping that the dashpots give it. Nor is
a mode alone that has another close by: a light stay in tune with the deck splits one mode into two,
each with half its response. That takes the worse of the two answers.

S is the area of the separate spans that a mode moves, since people elsewhere add nothing to it.
Where it moves several, the crowd is also put on each of them alone.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from eigenspan._analysis.assembled.base import Spot
from eigenspan._analysis.comfort.resonances import Resonances, accelerances
from eigenspan._analysis.comfort.walkway import (
    Ribbon,
    Site,
    Walkway,
    nodes_of,
    signed_weights,
    squared_across,
)
from eigenspan._analysis.preparation import Prepared
from eigenspan._arrays import Floats, Integers
from eigenspan._model.comfort import guides

STATIONS = np.linspace(0.0, 1.0, 201)
_BAND = np.linspace(-2.0, 2.0, 161)  # in damping ratios
_AT_REST = 1e-4  # a mode's peak on the deck, squared, times the whole mass
_CLOSE = 5.0  # times the sum of two modes' damping ratios
_ADDS = 1.01  # less is the difference between the formula and a true peak
_LIVELY = 0.05  # of a mode's peak, for a separate span to count as one that it moves
_NOTICED = 0.1  # of a limit, for a mode's lesser directions to be listed


class CrowdMode(NamedTuple):
    """One mode's response in one direction, in SI."""

    number: int
    crowd_mass: bool
    frequency: float
    direction: str
    acceleration: float
    limit: float
    comfort: str
    at: Any
    lock_in: float | None
    utilisation: float
    damping_ratio: float
    modal_mass: float


class Working(NamedTuple):
    """How a `CrowdMode` came about."""

    found: CrowdMode
    spot: Spot
    stream: "Stream"  # the crowd on the spans that are loaded
    load: str  # its direction
    load_frequency: float  # at which the response is greatest
    harmonic: int
    psi: float
    walkers: float  # n′
    pressure: float
    integral: float  # of |φ| over the deck, in the load's direction
    is_required: bool
    is_coupled: bool
    site: Site  # for a damper
    site_mass: float  # the modal mass there
    profile: Floats  # at `STATIONS`, with a peak of 1
    tracks: Floats  # the same on each track, with its sign
    frequencies: tuple[float, float]  # about what it has when empty, and with the crowd

    @property
    def deck(self) -> str:
        return "crowded" if self.found.crowd_mass else "empty"


class Stream:
    """A check's crowd on an area in m², and the rules of its guide."""

    def __init__(self, keys: Mapping[str, Any], area: float) -> None:
        self.keys, self.area = keys, area
        self.constants = {name: one.value for name, one in guides.constants_of(keys).items()}
        self.density = float(
            keys.get("density") or guides.TRAFFIC[keys["crowd"]][keys["traffic"]].value
        )
        self.density /= area if keys.get("traffic") == "TC1" else 1.0
        self.people, self.mass_per_area = (
            self.density * area,
            self.density * self.constants["walker_mass"],
        )
        self.is_dense = self.density >= self.constants["dense_from"]
        self.top = float(
            max(*self.constants["vertical_corners"], *self.constants["lateral_corners"])
        )

    def corners(self, direction: str) -> Floats:
        """By harmonic."""
        name = "lateral_corners" if direction == "lateral" else "vertical_corners"
        return np.reshape(self.constants[name], (-1, 4))

    def psi(self, direction: str, hertz: Floats) -> Floats:
        """By harmonic and frequency."""
        pairs = zip(self.corners(direction), self.constants["plateaus"], strict=False)
        return np.array([np.interp(hertz, four, [0.0, full, full, 0.0]) for four, full in pairs])

    def forces(self, direction: str, hertz: Floats) -> Floats:
        """P ψ, by harmonic and frequency."""
        return np.asarray(self.constants[f"{direction}_forces"] * self.psi(direction, hertz).T).T

    def walkers(self, ratio: float) -> float:
        """So many in step are as bad as the whole crowd."""
        if self.is_dense:
            return float(self.constants["dense_factor"] * math.sqrt(self.people))
        return float(self.constants["sparse_factor"] * math.sqrt(ratio * self.people))

    def _classes(self, direction: str) -> list[float]:
        return list(
            self.constants["vertical_limits" if direction == "vertical" else "horizontal_limits"]
        )

    def comfort(self, direction: str, acceleration: float) -> str:
        place = int(np.searchsorted(self._classes(direction), acceleration))
        return (*guides.COMFORT, "unacceptable")[place]

    def locks_in(self, direction: str, hertz: float) -> bool:
        low, high = self.constants["lock_in_band"]
        return bool(direction == "lateral" and low <= hertz <= high)

    def limit(self, direction: str, hertz: float = 0.0) -> float:
        usual = self._classes(direction)[guides.COMFORT.index(self.keys.get("comfort", "medium"))]
        if self.locks_in(direction, hertz):
            usual = min(usual, self.constants.get("lock_in_acceleration", math.inf))
        own = "acceleration_limit" if direction == "vertical" else "horizontal_limit"
        return float(self.keys.get(own, usual))

    def is_required(self, direction: str, lowest: float, highest: float) -> bool:
        """Sétra checks class III only where a mode may be at the commonest paces."""
        _, low, high, _ = self.corners(direction)[0]
        return bool(self.keys.get("traffic") != "III" or (lowest <= high and highest >= low))


class _Pattern(NamedTuple):
    """A crowd that presses on some spans, in one direction, with the sign of a mode."""

    stream: Stream
    direction: int  # a place in the walkway's directions
    stations: Floats
    weights: Floats  # by edge and station, to integrate a shape times that sign


class _Load(NamedTuple):
    direction: str
    acceleration: float
    hertz: float
    integral: float  # of the mass-normalised shape
    is_coupled: bool = False


class CrowdResponse:
    """Of one state of a bridge: empty, or with the crowd's mass.

    `ends` are the stations at which its separate spans begin and end.
    """

    def __init__(
        self, prepared: Prepared, stream: Stream, ends: Floats, *, crowd_mass: bool
    ) -> None:
        self._stream, self._ends, self._crowd_mass = stream, ends, crowd_mass
        self._mass = prepared.model.total_mass
        walkway = self._walkway = Walkway(prepared, stream.keys)
        whole = walkway.gauge(STATIONS)
        found = self.resonances = Resonances(prepared, stream.keys, stream.top, whole)
        self._panels = walkway.panels(float(found.omega.max()))
        self._nodes = nodes_of(self._panels)
        if walkway.directions[0] == "vertical":
            found.require_support(whole._replace(read=lambda solved: whole.read(solved)[:, 0]))
        self._tracks = found.shapes(walkway.gauge(self._nodes))
        self._edges = walkway.to_edges @ self._tracks  # by resonance, direction, edge and node

    def modes(self, spans: Sequence[int]) -> Iterator[Working]:
        """Of the modes that move these spans: those in the range of walking, or else the lowest."""
        found, listed = self.resonances, 0
        for index, sizes in enumerate(np.abs(self._edges).max(axis=(2, 3))):
            lowest = found.frequency[index] * (
                1.0 - 2.0 * found.ratio[index] * found.is_coupled[index]
            )
            if sizes.max() ** 2 * self._mass <= _AT_REST or (listed and lowest >= self._stream.top):
                continue
            if loadings := self._loadings(index, spans):
                listed += 1
                ways = np.flatnonzero(sizes > 1e-6 * sizes.max()).tolist()
                yield from self._mode(index, ways, loadings)

    def _span_at(self, stations: Floats) -> Integers:
        return self._ends[1:-1].searchsorted(stations)

    def _loadings(self, index: int, spans: Sequence[int]) -> list[list[int]]:
        """List the sets of spans to load, or none if the mode leaves these spans still."""
        sizes = np.abs(self._edges[index]).max(axis=(0, 1))
        lively = np.unique(self._span_at(self._nodes[sizes > _LIVELY * sizes.max()])).tolist()
        each_alone = [[span] for span in lively if span in spans]
        return [lively, *each_alone] if each_alone and len(lively) > 1 else each_alone

    def _mode(self, index: int, ways: list[int], loadings: list[list[int]]) -> Iterator[Working]:
        """Give a mode's response in its chief direction, and in any other that matters."""
        walkway, shape = self._walkway, self._edges[index]
        turn = np.exp(-0.5j * np.angle(np.sum(shape**2))) if np.iscomplexobj(shape) else 1.0
        ribbons = {way: Ribbon(self._panels, np.real(turn * shape[way])) for way in ways}
        signs, squares = {}, {}
        for way, ribbon in ribbons.items():
            stations, weights = ribbon.gauss()
            values, weights = ribbon(stations), weights * walkway.length
            signs[way] = stations, signed_weights(values, walkway.edges) * weights
            squares[way] = float(squared_across(values, walkway.edges) @ weights)
        chief = max(ways, key=squares.__getitem__)
        for way in ways:
            edge, station = ribbons[way].peak()
            peak = float(np.abs(ribbons[way](np.array([station]))[edge, 0]))
            tracks = Ribbon(self._panels, np.real(turn * self._tracks[index, way]))
            workings = []
            for spans in loadings:
                area = walkway.area * float(np.diff(self._ends)[spans].sum())
                stream = Stream(self._stream.keys, area)
                loads = []
                for loaded, (stations, weights) in signs.items():
                    on_spans = weights * np.isin(self._span_at(stations), spans)
                    pattern = _Pattern(stream, loaded, stations, on_spans)
                    loads.append(self._load(index, pattern, ribbons[loaded], way, peak))
                own = walkway.directions[way]
                load = max(loads, key=lambda one: (one.acceleration, one.direction == own))
                shares = squares[way] / peak**2 / area, sum(squares.values())
                top = edge, station, peak
                workings.append(self._working(index, way, stream, load, top, tracks, shares))
            worst = max(workings, key=lambda one: one.found.utilisation)
            if way == chief or worst.found.utilisation > _NOTICED:
                yield worst

    def _load(self, index: int, pattern: _Pattern, ribbon: Ribbon, way: int, peak: float) -> _Load:
        """Find the response in one `way`. `ribbon` is the mode in the load's direction."""
        stream, loaded, stations, signs = pattern
        found, direction = self.resonances, self._walkway.directions[loaded]
        hertz, ratio = float(found.frequency[index]), float(found.ratio[index])
        per_force = stream.walkers(ratio) / stream.area
        integral = float(np.sum(signs * ribbon(stations)))
        force = float(stream.forces(direction, np.array([hertz])).max())
        alone = _Load(
            direction, force * per_force * integral * peak / (2.0 * ratio), hertz, integral
        )
        if not found.is_coupled[index] and len(self._close_to(index)) == 1:
            return alone
        band = hertz * np.exp(ratio * _BAND)
        corners = stream.corners(direction).ravel()
        band = np.union1d(band, corners[(corners > band[0]) & (corners < band[-1])])
        loads = np.einsum(
            "kep,ep->k", Ribbon(self._panels, self._edges[:, loaded])(stations), signs
        )
        everywhere = Ribbon(self._panels, self._edges[:, way])(np.union1d(STATIONS, self._nodes))
        products = loads[:, None] * everywhere.reshape(len(loads), -1)
        real, imaginary = accelerances(found.poles, band)
        response = np.abs(real @ products.real + imaginary @ products.imag).max(axis=1)
        response *= per_force * stream.forces(direction, band).max(axis=0)
        at = float(band[response.argmax()]) if response.any() else hertz
        if not found.is_coupled[index] and response.max() < _ADDS * alone.acceleration:
            return alone
        return _Load(direction, float(response.max()), at, integral, is_coupled=True)

    def _close_to(self, index: int) -> Integers:
        """The resonances that overlap this one, with itself."""
        found = self.resonances
        gaps = np.abs(np.log(found.omega / found.omega[index]))
        return np.flatnonzero(gaps < _CLOSE * (found.ratio + found.ratio[index]))

    def _lock_in_gain(self, index: int, way: int) -> float:
        """How much close modes, of like shape on the deck, add to this one's mobility."""
        found, close = self.resonances, self._close_to(index)
        if found.is_coupled[index] or len(close := close[~found.is_coupled[close]]) == 1:
            return 1.0
        shapes = Ribbon(self._panels, self._edges[close, way])(STATIONS).reshape(len(close), -1)
        overlaps = np.abs(shapes @ shapes[close == index][0].conj()) ** 2
        widths, band = (found.ratio * found.omega)[close], np.exp(found.ratio[index] * _BAND)
        detuning = (found.omega[index] * band[:, None] - found.omega[close]) / widths
        shares = overlaps / widths
        return float((shares / (1.0 + detuning**2)).sum(axis=1).max() / shares[close == index][0])

    def _working(
        self,
        index: int,
        way: int,
        stream: Stream,
        load: _Load,
        top: tuple[int, float, float],
        tracks: Ribbon,
        shares: tuple[float, float],
    ) -> Working:
        """`top` is the peak's edge, station and size. `shares` holds the mean of φ² in this way,
        and the modal mass of a unit mass per area.
        """
        walkway, found = self._walkway, self.resonances
        direction, (edge, station, peak) = walkway.directions[way], top
        hertz, ratio, mass = float(found.frequency[index]), float(found.ratio[index]), peak**-2
        limit, lock_in = stream.limit(direction, hertz), None
        if stream.locks_in(direction, hertz):
            # The guides' 8 is for a sine. A fuller shape gathers more of the walkers' force.
            lock_in = 8.0 * math.pi * ratio * mass * hertz / stream.constants["lock_in_force"]
            lock_in /= max(2.0 * shares[0], 1.0) * self._lock_in_gain(index, way)
        utilisation = max(load.acceleration / limit, stream.people / (lock_in or math.inf))
        spot = walkway.place(station, float(walkway.edges[edge]))
        own = stream.mass_per_area * self._crowd_mass
        empty, crowded, packed = (
            hertz / math.sqrt(max(1.0 + (carried - own) * shares[1], 1e-2))
            for carried in (0.0, stream.mass_per_area, stream.constants["walker_mass"])
        )
        forces, psi = (
            one(load.direction, np.array([load.hertz]))[:, 0] for one in (stream.forces, stream.psi)
        )
        harmonic, motions = int(forces.argmax()), tracks(np.array([station]))[:, 0]
        track, walkers = walkway.best_track(motions), stream.walkers(ratio)
        comfort = stream.comfort(direction, load.acceleration)
        verdict = load.acceleration, limit, comfort, spot.argument, lock_in, utilisation
        number = int(found.mode[index]) + 1
        return Working(
            CrowdMode(number, self._crowd_mass, hertz, direction, *verdict, ratio, mass),
            spot,
            stream,
            load.direction,
            load.hertz,
            (harmonic + 1) * bool(forces.any()),
            float(psi[harmonic]),
            walkers,
            float(forces[harmonic]) * walkers / stream.area,
            load.integral / peak,
            stream.is_required(load.direction, packed, empty),
            load.is_coupled,
            walkway.site(station, track, direction),
            float(motions[track]) ** -2,
            np.abs(walkway.to_edges @ tracks(STATIONS)).max(axis=0) / peak,
            tracks(STATIONS) / peak,
            (empty, crowded),
        )
