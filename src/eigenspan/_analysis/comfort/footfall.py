"""A floor or a stair under one walker."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from eigenspan._analysis.assumptions import floor_assumptions
from eigenspan._analysis.comfort.assessment import Assessment
from eigenspan._analysis.comfort.footfall_working import ModeTable, working_tables
from eigenspan._analysis.comfort.resonances import damping_note, own_damping
from eigenspan._analysis.comfort.survey import Finding, Survey
from eigenspan._analysis.comfort.walking import Resonant, Walker
from eigenspan._analysis.preparation import Prepared, prepare, within_reach
from eigenspan._arrays import Floats, read_only
from eigenspan._errors import listing
from eigenspan._model.comfort import guides
from eigenspan._model.comfort.checking import out_of_range
from eigenspan._model.reading.units import GRAVITY
from eigenspan._quantities import FOOTFALL, Measure, Message
from eigenspan._tables import Column, Table

_LEAST_FUNDAMENTAL = 3.0  # Hz; P354 and Design Guide 11 accept no lower floor on walking alone
_AT_REST = 1e-6  # a response factor that is only rounding


class FloorMap(NamedTuple):
    """Response factors by point, each within 1%."""

    points: Floats
    resonant: Floats
    transient: Floats

    @property
    def response_factor(self) -> Floats:
        return np.maximum(self.resonant, self.transient)


def _limit(walker: Walker) -> tuple[str, guides.Constant] | None:
    """The key that would give it, and its value."""
    keys = walker.keys
    for key in keys.keys() & {"limit", "acceleration_limit"}:
        return key, guides.Constant(keys[key], is_replaced=True)
    if (use := keys.get("use")) is None:
        return None
    if walker.method == "dg11" and (share := guides.DG11_LIMITS.get(use)):
        return "acceleration_limit", share._replace(value=GRAVITY * share.value)
    is_p354_office = (walker.method, use) == ("p354", "office")
    return "limit", guides.P354_OFFICE if is_p354_office else guides.FACTOR_LIMITS[use]


@dataclass(frozen=True, repr=False, eq=False)
class Footfall(Assessment):
    """A floor's response to one walker. The greater of the resonant and the transient governs.

    Places are as `footfall` takes them.
    """

    _walker: Walker
    _findings: tuple[Finding, ...]
    _modes: ModeTable
    _curve: tuple[Floats, Floats]  # the resonant factor by pace, where that is worst
    _map: FloorMap | None
    _points: int | None

    @property
    def _worst(self) -> Finding:
        return max(self._findings, key=lambda one: one.peak.factor)

    @property
    def resonant(self) -> float:
        """The response factor of steady walking, at the worst pace."""
        return self._findings[0].peak.factor

    @property
    def transient(self) -> float:
        """The response factor of one step's impulse; zero where the method does not apply it."""
        return sum((one.peak.factor for one in self._findings[1:]), 0.0)

    @property
    def response_factor(self) -> float:
        """The greater of the two: the weighted RMS, over the least that people notice."""
        return self._worst.peak.factor

    @property
    def percent_g(self) -> float:
        """The peak of a sine with the same unweighted RMS acceleration, in % of gravity."""
        return 100.0 * self._worst.peak.acceleration / GRAVITY

    @property
    def limit(self) -> float | None:
        """As a response factor; None if there is no use and no limit."""
        if (found := _limit(self._walker)) is None:
            return None
        base = math.sqrt(2.0) * self._walker.constants["base_acceleration"]
        return float(found[1].value / (1.0 if found[0] == "limit" else base))

    @property
    def utilisation(self) -> float | None:
        """The response factor over its limit; None if it has none."""
        return self.limit and self.response_factor / self.limit

    @property
    def pace(self) -> float:
        """The governing one, in Hz."""
        return self._worst.peak.pace

    @property
    def harmonic(self) -> int | None:
        """The governing one; None for a transient that no harmonic sets."""
        return self._worst.peak.harmonic

    @property
    def mode(self) -> int:
        """The number of the mode with the greatest share."""
        return self._mode_of(self._worst)

    @property
    def at(self) -> Any:
        """Where the receiver is."""
        return self._worst.receiver.argument

    @property
    def walker(self) -> Any:
        """Where the walker is."""
        return self._worst.walker.argument

    @cached_property
    def map(self) -> FloorMap:
        """All over the floor: global `points` in m, and `resonant`, `transient`, `response_factor`.

        The walker is at each point in turn, unless it was given a place. Values are within 1%.
        """
        if self._map is not None:
            return self._map
        keys = {key: value for key, value in self._keys.items() if key != "at"}
        with within_reach(self._model):
            survey = Survey(prepare(self._model), keys, self._points)
        return _floor_map(survey, survey.maps())

    def _mode_of(self, found: Finding) -> int:
        return int(self._modes.number[found.peak.shares.argmax()])

    @property
    def _figure(self) -> float:
        return self.percent_g if self._walker.finds_harmonic else self.response_factor

    def _headline(self) -> tuple[str, str, str]:
        worst, scale = self._worst, self._figure / (self.response_factor or math.inf)
        form = "{:.3g} %g" if self._walker.finds_harmonic else "R = {:.3g}"
        harmonic = f", harmonic {self.harmonic}" * bool(self.harmonic)
        cause = Message(
            f"{worst.kind}, pace {self.pace:.3g} Hz{harmonic}, mode {self.mode}, ",
            worst.receiver.text,
        )
        limit = form.format(self.limit * (scale or 1.0)) if self.limit else ""
        return form.format(self._figure), limit, cause

    def _usual(self) -> dict[str, tuple[str, guides.Constant]]:
        def given_or(key: str, usual: guides.Constant) -> guides.Constant:
            return (
                guides.Constant(self._keys[key], is_replaced=True) if key in self._keys else usual
            )

        usual = {"weight": ("Q, the walker's", given_or("weight", guides.WEIGHTS[self.method]))}
        if not self._walker.finds_harmonic:
            usual["pace"] = "The range of walking", given_or("pace", self._walker.usual_pace)
        if limit := _limit(self._walker):
            usual[limit[0]] = f"For {self._keys.get('use', 'this floor')}", limit[1]
        damping = own_damping(self._keys)
        return usual | ({"damping_ratio": ("ζ", damping)} if damping else {})

    def to_dict(self) -> dict[str, Any]:
        names = (
            "response_factor",
            "resonant",
            "transient",
            "percent_g",
            "limit",
            "harmonic",
            "mode",
        )
        figures = {name: getattr(self, name) for name in names} | {"pace_hz": self.pace}
        data = self._data(figures)
        for row, one in zip(
            [data, *data["responses"]], [self._worst, *self._findings], strict=True
        ):
            row |= {"at": one.receiver.to_dict(), "walker": one.walker.to_dict()}
        return data

    def _summary(self) -> Table:
        headings = [
            ("response", "Response", ""),
            ("response_factor", "Response\nfactor", "#.4g"),
            ("percent_g", "Peak\n%g", "#.3g"),
            ("pace_hz", "Pace\nHz", ".3f"),
            ("harmonic", "Harmonic", "d"),
            ("mode", "Mode", "d"),
            ("frequency_hz", "Frequency\nHz", "#.4g"),
            ("at", "Receiver", ""),
            ("walker", "Walker", ""),
        ]
        rows = []
        for one in self._findings:
            peak, hertz = one.peak, float(self._modes.frequency[one.peak.shares.argmax()])
            cause = peak.pace, peak.harmonic, self._mode_of(one), hertz
            places = (
                one.receiver.text,
                "there too" if one.walker == one.receiver else one.walker.text,
            )
            sizes = one.kind, peak.factor, 100.0 * peak.acceleration / GRAVITY
            rows.append((*sizes, *(cause + places if peak.factor else [None] * 6)))
        use = f" for {self._keys['use']} use" if "use" in self._keys else ""
        table = Table.of_rows(self._title(), headings, rows)
        return table._replace(notes=self._verdict_notes("It", use))

    def _working(self) -> dict[str, Table]:
        return working_tables(self._walker, self._findings, self._modes)

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        tables = {"responses": self._summary()}
        if not complete:
            return tables
        tables = {"constants": self._constants(), **self._working(), **tables}
        if self._map is None:
            return tables
        columns = [
            *(
                Column(f"{axis}_m", axis, x.tolist())
                for axis, x in zip("xyz", self._map.points.T, strict=True)
            ),
            *(
                Column(name, name, getattr(self._map, name).tolist())
                for name in FloorMap._fields[1:]
            ),
        ]
        return tables | {"map": Table("Map", columns)}


