"""A footbridge under a crowd."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from eigenspan._analysis.comfort.assessment import Assessment
from eigenspan._analysis.comfort.crowd_doubts import doubts_of_verdict, twist_doubt
from eigenspan._analysis.comfort.crowd_response import CrowdMode, CrowdResponse, Stream, Working
from eigenspan._analysis.comfort.dampers import Damper, Remedy, damper_table, sized_dampers
from eigenspan._analysis.comfort.resonances import damping_note, own_damping
from eigenspan._analysis.comfort.walkway import Walkway
from eigenspan._analysis.preparation import Prepared, prepare, within_reach
from eigenspan._analysis.verdict import outcome_in_words
from eigenspan._arrays import Floats
from eigenspan._errors import listing
from eigenspan._model.comfort import guides
from eigenspan._model.comfort.checking import out_of_range
from eigenspan._model.kinds import AnyModel
from eigenspan._progress import checkpoint, quietly
from eigenspan._quantities import AREA, PRESSURE, Measure, Message
from eigenspan._tables import Table

if TYPE_CHECKING:
    from eigenspan._api.model import Model

_FORMULA = (
    "p = P ψ n′ / S, and a = p ∫|φ| / (2 ζ M), with each mode scaled to 1 at its peak on the deck."
)
_COUPLED = (
    "Dashpots or close modes act on {}, so its a is the greatest of all the modes together near "
    "its frequency. Its ζ includes any dashpots, in n′ too."
)
_LOCK_IN = "Lock-in needs 8π ζ M f / k walkers, or fewer if the mode is fuller than a sine."


def _mode_verdict(one: Working) -> str:
    if one.found.utilisation > 1.0 and not one.is_required:
        return "not required"
    locks = one.found.lock_in is not None and one.stream.people > one.found.lock_in
    word = outcome_in_words("passes" if one.found.utilisation <= 1.0 else "fails")
    return f"{word}: lock-in" if locks else word


@dataclass(frozen=True, repr=False, eq=False)
class Crowd(Assessment):
    """A footbridge's response to a crowd, in SI.

    Each of `modes` has its `number`, `frequency` in Hz, `damping_ratio` and `modal_mass`, and
    whether that is with the `crowd_mass`. In one `direction` it has its peak `acceleration`, where
    that is (`at`), its `comfort` in words, its `limit` and its `utilisation`. `lock_in` is the
    number of walkers at which a lateral mode locks in, or None.
    """

    _workings: tuple[Working, ...]
    _stream: Stream
    _length: float
    _spans: int  # how many separate ones the deck has
    _front: "type[Model] | None"

    @property
    def modes(self) -> tuple[CrowdMode, ...]:
        """Those that move the deck, in the range of walking."""
        return tuple(one.found for one in self._workings)

    @property
    def peak(self) -> float:
        """The greatest acceleration of any mode, in m/s²."""
        return max((one.acceleration for one in self.modes), default=0.0)

    @property
    def comfort(self) -> str:
        """That of the worst mode: "maximum", "medium", "minimum" or "unacceptable"."""
        order = (*guides.COMFORT, "unacceptable")
        return max((one.comfort for one in self.modes), key=order.index, default=order[0])

    @property
    def people(self) -> float:
        """How many are on the deck."""
        return float(self._stream.people)

    @property
    def lock_in(self) -> float | None:
        """The fewest walkers at which a lateral mode locks in; None if no mode can."""
        return min(filter(None, (one.lock_in for one in self.modes)), default=None)

    @property
    def utilisation(self) -> float:
        """The greatest of any mode's acceleration over its limit, and the people over `lock_in`."""
        return self._worst.found.utilisation if self._worst else 0.0

    @property
    def dampers(self) -> tuple[Damper, ...]:
        """Tuned mass dampers that bring it within its limits; none if it is, or none can do it.

        Each has the `mode` that it calms, its `direction` and place (`at`), its `mass` in kg,
        `stiffness` in N/m and `dashpot` in N s/m. They are sized when first asked for.
        """
        return self._remedy.dampers

    @property
    def damped_model(self) -> "Model | None":
        """The model with those dampers and this check; None if there are no dampers."""
        damped = self._remedy.model
        return self._front._holding(damped) if damped and self._front else None

    @property
    def _needs_dampers(self) -> bool:
        return self.utilisation > 1.0

    @cached_property
    def _remedy(self) -> Remedy:
        def solve(model: AnyModel) -> tuple[Working, ...]:
            checkpoint()
            return assess_crowd(prepare(model), self._keys, self._front)._workings

        with within_reach(self._model), quietly():
            return sized_dampers(self._model, self._keys, self._workings, self._spans, solve)

    @property
    def _worst(self) -> Working | None:
        required = (one for one in self._workings if one.is_required)
        return max(required, key=lambda one: one.found.utilisation, default=None)

    @property
    def _figure(self) -> float:
        return self.peak

    def _headline(self) -> tuple[str, str, str]:
        if not self._worst or not self._worst.found.utilisation:
            return "none", "", "no mode that the guide asks about is excited"
        found = self._worst.found
        cause = f"mode {found.number}, {found.frequency:.3g} Hz, {found.direction}"
        if found.utilisation > found.acceleration / found.limit:
            people = self._worst.stream.people
            return f"{people:.0f} people", f"{found.lock_in:.0f} people", f"{cause}, lock-in"
        value, limit = (
            Message(Measure(one, "m/s2", ".3g")) for one in (found.acceleration, found.limit)
        )
        return value, limit, f"{cause}, {found.comfort} comfort"

    def _usual(self) -> dict[str, tuple[str, guides.Constant]]:
        given = guides.Constant(None, is_replaced=True)
        traffic = guides.TRAFFIC[self.method].get(self._keys.get("traffic", ""), given)
        usual = {"density": ("Of the crowd", traffic._replace(value=self._stream.density))}
        damping = own_damping(self._keys)
        return usual | ({"damping_ratio": ("ζ", damping)} if damping else {})

    def to_dict(self) -> dict[str, Any]:
        figures = {"peak_m_s2": self.peak, "comfort": self.comfort, "people": self.people}
        data = self._data(figures | {"lock_in_people": self.lock_in})
        places = [one.spot for one in self._workings], self._remedy.spots
        for rows, spots in zip((data["modes"], data["dampers"]), places, strict=True):
            for row, spot in zip(rows, spots, strict=True):
                row["at"] = spot.to_dict()
        return data | {"damped_peak_m_s2": self._remedy.peak}

    def _summary(self) -> Table:
        headings = [
            ("number", "Mode", "d"),
            ("deck", "Deck", ""),
            ("frequency_hz", "Frequency\nHz", "#.4g"),
            ("direction", "Direction", ""),
            ("acceleration_m_s2", "Peak", ".3f", "m/s2"),
            ("limit_m_s2", "Limit", ".3g", "m/s2"),
            ("at", "Where", ""),
            ("comfort", "Comfort", ""),
            ("lock_in_people", "Lock-in\npeople", ".0f"),
            ("verdict", "Verdict", ""),
        ]
        rows = [
            (
                *(found.number, one.deck, found.frequency, found.direction),
                *(found.acceleration, found.limit, one.spot.text, found.comfort, found.lock_in),
                _mode_verdict(one),
            )
            for one, found in zip(self._workings, self.modes, strict=True)
        ]
        table = Table.of_rows(self._title(), headings, rows)
        return table._replace(notes=self._verdict_notes("The bridge"))

    def _working(self) -> dict[str, Table]:
        headings = [
            ("number", "Mode", "d"),
            ("deck", "Deck", ""),
            ("direction", "Direction", ""),
            ("load", "Load", ""),
            ("frequency_hz", "f\nHz", "#.5g"),
            ("damping_ratio", "ζ", ".3%"),
            ("modal_mass_kg", "M", ".6g", "kg"),
            ("harmonic", "Harmonic", "d"),
            ("psi", "ψ", ".3f"),
            ("loaded_area_m2", "S", ".5g", AREA),
            ("equivalent_walkers", "n′", ".4g"),
            ("pressure_pa", "p", ".4g", PRESSURE),
            ("integral_m2", "∫|φ|", ".5g", AREA),
            ("acceleration_m_s2", "a", ".4g", "m/s2"),
        ]
        rows = [
            (
                *(found.number, one.deck, found.direction, one.load, found.frequency),
                *(found.damping_ratio, found.modal_mass, one.harmonic or None, one.psi),
                *(one.stream.area, one.walkers, one.pressure, one.integral, found.acceleration),
            )
            for one, found in zip(self._workings, self.modes, strict=True)
        ]
        coupled = sorted({one.found.number for one in self._workings if one.is_coupled})
        notes = [_FORMULA, *[_LOCK_IN] * (self.lock_in is not None)]
        notes += [_COUPLED.format(f"mode {listing(coupled, joint='or')}")] * bool(coupled)
        return {"working": Table.of_rows("Working", headings, rows)._replace(notes=notes)}

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        summary = self._summary()
        dampers = {"dampers": damper_table(self._remedy)} if complete or self._needs_dampers else {}
        if complete:
            return {"constants": self._constants(), **self._working(), **dampers, "modes": summary}
        columns = [one for one in summary.columns if one.key != "lock_in_people" or self.lock_in]
        if dampers and not self.dampers:
            dampers, summary = (
                {},
                summary._replace(notes=[*summary.notes, *dampers["dampers"].notes]),
            )
        return {"modes": summary._replace(columns=columns), **dampers}


