"""The response of a floor's modes to one walker, by CCIP-016, SCI P354 or Design Guide 11.

Everything here takes *products*: by point and resonance, the shape at the walker times the shape at
the receiver (see `resonances`).

Resonant. Harmonic h of the pace has the force α Q. Each mode's steady response to it is multiplied
by its build-up ρ, the modes are added, and the weighted harmonics combine by their squares.

Transient. Each step gives a mode the impulse I, after which it has the velocity
c I exp(-σt) sin νt. The modes are added, and the RMS is taken over one step, in closed form.
"""

import math
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Mapping
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from eigenspan._analysis.comfort.fundamentals import Fundamentals
from eigenspan._analysis.comfort.resonances import accelerances
from eigenspan._arrays import Array, Complexes, Flags, Floats
from eigenspan._model.comfort import guides

# A step in pace, over the distance to the nearest pole, that misses no peak by more than 1%.
_PACE_STEP, _LONGEST_STEP = 0.25, 0.04
_SLOWER = np.array([0.0, 0.5, 0.65, 0.8, 0.9, 0.96, 1.0])  # paces for a transient, over the fastest
_CONTENDING = 0.97  # of the highest sample, for a peak to be refined
_AT_ONCE = 100_000  # values in a working array, which then stays in the cache
# Modes up to this multiple of a stiff floor's fundamental frequency are taken together with it.
_CLUSTER = 1.05
_SAME = 1.0 + 1e-6


class Walker:
    """A check's walker, and the rules of its guide."""

    def __init__(self, keys: Mapping[str, Any]) -> None:
        self.keys, self.method = keys, str(keys["footfall"])
        self.constants = {name: one.value for name, one in guides.constants_of(keys).items()}
        self.usual_pace = guides.usual_pace(keys)
        # Design Guide 11 has one load at any frequency, and names its harmonic afterwards.
        self.finds_harmonic = "harmonic_tops" in self.constants
        pace = (
            self.usual_pace.value
            if self.finds_harmonic
            else keys.get("pace", self.usual_pace.value)
        )
        self.pace = float(pace[0]), float(pace[-1])
        self.weight = float(keys.get("weight", guides.WEIGHTS[self.method].value))
        self.harmonics = np.arange(1.0, len(self.constants["load_factors"]) + 1.0)
        self.fastest = self.constants["harmonic_tops"][0] if self.finds_harmonic else self.pace[1]
        self.modes_to = max(
            self.constants["resonant_modes_to"], 1.2 * self.fastest * len(self.harmonics)
        )

    def reach(self, fundamental: Any) -> Any:
        """The highest mode in the transient."""
        if "transient_reach" in self.constants:
            return self.constants["transient_reach"] * fundamental
        return self.resonant_reach(fundamental)

    def resonant_reach(self, fundamental: Any) -> Any:
        """Return the frequency, in Hz, up to which modes are summed in the resonant response."""
        if "impulse" not in self.constants:
            # With no transient to govern a stiff stair, it needs the modes beside its lowest too.
            return np.maximum(self.modes_to, 2.0 * fundamental)
        # Like bays share a stiff fundamental among close modes, which must be taken together.
        return np.where(fundamental > self.modes_to, _CLUSTER * fundamental, self.modes_to)

    def weighting(self, hertz: Floats) -> Floats:
        x, y = (np.log(self.constants[f"weighting_{name}"]) for name in ("frequencies", "factors"))
        at = np.clip(x.searchsorted(np.log(hertz)) - 1, 0, len(x) - 2)
        return np.asarray(np.exp(y[at] + (np.log(hertz) - x[at]) * (np.diff(y) / np.diff(x))[at]))

    def load_factors(self, hertz: Floats) -> Floats:
        """`hertz` has a last axis by harmonic."""
        each = self.constants
        linear = each["load_factors"] + np.multiply(each.get("load_slopes", 0.0), hertz)
        decayed = np.maximum(linear, 0.0) * np.exp(-each.get("load_decay", 0.0) * hertz)
        return np.asarray(np.minimum(decayed, each.get("most_load_factor", math.inf)))

    def cycles(self, pace: Floats) -> Floats:
        """By pace and harmonic, how long the resonance has to build up."""
        each, shape = self.constants, (len(pace), len(self.harmonics))
        if (path := self.keys.get("path_length")) is None:
            return np.full(shape, float(self.keys.get("steps", math.inf)))
        if "stride" in each:
            return np.broadcast_to(
                each["cycles_factor"] * self.harmonics * path / each["stride"], shape
            )
        speed = np.polyval(each["speed_terms"], np.clip(pace, *each["speed_paces"]))
        return np.broadcast_to((path * pace / np.abs(speed))[:, None], shape)

    def build_up(self, pace: Floats, ratios: Floats) -> Floats:
        """By pace, harmonic and mode."""
        if "build_up_ratios" not in self.constants:
            return np.asarray(-np.expm1(-math.tau * self.cycles(pace)[:, :, None] * ratios))
        factors = np.interp(
            ratios, self.constants["build_up_ratios"], self.constants["build_up_factors"]
        )
        return np.broadcast_to(factors, (len(pace), len(self.harmonics), len(ratios)))

    def impulses(self, pace: Floats, hertz: Floats) -> Floats:
        """By pace and mode."""
        each, (up, down) = self.constants, self.constants["impulse_powers"]
        size = each["impulse"] * self.weight / each.get("impulse_weight", self.weight)
        return np.asarray(size * np.outer(pace**up, hertz**-down))

    def harmonic_at(self, hertz: float) -> int:
        """The harmonic of an ordinary pace that has this frequency."""
        tops = self.constants["harmonic_tops"]
        if tops[0] < hertz <= tops[-1]:
            return int(tops[0] / self.pace[1]) + bisect_left(tops, hertz)
        return max(math.ceil(hertz / self.pace[1] - 0.1), 1)


