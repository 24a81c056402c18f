"""Trains over a range of speeds: the worst motion of the deck, and a verdict."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from eigenspan._analysis.preparation import Prepared
from eigenspan._analysis.result import Result
from eigenspan._analysis.time.basis import wanted_modes
from eigenspan._analysis.time.crossing import crossing, travel_for
from eigenspan._analysis.time.deck_verdict import (
    Grounds,
    acceleration_limit,
    deck_grounds,
    deck_verdict,
    verdict_notes,
)
from eigenspan._analysis.time.history import History
from eigenspan._analysis.time.loaded import seconds
from eigenspan._analysis.time.passages import Passages
from eigenspan._analysis.time.travel import Travel
from eigenspan._analysis.verdict import Verdict, verdict_records
from eigenspan._arrays import Floats, read_only
from eigenspan._errors import ModelError
from eigenspan._model.kinds import AnyModel
from eigenspan._model.trains import Train, trains_of
from eigenspan._quantities import DISPLACEMENT, SPEED, Measure, Message
from eigenspan._solver.factors.threads import one_blas_thread
from eigenspan._solver.kernels.passage import ACCELERATION, DEFLECTION, PEAK, POINT, Passage
from eigenspan._solver.parallel import in_parts
from eigenspan._tables import Table, records

MOST_RUNS = 200_000
_WIDEST_GAP = 0.015  # between two speeds, relative
_RIVAL = 0.78  # of a train's greatest; a resonance between two speeds shows at least this much
_RIVALS = 3, 2  # the most of those that are climbed, for acceleration and for deflection


@dataclass(frozen=True, repr=False, eq=False)
class CrossingSweep(Result):
    """The greatest vertical motion anywhere along the deck, by train and speed."""

    _model: AnyModel
    _trains: tuple[str, ...]
    _speed: Floats
    _peaks: Floats  # by train, speed and quantity
    _places: Floats  # of those, along the deck
    _static: Floats  # deflection, by train
    _modes_used: int
    _grounds: Grounds
    _messages: tuple[str, ...]

    @property
    def trains(self) -> tuple[str, ...]:
        """Their names."""
        return self._trains

    @property
    def speed(self) -> Floats:
        """In m/s: those asked for, and more wherever a resonance could lie between them."""
        return read_only(self._speed)

    @property
    def acceleration(self) -> Floats:
        """In m/s², by train and speed."""
        return read_only(self._peaks[:, :, ACCELERATION])

    @property
    def deflection(self) -> Floats:
        """In m, by train and speed."""
        return read_only(self._peaks[:, :, DEFLECTION])

    @property
    def dynamic_factor(self) -> Floats:
        """That deflection over the same train's greatest static one."""
        return read_only(
            self.deflection / np.where(self._static > 0.0, self._static, np.inf)[:, None]
        )

    @property
    def peak(self) -> float:
        """The greatest acceleration of all, in m/s²."""
        return float(self.acceleration.max())

    @property
    def governing_train(self) -> str:
        """The one that causes it."""
        return self._trains[int(self.acceleration.max(axis=1).argmax())]

    @property
    def governing_speed(self) -> float:
        """Its speed then, in m/s."""
        return float(self._speed[self.acceleration.max(axis=0).argmax()])

    @property
    def limit(self) -> float:
        """On acceleration, in m/s²."""
        return acceleration_limit(self._model)

    @property
    def passed(self) -> bool:
        """Whether the verdict is a pass."""
        return self.verdict.passed

    @property
    def verdict(self) -> Verdict:
        """The outcome, with its reason and its assumptions."""
        train, speed = self.governing_train, self.governing_speed
        return deck_verdict(self._model, self.peak, train, speed, self._grounds)

    def to_dict(self) -> dict[str, Any]:
        return {
            "title": self._model.title,
            "passed": self.passed,
            "limit_m_s2": self.limit,
            "peak_m_s2": self.peak,
            "governing_train": self.governing_train,
            "governing_speed_m_s": self.governing_speed,
            "modes_used": self._modes_used,
            "verdicts": verdict_records([self.verdict]),
            **{key: records(table) for key, table in self._tables(complete=True).items()},
            **self._said(),
        }

    def _table(self, cases: Sequence[tuple[int, int, int]]) -> Table:
        """Each case is a train, and the speeds of its acceleration and of its deflection."""
        headings = [
            ("train", "Train", ""),
            ("acceleration_m_s2", "Acceleration", ".4g", "m/s2"),
            ("speed_m_s", "At speed", ".1f", SPEED),
            ("distance_m", "Along the deck", ".4g", "m"),
            ("deflection_m", "Deflection", ".4g", DISPLACEMENT),
            ("deflection_speed_m_s", "At speed", ".1f", SPEED),
            ("dynamic_factor", "Dynamic\nfactor", ".3f"),
        ]
        speed, factors = self._speed.tolist(), self.dynamic_factor
        rows = [
            (
                self._trains[train],
                float(self._peaks[train, quick, ACCELERATION]),
                speed[quick],
                float(self._places[train, quick, ACCELERATION]),
                float(self._peaks[train, far, DEFLECTION]),
                speed[far],
                float(factors[train, far]),
            )
            for train, quick, far in cases
        ]
        return Table.of_rows(self._model.title, headings, rows)

    def _summary(self) -> Table:
        headline, *assumptions = verdict_notes(self.verdict)
        notes = [headline]
        over = self._speed[self.acceleration.max(axis=0) > self.limit]
        if len(over):
            first = Measure(float(over[0]), SPEED, ".1f")
            notes.append(Message("The limit is first exceeded at ", first, "."))
        notes += assumptions
        worst = enumerate(self._peaks.argmax(axis=1).tolist())
        return self._table([(train, quick, far) for train, (quick, far) in worst])._replace(
            notes=notes
        )

    def _tables(self, *, complete: bool = False) -> dict[str, Table]:
        if not complete:
            return {"trains": self._summary()}
        every = self._table([(train, at, at) for train, at in np.ndindex(self.acceleration.shape)])
        columns = [column for column in every.columns if column.key != "deflection_speed_m_s"]
        return {"trains": self._summary(), "speeds": every._replace(columns=columns)}


