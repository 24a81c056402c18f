"""Choose the lightest rolled section of a family with which a model passes its checks."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from eigenspan._analysis.assembled.base import BuckledError
from eigenspan._analysis.design.checking import check_model, has_checks
from eigenspan._analysis.modes.finding import find_modes
from eigenspan._analysis.preparation import prepare, within_reach
from eigenspan._analysis.requests import Request, quantity, whole_number
from eigenspan._analysis.result import ByName, Result
from eigenspan._analysis.verdict import Verdict, shortcomings, verdict_records, verdict_table
from eigenspan._errors import ModelError, listing, place_text, shown
from eigenspan._model.kinds import AnyModel
from eigenspan._model.parameters import Parameter, changed_model
from eigenspan._model.reading.fields import Quantity
from eigenspan._model.reading.units import FREQUENCY
from eigenspan._model.sections import catalogue
from eigenspan._model.sections.rigidities import FACTORS
from eigenspan._progress import quietly, report
from eigenspan._quantities import warnings_among
from eigenspan._tables import Table, records

if TYPE_CHECKING:
    from eigenspan._api.model import Model

_PRINTED = 6  # sections
_CAUTION = (
    "Sections are judged by vibration alone. This is not a check of compliance with any code."
)
_OVERRIDING = frozenset(("shape", *FACTORS, *(size for _, size in FACTORS.values())))


class _Attempt(NamedTuple):
    section: str
    mass: float  # per length
    frequency: float
    verdict: str


@dataclass(frozen=True, repr=False, eq=False)
class Selection(Result):
    """The lightest `section` that passes, the `model` that has it, and its `verdicts`."""

    model: "Model"
    _parameter: str
    _mode: int
    _attempts: tuple[_Attempt, ...]  # lightest first; the last passed
    _messages: tuple[str, ...]
    verdicts: tuple[Verdict, ...]

    @property
    def section(self) -> str:
        """Its name in the catalogue."""
        return self._attempts[-1].section

    @property
    def values(self) -> Mapping[str, str]:
        """The same, by parameter."""
        return ByName({self._parameter: self.section})

    def to_dict(self) -> dict[str, Any]:
        return {
            "title": self.model.title,
            "parameter": self._parameter,
            "section": self.section,
            "tried": records(self._table(self._attempts)),
            "verdicts": verdict_records(self.verdicts),
            **self._said(),
        }

    def _table(self, attempts: tuple[_Attempt, ...]) -> Table:
        headings = [
            ("section", "Section", ""),
            ("mass_kg_m", "Mass", ".4g", "kg/m"),
            ("frequency_hz", f"Mode {self._mode}\nHz", "#.5g"),
            ("verdict", "Verdict", ""),
        ]
        lighter = len(self._attempts) - 1
        note = f"{self._parameter} = {self.section!r} is the lightest that passes"
        note += f"; the {lighter} that weigh no more do not." if lighter > 1 else "."
        return Table.of_rows(self.model.title, headings, attempts)._replace(notes=[note, _CAUTION])

    def _summary(self) -> Table:
        return self._table(self._attempts[-_PRINTED:])

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        verdicts = {}
        if self.verdicts:
            verdicts["verdicts"] = verdict_table(self.verdicts, f"Verdicts with {self.section}")
        if complete:
            return verdicts | {"tried": self._table(self._attempts)}
        return {"tried": self._summary()} | verdicts


def _is_of_panels(model: AnyModel, path: Sequence[str | int]) -> bool:
    named = {("sections", keys.get("section")) for keys in model.description.get("panels", ())}
    return path[0] == "panels" or tuple(path) in named


def _section_parameter(model: AnyModel, name: str) -> Parameter:
    parameter = Parameter.named(model, name)
    for *path, key in parameter.places:
        if key != "section" or _is_of_panels(model, path):
            raise ModelError(
                f"The parameter {shown(name)} is no rolled section. With a family, name one such "
                'as "sections.girder.section" or "segments[1].section".'
            )
        if own := sorted(_OVERRIDING.intersection(model.description[str(path[0])][path[1]])):
            raise ModelError(
                f"{place_text(tuple(path))} gives its own {listing(own)}, which would override "
                "every section tried. Remove that, and name a rolled section to start from.",
                model.notes.source,
            )
    return parameter


class _Trial(NamedTuple):
    frequency: float  # of the mode that the target is for
    fault: str  # empty if the section passes
    messages: tuple[str, ...] = ()
    verdicts: tuple[Verdict, ...] = ()


def _try(model: AnyModel, mode: int, least: float) -> _Trial:
    with within_reach(model), quietly():
        modes = find_modes(model, Request(mode))
        if len(modes) < mode:
            raise ModelError(f"The model has no mode {mode}. Ask for a lower one.")
        hertz = float(modes.frequency[-1])
        if hertz < least:
            return _Trial(hertz, f"below {least:g} Hz")
        if not has_checks(model.description):
            return _Trial(hertz, "", modes._model_messages())
        checked = check_model(prepare(model))
    return _Trial(hertz, shortcomings(checked.verdicts), checked._messages, checked.verdicts)


def lightest_section(
    front: "Model", name: str, family: str, target: float | str | None, mode: int
) -> Selection:
    model, parameter = front._model, _section_parameter(front._model, name)
    least = 0.0 if target is None else quantity("target", target, Quantity(FREQUENCY))
    if not least and not has_checks(model.description):
        raise ModelError(
            "There is nothing for a section to pass. Add checks to the model, or give a target "
            "as the lowest frequency allowed.",
            model.notes.source,
        )
    if not least and mode != 1:
        raise ModelError(f"mode: {shown(mode)} does nothing without a target. Give one.")
    entries, mode = catalogue.family(family), whole_number("mode", mode, 10_000)
    attempts = list[_Attempt]()
    for entry in entries:
        report("Trying sections", len(attempts), len(entries))
        variant = changed_model(model, [parameter], [entry.name])
        for doubt in warnings_among(variant.notes.origin.messages):
            if doubt not in model.notes.origin.messages:  # it would choose for another structure
                raise ModelError(doubt, model.notes.source)
        try:
            trial = _try(variant, mode, least)
        except BuckledError:
            trial = _Trial(math.nan, "buckles")
        attempts.append(_Attempt(entry.name, entry.mass, trial.frequency, trial.fault or "passes"))
        if not trial.fault:
            report("Trying sections", 1, 1)
            tuned = front._holding(variant)
            return Selection(tuned, name, mode, tuple(attempts), trial.messages, trial.verdicts)
    raise ModelError(
        f"None of the {len(entries)} sections of {shown(family)} passes. The heaviest, "
        f"{attempts[-1].section}: {attempts[-1].verdict}. Try another family, or change the "
        "structure.",
        model.notes.source,
    )
