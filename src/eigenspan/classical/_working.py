"""What every recurrence works with: constants in the units of a reference span."""

from decimal import Decimal
from typing import Any, NamedTuple

from eigenspan._elements.record import (
    Element,
)
from eigenspan._model.line import Joint
from eigenspan._tables import Column
from eigenspan.classical._constants import Stiffnesses, stiffnesses

ZERO, ONE = Decimal(0), Decimal(1)


class Working(NamedTuple):
    columns: list[Column]
    residual: Decimal | None  # None if the procedure did not converge
    meaning: str  # what the residual is


class Cycle(NamedTuple):
    """One trial frequency. Lengths are in the reference span's L, and moments in its EI/L."""

    omega_squared: float
    reference: Element
    round_lambda: bool = False

    def lam(self, span: Element) -> float:
        exact: float = span.length * (span.mass * self.omega_squared / span.stiffness) ** 0.25
        return round(exact, 2) if self.round_lambda else exact

    def scaled(self, value: Decimal | float, lengths: int) -> Decimal:
        """A stiffness over EI/Lⁿ."""
        return (
            Decimal(value)
            * Decimal(self.reference.length) ** lengths
            / Decimal(self.reference.stiffness)
        )

    def constants(self, span: Element) -> Stiffnesses[Decimal]:
        if self.round_lambda:
            span = span._replace(
                mass=(self.lam(span) / span.length) ** 4 * span.stiffness / self.omega_squared
            )
        values = stiffnesses(span, self.omega_squared)
        return Stiffnesses(
            *(self.scaled(value, 1 + index // 2) for index, value in enumerate(values))
        )

    def restraint(self, joint: Joint) -> Decimal:
        """R: a joint's own rotational stiffness, less its inertia."""
        return self.scaled(
            joint.rotational_stiffness - self.omega_squared * joint.rotary_inertia, 1
        )


def column(key: str, heading: str, values: list[Any], rows: int) -> Column:
    """Blank below its last value, as a span's column is at the last joint."""
    floats = [None if value is None else float(value) for value in values]
    return Column(key, heading, [*floats, *[None] * (rows - len(floats))])


def span_columns(cycle: Cycle, spans: list[Element], **constants: list[Any]) -> list[Column]:
    rows = len(spans) + 1
    return [
        Column("joint", "Joint\nor span", range(1, rows + 1), "d"),
        column("lambda", "lambda", [cycle.lam(span) for span in spans], rows),
        *(column(name, name, values, rows) for name, values in constants.items()),
    ]