def _floor_map(survey: Survey, maps: list[Floats]) -> FloorMap:
    resonant, transient, *_ = *maps, 0.0 * maps[0]
    return FloorMap(*map(read_only, (survey.floor.points(survey.grid), resonant, transient)))


def _walk_note(walker: Walker) -> Message:
    keys, weight = walker.keys, Measure(walker.weight, FOOTFALL, ".4g")
    if walker.finds_harmonic:
        split = f"the transient applies where the dominant frequency is over {walker.fastest:g} Hz"
        return Message("A walker of ", weight, f" matches any frequency; {split}.")
    pace = " to ".join(f"{one:g}" for one in dict.fromkeys(walker.pace))
    far: tuple[str | Measure, ...] = ("until the resonance is full",)
    if "steps" in keys or "path_length" in keys:
        far = (
            "for ",
            f"{keys['steps']} steps"
            if "steps" in keys
            else Measure(keys["path_length"], "m", ".4g"),
        )
    rest = " The guide's impulse does not depend on that weight." * (
        "weight" in keys
        and "impulse" in walker.constants
        and "impulse_weight" not in walker.constants
    )
    if "modal_phase" in walker.constants:
        rest = f" Modes are added with{'out' * (not walker.constants['modal_phase'])} their phases."
    return Message("A walker of ", weight, f" goes at {pace} Hz, ", *far, f".{rest}")


