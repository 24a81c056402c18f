"""Warn where waves are so short that the shear and rotary inertia left out would matter."""

import math
from bisect import bisect_left

from eigenspan._analysis.problems import AnyModel
from eigenspan._model.beam import BeamModel
from eigenspan._model.frames.frame import FrameModel
from eigenspan._model.plate import Panel, PlateModel
from eigenspan._model.sections.reader import Bending, Section
from eigenspan._solver.roots.bracketing import Roots
from eigenspan._solver.structure import Structure

NOTICEABLE = 0.05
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


def _as_bar(panel: Panel) -> Section:
    """A unit width of it, with Mindlin's shear rigidity and rotary inertia."""
    shear = 5.0 * (1.0 - panel.poisson) * panel.rigidity / panel.thickness**2
    mindlin = Bending(
        panel.rigidity, 1.0 / shear, panel.mass * panel.thickness**2 / 12.0, panel.foundation
    )
    return Section(panel.mass, min(panel.force_along, panel.force_across), (), neglected=(mindlin,))


class NeglectedShear:
    """What Euler-Bernoulli or thin-plate theory leaves out of one model."""

    def __init__(self, model: AnyModel) -> None:
        self._remedy = 'Set theory = "timoshenko".'
        if isinstance(model, FrameModel):
            sections, lengths = model.sections, model.geometry.lengths.tolist()
            self._size = model.geometry.size
        elif isinstance(model, BeamModel):
            sections = [model.sections[index] for index in model.line.segments]
            lengths, self._size = model.line.lengths, model.line.length
        else:
            sections = [_as_bar(model.panels[index]) for index in model.line.segments]
            lengths, self._size = model.line.lengths, max(model.width, model.line.length)
            self._remedy = "Thin-plate theory leaves them out, so take those as upper bounds."
        self._members: dict[int, tuple[Section, float]] = {}  # with its total length
        for section, length in zip(sections, lengths, strict=True):
            if section.neglected:
                _, before = self._members.get(id(section), (section, 0.0))
                self._members[id(section)] = section, before + length
        self._least_length = _LEAST_SHARE * sum(lengths)

    def __bool__(self) -> bool:
        return bool(self._members)

    def _is_noticeable(self, s: float) -> bool:
        return self._least_length <= sum(
            length
            for section, length in self._members.values()
            if any(_drop(section, plane, s, self._size) > NOTICEABLE for plane in section.neglected)
        )

    def _warning(self, where: str) -> tuple[str, ...]:
        return (
            f"{where}, bending waves are short enough for shear and rotary inertia to "
            f"lower the frequencies by over {NOTICEABLE:.0%}. {self._remedy}",
        )

    def in_modes(self, spectrum: Roots) -> tuple[str, ...]:
        values = spectrum.values
        if not self or not len(values) or not self._is_noticeable(float(values[-1])):
            return ()
        first = spectrum.skipped + 1 + bisect_left(values.tolist(), True, key=self._is_noticeable)
        return self._warning(f"From mode {first} on")

    def at(self, s: float) -> tuple[str, ...]:
        if not self._is_noticeable(s):
            return ()
        return self._warning(f"At {math.sqrt(s) / (2.0 * math.pi):.4g} Hz")


def shear_in_buckling(model: AnyModel, structure: Structure, factor: float) -> tuple[str, ...]:
    """Engesser's correction divides a buckling load P by 1 + P/GA."""
    if isinstance(model, PlateModel):
        bars = [_as_bar(panel) for panel in model.panels]
        forces = [bar.axial_force for bar in bars]
    elif isinstance(model, BeamModel):
        bars, forces = model.sections, [section.axial_force for section in model.sections]
    else:
        bars, per_member = model.sections, 4 if model.geometry.in_space else 2
        forces = structure.elements["force"][1 : per_member * len(bars) : per_member].tolist()
    # A stout member that buckles about one axis does so about the weaker.
    worst = max(
        (
            -factor * force * min(bar.neglected).shear_flexibility
            for bar, force in zip(bars, forces, strict=True)
            if bar.neglected
        ),
        default=0.0,
    )
    remedy = (
        "Thin-plate theory leaves it out."
        if isinstance(model, PlateModel)
        else 'Set theory = "timoshenko".'
    )
    return (
        f"At a factor of {factor:.4g}, shear deformation would lower the buckling load by over "
        f"{NOTICEABLE:.0%}. {remedy}",
    ) * bool(worst > NOTICEABLE)
