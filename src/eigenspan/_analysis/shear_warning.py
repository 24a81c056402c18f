"""Warn where waves are so short that the shear and rotary inertia left out would matter."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable

from eigenspan._model.sections import Bending, Section
from eigenspan._solver.roots import Spectrum

_NOTICEABLE = 0.05
_LEAST_SHARE = 0.1  # of the total length; a stubby bracket alone is no reason to warn
_QUARTER_WAVE = 1.5


def _drop(section: Section, plane: Bending, s: float, size: float) -> float:
    """The fall in frequency, from Timoshenko's first correction, of a wave at this ω²."""
    rigidity, force, excess = (
        plane.rigidity,
        section.axial_force,
        section.mass * s - plane.foundation,
    )
    if excess <= 0.0:
        return 0.0
    wave_squared = (math.sqrt(force * force + 4.0 * rigidity * excess) - force) / (2.0 * rigidity)
    if wave_squared * size * size < _QUARTER_WAVE**2:
        return 0.0
    bending, softening = (
        rigidity * wave_squared**2,
        rigidity * plane.shear_flexibility * wave_squared,
    )
    stiffness = 1.0 - bending * softening / (1.0 + softening) / (section.mass * s)
    return 1.0 - math.sqrt(
        max(stiffness, 0.0) / (1.0 + plane.rotary_inertia * wave_squared / section.mass)
    )


def shear_warning(
    members: Iterable[tuple[Section, float]],
    size: float,
    spectrum: Spectrum,
    remedy: str = 'Set theory = "timoshenko".',
) -> tuple[str, ...]:
    """`members` are sections with their lengths, and `size` is the structure's."""
    lengths: defaultdict[int, float] = defaultdict(float)
    sections, total = {}, 0.0
    for section, length in members:
        total += length
        if section.neglected:
            lengths[id(section)] += length
            sections[id(section)] = section

    def noticeable(s: float) -> bool:
        return _LEAST_SHARE * total <= sum(
            lengths[key]
            for key, section in sections.items()
            if any(_drop(section, plane, s, size) > _NOTICEABLE for plane in section.neglected)
        )

    if not sections or not len(spectrum.values) or not noticeable(float(spectrum.values[-1])):
        return ()
    first = spectrum.skipped + 1 + bisect_left(spectrum.values.tolist(), True, key=noticeable)
    return (
        f"From mode {first} on, bending waves are short enough for shear and rotary inertia to "
        f"lower the frequencies by over {_NOTICEABLE:.0%}. {remedy}",
    )