def _close_speeds(travel: Travel, trains: list[Train], given: Floats) -> Floats:
    """With more between them, until no resonance is narrower than a gap.

    A resonance's relative half-width is its damping ratio, or else is set by how many cycles the
    train lasts for.
    """
    poles = travel.basis.dynamics.poles
    poles, longest = (
        poles[poles.imag > 0.0],
        max(train.positions.max() for train in trains) + travel.deck.length,
    )
    speeds = given
    while len(speeds) * len(trains) <= MOST_RUNS:
        radians = np.outer(longest / speeds[:-1], poles.imag)
        widths = np.maximum(-poles.real / np.abs(poles), 2.0 / radians).min(
            axis=1, initial=_WIDEST_GAP
        )
        if not (wide := np.diff(speeds) > 1.6 * widths * speeds[:-1]).any():
            return speeds
        speeds = np.union1d(speeds, np.sqrt(speeds[:-1] * speeds[1:])[wide])
    raise ModelError(
        f"That takes over {MOST_RUNS:,} crossings. Give fewer trains, or a narrower range."
    )


def _vertices(x: Floats, y: Floats) -> Floats:
    """Of the parabola through each row's three points, if it has a top."""
    gaps, drops = x[:, ::2] - x[:, 1:2], y[:, 1:2] - y[:, ::2]
    cross = gaps * drops[:, ::-1]
    bend = cross[:, 1] - cross[:, 0]
    shift = 0.5 * (cross * gaps) @ [-1.0, 1.0] / np.where(bend > 0.0, bend, np.inf)
    return np.asarray(x[:, 1] + shift)


