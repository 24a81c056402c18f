"""Natural modes: what is the same for every kind of model."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np

from eigenspan._analysis.listing import ABOUT_THE_LIST
from eigenspan._analysis.modes.masses import MASS_SOURCES, masses_listed, total_mass_note
from eigenspan._analysis.requests import choice
from eigenspan._analysis.result import ByName
from eigenspan._analysis.values.sampling import sampled_mesh
from eigenspan._analysis.values.shape_set import ShapeSet
from eigenspan._arrays import Flags, Floats, read_only
from eigenspan._errors import ModelError
from eigenspan._files.vtu import write_vtu
from eigenspan._quantities import Message
from eigenspan._solver.roots.problem import Eigenproblem
from eigenspan._tables import Column, Table, blank_unless_finite

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, repr=False, eq=False)
class Modes(ShapeSet):
    """Natural modes in ascending order, in SI. Shapes are computed when first needed.

    `normalisation` is "mass", for shapes of unit modal mass, or "peak".
    """

    normalisation: str = "mass"

    @property
    def omega(self) -> Floats:
        """Circular frequencies in rad/s."""
        return read_only(np.sqrt(self._roots.values))

    @property
    def frequency(self) -> Floats:
        """Frequencies in Hz."""
        return read_only(self.omega / (2.0 * math.pi))

    @property
    def period(self) -> Floats:
        """Periods in s; infinite for a rigid-body mode."""
        with np.errstate(divide="ignore"):
            return read_only(1.0 / self.frequency)

    @property
    def total_mass(self) -> float:
        """The model's whole mass in kg, including any that sits on supports."""
        return float(self._model.total_mass)

    @property
    def mass_by_source(self) -> Mapping[str, float]:
        """The total in kg: the "members"' own, "added" to them, "point_masses" and "loads"."""
        return ByName({**dict.fromkeys(MASS_SOURCES, 0.0), **self._model.mass_by_source})

    @cached_property
    def free_mass(self) -> Mapping[str, float]:
        """By direction of translation, the mass in kg that is free to move.

        It is the sum of the effective masses of all the modes.
        """
        return ByName(self._assembled.free_mass())

    @property
    def modal_mass(self) -> Floats:
        """The integral of mass × shape²: 1 if mass-normalised, and in kg if peak-normalised."""
        return read_only(self._scale**2)

    @property
    def participation(self) -> Mapping[str, Floats]:
        """Participation factors by direction: the integral of mass × shape, over the modal mass."""
        return self._by_direction(self._coupling()[0] / self._scale[:, None])

    @property
    def effective_mass(self) -> Mapping[str, Floats]:
        """By direction, in kg (kg m² for a rotation). It does not depend on the normalisation."""
        return self._by_direction(self._coupling()[0] ** 2)

    @property
    def cumulative_mass_share(self) -> Mapping[str, Floats]:
        """By direction, the running sum of these modes' effective mass, over the total."""
        return self._by_direction(np.cumsum(self._mass_share(), axis=0))

    def normalised(self, to: Literal["mass", "peak"]) -> Self:
        """Scale the same modes another way.

        Args:
            to: "mass" for unit modal mass, or "peak" for a largest displacement of 1.

        Returns:
            The modes.

        Example:
            >>> beam.modes(1).normalised("peak").modal_mass.round(1)
            array([1105.4])
        """
        other = object.__new__(type(self))
        other.__dict__.update(self.__dict__, normalisation=choice("to", to, ("mass", "peak")))
        self.__dict__.pop("_solved_problem", None)  # only one may have it
        return other

    def plot(self, mode: int | None = None, *, show: str = "shape", units: str = "si") -> "Figure":
        """Draw the modes.

        Args:
            mode: The number of one mode to animate; by default, a sheet of all.
            show: "shape", "mass", or a force such as "moment" or "shear".
            units: "si" or "us".

        Returns:
            A Plotly figure.

        Example:
            >>> figure = beam.modes(3).plot(2, show="moment")
        """
        return super().plot(mode, show=show, units=units)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the table, in SI, or the shapes.

        Args:
            path: An .xlsx, .csv or .json file for the table, or a .vtu of shapes for ParaView.

        Example:
            >>> frame.modes(3).save("shapes.vtu")
        """
        if Path(path).suffix.lower() != ".vtu":
            super().save(path)
            return
        if not len(self):
            raise ModelError("There is no mode to write. Ask for a wider range.")
        mesh, moved = sampled_mesh(self)
        names = (f"mode {n}, {f:.6g} Hz" for n, f in zip(self.number, self.frequency, strict=True))
        write_vtu(Path(path), mesh, dict(zip(names, moved, strict=True)))

    def to_dict(self, *, shapes: bool = True) -> dict[str, Any]:
        """Give the modes as `eigenspan modes --json` prints them.

        Args:
            shapes: With `False`, leave out all that needs shapes, such as modal masses.

        Returns:
            Plain values in SI, under keys that name their unit.

        Example:
            >>> round(beam.modes(1).to_dict()["modes"][0]["frequency_hz"], 2)
            8.44
        """
        keys: dict[str, list[Any]] = {
            "number": self.number.tolist(),
            "frequency_hz": self.frequency.tolist(),
            "omega_rad_s": self.omega.tolist(),
            "period_s": [blank_unless_finite(period) for period in self.period.tolist()],
        }
        keys.update({column.key: list(column.values) for column in self._labels(shapes=shapes)})
        if shapes:
            keys["modal_mass_kg"] = self.modal_mass.tolist()
            for name in ("participation", "effective_mass", "cumulative_mass_share"):
                rows = np.transpose(list(getattr(self, name).values())).tolist()
                keys[name] = [dict(zip(self._model.directions, row, strict=True)) for row in rows]
        return {
            "title": self._model.title,
            "modes": [
                dict(zip(keys, row, strict=True)) for row in zip(*keys.values(), strict=True)
            ],
            "normalisation": self.normalisation,
            "total_mass_kg": self.total_mass,
            "mass_by_source_kg": dict(self.mass_by_source),
            "free_mass_kg": dict(self.free_mass),
            **self._said(),
        }

    def _problem(self) -> Eigenproblem:
        return self._assembled.vibration_problem()

    def _labels(self, *, shapes: bool) -> list[Column]:
        return []

    def _moves_in(self, direction: str) -> Flags:
        """Whether each mode moves enough in a check's direction to count."""
        return np.ones(len(self), np.bool_)

    def _descriptions(self) -> list[str]:
        return ["vertical"] * len(self)

    def _model_messages(self) -> tuple[str, ...]:
        """Without any about the length of the list, which other analyses choose for themselves."""
        return tuple(text for text in self._messages if not text.startswith(ABOUT_THE_LIST))

    def _coupling(self) -> tuple[Floats, Floats]:
        """Mass-normalised participation by mode and direction, and the total in each direction."""
        size = len(self._model.directions)
        totals = self._bases[0].inertia if len(self) else np.ones(size)
        return self._by_mode(lambda basis: basis.participation, (size,)), totals

    @property
    def _scale(self) -> Floats:
        return 1.0 / self._peaks if self.normalisation == "peak" else np.ones(len(self))

    def _mass_share(self) -> Floats:
        coupling, totals = self._coupling()
        return coupling**2 / np.where(totals > 0.0, totals, np.inf)

    def _by_direction(self, table: Floats) -> Mapping[str, Floats]:
        return ByName(dict(zip(self._model.directions, read_only(table).T, strict=True)))

    def _summary(self) -> Table:
        columns = [
            Column("number", "Mode", self.number.tolist(), "d"),
            Column("frequency_hz", "Frequency\nHz", self.frequency.tolist(), "#.7g"),
            Column("omega_rad_s", "Omega\nrad/s", self.omega.tolist(), "#.7g"),
            Column("period_s", "Period\ns", self.period.tolist(), "#.5g"),
            *self._labels(shapes=False),
        ]
        notes: list[str] = [total_mass_note(self._model)]
        if not len(self):
            notes.insert(0, "No mode lies in this range.")
        return Table(self._model.title, columns, notes)

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        return {"modes": self._table(complete) if len(self) or complete else self._summary()}

    def _table(self, complete: bool) -> Table:
        """The summary, with what the shapes add."""
        title, columns, notes = self._summary()
        unit = "kg" if self.normalisation == "peak" else ""
        columns = [
            *columns[:4],
            Column("modal_mass_kg", "Modal mass", self.modal_mass.tolist(), ".5g", unit),
        ]
        notes = [*notes, Message("Free to move: ", masses_listed(self.free_mass))]
        shares = self._mass_share()
        if complete:
            for name in ("participation", "effective_mass", "cumulative_mass_share"):
                by_direction = getattr(self, name).items()
                columns += [Column(f"{name}_{d}", "", v.tolist()) for d, v in by_direction]
        else:
            for direction, share in zip(self._model.directions, 100.0 * shares.T, strict=True):
                columns.append(Column("", f"Mass {direction}\n%", share.tolist(), ".1f"))
            if len(self._model.directions) == 1:
                running = (100.0 * np.cumsum(shares)).tolist()
                columns.append(Column("", "Running\n%", running, ".1f"))
            else:
                sums = zip(self._model.directions, 100.0 * shares.sum(axis=0), strict=True)
                listed = ", ".join(f"{direction} {total:.1f}%" for direction, total in sums)
                notes = [*notes, f"Effective mass of these modes together: {listed}"]
        scaled = "a peak of 1" if self.normalisation == "peak" else "unit modal mass"
        notes = [*notes, f"Shapes are scaled to {scaled}. Mass % is effective mass over the total."]
        return Table(title, [*columns, *self._labels(shapes=True)], notes)
