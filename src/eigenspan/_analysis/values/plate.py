"""Values over a plate, from the strips that its modes or buckled shapes belong to."""

import math
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from eigenspan._analysis.requests import choice, positions
from eigenspan._analysis.values.beam import PER_DEFLECTION, line_peaks
from eigenspan._arrays import Array, Floats, Integers, read_only
from eigenspan._assembly.line import Chain, locate_on_line
from eigenspan._assembly.plate import assemble_plate
from eigenspan._elements import shape
from eigenspan._errors import ModelError
from eigenspan._model.plate import PlateModel
from eigenspan._solver.motions.basis import ModalBasis, normalise
from eigenspan._solver.motions.motion import Motion
from eigenspan._solver.roots.bracketing import Roots
from eigenspan._solver.roots.strips import StripEigenproblem
from eigenspan._tables import Column, Table

MOMENTS = ("x", "y", "xy")


def plate_points(model: PlateModel, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
    along = positions("x", x, model.line.length, "the plate")
    across = positions("y", y, model.width, "the plate")
    try:
        along, across = np.broadcast_arrays(along, across)
    except ValueError:
        raise ModelError(
            f"x has the shape {along.shape} and y {across.shape}. Give them in pairs, or as a grid."
        ) from None
    return along, across


def strip_amplitude(model: PlateModel, motion: Motion, x: Floats, quantity: str) -> Array:
    """By case and point: what multiplies `across`. The quantity is "w" or one of MOMENTS."""
    stretch, distance = locate_on_line(model.line, x, from_left=False)
    states, bars = motion.at(stretch, distance), motion.pieces.structure.elements[stretch]
    w, moment = states[:, :, shape.DEFLECTION], states[:, :, shape.MOMENT]
    if quantity in ("w", "x"):
        return w if quantity == "w" else moment
    damped = 1.0 + 1j * motion.trials[:, 2:3] if np.iscomplexobj(states) else 1.0
    twisting = damped * bars["stiffness"] * (1.0 - bars["poisson"]) * bars["wave"]
    if quantity == "xy":
        return np.asarray(twisting * states[:, :, shape.SLOPE])
    return np.asarray(
        bars["poisson"] * moment - twisting * (1.0 + bars["poisson"]) * bars["wave"] * w
    )


def across(model: PlateModel, half_waves: int, y: Floats, quantity: str) -> Floats:
    angle = half_waves * math.pi / model.width * y
    return np.cos(angle) if quantity == "xy" else np.sin(angle)


class PlateFields:
    """Each method gives a row for each shape, then the shape of x and y broadcast together.

    x runs along the plate from its left end, and y across it from one long edge.
    """

    _model: Any
    _roots: Roots
    _buckles = False

    def __len__(self) -> int:
        raise NotImplementedError

    @property
    def _scale(self) -> Floats:
        raise NotImplementedError

    @property
    def half_waves(self) -> Integers:
        """How many half waves each shape has across the width."""
        return read_only(np.asarray(self._roots.half_waves))

    @cached_property
    def _chain(self) -> Chain:
        return assemble_plate(self._model)

    @cached_property
    def _strips(self) -> list[tuple[Integers, ModalBasis]]:
        """Normalised over the whole plate, where the mean of sin² is a half."""
        problem = StripEigenproblem(self._chain.structure, buckling=self._buckles)
        rigid, found = self._chain.translation(), []
        for places, clusters in problem.clusters(self._roots):
            shapes = normalise(clusters, rigid, len(places), buckling=self._buckles)
            factors = np.full(len(places), math.sqrt(2.0 / self._model.width))
            found.append((places, shapes._replace(motion=shapes.motion.scaled(factors))))
        return found

    def _find_peaks(self) -> Floats:
        peaks = np.zeros(len(self))
        for places, shapes in self._strips:
            peaks[places] = line_peaks(shapes.motion, self._model.line, self._chain)
        return peaks

    def _field(self, x: ArrayLike, y: ArrayLike, quantity: str) -> Floats:
        along, side = plate_points(self._model, x, y)
        distinct, index = np.unique(along.ravel(), return_inverse=True)
        values = np.zeros((len(self), along.size))
        for places, shapes in self._strips:
            amplitude = strip_amplitude(self._model, shapes.motion, distinct, quantity)[:, index]
            values[places] = amplitude * across(
                self._model, self.half_waves[places[0]], side.ravel(), quantity
            )
        return np.reshape(values * self._scale[:, None], (len(self), *along.shape))

    def deflection(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """w, positive upward (+z)."""
        return self._field(x, y, "w")

    def moment(self, x: ArrayLike, y: ArrayLike, which: Literal["x", "y", "xy"] = "x") -> Floats:
        """Per length. "x" is D(w_xx + ν w_yy), sagging positive; "xy" is D(1 - ν) w_xy."""
        return self._field(x, y, choice("which", which, MOMENTS))

    def _station_table(self, numbers: Integers, count: int) -> Table:
        lines = (
            np.linspace(0.0, size, count) for size in (self._model.line.length, self._model.width)
        )
        x, y = (grid.ravel() for grid in np.meshgrid(*lines, indexing="ij"))
        columns = [
            Column("number", "Mode", np.repeat(numbers, len(x)).tolist(), "d"),
            Column("x_m", "x", np.tile(x, len(self)).tolist(), unit="m"),
            Column("y_m", "y", np.tile(y, len(self)).tolist(), unit="m"),
            Column("deflection", "Deflection", self._field(x, y, "w").ravel().tolist()),
        ]
        for which in MOMENTS:
            values = self._field(x, y, which).ravel().tolist()
            columns.append(Column(f"moment_{which}", f"Moment {which}", values, unit="N m/m2"))
        return Table("Shapes", columns, [PER_DEFLECTION])

    def _wave_column(self) -> Column:
        return Column("half_waves", "Half waves\nacross", self.half_waves.tolist(), "d")