class Peak(NamedTuple):
    """The worst response at one point."""

    factor: float
    acceleration: float  # the peak of a sine of the same RMS, unweighted
    pace: float
    harmonic: int | None
    shares: Floats  # by resonance, of the factor's square
    used: Flags
    by_mode: dict[str, Floats]
    by_harmonic: dict[str, Floats]
    fundamental: float


def _highest(curve: Callable[[Floats], Floats], grid: Floats) -> float:
    """Where a curve is greatest, given a grid that comes near the top of each of its peaks."""
    values = np.pad(curve(grid), 1, constant_values=-1.0)
    inner = values[1:-1]
    is_peak = (
        (inner > values[:-2]) & (inner >= values[2:]) & (inner >= _CONTENDING**2 * inner.max())
    )
    at = np.flatnonzero(is_peak)
    low, high = grid[np.maximum(at - 1, 0)], grid[np.minimum(at + 1, len(grid) - 1)]
    for _ in range(2):
        tried = np.linspace(low, high, 17, axis=1)
        values = curve(tried.ravel()).reshape(tried.shape)
        best, rows = values.argmax(axis=1), np.arange(len(at))
        low, high = tried[rows, np.maximum(best - 1, 0)], tried[rows, np.minimum(best + 1, 16)]
    return float(tried.flat[values.argmax()])


class Reaction(ABC):
    """One kind of response of a set of resonances."""

    name: str

    def __init__(
        self, walker: Walker, poles: Complexes, fundamentals: Fundamentals, *, is_complex: bool
    ) -> None:
        self._walker, self._poles, self._fundamentals = walker, poles, fundamentals
        self._hertz, self._ratios = np.abs(poles) / math.tau, -poles.real / np.abs(poles)
        self._parts = 1 + is_complex

    def _features(self, products: Array, tops: Floats) -> Floats:
        """By point, the real parts and then any imaginary ones, of the modes up to its top."""
        used = products * (self._hertz <= _SAME * tops[:, None])
        return np.hstack((used.real, used.imag)) if self._parts == 2 else used

    def _by_mode(self, values: Array) -> Array:
        """Adds up the parts, on the last axis."""
        return np.asarray(values.reshape(*values.shape[:-1], self._parts, -1).sum(axis=-2))

    @abstractmethod
    def factors(self, products: Array) -> Floats:
        """By point, the greatest response factor at any pace, to 1%."""

    @abstractmethod
    def peak(self, product: Array) -> Peak:
        """The same at one point, in full."""


