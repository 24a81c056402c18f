"""Resonance screening: the count proves a band empty, or its modes are listed."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from eigenspan._analysis.assumptions import screening_assumptions
from eigenspan._analysis.design.clashes import Clash, LateClashes, Numbered, Wanted, clashes_among
from eigenspan._analysis.doubts.shear import NeglectedShear
from eigenspan._analysis.listing import count_below
from eigenspan._analysis.modes.finding import modes_of
from eigenspan._analysis.modes.result import Modes
from eigenspan._analysis.preparation import Prepared
from eigenspan._analysis.requests import Request, omega_squared
from eigenspan._analysis.verdict import Verdict, judged
from eigenspan._errors import listing
from eigenspan._model.kinds import AnyModel

_PRINTED = 12  # clashes in a band
# Up to so many modes are all found at once: for a large frame, and for any other model.
_FEW_IF_LARGE, FEW = 60, 500


class Band(NamedTuple):
    name: str
    lower: float
    upper: float
    direction: str  # empty for all
    modes_inside: int  # by the count, in every direction
    clashes: Sequence[Clash]
    nearest_below: float  # NaN if there is none, or it was not found
    nearest_above: float


class ScreenedBands(NamedTuple):
    bands: tuple[Band, ...] = ()
    chief_clashes: tuple[tuple[Clash, ...], ...] = ()  # the nearest to each speed, or the lowest
    verdicts: tuple[Verdict, ...] = ()  # by band
    frequencies: tuple[float, ...] = ()  # of every mode found, for plotting
    is_large: bool = False
    messages: tuple[str, ...] = ()


def _chief(wanted: Wanted, clashes: Sequence[Clash]) -> tuple[Clash, ...]:
    nearest = list(clashes)
    if wanted.forcing:
        nearest.sort(key=lambda clash: abs(clash.separation))
    return tuple(sorted(nearest[:_PRINTED]))


def _band(wanted: Wanted, modes: Modes, numbers: range, clashes: Sequence[Clash]) -> Band:
    counts = modes._moves_in(wanted.direction)
    below, above = (
        modes.frequency[counts & side].tolist()
        for side in (modes.number < numbers.start, modes.number >= numbers.stop)
    )
    nearest = max(below, default=math.nan), min(above, default=math.nan)
    return Band(*wanted[:4], len(numbers), clashes, *nearest)


def _crowded_band(
    model: AnyModel, numbered: Numbered, wanted: Wanted, numbers: range
) -> tuple[Band, tuple[Clash, ...], Modes]:
    """With its chief clashes, and the modes that were found for them."""
    start = numbers.start
    if wanted.forcing:
        speed = 1 + numbered.count(omega_squared(wanted.forcing[0]))
        start = min(max(speed - _PRINTED // 2, start), numbers.stop - _PRINTED)
    modes = numbered.modes(range(start, start + _PRINTED))
    # With a direction, the verdict waits for one mode that moves that way.
    found = clashes_among(wanted, modes, numbers) or next(
        filter(None, numbered.clashes(wanted, numbers)), ()
    )
    clashes = LateClashes(model, wanted, numbers) if found else ()
    return _band(wanted, modes, numbers, clashes), _chief(wanted, found), modes


def _verdict(model: AnyModel, band: Band, clashes: Sequence[Clash]) -> Verdict:
    where = f"under {band.upper:.4g} Hz"
    if band.lower:
        where = f"from {band.lower:.4g} to {band.upper:.4g} Hz"
    if clashes:
        modes = (f"mode {clash.number} at {clash.frequency:.4g} Hz" for clash in clashes)
        reason = f"The band {where} holds {listing(modes, 2)}."
    else:
        kind = f"{band.direction} mode" if band.direction else "mode"
        reason = f"No {kind} lies {where}."
    return judged(band.name, reason, screening_assumptions(model), is_within_limit=not clashes)


def screen_bands(prepared: Prepared, wanted: list[Wanted]) -> ScreenedBands:
    model = prepared.model
    numbered, is_large = Numbered(prepared), prepared.assembled.structure.is_large
    limits = [(omega_squared(band.lower), omega_squared(band.upper)) for band in wanted]
    ranges = [range(numbered.count(low) + 1, numbered.count(high) + 1) for low, high in limits]
    top, few = max(high for _, high in limits), _FEW_IF_LARGE if is_large else FEW
    most = count_below(prepared.problem, top, model.notes)
    lowest = modes_of(prepared, Request(most + 1)) if most < few else None
    results = []
    for band, numbers in zip(wanted, ranges, strict=True):
        if len(numbers) > few:
            results.append(_crowded_band(model, numbered, band, numbers))
            continue
        modes = lowest or numbered.modes(range(numbers.start - 1, numbers.stop + 1))
        clashes = clashes_among(band, modes, numbers)
        results.append((_band(band, modes, numbers, clashes), _chief(band, clashes), modes))
    bands, chief, found = zip(*results, strict=True)
    frequencies = tuple(sorted({hertz for modes in found for hertz in modes.frequency.tolist()}))
    messages = tuple(dict.fromkeys(text for modes in found for text in modes._model_messages()))
    shear = NeglectedShear(prepared.assembled)
    if lowest is None and not any(shear.in_modes(modes._roots) for modes in found):
        messages += shear.at(top)  # the modes that were not found may be in doubt too
    verdicts = tuple(_verdict(model, band, clashes) for band, clashes, _ in results)
    return ScreenedBands(bands, chief, verdicts, frequencies, is_large, messages)
