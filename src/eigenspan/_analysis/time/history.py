"""A response in time: what is the same for beams and frames, and for every kind of load."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from eigenspan._analysis.assembled.base import AssembledMembers
from eigenspan._analysis.preparation import Prepared, prepare
from eigenspan._analysis.requests import choice
from eigenspan._analysis.response.probes import Probe
from eigenspan._analysis.result import Result, said, warn
from eigenspan._analysis.time.basis import members_of
from eigenspan._analysis.time.solution import MOST_STATES, Solution
from eigenspan._analysis.values.accessors import Moving
from eigenspan._analysis.values.gauge import MOTIONS, Gauge, Solved
from eigenspan._analysis.verdict import Verdict, verdict_records
from eigenspan._arrays import Floats, read_only
from eigenspan._errors import ModelError
from eigenspan._model.damping import damping_in_words
from eigenspan._model.kinds import AnyModel
from eigenspan._progress import report
from eigenspan._quantities import DISPLACEMENT, Measure, as_unit, warnings_among
from eigenspan._solver.motions.oscillators import Signal
from eigenspan._tables import Column, Table, records

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_AT_ONCE = 4_000_000  # values


class Peak(NamedTuple):
    value: Any  # with its sign
    time: Any


class Envelope(NamedTuple):
    x: Floats
    least: Floats
    greatest: Floats


class Run(Protocol):
    """One loading, ready to be solved."""

    @property
    def ground(self) -> dict[str, Signal]:
        """By direction, the ground's acceleration."""

    @property
    def verdict(self) -> Verdict | None:
        """None if the loading has no limit."""

    def solution(self, *, for_forces: bool) -> Solution:
        """Displacements may need fewer modes than the rest."""

    def late_doubts(self) -> tuple[str, ...]:
        """About the solution for forces."""

    def usual_places(self) -> list[str]: ...

    def own_tables(self, history: "History") -> dict[str, Table]: ...


class Recipe(Protocol):
    """What a history keeps of its request. It can be pickled."""

    def run(self, prepared: Prepared, time: Floats) -> Run: ...


