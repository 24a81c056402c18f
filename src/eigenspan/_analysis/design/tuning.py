"""Find the parameters that give wanted, or measured, frequencies."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from eigenspan._analysis.design.checking import check_model, has_checks
from eigenspan._analysis.design.sensitivity import sensitivities
from eigenspan._analysis.modes.finding import find_modes
from eigenspan._analysis.preparation import prepare, within_reach
from eigenspan._analysis.requests import Request, quantity, whole_number, written_units
from eigenspan._analysis.result import ByName, Result
from eigenspan._analysis.verdict import Verdict, shortcomings, verdict_records, verdict_table
from eigenspan._arrays import Floats, Integers, read_only
from eigenspan._errors import ModelError, listing, problems_text, shown
from eigenspan._model.kinds import AnyModel
from eigenspan._model.parameters import Parameter, changed_model
from eigenspan._model.reading.fields import Quantity
from eigenspan._model.reading.units import FREQUENCY, RIGIDITY, SECOND_MOMENT
from eigenspan._progress import report
from eigenspan._quantities import Measure, Message, Unit
from eigenspan._tables import Column, Table, records

if TYPE_CHECKING:
    from eigenspan._api.model import Model

_FACTORS = 10.0 ** np.array([0.03, 0.1, 0.2, 0.35, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 6, 8])
_EVEN_STEPS = 40
_JUMP_AT_ZERO = (SECOND_MOMENT, RIGIDITY)  # where a member stops bending
_ON_TARGET = 1e-8
_WEAK = 0.01  # relative frequency per relative parameter; an error of 0.1% then moves it by 10%


@dataclass(frozen=True, repr=False, eq=False)
class Tuning(Result):
    """Parameters' new values, and the `model` that has them.

    After `tune`, `verdicts` are those of that model's checks and trains.
    """

    model: "Model"
    _parameters: tuple[tuple[str, float, float, Unit], ...]  # name, before, after, unit
    _number: Integers
    _target: Floats
    _frequency: Floats
    _messages: tuple[str, ...]
    verdicts: tuple[Verdict, ...]

    @property
    def values(self) -> Mapping[str, float]:
        """In SI, by parameter."""
        return ByName({name: value for name, _, value, _ in self._parameters})

    @property
    def frequency(self) -> Floats:
        """The frequencies of the modes asked about, in Hz."""
        return read_only(self._frequency)

    @property
    def residuals(self) -> Floats:
        """Computed over wanted frequency, less 1."""
        return read_only(self._frequency / self._target - 1.0)

    def to_dict(self) -> dict[str, Any]:
        tables = {key: records(table) for key, table in self._tables().items()}
        verdicts = verdict_records(self.verdicts)
        return {"title": self.model.title, **tables, "verdicts": verdicts, **self._said()}

    def _summary(self) -> Table:
        headings = [
            ("parameter", "Parameter", ""),
            ("before", "Was", ".6g"),
            ("value", "Now", ".8g"),
            ("unit", "Unit", ""),
        ]
        rows = [
            (name, Measure(before, unit), Measure(after, unit), unit)
            for name, before, after, unit in self._parameters
        ]
        return Table.of_rows(self.model.title, headings, rows)

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        columns = [
            Column("number", "Mode", self._number.tolist(), "d"),
            Column("target_hz", "Wanted\nHz", self._target.tolist(), "#.7g"),
            Column("frequency_hz", "Reached\nHz", self._frequency.tolist(), "#.7g"),
            Column("residual", "Residual", self.residuals.tolist(), "+z.3%"),
        ]
        tables = [("parameters", self._summary()), ("modes", Table("", columns))]
        if self.verdicts:
            tables.append(("verdicts", verdict_table(self.verdicts, "Verdicts with that value")))
        return dict(tables[::-1] if complete else tables)


def _hertz(
    model: AnyModel, parameters: Sequence[Parameter], values: Sequence[float], numbers: Integers
) -> Floats:
    """NaN where the model has no such mode, or is not valid: buckled, say."""
    try:
        with within_reach(variant := changed_model(model, parameters, values)):
            found = find_modes(variant, Request(int(numbers.max()))).frequency
    except ModelError:
        found = np.zeros(0)
    return np.pad(found, (0, numbers.max() - len(found)), constant_values=np.nan)[numbers - 1]


def _result(
    front: "Model",
    parameters: list[Parameter],
    values: list[float],
    numbers: Integers,
    target: Floats,
    warnings: list[str],
) -> Tuning:
    tuned = changed_model(front._model, parameters, values)
    modes = find_modes(tuned, Request(int(numbers.max())))
    rows = tuple(
        (one.name, one.value, value, one.unit)
        for one, value in zip(parameters, values, strict=True)
    )
    return Tuning(
        front._holding(tuned),
        rows,
        numbers,
        target,
        modes.frequency[numbers - 1],
        (*modes._model_messages(), *warnings),
        (),
    )


def _with_verdicts(tuning: Tuning) -> Tuning:
    """Check the tuned model, since one that reaches its target may still fail."""
    model = tuning.model._model
    if not has_checks(model.description):
        return tuning
    try:
        checked = check_model(prepare(model))
    except ModelError as error:
        warning = f"The tuned model could not be checked. {problems_text(error)}"
        return replace(tuning, _messages=(*tuning._messages, warning))
    messages = dict.fromkeys((*tuning._messages, *checked._messages))
    if not checked.passed:
        warning = (
            f"The tuned model reaches the target, but it {shortcomings(checked.verdicts)}. "
            "For a value that passes, leave out the target."
        )
        messages[warning] = None
    return replace(tuning, _messages=tuple(messages), verdicts=checked.verdicts)


def trial_values(
    model: AnyModel, parameter: Parameter, within: Sequence[float | str] | None
) -> Floats:
    start = parameter.value
    if within is not None:
        limits = [parameter.in_si(limit) for limit in np.array(within, object).ravel()]
        if len(limits) != 2 or limits[0] >= limits[1]:
            raise ModelError(f"within: {shown(within)} is no range. Give two values, lower first.")
        low, high = limits
        spacing = np.geomspace if low > 0.0 else np.linspace
        return np.union1d(spacing(low, high, _EVEN_STEPS + 1), np.clip([start], low, high))
    if parameter.is_position:
        size = model.size
        low, high = (
            (start - size, start + size)
            if parameter.places[0][0] in ("nodes", "members")
            else (0.0, size)
        )
        return np.union1d(np.linspace(low, high, _EVEN_STEPS + 1), [start])
    sizes = (
        abs(start) * np.concatenate((1.0 / _FACTORS, [1.0], _FACTORS))
        if start
        else np.geomspace(1e-12, 1e15, 28)
    )
    return np.unique(
        np.concatenate(
            (
                sizes,
                [start],
                -sizes * (parameter.field.sign == "any"),
                [0.0]
                * (
                    parameter.field.sign != "positive" and parameter.field.kind not in _JUMP_AT_ZERO
                ),
            )
        )
    )


def _edge(miss: Callable[[float], float], valid: float, invalid: float) -> float:
    """The last valid value on the way to an invalid one."""
    for _ in range(30):
        middle = 0.5 * (valid + invalid)
        valid, invalid = (valid, middle) if math.isnan(miss(middle)) else (middle, invalid)
    return valid


def tune(
    front: "Model", name: str, target: float | str, mode: int, within: Sequence[float | str] | None
) -> Tuning:
    from scipy.optimize import brentq, minimize_scalar

    model, parameter = front._model, Parameter.named(front._model, name)
    wanted, numbers = (
        quantity("target", target, Quantity(FREQUENCY)),
        np.array([whole_number("mode", mode, 10_000)]),
    )
    tried: dict[float, float] = {}

    def miss(value: float) -> float:
        if value not in tried:
            tried[value] = (
                float(_hertz(model, [parameter], [float(value)], numbers)[0]) / wanted - 1.0
            )
        return tried[value]

    def crossing(values: list[float]) -> float | None:
        here = np.searchsorted(values, parameter.value)
        steps = [
            pair
            for _, pair in sorted(
                enumerate(pairwise(values)), key=lambda step: abs(step[0] + 0.5 - here)
            )
        ]
        for done, (low, high) in enumerate(steps):
            report("Tuning", done, len(steps))
            if math.isnan(miss(low)) != math.isnan(miss(high)):
                low, high = (
                    (_edge(miss, high, low), high)
                    if math.isnan(miss(low))
                    else (low, _edge(miss, low, high))
                )
            if miss(low) * miss(high) <= 0.0:
                root = float(
                    brentq(
                        lambda x: np.nan_to_num(miss(x)),
                        low,
                        high,
                        xtol=1e-300,
                        rtol=1e-13,
                        disp=False,
                    )
                )
                if abs(miss(root)) < _ON_TARGET:  # a frequency can also jump past the target
                    return root
        return None

    values = trial_values(model, parameter, within).tolist()
    if (root := crossing(values)) is None and not np.isnan(list(tried.values())).all():
        # The nearest approach may be a turning point between the values tried.
        best = int(np.nanargmin(np.abs([miss(value) for value in values])))
        bounds = values[max(best - 1, 0)], values[min(best + 1, len(values) - 1)]
        side = math.copysign(1.0, miss(values[best]))
        turn = minimize_scalar(
            lambda x: np.nan_to_num(side * miss(x), nan=1e9),
            bounds=bounds,
            options={"xatol": 1e-9 * np.ptp(bounds)},
        )
        root = crossing(sorted({*values, float(turn.x)}))
    if root is not None:
        return _with_verdicts(_result(front, [parameter], [root], numbers, np.array([wanted]), []))
    valid = {
        value: wanted * (1.0 + error) for value, error in tried.items() if not math.isnan(error)
    }
    if not valid:
        find_modes(
            changed_model(model, [parameter], [values[len(values) // 2]]), Request(1)
        )  # to say why
        raise ModelError(f"The model has no mode {mode}. Ask for a lower one.", model.notes.source)
    low, high = (Measure(value, parameter.unit, ".4g") for value in (min(valid), max(valid)))
    message = Message(
        f"Mode {mode} cannot reach {wanted:.6g} Hz by {name}. From ",
        low,
        " to ",
        high,
        f" it covers {min(valid.values()):.6g} to {max(valid.values()):.6g} Hz. "
        "Choose a target in that range, or another parameter.",
        units=written_units(within, parameter.field) or model.notes.origin.written,
    )
    raise ModelError(message, model.notes.source)


def _doubts(jacobian: Floats, names: list[str]) -> list[str]:
    _, strengths, directions = np.linalg.svd(jacobian)
    weak = directions[np.pad(strengths, (0, len(names) - len(strengths))) < _WEAK]
    involved = [
        name for name, share in zip(names, np.linalg.norm(weak, axis=0), strict=True) if share > 0.1
    ]
    if len(involved) == 1:
        return [
            f"These frequencies hardly depend on {involved[0]}, so its value is not reliable. "
            "Measure other modes."
        ]
    return [
        f"These frequencies cannot tell {listing(involved)} apart: "
        "other values would fit as well. Measure more modes, or fix one."
    ] * bool(involved)


def fit(
    front: "Model",
    names: Sequence[str],
    measured: Sequence[float | str] | Mapping[int, float | str],
) -> Tuning:
    from scipy.optimize import least_squares

    model, names = front._model, [names] if isinstance(names, str) else list(names)
    parameters = [Parameter.named(model, name) for name in names]
    by_mode = dict(
        measured
        if isinstance(measured, Mapping)
        else enumerate(np.array(measured, object).ravel(), 1)
    )
    if not parameters or not by_mode:
        raise ModelError("A fit needs at least one parameter and one measured frequency.")
    numbers = np.array([whole_number("A mode's number", number, 1_000) for number in by_mode])
    target = np.array(
        [quantity("measured", hertz, Quantity(FREQUENCY)) for hertz in by_mode.values()]
    )
    start = np.array([one.value for one in parameters])
    signed = np.array([one.field.sign == "any" for one in parameters])
    for one in (one for one in parameters if not one.value and not one.is_position):
        raise ModelError(f"{one.name} is zero. Give it a rough value in the model to start from.")
    scale = np.array([model.size if one.is_position else abs(one.value) for one in parameters])
    if (
        len(
            find_modes(
                changed_model(model, parameters, start.tolist()), Request(int(numbers.max()))
            )
        )
        < numbers.max()
    ):
        raise ModelError(f"The model has no mode {numbers.max()}. Leave that measurement out.")

    def values(x: Floats) -> list[float]:
        """Sizes move by factors, so that they stay positive."""
        return list(
            np.where(signed, start + scale * x, start * np.exp(np.minimum(x, 200.0))).tolist()
        )

    def jacobian(x: Floats) -> Floats:
        rates = sensitivities(
            changed_model(model, parameters, values(x)), int(numbers.max()), names
        )._rates
        return np.asarray(
            rates[:, numbers - 1].T
            * np.where(signed, scale, values(x))
            / (2.0 * math.pi * target[:, None])
        )

    found = least_squares(
        lambda x: _hertz(model, parameters, values(x), numbers) / target - 1.0,
        np.zeros(len(parameters)),
        jacobian,
        xtol=1e-12,
        ftol=1e-12,
        gtol=1e-14,
        max_nfev=200,
    )
    own_size = np.where(
        [one.is_position for one in parameters] | ~signed, 1.0, np.abs(values(found.x)) / scale
    )
    warnings = _doubts(found.jac * own_size, names)
    if not found.success:
        warnings.append("The fit did not settle. Start from other values, or fit fewer parameters.")
    if (worst := np.abs(found.fun).max()) > 0.02:
        warnings.append(
            f"A residual of {worst:.1%} remains. Check the modes' numbers, "
            "the starting values and the model."
        )
    return _result(front, parameters, values(found.x), numbers, target, warnings)
