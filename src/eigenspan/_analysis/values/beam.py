"""Values along a beam, for any stack of solved cases: modes, buckled shapes or a response."""

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from eigenspan._analysis.requests import choice, positions
from eigenspan._arrays import Array, Floats, Integers
from eigenspan._assembly.line import Chain, locate_on_line
from eigenspan._elements import shape
from eigenspan._model.line import Line
from eigenspan._solver.motions.motion import Motion, locate, property_at
from eigenspan._solver.motions.peaks import peak
from eigenspan._tables import Column, Table

Side: TypeAlias = Literal["left", "right"]

SHEAR = 5  # the column that `bar_states` adds to those of `shape`
PER_DEFLECTION = "A shape has no size, so rotations and forces are per length of deflection."
AT_REST = 1e-7  # a displacement this small, beside a mode's other motion, is rounding


def bar_states(motion: Motion, element: Integers, distance: Floats) -> Array:
    """The columns of `shape`, and the section's own shear force: dM/dx in statics."""
    piece, xi = locate(motion.pieces, element, distance)
    states = motion.sample(piece, xi)
    preload = np.outer(motion.trials[:, 1], property_at(motion.pieces, "force", piece, xi))
    shear = preload * states[:, :, shape.SLOPE] - states[:, :, shape.FORCE]
    return np.concatenate((states, shear[:, :, None]), axis=2)


def line_peaks(motion: Motion, line: Line, chain: Chain) -> Floats:
    """Each case's largest deflection; if there is none, its rotation or sprung-mass motion."""
    bars = np.arange(len(line.lengths))

    def largest(case: Motion, column: int) -> float:
        return peak(case, bars, lambda one, bar, x: np.abs(one.at(bar, x)[0, :, column]))

    peaks = []
    for index in range(len(motion.trials)):
        case = motion.cases(slice(index, index + 1))
        deflection = largest(case, shape.DEFLECTION)
        riding = float(np.abs(sprung_motion(case, chain)).max(initial=0.0))
        turning = np.abs(case.at(bars, 0.37 * np.array(line.lengths))[0, :, shape.ROTATION])
        if deflection > AT_REST * max(riding, float(np.max(turning * line.lengths))):
            peaks.append(deflection)
        else:
            turns = turning.max() * line.length > AT_REST * riding
            peaks.append(largest(case, shape.ROTATION) if turns else riding)
    return np.array(peaks)


def sprung_motion(motion: Motion, chain: Chain) -> Array:
    elements = np.array([element for _, element in sorted(chain.sprung.items())], np.int64)
    return motion.at(elements, np.zeros(len(elements)))[:, :, shape.DEFLECTION]


class BeamFields:
    """Each method gives a row for each case, then the shape of `x`.

    `x` is in m from the left end, or text with a unit. Where a value jumps, at a support, mass
    or hinge, `side` chooses the one just left or just right of it.
    """

    _model: Any

    def __len__(self) -> int:
        raise NotImplementedError

    def _scaled_motion(self) -> Motion:
        raise NotImplementedError

    def _along(self, x: ArrayLike, side: str = "right") -> Array:
        line = self._model.line
        places = positions("x", x, line.length, "the beam")
        from_left = choice("side", side, ("left", "right")) == "left"
        if not len(self):
            return np.zeros((SHEAR + 1, 0, *places.shape))
        located = locate_on_line(line, places.ravel(), from_left=from_left)
        states = bar_states(self._scaled_motion(), *located)
        return np.moveaxis(states, 2, 0).reshape(SHEAR + 1, len(self), *places.shape)

    def _value(self, column: int, x: ArrayLike, side: str = "right") -> Array:
        return np.array(self._along(x, side)[column])

    def deflection(self, x: ArrayLike) -> Array:
        """w, positive upward (+y)."""
        return self._value(shape.DEFLECTION, x)

    def slope(self, x: ArrayLike, *, side: Side = "right") -> Array:
        """dw/dx."""
        return self._value(shape.SLOPE, x, side)

    def rotation(self, x: ArrayLike, *, side: Side = "right") -> Array:
        """The section's rotation, anticlockwise. It differs from the slope by the shear strain."""
        return self._value(shape.ROTATION, x, side)

    def moment(self, x: ArrayLike, *, side: Side = "right") -> Array:
        """Bending moment, sagging positive."""
        return self._value(shape.MOMENT, x, side)

    def shear(self, x: ArrayLike, *, side: Side = "right") -> Array:
        """Shear force, with the sign of dM/dx."""
        return self._value(SHEAR, x, side)

    def _station_table(self, numbers: Integers, count: int) -> Table:
        x = np.linspace(0.0, self._model.line.length, count)
        values = self._along(x).reshape(SHEAR + 1, -1)
        columns = [
            Column("number", "Mode", np.repeat(numbers, count).tolist(), "d"),
            Column("x_m", "x", np.tile(x, len(self)).tolist(), unit="m"),
        ]
        for name, column, unit in [
            ("deflection", shape.DEFLECTION, ""),
            ("slope", shape.SLOPE, "rad/m"),
            ("moment", shape.MOMENT, "N m/m"),
            ("shear", SHEAR, "N/m"),
        ]:
            columns.append(Column(name, name.capitalize(), values[column].tolist(), unit=unit))
        return Table("Shapes", columns, [PER_DEFLECTION])
