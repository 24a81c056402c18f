"""Find the value of a parameter, nearest its present one, with which a model passes its checks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from eigenspan._analysis.design.checking import check_model, has_checks
from eigenspan._analysis.design.screening import Screening
from eigenspan._analysis.design.tuning import Tuning, trial_values
from eigenspan._analysis.modes.finding import find_modes
from eigenspan._analysis.preparation import prepare, within_reach
from eigenspan._analysis.requests import Request
from eigenspan._analysis.verdict import shortcomings
from eigenspan._errors import ModelError
from eigenspan._model.parameters import Parameter, changed_model
from eigenspan._progress import quietly, report
from eigenspan._quantities import Measure, Message, Remark
from eigenspan._tables import Table

if TYPE_CHECKING:
    from eigenspan._api.model import Model

_USUAL_REACH = 10.0  # a factor on a size; beyond it the structure is another one
_NEAREST = 1e-4


@dataclass(frozen=True, repr=False, eq=False)
class _Passing(Tuning):
    """It has no target, so its frequency is that of mode 1."""

    _checks: Screening

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        tables = [("parameters", self._summary()), *self._checks._summaries().items()]
        return {
            key: table
            if key == "parameters"
            else table._replace(title=f"{key.capitalize()} with that value")
            for key, table in (tables[::-1] if complete else tables)
        }


def _values(front: "Model", parameter: Parameter, within: Any) -> list[float]:
    """Comfort rises and falls with frequency, so the steps are short."""
    start, values = parameter.value, trial_values(front._model, parameter, within)
    if within is None and start and not parameter.is_position:
        values = start * np.geomspace(1.0 / _USUAL_REACH, _USUAL_REACH, 97)
        values[len(values) // 2] = start
    return sorted(values.tolist())


def tune_to_pass(front: "Model", name: str, within: Sequence[float | str] | None) -> Tuning:
    model, parameter = front._model, Parameter.named(front._model, name)
    if not has_checks(model.description):
        raise ModelError("Give a target, a family of sections, or checks in the model to pass.")

    def checked(value: float) -> Screening | None:
        try:
            with quietly(), within_reach(variant := changed_model(model, [parameter], [value])):
                return check_model(prepare(variant), type(front))
        except ModelError:  # such as a support off the beam, or a strut that has buckled
            return None

    start = parameter.value
    at_start = shortcomings(check_model(prepare(model)).verdicts)
    values = _values(front, parameter, within)
    here = int(np.argmin(np.abs(np.subtract(values, start))))
    for done, at in enumerate(sorted(range(len(values)), key=lambda at: abs(at - here))):
        report("Tuning", done, len(values))
        if (found := checked(value := values[at])) and found.passed:
            break
    else:
        low, high = (Measure(one, parameter.unit, ".4g") for one in (values[0], values[-1]))
        tried = Message(f"None of {len(values)} values of {name} from ", low, " to ", high)
        remedy = " passes. Try another parameter, or give within."
        if at_start:
            remedy += f" It now {at_start}."
        raise ModelError(
            Message(tried, remedy, units=model.notes.origin.written), model.notes.source
        )
    report("Tuning", 1, 1)
    failing = values[at - int(math.copysign(1, at - here))] if at != here else value
    for _ in range(20):
        if abs(value - failing) <= _NEAREST * abs(value):
            break
        middle = 0.5 * (value + failing)
        if (nearer := checked(middle)) and nearer.passed:
            value, found = middle, nearer
        else:
            failing = middle
    tuned, first = changed_model(model, [parameter], [value]), np.array([1])
    hertz = find_modes(tuned, Request(1)).frequency
    remark = Remark(
        "The model passes as it is." if value == start else "That value only just passes."
    )
    rows = ((name, start, value, parameter.unit),)
    return _Passing(
        front._holding(tuned),
        rows,
        first,
        hertz,
        hertz,
        (*found._messages, remark),
        found.verdicts,
        found,
    )
