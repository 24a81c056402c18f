"""The modes that lie in a band to avoid: the few that matter at once, and the rest on demand."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, overload

import numpy as np

from eigenspan._analysis.modes.finding import modes_of
from eigenspan._analysis.modes.result import Modes
from eigenspan._analysis.preparation import Prepared, prepare, within_reach
from eigenspan._analysis.requests import Request, omega_squared
from eigenspan._model.kinds import AnyModel
from eigenspan._progress import quietly, report

DEFAULT_MARGIN = 20.0
_AT_ONCE = 96  # modes, whose shapes are held together


class Clash(NamedTuple):
    number: int
    frequency: float
    direction: str
    separation: float  # percent, from the forcing frequency, or else from the band's nearer edge


class Wanted(NamedTuple):
    name: str
    lower: float
    upper: float
    direction: str
    forcing: tuple[float, float] | None = None


def wanted_bands(keys: Mapping[str, Any]) -> Iterator[Wanted]:
    name, direction = keys.get("name", ""), keys.get("direction", "")
    if "minimum" in keys:
        yield Wanted(name or "minimum", 0.0, keys["minimum"], direction)
    elif "avoid" in keys:
        yield Wanted(name or "avoid", keys["avoid"][0], keys["avoid"][1], direction)
    else:
        margin = keys.get("margin", DEFAULT_MARGIN) / 100.0
        for order in range(1, int(keys.get("harmonics", 1)) + 1):
            low, high = order * keys["speed"], order * keys.get("speed_to", keys["speed"])
            yield Wanted(
                f"{order} x {name or 'speed'}",
                low * (1.0 - margin),
                high * (1.0 + margin),
                direction,
                (low, high),
            )


def clashes_among(wanted: Wanted, modes: Modes, numbers: range) -> tuple[Clash, ...]:
    inside = (modes.number >= numbers.start) & (modes.number < numbers.stop)
    if not inside.any():
        return ()
    labels, clashes = modes._descriptions(), []
    for index in np.flatnonzero(inside & modes._moves_in(wanted.direction)):
        hertz, ends = float(modes.frequency[index]), filter(None, (wanted.lower, wanted.upper))
        edge = min(ends, key=lambda edge: abs(hertz / edge - 1.0))
        reference = float(np.clip(hertz, *wanted.forcing)) if wanted.forcing else edge
        separation = 100.0 * (hertz / reference - 1.0)
        clashes.append(Clash(int(modes.number[index]), hertz, labels[index], separation))
    return tuple(clashes)


class Numbered:
    """Finds modes by their numbers, anywhere in the spectrum, between points that it counts at."""

    def __init__(self, prepared: Prepared) -> None:
        self._prepared, self._counts = prepared, {0.0: 0}

    def count(self, s: float) -> int:
        if s not in self._counts:
            self._counts[s] = self._prepared.problem.count(s)
        return self._counts[s]

    def _point(self, least: int, most: int, *, above: bool) -> float:
        """An ω² with between so many modes below it, or else the nearest on one side of them."""
        ceiling = 100.0 * max(self._counts)  # lumped masses may have no more modes
        while True:
            known = sorted(self._counts.items())
            if fits := [s for s, count in known if least <= count <= most]:
                return fits[0] if above else fits[-1]
            low, below = [item for item in known if item[1] < least][-1]
            high, over = next((item for item in known if item[1] > most), (math.inf, 0))
            if high - low < 1e-6 * low or high < 1e-30 or low > ceiling:
                return high if above and high < math.inf else low
            share = min(max((0.5 * (least + most) - below) / (over - below or 1), 0.1), 0.9)
            self.count(low + share * (high - low) if high < math.inf else 1.3 * low)

    def modes(self, numbers: range) -> Modes:
        """Those, as far as they exist, and perhaps a few more."""
        first, last, slack = max(numbers.start - 1, 0), numbers.stop - 1, 2 + len(numbers) // 4
        lower = self._point(first - slack, first, above=False) if first else 0.0
        return modes_of(
            self._prepared, Request(None, lower, self._point(last, last + slack, above=True))
        )

    def clashes(self, wanted: Wanted, numbers: range) -> Iterator[tuple[Clash, ...]]:
        """All of a band's, a part at a time."""
        for start in numbers[::_AT_ONCE]:
            part = range(start, min(start + _AT_ONCE, numbers.stop))
            with quietly():
                found = clashes_among(wanted, self.modes(part), part)
            report("Finding modes", part.stop - numbers.start, len(numbers))
            yield found


class LateClashes(Sequence[Clash]):
    """Stands for the tuple of a band's many clashes, which is found when it is first read."""

    def __init__(self, model: AnyModel, wanted: Wanted, numbers: range) -> None:
        self._model, self._wanted, self._numbers = model, wanted, numbers

    @cached_property
    def _all(self) -> tuple[Clash, ...]:
        with within_reach(self._model):
            numbered = Numbered(prepare(self._model))
            for hertz in (self._wanted.lower, self._wanted.upper):
                numbered.count(omega_squared(hertz))
            return sum(numbered.clashes(self._wanted, self._numbers), ())

    @overload
    def __getitem__(self, index: int) -> Clash: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Clash, ...]: ...
    def __getitem__(self, index: int | slice) -> Clash | tuple[Clash, ...]:
        return self._all[index]

    def __len__(self) -> int:
        return len(self._all if self._wanted.direction else self._numbers)

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        return isinstance(other, tuple | LateClashes) and bool(other) and self._all == tuple(other)

    def __hash__(self) -> int:
        return hash(self._all)

    def __repr__(self) -> str:
        return f"<clashes among modes {self._numbers.start} to {self._numbers.stop - 1}>"
