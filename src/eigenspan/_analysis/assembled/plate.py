"""A plate, assembled: a strip for each number of half waves across it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from eigenspan._analysis.assembled.base import Stations
from eigenspan._analysis.assembled.line import AssembledLine
from eigenspan._analysis.requests import choice, positions
from eigenspan._analysis.values.gauge import MOTIONS, Gauge, Solved, motion_unit
from eigenspan._arrays import Array, Floats, Integers
from eigenspan._assembly.line import locate_on_line
from eigenspan._assembly.plate import assemble_plate
from eigenspan._elements.record import DEFLECTION, MOMENT, SLOPE
from eigenspan._errors import ModelError, shown
from eigenspan._model.plates.panels import Panel
from eigenspan._model.plates.plate import PlateModel
from eigenspan._model.sections.section import Bending, Section
from eigenspan._quantities import DISPLACEMENT, Unit
from eigenspan._solver.motions.basis import ModalBasis, Sampler
from eigenspan._solver.motions.motion import Motion
from eigenspan._solver.roots.problem import Eigenproblem, Roots
from eigenspan._solver.roots.strips import StripEigenproblem
from eigenspan._solver.structure import Structure
from eigenspan._tables import Column

MOMENTS = ("x", "y", "xy")


def _as_bar(panel: Panel) -> Section:
    """A unit width of it, with Mindlin's shear rigidity and rotary inertia if they are known."""
    bar = Section(panel.mass, min(panel.force_along, panel.force_across), ())
    if not panel.thickness:
        return bar
    shear, rotary = 10.0 * panel.twist / panel.thickness**2, panel.mass * panel.thickness**2 / 12.0
    return bar._replace(neglected=(Bending(panel.along, 1.0 / shear, rotary, panel.foundation),))


@dataclass(frozen=True)
class PlateField:
    """A quantity at points: an amplitude along the plate, times a wave across it."""

    model: PlateModel
    x: Floats
    y: Floats
    quantity: str  # "w", or one of MOMENTS

    def amplitude(self, motion: Motion, x: Floats) -> Array:
        """By case and x, in one strip."""
        stretch, distance = locate_on_line(self.model.line, x, from_left=False)
        states, bars = motion.at(stretch, distance), motion.pieces.structure.elements[stretch]
        w, moment = states[:, :, DEFLECTION], states[:, :, MOMENT]
        if self.quantity in ("w", "x"):
            return w if self.quantity == "w" else moment
        damped = 1.0 + 1j * motion.trials[:, 2:3] if np.iscomplexobj(states) else 1.0
        if self.quantity == "xy":
            return np.asarray(0.5 * damped * bars["twisting"] * bars["wave"] * states[:, :, SLOPE])
        across = bars["bending_across"] - bars["poisson"] ** 2 * bars["stiffness"]
        return np.asarray(bars["poisson"] * moment - damped * across * bars["wave"] ** 2 * w)

    def across(self, motion: Motion) -> Floats:
        """By point, in that motion's strip."""
        angle = motion.pieces.structure.elements["wave"][0] * self.y.ravel()
        return np.asarray(np.cos(angle) if self.quantity == "xy" else np.sin(angle))

    def __call__(self, solved: Solved) -> Array:
        distinct, index = np.unique(self.x.ravel(), return_inverse=True)
        values = self.amplitude(solved.motion, distinct)[:, index] * self.across(solved.motion)
        return np.reshape(values, (len(values), *self.x.shape))