def _assumptions(model: AnyModel, walkway: Walkway, stream: Stream, spans: int) -> list[str]:
    keys, names = stream.keys, f", on {listing(walkway.names, 4)}" * bool(walkway.names)
    notes = [
        Message(
            f"{stream.people:.4g} people (",
            Measure(stream.density, "/m2", ".3g"),
            ") walk on a deck of ",
            Measure(walkway.length, "m", ".5g"),
            " by ",
            Measure(walkway.width, "m", ".4g"),
            f"{names}.",
        )
    ]
    if spans > 1:
        crowd = "all those people" if keys.get("traffic") == "TC1" else "that density"
        notes.append(
            Message(
                f"The deck has {spans} separate spans, and each takes {crowd} as it would alone."
            )
        )
    if not keys.keys() >= {"acceleration_limit", "horizontal_limit"}:
        notes.append(
            Message(f"The usual limits are those of {keys.get('comfort', 'medium')} comfort.")
        )
    if "direction" in keys:
        notes.append(Message(f"Only {keys['direction']} motion is assessed, as the check asks."))
    if "lateral" not in walkway.directions:
        why = "were not asked for" if model.in_space else f"are not in this {model.kind}"
        notes.append(Message(f"Lateral and twisting modes {why}, so lock-in is not assessed."))
    return [*notes, "Joggers, and people who shake the bridge on purpose, are not assessed."]