@dataclass(frozen=True, repr=False, eq=False)
class History(Result, Moving[Floats]):
    """Motions and forces in SI, with a row for each time. They are worked out when asked for.

    Under a record, displacement and velocity are relative to the ground, and acceleration is total.
    """

    _model: AnyModel
    _time: Floats
    _recipe: Recipe
    _messages: tuple[str, ...]

    def __len__(self) -> int:
        return len(self._time)

    @property
    def time(self) -> Floats:
        """In s."""
        return read_only(self._time)

    @property
    def modes_used(self) -> int:
        """How many modes carry the forces and accelerations. The rest are static."""
        return self._for_forces.basis.modes_used

    @property
    def warnings(self) -> tuple[str, ...]:
        """Doubts about the model or the answer. A sound model has none."""
        return warnings_among(self._all_messages)

    @property
    def verdict(self) -> Verdict | None:
        """Of a crossing: the outcome for the deck, with its reason and assumptions. Else None."""
        return self._run.verdict

    def peak(self, values: ArrayLike) -> Peak:
        """Find the value of greatest size, and when it happens.

        Args:
            values: A quantity of this history, by time and perhaps by position.

        Returns:
            Its `value`, with its sign, and its `time` in s; by position, if it has several.

        Example:
            >>> history = beam.crossing([(0, "10 kN")], "20 m/s")
            >>> round(float(history.peak(history.displacement(4.0)).value), 4)
            -0.0067
        """
        if (values := np.asarray(values, np.float64)).shape[:1] != self._time.shape:
            raise ModelError(
                "values: must have a row for each time. Give a quantity of this history."
            )
        at = np.abs(values).argmax(axis=0)
        return Peak(np.take_along_axis(values, at[None], 0)[0], self._time[at])

    def base_shear(self, direction: str | None = None) -> Floats:
        """The sum of the reactions in one direction.

        Args:
            direction: "ux", "uy" or "uz". By default the first record's, or the vertical.

        Returns:
            In N, by time.

        Example:
            >>> history = beam.history([0, 1, 0], unit="m/s2", record_step=0.1)
            >>> history.base_shear().shape == history.time.shape
            True
        """
        names = [name for name in self._model.directions if name[0] == "u"]
        up = f"u{self._model.description.get('vertical', names[-1][1])}"
        direction = next(iter(self._run.ground), up) if direction is None else direction
        return self._for_forces.base_shear()[:, names.index(choice("direction", direction, names))]

    def plot(
        self,
        *places: str | float,
        quantity: str = "displacement",
        relative: bool | None = None,
        show: str = "history",
        units: str = "si",
    ) -> "Figure":
        """Draw a quantity against time, or play the structure's motion.

        Args:
            places: As the command's `--at`. By default, where the loads act.
            quantity: As the command's `--quantity`.
            relative: Whether to leave out the ground's own motion.
            show: "history", or "motion" for the whole structure.
            units: "si" or "us".

        Returns:
            A Plotly figure.

        Example:
            >>> figure = beam.crossing([(0, "10 kN")], "20 m/s").plot(4.0, quantity="moment")
        """
        return super().plot(*places, quantity=quantity, relative=relative, show=show, units=units)

    def to_dict(self) -> dict[str, Any]:
        return self._data(self._probes())

    # What beams and frames each supply.

    def _envelope_tables(self) -> dict[str, Table]:
        raise NotImplementedError

    # Solving.

    @cached_property
    def _prepared(self) -> Prepared:
        return prepare(self._model)

    @property
    def _assembled(self) -> AssembledMembers[AnyModel]:
        return members_of(self._prepared)

    @cached_property
    def _run(self) -> Run:
        return self._recipe.run(self._prepared, self._time)

    @cached_property
    def _for_forces(self) -> Solution:
        solution = self._run.solution(for_forces=True)
        warn(self._run.late_doubts())
        return solution

    @property
    def _all_messages(self) -> tuple[str, ...]:
        _ = self._for_forces
        return self._messages + self._run.late_doubts()

    def _said(self) -> dict[str, list[str]]:
        return said(self._all_messages)

    def _reading(self, gauge: Gauge, order: int = 0) -> Callable[[slice], Floats]:
        """What gives some of its values by time, relative to the ground."""
        is_displacement = order == 0 and gauge.unit == DISPLACEMENT
        solution = self._run.solution(for_forces=False) if is_displacement else self._for_forces

        def flat(read: Callable[[Solved], Any]) -> Callable[[Solved], Floats]:
            return lambda solved: np.real(read(solved)).reshape(len(solved.motion.trials), -1)

        values = solution.reading(flat(gauge.read), gauge.inside)
        if gauge.per_velocity is None or solution.basis.dashpots is None:
            return lambda part: values(part, order)
        viscous = solution.reading(flat(gauge.per_velocity))
        return lambda part: values(part, order) + viscous(part, 1)

    def _value(self, gauge: Gauge, order: int = 0) -> Floats:
        if (count := math.prod(gauge.shape)) * len(self) > MOST_STATES:
            raise ModelError(
                f"{count:,} places at {len(self):,} times are over {MOST_STATES:,} values. Ask for "
                "fewer places, or for an envelope."
            )
        values = self._reading(gauge, order)(slice(None)) if count else np.zeros(0)
        return values.reshape(len(self), *gauge.shape)

    def _rate(self, gauge: Gauge, order: int, *, relative: bool) -> Floats:
        values = self._value(gauge, order)
        for direction, signal in () if relative else self._run.ground.items():
            ground = (
                signal.at(self._time)[0] if order == 2 else signal.integrals(self._time)[1 - order]
            )
            follows = np.broadcast_to(gauge.follows.get(direction, 0.0), gauge.shape)
            values = values + np.multiply.outer(ground, follows)
        return values

    def _extremes(self, gauge: Gauge, order: int = 0) -> Floats:
        """Its least and its greatest values over all time, a few at a time."""
        count, reading = math.prod(gauge.shape), self._reading(gauge, order)
        out, step = np.empty((2, count)), 1 + _AT_ONCE // len(self)
        for start in range(0, count, step):
            values = reading(part := slice(start, start + step))
            out[:, part] = values.min(axis=0), values.max(axis=0)
            report("Finding envelopes", min(start + step, count), count)
        return out

    # Tables.

    def _probes(
        self,
        places: Sequence[str | float] = (),
        quantity: str = "displacement",
        relative: bool | None = None,
    ) -> list[Probe]:
        found = []
        for place in map(str, places or self._run.usual_places()):
            name, gauge = self._assembled.gauge_at(place, quantity)
            order = MOTIONS.index(name) if name in MOTIONS else None
            if relative is not None and (order is None or not self._run.ground):
                raise ModelError(
                    "Only a motion under a record is relative or total. Leave that out."
                )
            is_relative = order != 2 if relative is None else relative
            kind = ("relative " if is_relative else "total ") * bool(
                self._run.ground and order is not None
            )
            found.append(Probe(place, kind + name, gauge, order, is_relative))
        return found

    def _series(self, probes: list[Probe]) -> list[tuple[str, str, Any, Floats]]:
        """Each one's place, quantity, unit and values; then the base shears under records."""
        return [(one.place, one.quantity, one.unit, one.values(self)) for one in probes] + [
            (direction, "base shear", "N", self.base_shear(direction))
            for direction in self._run.ground
        ]

    def _method(self) -> list[str]:
        few, many = (self._run.solution(for_forces=False).basis, self._for_forces.basis)
        count = many.modes_used
        used = f"{count} mode{'s' * (count > 1)}, to {many.top_frequency:.4g} Hz"
        if len(few.omega) < len(many.omega):
            used += f"; displacements need only {len(few.roots.values)}"
        dashpots = ", and the dashpots" * bool(many.dashpots)
        return [
            f"From {used}."
            + " The rest are static, and add no acceleration." * (not many.is_whole),
            f"Damping: {damping_in_words(self._model.description)}{dashpots}.",
            f"Peaks are of {len(self):,} samples, {self._time[1]:.4g} s apart.",
        ]

    def _peak_table(self, probes: list[Probe]) -> Table:
        rows = []
        for place, quantity, unit, values in self._series(probes):
            value, time = self.peak(values)
            rows.append((place, quantity, Measure(float(value), unit), as_unit(unit), float(time)))
        headings = [
            ("at", "At", ""),
            ("quantity", "Quantity", ""),
            ("peak", "Peak", ".5g"),
            ("unit", "Unit", ""),
            ("time_s", "Time\ns", ".5g"),
        ]
        return Table.of_rows(self._model.title, headings, rows)._replace(notes=self._method())

    def _summary(self) -> Table:
        return self._peak_table(self._probes())

    def _tables(
        self, *, complete: bool = False, probes: list[Probe] | None = None
    ) -> dict[str, Table]:
        probes = probes or self._probes()
        tables = {
            "peaks": self._peak_table(probes),
            **self._run.own_tables(self),
            **self._envelope_tables(),
        }
        if not complete:
            return tables
        columns = [
            Column(f"{quantity} at {place} [{as_unit(unit).si}]", "", values.tolist())
            for place, quantity, unit, values in self._series(probes)
        ]
        return tables | {"series": Table("", [Column("time_s", "", self._time.tolist()), *columns])}

    def _data(self, probes: list[Probe]) -> dict[str, Any]:
        series = [
            {"at": place, "quantity": quantity, "unit": as_unit(unit).si, "values": values.tolist()}
            for place, quantity, unit, values in self._series(probes)
        ]
        return {
            "title": self._model.title,
            "modes_used": self.modes_used,
            "highest_frequency_hz": self._for_forces.basis.top_frequency,
            **{key: records(table) for key, table in self._tables(probes=probes).items()},
            "verdicts": verdict_records([self.verdict]),
            "time_s": self._time.tolist(),
            "series": series,
            **self._said(),
        }
