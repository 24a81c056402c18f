"""The verdict on a deck's acceleration under trains, at one speed or at many."""

from collections.abc import Sequence
from typing import NamedTuple

from eigenspan._analysis.preparation import Prepared
from eigenspan._analysis.time.cut_off import cut_off_assumptions, spans_with_no_mode
from eigenspan._analysis.time.travel import Travel
from eigenspan._analysis.verdict import Verdict, judged
from eigenspan._errors import listing
from eigenspan._model.damping import damping_in_words
from eigenspan._model.kinds import AnyModel
from eigenspan._quantities import SPEED, Measure, Message

NAME = "deck acceleration"
_USUAL_LIMIT = 3.5  # m/s², for ballasted track


def acceleration_limit(model: AnyModel) -> float:
    return float(model.description["crossing"].get("limit", _USUAL_LIMIT))


def _speeds_in_words(speeds: Sequence[float]) -> Message:
    slowest = Measure(min(speeds), SPEED, ".1f")
    fastest = Measure(max(speeds), SPEED, ".1f")
    if slowest == fastest:
        return Message("Only ", slowest, " is run, and a lower speed may resonate more.")
    return Message(f"{len(speeds)} speeds are run, from ", slowest, " to ", fastest, ".")


class Grounds(NamedTuple):
    """What a deck's verdict rests on, besides its peak."""

    assumptions: tuple[str, ...]
    out_of_range: tuple[str, ...]


def _too_few_modes(prepared: Prepared, travel: Travel) -> tuple[str, ...]:
    spans = spans_with_no_mode(prepared, travel.deck, travel.span_ends, travel.basis)
    if not spans:
        return ()
    where = "the deck" if len(travel.span_ends) == 2 else f"separate span {listing(spans, 4, 'or')}"
    return (f"None of the modes that were asked for bends {where}. Take more, or the usual ones.",)


def deck_grounds(
    prepared: Prepared, travel: Travel, speeds: Sequence[float], *, is_usual_cut_off: bool
) -> Grounds:
    model, basis = prepared.model, travel.basis
    count = basis.modes_used
    modes = "1 mode is" if count == 1 else f"{count} modes are"
    cut_off = "by the usual cut-off" if is_usual_cut_off else "in place of the usual cut-off"
    dashpots = ", and the dashpots add to it" if basis.dashpots else ""
    assumptions = [
        _speeds_in_words(speeds),
        f"{modes} taken, to {basis.top_frequency:.4g} Hz, {cut_off}.",
        f"Damping is {damping_in_words(model.description)}{dashpots}.",
        "Axles are forces with no mass or springs, on a perfect track.",
    ]
    if is_usual_cut_off:
        assumptions += cut_off_assumptions(travel.span_ends)
    if not model.in_space:
        assumptions.append("The deck bends in one plane, and does not twist.")
    if "limit" not in model.description["crossing"]:
        assumptions.append("The limit is that of ballasted track.")
    return Grounds(tuple(assumptions), () if is_usual_cut_off else _too_few_modes(prepared, travel))


def deck_verdict(
    model: AnyModel, peak: float, train: str, speed: float, grounds: Grounds
) -> Verdict:
    """Judge the greatest acceleration, in m/s², which this train causes at this speed, in m/s."""
    limit = acceleration_limit(model)
    reason = Message(
        Measure(peak, "m/s2", ".4g"),
        " against ",
        Measure(limit, "m/s2", ".4g"),
        f" ({train} governs, at ",
        Measure(speed, SPEED, ".1f"),
        ").",
    )
    assumptions, out_of_range = grounds
    if not peak:
        out_of_range += ("The deck does not move. Check the axles' forces and the path.",)
    return judged(
        NAME, reason, assumptions, is_within_limit=peak <= limit, out_of_range=out_of_range
    )


def verdict_notes(verdict: Verdict) -> list[str]:
    """Give the lines under a crossing's table: the verdict, and then its assumptions."""
    start = {
        "passes": "The deck passes, within the limit of acceleration: ",
        "fails": "The deck FAILS, OVER the limit of acceleration: ",
        "out of range": "The deck is OUT OF RANGE: ",
    }[verdict.outcome]
    return [Message(start, verdict.reason), *verdict.assumptions, "This is no check of compliance."]