def _resonances(
    passages: Passages, train: Train, passage: Passage, speeds: Floats, peaks: Floats
) -> list[float]:
    """The speeds of its greatest acceleration and deflection, found between those given."""
    tops, kinds = list[int](), list[int]()
    for kind, values in enumerate(peaks.T):
        inner = values[1:-1]
        is_top = (inner >= values[:-2]) & (inner > values[2:]) & (inner > _RIVAL * values.max())
        best = sorted((1 + np.flatnonzero(is_top)).tolist(), key=values.__getitem__)[
            -_RIVALS[kind] :
        ]
        tops, kinds = tops + best, kinds + [kind] * len(best)
    if not tops:
        return []
    around, rows = np.add.outer(tops, np.arange(-1, 2)), np.arange(len(tops))
    middle = _vertices(speeds[around], peaks[around, np.array(kinds)[:, None]])
    trials = middle[:, None] + np.outer(np.ptp(speeds[around], axis=1), (-0.08, 0.0, 0.08))
    trials = trials.clip(speeds[0], speeds[-1])
    there = passages.greatest(train, passage, trials.ravel())[:, :, PEAK]
    near = there.reshape(*trials.shape, 2)[rows, :, kinds]
    at = _vertices(trials, near).clip(trials[:, 0], trials[:, 2])
    gains = near.max(axis=1) / peaks.max(axis=0)[kinds]
    best = [max(rows[np.equal(kinds, kind)], key=gains.__getitem__) for kind in set(kinds)]
    return [float(at[row]) for row in best if gains[row] > 1.001]


def crossing_sweep(
    prepared: Prepared, trains: list[Train], given: Floats, modes: int | None
) -> CrossingSweep:
    travel, messages = travel_for(prepared, modes)
    speeds = _close_speeds(travel, trains, np.unique(given))
    passages = Passages(travel, trains, float(speeds[0]), float(speeds[-1]))
    solved: dict[int, tuple[Passage, float]] = {}
    found, more = np.zeros((len(trains), len(speeds), 2, 2)), list[float]()

    def run(part: slice) -> None:
        for number in range(part.start, part.stop):
            passage, _ = solved[number] = passages.of(train := trains[number])
            found[number] = passages.greatest(train, passage, speeds)
            more.extend(_resonances(passages, train, passage, speeds, found[number, :, :, PEAK]))

    in_parts("Running trains", run, len(trains), 0.05)
    added = np.setdiff1d(more, speeds)
    extra = np.zeros((len(trains), len(added), 2, 2))

    def run_added(part: slice) -> None:
        for number in range(part.start, part.stop):
            extra[number] = passages.greatest(trains[number], solved[number][0], added)

    in_parts("Running trains", run_added, len(trains), 0.05)
    order = (speeds := np.concatenate((speeds, added))).argsort()
    whole, basis = np.concatenate((found, extra), axis=1)[:, order], travel.basis
    return CrossingSweep(
        prepared.model,
        tuple(train.name for train in trains),
        speeds[order],
        whole[..., PEAK],
        passages.points[whole[..., POINT].astype(np.int64)],
        np.array([solved[number][1] for number in range(len(trains))]),
        basis.modes_used,
        deck_grounds(prepared, travel, speeds.tolist(), is_usual_cut_off=not modes),
        messages,
    )


def crossings(
    prepared: Prepared,
    speeds: Floats | None = None,
    step: object = None,
    modes: object = None,
    below: object = None,
) -> History | CrossingSweep:
    """`speeds` lists those of a sweep, if the model's own keys do not say all."""
    model = prepared.model
    keys, trains = model.description.get("crossing", {}), trains_of(model.description)
    if not trains or "speed" not in keys:
        raise ModelError(
            "A crossing needs a train and a speed. Give them under trains and crossing, or with "
            "the request for a crossing.",
            model.notes.source,
        )
    count = wanted_modes(prepared, modes, below)
    if speeds is None and "speed_to" not in keys and len(trains) == 1:
        return crossing(prepared, trains[0], seconds("step", step), count)
    if step is not None:
        raise ModelError("step: a sweep keeps no history, and chooses its own. Leave it out.")
    if speeds is None:
        speeds = np.array([keys["speed"], keys.get("speed_to", keys["speed"])])
    with one_blas_thread():
        return crossing_sweep(prepared, trains, speeds, count)