class Resonant(Reaction):
    name = "resonant"

    def __init__(
        self, walker: Walker, poles: Complexes, fundamentals: Fundamentals, *, is_complex: bool
    ) -> None:
        super().__init__(walker, poles, fundamentals, is_complex=is_complex)
        places = np.log(self._hertz / walker.harmonics[:, None]) + 1j * self._ratios
        steps, end = [math.log(walker.pace[0])], math.log(walker.fastest)
        while steps[-1] < end:
            steps.append(
                steps[-1] + min(_PACE_STEP * np.abs(places - steps[-1]).min(), _LONGEST_STEP)
            )
        self.paces = np.array([walker.pace[0], *np.exp(steps[1:-1]), walker.fastest])
        self._on_paces = self._weighted(self.paces)
        self._single = self._on_paces.astype(np.float32)  # a map needs few digits

    def _accelerations(self, pace: Floats) -> Complexes:
        """By pace, harmonic and feature."""
        walker, hertz = self._walker, np.outer(pace, self._walker.harmonics)
        forces = walker.weight * walker.load_factors(hertz)
        built = forces[:, :, None] * walker.build_up(pace, self._ratios)
        real, imaginary = accelerances(self._poles, hertz)
        if not walker.constants.get("modal_phase", True):
            real, imaginary = np.abs(real) + 0j, 0.0 * imaginary
        return np.concatenate([built * one for one in (real, imaginary)[: self._parts]], axis=2)

    def _per_acceleration(self, pace: Floats) -> Floats:
        """By pace and harmonic, the response factor of a unit peak."""
        walker = self._walker
        base = math.sqrt(2.0) * walker.constants["base_acceleration"]
        return np.asarray(walker.weighting(np.outer(pace, walker.harmonics)) / base)

    def _weighted(self, pace: Floats) -> Floats:
        """By feature; and by the real and imaginary part of each harmonic, and pace."""
        gains = (self._accelerations(pace) * self._per_acceleration(pace)[:, :, None]).T
        return np.ascontiguousarray(np.concatenate((gains.real, gains.imag), axis=1))

    def _squares(self, features: Array, weighted: Array) -> Floats:
        parts = (features @ weighted.reshape(len(weighted), -1)).reshape(-1, *weighted.shape[1:])
        return np.asarray(np.einsum("nhp,nhp->np", parts, parts))

    def _used(self, products: Array) -> Floats:
        return self._features(
            products, self._walker.resonant_reach(self._fundamentals.of_points(products))
        )

    def curve(self, product: Array) -> Floats:
        """At each of `paces`."""
        return np.sqrt(self._squares(self._used(product[None]), self._on_paces)).ravel()

    def factors(self, products: Array) -> Floats:
        features = self._used(products)
        size, gains = np.abs(features).max() or 1.0, self._single
        features, squares = (features / size).astype(np.float32), np.empty(len(features))
        for start in range(0, len(features), step := 1 + _AT_ONCE // gains[0].size):
            part = slice(start, start + step)
            squares[part] = self._squares(features[part], gains).max(axis=1)
        return np.asarray(size * np.sqrt(squares))

    def peak(self, product: Array) -> Peak:
        walker, features = self._walker, self._used(product[None])

        def squares(pace: Floats) -> Floats:
            weighted = self._on_paces if pace is self.paces else self._weighted(pace)
            return np.asarray(self._squares(features, weighted)[0])

        pace = np.array([_highest(squares, self.paces)])
        terms = self._by_mode(self._accelerations(pace)[0] * features)
        totals, scales = terms.sum(axis=1), self._per_acceleration(pace)[0]
        factors, hertz = np.abs(totals) * scales, pace * walker.harmonics
        chief, square = int(factors.argmax()), float(factors @ factors)
        harmonic = walker.harmonic_at(hertz[0]) if walker.finds_harmonic else chief + 1
        fundamental = float(self._fundamentals.of_points(product[None])[0])
        return Peak(
            math.sqrt(square),
            float(np.linalg.norm(totals)),
            float(hertz[chief] / harmonic),
            harmonic,
            np.real((scales**2 * totals.conj()) @ terms) / (square or 1.0),
            self._hertz <= _SAME * walker.resonant_reach(fundamental),
            {
                "build_up": walker.build_up(pace, self._ratios)[0, chief],
                "peak": np.abs(terms[chief]),
            },
            {
                "harmonic": walker.harmonics + harmonic - 1 - chief,
                "frequency": hertz,
                "load_factor": walker.load_factors(hertz),
                "force": walker.weight * walker.load_factors(hertz),
                "peak": np.abs(totals),
                "weighting": walker.weighting(hertz),
                "factor": factors,
            },
            fundamental,
        )


class Transient(Reaction):
    name = "transient"

    def _mean_products(self, pace: Floats) -> Floats:
        """By pace and two features, the mean over a step of the product of their decaying waves."""
        poles = self._poles
        ends = np.exp(poles / pace[:, None])
        same = (ends[:, :, None] * ends[:, None] - 1.0) / (poles[:, None] + poles)
        mixed = (ends[:, :, None] * ends[:, None].conj() - 1.0) / (poles[:, None] + poles.conj())
        means = (mixed - same).real
        if self._parts == 2:
            both = (same + mixed).imag
            means = np.block([[means, both], [both.transpose(0, 2, 1), (mixed + same).real]])
        return np.asarray(0.5 * pace[:, None, None] * means)

    def _amplitudes(self, pace: Floats) -> Floats:
        """By pace and mode, of what the guide judges: velocity, or acceleration."""
        walker, impulses = self._walker, self._walker.impulses(pace, self._hertz)
        if "base_velocity" in walker.constants:
            return impulses
        weights = 1.0 if walker.finds_harmonic else walker.weighting(self._hertz)
        return np.asarray(impulses * self._poles.imag * weights)

    def _forms(self, pace: Floats, amplitudes: Floats) -> Floats:
        sizes = np.tile(amplitudes, self._parts)
        return np.asarray(self._mean_products(pace) * sizes[:, :, None] * sizes[:, None])

    def _judged(self, pace: Floats) -> Floats:
        return self._forms(pace, self._amplitudes(pace))

    def _squares(self, features: Floats, forms: Floats) -> Floats:
        """The mean square, by point and pace."""
        return np.asarray(np.einsum("pnf,nf->np", features @ forms, features).clip(0.0))

    def _bases(self, fundamentals: Floats) -> Floats:
        each = self._walker.constants
        if "base_velocity" not in each:
            return np.full(len(fundamentals), each["base_acceleration"])
        lower = each["base_acceleration"] / (math.tau * fundamentals)
        return np.asarray(np.maximum(each["base_velocity"], lower))

    @cached_property
    def _on_paces(self) -> tuple[Floats, Floats]:
        """The paces that may be worst, fastest last, and their forms."""
        slowest, fastest = self._walker.pace
        paces = np.unique(np.maximum(fastest * _SLOWER, slowest))
        return paces, self._judged(paces)

    def factors(self, products: Array) -> Floats:
        fundamentals, forms = self._fundamentals.of_points(products), self._on_paces[1]
        features = self._features(products, self._walker.reach(fundamentals))
        # The impulse grows fast with pace. Only a response that is late to arrive outgrows it.
        is_prompt = self._parts == 1 and features.min() >= 0.0
        squares = self._squares(features, forms[-1:] if is_prompt else forms).max(axis=1)
        return np.asarray(np.sqrt(squares) / self._bases(fundamentals))

    def _worst_pace(self, features: Floats) -> tuple[float, int | None, float]:
        """With its harmonic, and a weight on the whole response."""
        paces, forms = self._on_paces
        if self._squares(features, forms).argmax() == len(paces) - 1:
            return float(paces[-1]), None, 1.0
        return (
            _highest(lambda pace: self._squares(features, self._judged(pace))[0], paces),
            None,
            1.0,
        )

    def peak(self, product: Array) -> Peak:
        walker, fundamentals = self._walker, self._fundamentals.of_points(product[None])
        top = walker.reach(fundamentals)
        features = self._features(product[None], top)
        worst, harmonic, weight = self._worst_pace(features)
        pace, (feature,) = np.array([worst]), features
        amplitudes, impulses = self._amplitudes(pace), walker.impulses(pace, self._hertz)
        parts = self._by_mode(feature * (self._forms(pace, amplitudes)[0] @ feature))
        square = max(float(parts.sum()), 0.0)
        plain = feature @ self._forms(pace, impulses * self._poles.imag)[0] @ feature
        return Peak(
            weight * math.sqrt(square) / float(self._bases(fundamentals)[0]),
            math.sqrt(2.0 * max(plain, 0.0)) * bool(weight),
            worst,
            harmonic,
            parts / (square or 1.0),
            self._hertz <= _SAME * top,
            {"impulse": impulses[0], "peak": amplitudes[0] * np.abs(product)},
            {
                "rms": np.array([math.sqrt(square)]),
                "base": self._bases(fundamentals) / (weight or 1.0),
            },
            float(fundamentals[0]),
        )


class DominantTransient(Transient):
    """Design Guide 11's: the pace is that which has a harmonic at the dominant frequency."""

    @cached_property
    def _form_at(self) -> Callable[[float], Floats]:
        return cache(lambda pace: self._judged(np.array([pace])))

    @cached_property
    def _gains(self) -> Complexes:
        """By feature and mode, the accelerance at that mode's frequency."""
        return np.hstack(accelerances(self._poles, self._hertz)[: self._parts]).T

    def _dominant(self, features: Floats) -> Any:
        """By point, the mode at whose frequency the accelerance is greatest."""
        sizes = (features @ self._gains.real) ** 2 + (features @ self._gains.imag) ** 2
        is_used = self._by_mode(np.abs(features)) > 0.0
        return (sizes * is_used).argmax(axis=1)

    @cached_property
    def _paces_by_mode(self) -> list[tuple[float, int | None, float]]:
        """The weight is zero where the resonant response applies instead."""
        walker, hertz = self._walker, self._hertz.tolist()
        weights = (walker.weighting(self._hertz) * (self._hertz > walker.fastest)).tolist()
        harmonics = map(walker.harmonic_at, hertz)
        return [(f / h, h, weight) for f, h, weight in zip(hertz, harmonics, weights, strict=True)]

    def _worst_pace(self, features: Floats) -> tuple[float, int | None, float]:
        return self._paces_by_mode[int(self._dominant(features)[0])]

    def factors(self, products: Array) -> Floats:
        fundamentals = self._fundamentals.of_points(products)
        features = self._features(products, self._walker.reach(fundamentals))
        dominant, rms = self._dominant(features), np.zeros(len(features))
        for mode in np.unique(dominant).tolist():
            pace, _, weight = self._paces_by_mode[mode]
            if weight:
                squares = self._squares(features[dominant == mode], self._form_at(pace))
                rms[dominant == mode] = weight * np.sqrt(squares[:, 0])
        return np.asarray(rms / self._bases(fundamentals))


def reactions(
    walker: Walker, poles: Complexes, fundamentals: Fundamentals, *, is_complex: bool
) -> list[Reaction]:
    """The resonant one, and the transient if the guide has one."""
    kinds: list[type[Reaction]] = [Resonant]
    if "impulse" in walker.constants:
        kinds.append(DominantTransient if walker.finds_harmonic else Transient)
    return [kind(walker, poles, fundamentals, is_complex=is_complex) for kind in kinds]
