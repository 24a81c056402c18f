"""What natural modes and buckling modes share: roots, and shapes that are found on first use."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from eigenspan._analysis.assembled.any_kind import assemble
from eigenspan._analysis.assembled.base import Assembled
from eigenspan._analysis.result import Result
from eigenspan._analysis.values.accessors import Readable
from eigenspan._analysis.values.gauge import Gauge, Solved
from eigenspan._arrays import Floats, Integers, read_only
from eigenspan._model.kinds import AnyModel
from eigenspan._solver.motions.basis import ModalBasis
from eigenspan._solver.roots.problem import Eigenproblem, Roots
from eigenspan._tables import Column, Table


@dataclass(frozen=True, repr=False, eq=False)
class ShapeSet(Result, Readable[Floats]):
    _model: AnyModel
    _roots: Roots
    _messages: tuple[str, ...]

    def __len__(self) -> int:
        return len(self._roots.values)

    @property
    def number(self) -> Integers:
        """Each mode's place among all the model's modes, from 1."""
        return read_only(np.arange(len(self)) + self._roots.skipped + 1)

    def _keeping(self, assembled: Assembled[AnyModel], problem: Eigenproblem) -> Self:
        """Save setting these up again for the shapes. A pickle leaves them behind."""
        self.__dict__.update(_assembled=assembled, _solved_problem=problem)
        return self

    @cached_property
    def _assembled(self) -> Assembled[AnyModel]:
        return assemble(self._model)

    def _problem(self) -> Eigenproblem:
        raise NotImplementedError

    @cached_property
    def _bases(self) -> list[ModalBasis]:
        # A problem holds working space, so only one thread may take it.
        problem = self.__dict__.pop("_solved_problem", None) or self._problem()
        return self._assembled.modal_bases(problem, self._roots)

    def _localise_on(self, gauge: Gauge) -> None:
        """Find the shapes now, and give each repeated root those that are most local on a gauge."""
        problem = self.__dict__.pop("_solved_problem", None) or self._problem()
        bases = self._assembled.modal_bases(problem, self._roots, gauge.of_motion)
        self.__dict__["_bases"] = bases

    def _by_mode(
        self, values: Callable[[ModalBasis], Floats], shape: tuple[int, ...] = ()
    ) -> Floats:
        table = np.zeros((len(self), *shape))
        for basis in self._bases:
            table[basis.places] = values(basis)
        return table

    @cached_property
    def _peaks(self) -> Floats:
        return self._by_mode(self._assembled.peaks)

    @property
    def _scale(self) -> Floats:
        """What multiplies each mass-normalised shape."""
        return 1.0 / self._peaks

    def _value(self, gauge: Gauge) -> Floats:
        values = self._by_mode(lambda basis: gauge.read(Solved(basis.motion)), gauge.shape)
        return np.asarray((values.T * self._scale).T)

    def _station_table(self, count: int) -> Table:
        places, gauges = self._assembled.stations(count)
        numbers = np.repeat(self.number, len(places[0].values)).tolist()
        columns = [
            Column("number", "Mode", numbers, "d"),
            *(column._replace(values=[*column.values] * len(self)) for column in places),
            *(
                column._replace(values=self._value(gauge).ravel().tolist())
                for column, gauge in gauges
            ),
        ]
        note = "A shape has no size, so rotations and forces are per length of deflection."
        return Table("Shapes", columns, [note])


class HalfWaves:
    """What a plate's shapes add."""

    _roots: Roots

    @property
    def half_waves(self) -> Integers:
        """How many half waves each shape has across the width."""
        return read_only(np.asarray(self._roots.half_waves))

    def _wave_column(self) -> Column:
        return Column("half_waves", "Half waves\nacross", self.half_waves.tolist(), "d")
