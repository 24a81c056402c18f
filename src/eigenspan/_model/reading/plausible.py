"""Question the values that feed a verdict, where they lie outside their plausible range."""

from dataclasses import dataclass
from typing import Any

from eigenspan._errors import Place
from eigenspan._model.reading.declarations import Declared, declared_in
from eigenspan._model.reading.validation import Findings
from eigenspan._quantities import Measure, Message


@dataclass(frozen=True)
class Plausible:
    """Declares the sizes, in SI, that a key's value has in real structures.

    The range is wide, since it is there to catch a slip of units. Zero is never questioned.
    """

    least: float
    most: float
    advice: str = ""  # on the likely slip; by default, to write the unit


def _doubt(found: Declared[Plausible]) -> Message:
    field, plausible = found.field, found.declaration
    advice = plausible.advice
    if not advice and field.kind.unit:
        advice = f"A bare number is in {field.kind.unit}: check it, and write its unit."
    is_high = abs(found.value) > plausible.most
    bound = plausible.most if is_high else plausible.least
    return Message(
        Measure(found.value, field.unit, ".6g"),
        " is very high, since it is seldom over "
        if is_high
        else " is very low, since it is seldom under ",
        Measure(bound, field.unit, ".3g"),
        f". {advice or 'Check it.'}",
    )


def question_implausible(value: Any, schema: Any, place: Place, findings: Findings) -> None:
    """Warn of each implausible value, but only of the first in any one list of numbers."""
    questioned = set[Place]()
    for found in declared_in(value, schema, Plausible, place):
        size, plausible = abs(found.value), found.declaration
        is_implausible = 0.0 < size < plausible.least or size > plausible.most
        key = found.place[:-1] if isinstance(found.place[-1], int) else found.place
        if is_implausible and key not in questioned:
            questioned.add(key)
            findings.warn(found.place, _doubt(found))