class AssembledPlate(AssembledLine[PlateModel]):
    compression_remedy = "a panel a negative force_along or force_across"
    _part = "panel"

    def __init__(self, model: PlateModel) -> None:
        self.model, self.chain = model, assemble_plate(model)
        self.structure = self.chain.structure

    def _eigenproblem(self, structure: Structure, *, buckling: bool) -> Eigenproblem:
        return StripEigenproblem(structure, buckling=buckling)

    def modal_bases(
        self, problem: Eigenproblem, roots: Roots, localise_on: Sampler | None = None
    ) -> list[ModalBasis]:
        """Normalised over the whole plate, where the mean of sin² is a half."""
        bases, width = [], self.model.width
        for basis in super().modal_bases(problem, roots, localise_on):
            waves = int(np.asarray(roots.half_waves)[basis.places[0]])
            mean_of_sine = 2.0 * (waves % 2) / (math.pi * waves)
            bases.append(
                basis._replace(
                    motion=basis.motion.scaled(np.full(len(basis.places), math.sqrt(2.0 / width))),
                    participation=basis.participation * math.sqrt(2.0 * width) * mean_of_sine,
                    inertia=np.array([self.model.total_mass]),
                    reach=basis.reach * math.sqrt(2.0 / width),
                )
            )
        return bases

    def free_mass(self) -> dict[str, float]:
        model = self.model
        held = (one for joint in model.line.joints if joint.holds_deflection for one in joint.beams)
        mass = model.width * math.fsum(model.beams[number].mass for number in held)
        return {"uz": max(super().free_mass()["uz"] - mass, 0.0)}

    def parts(self) -> tuple[list[str], Integers]:
        names, of_bars = super().parts()
        owner = np.full(len(self.structure.elements), len(names) + len(self.model.beams))
        owner[: len(of_bars)] = of_bars
        for number, ribs in self.chain.ribs.items():
            owner[ribs] = len(names) + number
        return names + [f"beam {n}" for n in range(1, len(self.model.beams) + 1)], owner

    def _field(self, x: ArrayLike, y: ArrayLike, quantity: str, unit: Unit | str) -> Gauge:
        along = positions("x", x, self.model.size, "the plate")
        across = positions("y", y, self.model.width, "the plate")
        try:
            along, across = np.broadcast_arrays(along, across)
        except ValueError:
            raise ModelError(
                f"x has the shape {along.shape} and y {across.shape}. Give them in pairs, or "
                "as a grid."
            ) from None
        return Gauge(PlateField(self.model, along, across, quantity), along.shape, unit)

    def deflection(self, x: ArrayLike, y: ArrayLike) -> Gauge:
        return self._field(x, y, "w", DISPLACEMENT)

    def moment(self, x: ArrayLike, y: ArrayLike, which: str) -> Gauge:
        return self._field(x, y, choice("which", which, MOMENTS), "N m/m")

    def gauge_at(self, place: str, quantity: str) -> tuple[str, Gauge]:
        choice("quantity", quantity, [*MOTIONS, *(f"moment_{which}" for which in MOMENTS)])
        if place.count(",") != 1:
            raise ModelError(f"{shown(place)} is no place on a plate. Write X,Y, such as 3.5,2.")
        x, y = place.split(",")
        if quantity not in MOTIONS:
            return quantity, self.moment(x, y, quantity.removeprefix("moment_"))
        return quantity, self.deflection(x, y)._replace(
            unit=motion_unit("uz", MOTIONS.index(quantity))
        )

    def usual_places(self, *, in_time: bool = False) -> list[str]:
        middle = 0.5 * self.model.width
        return [f"{keys['x']:.12g},{keys.get('y', middle):.12g}" for keys in self._loaded_places()]

    def stations(self, count: int) -> Stations:
        lines = (np.linspace(0.0, size, count) for size in (self.model.size, self.model.width))
        x, y = (grid.ravel() for grid in np.meshgrid(*lines, indexing="ij"))
        moments = [
            (
                Column(f"moment_{which}", f"Moment {which}", (), unit="N m/m2"),
                self.moment(x, y, which),
            )
            for which in MOMENTS
        ]
        places = [
            Column("x_m", "x", x.tolist(), unit="m"),
            Column("y_m", "y", y.tolist(), unit="m"),
        ]
        return Stations(
            places, [(Column("deflection", "Deflection", ()), self.deflection(x, y)), *moments]
        )

    def bending_parts(self) -> Iterator[tuple[Section, float, float]]:
        for index, length in zip(self.model.line.segments, self.model.line.lengths, strict=True):
            bar = _as_bar(self.model.panels[index])
            yield bar, length, bar.axial_force

    def beams_across(self) -> list[Section]:
        model = self.model
        if not model.beams:
            return []
        floor = model.total_mass / model.width - sum(beam.mass for beam in model.beams)
        distinct = {beam.neglected: beam for beam in model.beams if beam.neglected}
        return [beam.carrying(floor / (len(model.beams) + 1)) for beam in distinct.values()]