def _states(
    prepared: Prepared, walkway: Walkway, keys: Mapping[str, Any], ends: Floats
) -> Iterator[tuple[Prepared, bool, list[int]]]:
    """Yield each state to solve, whether it has the crowd's mass, and the spans it is for."""
    areas = walkway.area * np.diff(ends)
    if not keys.get("crowd_mass"):
        yield prepared, False, list(range(len(areas)))
    if keys.get("crowd_mass", True):
        # A class with a fixed number of people is denser on a shorter span.
        masses = np.array([Stream(keys, area).mass_per_area for area in areas.tolist()]).round(9)
        for mass in np.unique(masses).tolist():
            yield prepare(walkway.loaded(mass)), True, np.flatnonzero(masses == mass).tolist()


def assess_crowd(prepared: Prepared, keys: Mapping[str, Any], front: "type[Model] | None") -> Crowd:
    model, walkway = prepared.model, Walkway(prepared, keys)
    stream, workings, messages = Stream(keys, walkway.area), list[Working](), list[str]()
    ends = walkway.span_ends()
    for state, crowd_mass, spans in _states(prepared, walkway, keys, ends):
        response = CrowdResponse(state, stream, ends, crowd_mass=crowd_mass)
        workings += response.modes(spans)
        messages = messages or [
            *response.resonances.messages(stream.top),
            *twist_doubt(state, walkway, stream.top),
        ]
    messages += walkway.doubts()
    workings.sort(key=lambda one: one.found.number)
    messages += doubts_of_verdict(workings)
    damping = damping_note(model.description, keys, response.resonances.has_dashpots)
    notes = (*_assumptions(model, walkway, stream, len(ends) - 1), damping)
    return Crowd(
        model,
        keys,
        notes,
        out_of_range(keys),
        tuple(messages),
        tuple(workings),
        stream,
        walkway.length,
        len(ends) - 1,
        front,
    )