def _assumptions(prepared: Prepared, survey: Survey, findings: list[Finding]) -> list[str]:
    model, walker, keys = prepared.model, survey.walker, survey.walker.keys
    notes = [
        _walk_note(walker),
        damping_note(model.description, keys, survey.resonances.has_dashpots),
    ]
    notes += floor_assumptions(model, is_stair=keys.get("use") in guides.STAIRS)
    if "at" not in keys:
        notes += survey.floor.notes
        if still := survey.unmoved():
            notes.append(
                f"No mode up to {survey.resonances.top:.3g} Hz moves {listing(still, 4)} much. "
                "Their own higher modes are not in this answer: to assess one, put the receiver "
                "on it."
            )
    if (own := max(one.peak.fundamental for one in findings)) > survey.fundamental * 1.001:
        notes.append(
            f"The lowest mode, at {survey.fundamental:.3g} Hz, hardly moves the receiver, whose "
            f"fundamental is taken as {own:.3g} Hz."
        )
    customary = guides.customary_fastest_pace(keys)
    governing = max(findings, key=lambda one: one.peak.factor).peak.pace
    if customary and "pace" not in keys and governing > customary.value:
        notes.append(
            f"The governing pace is over {customary.value:g} Hz, which is often taken as the "
            "fastest here. If a failure rests on that, and people will walk no faster, give the "
            "pace."
        )
    limit = _limit(walker)
    if walker.finds_harmonic and limit and limit[0] == "limit":
        notes.append(f"The limit is ISO 10137's response factor of {limit[1].value:g}.")
    return notes


def _floor_out_of_range(survey: Survey, findings: list[Finding]) -> list[str]:
    """Say why one walker proves nothing about this floor, if that is so."""
    reasons = []
    if survey.fundamental < _LEAST_FUNDAMENTAL:
        reasons.append(
            f"The floor's lowest mode is at {survey.fundamental:.4g} Hz. Under "
            f"{_LEAST_FUNDAMENTAL:g} Hz one walker is not the worst load, so the method gives no "
            "pass. Stiffen the floor, or assess a crowd instead."
        )
    if all(finding.peak.factor <= _AT_REST for finding in findings):
        reasons.append(
            "The receiver does not move. It or the walker is on a support, or they are on floors "
            "that do not touch, or no mode that people feel moves them. Move both onto the floor."
        )
    return reasons


def _search_doubts(survey: Survey) -> list[str]:
    doubts = [
        f"{key}: hardly moves in any mode, as if it were next to a support. Check its position."
        for key in survey.hardly_moved()
    ]
    if survey.is_cut_short:
        doubts.append(
            f"Modes are taken only to {survey.resonances.top:.3g} Hz, since there are too many "
            "above that. A light bay whose own mode is higher may be livelier than this answer: "
            "model any such bay alone."
        )
    return doubts


def assess_footfall(
    prepared: Prepared, keys: Mapping[str, Any], points: int | None = None
) -> Footfall:
    survey = Survey(prepared, keys, points)
    found, (findings, maps), resonant = survey.resonances, survey.findings(), survey.reactions[0]
    assert isinstance(resonant, Resonant)
    # Modes that were only sought, and do not govern, cast no doubt on the answer.
    highest_used = 1.001 * max(found.frequency[one.peak.used].max(initial=0.0) for one in findings)
    of_the_floor = _floor_out_of_range(survey, findings)
    return Footfall(
        prepared.model,
        keys,
        tuple(_assumptions(prepared, survey, findings)),
        (*of_the_floor, *out_of_range(keys)),
        (*found.messages(highest_used), *of_the_floor, *_search_doubts(survey)),
        survey.walker,
        tuple(findings),
        ModeTable(found.mode + 1, found.frequency, found.ratio, survey.sizes),
        (resonant.paces, resonant.curve(findings[0].at_receiver * findings[0].at_walker)),
        None if maps is None else _floor_map(survey, maps),
        points,
    )
