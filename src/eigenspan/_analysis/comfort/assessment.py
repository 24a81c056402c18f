"""What the assessments of a crowd and of footfall share."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from eigenspan._analysis.result import Result
from eigenspan._analysis.verdict import Verdict, judged, outcome_in_words, verdict_records
from eigenspan._model.comfort import guides
from eigenspan._model.kinds import AnyModel
from eigenspan._model.reading.fields import Quantity
from eigenspan._model.reading.validation import field_of, keys_of, schema_at
from eigenspan._model.schema import CheckKeys, ConstantKeys
from eigenspan._quantities import Measure, Message
from eigenspan._tables import Table, records

_SOURCES = (
    "No constant was read in the guide itself. One that is unconfirmed has fewer than two "
    "secondary sources: check it against your copy, and replace it under `constants`."
)


def caution(method: str) -> str:
    title = guides.TITLES[method]
    return f"This is an assessment by the method of {title}. It is not a check of compliance."


class Figure(NamedTuple):
    """The one number by which a check is known in a sweep."""

    key: str
    heading: str
    unit: str = ""


def figure_of_merit(keys: Mapping[str, Any]) -> Figure:
    if "crowd" in keys:
        return Figure("peak_m_s2", "peak", "m/s2")
    if keys["footfall"] == "dg11":
        return Figure("percent_g", "%g")
    return Figure("response_factor", "R")


def comfort_checks(description: Mapping[str, Any]) -> tuple[tuple[str, Figure], ...]:
    """Each with a name of its own."""
    checks = [keys for keys in description.get("checks", ()) if guides.method_of(keys)]
    names = [*map(guides.name_of, checks)]
    return tuple(
        (name if names.count(name) == 1 else f"{name} ({number})", figure_of_merit(keys))
        for number, (name, keys) in enumerate(zip(names, checks, strict=True), 1)
    )


def _value_text(hint: Any, value: Any) -> Message:
    field = field_of(hint) or field_of(schema_at(hint, (0,)))
    if not isinstance(field, Quantity):
        return Message(str(value).lower())
    values = value if isinstance(value, list) else [value]
    if field.unit.si == "Hz":
        return Message(", ".join(f"{one:g}" for one in values), " Hz")
    return Message(
        *[part for one in values for part in (", ", Measure(one, field.unit, ".5g"))][1:]
    )


@dataclass(frozen=True, repr=False, eq=False)
class Assessment(Result):
    """A check of comfort, by one guide's method."""

    _model: AnyModel
    _keys: Mapping[str, Any]
    _assumptions: tuple[str, ...]
    _out_of_range: tuple[str, ...]  # a sentence for each way in which the guide does not cover it
    _messages: tuple[str, ...]

    @property
    def name(self) -> str:
        """The check's name, or else its guide's."""
        return guides.name_of(self._keys)

    @property
    def method(self) -> str:
        """Such as "hivoss" or "p354"."""
        return guides.method_of(self._keys)

    @property
    def utilisation(self) -> float | None:
        """The response over its limit, where that is greatest; None if there is no limit."""
        raise NotImplementedError

    @property
    def passed(self) -> bool | None:
        """Whether it is within its limit and in the method's range; None if it has no limit."""
        verdict = self.verdict
        return None if verdict is None else verdict.passed

    @property
    def verdict(self) -> Verdict | None:
        """The outcome, with its reason and its assumptions; None if there is no limit."""
        if self.utilisation is None:
            return None
        value, limit, cause = self._headline()
        title = guides.TITLES[self.method]
        if limit:
            reason = Message(value, " against ", limit, " (", cause, f"), by {title}.")
        else:
            reason = Message(cause[:1].upper(), cause[1:], f", by {title}.")
        return judged(
            self.name,
            reason,
            self._assumptions,
            is_within_limit=self.utilisation <= 1.0,
            out_of_range=self._out_of_range,
        )

    @property
    def _outcome_in_words(self) -> str:
        verdict = self.verdict
        return "no limit" if verdict is None else outcome_in_words(verdict.outcome)

    def _verdict_notes(self, subject: str, use: str = "") -> list[str]:
        """Give the lines under the summary: any verdict, and then the assumptions."""
        notes = [*self._assumptions, caution(self.method)]
        if self.verdict is None:
            return [f"{self._headline()[0]}. For a verdict, give a use or a limit.", *notes]
        verb = "is " if self.verdict.outcome == "out of range" else ""
        start = f"{subject} {verb}{self._outcome_in_words}{use}: "
        return [Message(start, self.verdict.reason), *notes]

    @property
    def _figure(self) -> float:
        """As `figure_of_merit` names it."""
        raise NotImplementedError

    def _headline(self) -> tuple[str, str, str]:
        """The governing response, its limit and its cause, in words."""
        raise NotImplementedError

    def _usual(self) -> dict[str, tuple[str, guides.Constant]]:
        """By key of the check, what it means and the value that was used for it."""
        raise NotImplementedError

    def _working(self) -> dict[str, Table]:
        """What a checker needs besides the summary and the constants."""
        raise NotImplementedError

    def _title(self) -> str:
        what = (
            f"{'crowd' if 'crowd' in self._keys else 'footfall'}, by {guides.TITLES[self.method]}"
        )
        title = ": ".join(filter(None, (self._model.title, self._keys.get("name"), what)))
        return title if title != what else what[0].upper() + what[1:]

    def _constants(self) -> Table:
        rows = [
            (key, meaning, _value_text(keys_of(CheckKeys)[key], one.value), one.provenance)
            for key, (meaning, one) in self._usual().items()
        ]
        rows += [
            (
                key,
                guides.MEANINGS[key],
                _value_text(keys_of(ConstantKeys)[key], one.value),
                one.provenance,
            )
            for key, one in guides.constants_of(self._keys).items()
        ]
        headings = [(top.lower(), top, "") for top in ("Constant", "Meaning", "Value", "Source")]
        return Table.of_rows("Constants", headings, rows)._replace(notes=[_SOURCES])

    def _brief(self) -> dict[str, Any]:
        value, limit, cause = map(str, self._headline())
        return {
            "name": self.name,
            "method": self.method,
            "passed": self.passed,
            "utilisation": self.utilisation,
            figure_of_merit(self._keys).key: self._figure,
            "summary": f"{value} against {limit}: {cause}" if limit else cause,
        }

    def _data(self, figures: dict[str, Any]) -> dict[str, Any]:
        tables = self._tables(complete=True)
        return {
            "title": self._model.title,
            **self._brief(),
            **figures,
            **{key: records(table) for key, table in tables.items()},
            "verdicts": verdict_records([self.verdict]),
            "notes": [*map(str, self._assumptions), caution(self.method)],
            **self._said(),
        }
