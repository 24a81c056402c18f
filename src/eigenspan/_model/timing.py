"""The logic of loads and ground records that follow a table in time."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from eigenspan._errors import Place, listing
from eigenspan._model.reading.validation import Findings
from eigenspan._quantities import Measure, Message

TIMING = ("times", "factors", "file", "released")
MOST_SAMPLES = 500_000  # in a record or a load's table
_PLAUSIBLE = 1e-4, 40.0  # m/s², the peak of a record that somebody would apply


def implausible_peak(peak: float) -> Message | None:
    if _PLAUSIBLE[0] <= peak <= _PLAUSIBLE[1]:
        return None
    return Message(
        "peaks at ", Measure(peak, "m/s2", ".3g"), ", which is no earthquake's. Check its unit."
    )


def _check_times(times: Sequence[float], place: Place, findings: Findings) -> None:
    for number, (earlier, later) in enumerate(pairwise(times), 1):
        if later < earlier:
            findings.refuse(
                (*place, "times", number),
                Measure(later, "s"),
                " is before ",
                Measure(earlier, "s"),
                ". List the times rising.",
            )
            return


def _check_load(keys: Mapping[str, Any], place: Place, findings: Findings) -> None:
    times, factors = keys.get("times", ()), keys.get("factors", ())
    if [bool(keys.get("released")), "file" in keys, bool(times or factors)].count(True) != 1:
        findings.refuse(
            place, "needs one of: times and factors, a file of them, or released = true."
        )
    elif (times or factors) and (len(times) != len(factors) or times[0] >= times[-1]):
        findings.refuse(
            place,
            f"has {len(times)} times and {len(factors)} factors. Give two or more of each, in "
            "pairs and rising. The load is zero after the last time.",
        )
    else:
        _check_times(times, place, findings)


def _check_record(keys: Mapping[str, Any], place: Place, findings: Findings) -> None:
    values = keys.get("accelerations", ())
    if "file" in keys:
        if keys.keys() & {"accelerations", "times"}:
            findings.refuse(place, "has both a file and its own values. Keep one.")
    elif "unit" in keys:
        findings.refuse((*place, "unit"), "describes a file, and there is none. Remove it.")
    elif len(values) < 2:
        findings.refuse(place, "needs a file, or two or more accelerations.")
    elif ("step" in keys) == ("times" in keys) or len(keys.get("times", values)) != len(values):
        findings.refuse(place, "needs its step, or else a time for each acceleration.")
    else:
        _check_times(keys.get("times", ()), place, findings)
        if doubt := implausible_peak(max(map(abs, values)) * abs(keys.get("scale", 1.0))):
            findings.warn(place, doubt)


def check_timing(
    description: Mapping[str, Any], directions: Sequence[str], findings: Findings
) -> None:
    for number, keys in enumerate(description.get("timed_loads", ())):
        _check_load(keys, ("timed_loads", number), findings)
    left = list(directions)
    for number, keys in enumerate(description.get("records", ())):
        _check_record(keys, place := ("records", number), findings)
        direction = keys.get("direction", directions[0] if len(directions) == 1 else None)
        if direction in left:
            left.remove(direction)
        else:
            remedy = f"Give {listing(left, joint='or')}." if left else "Remove it."
            findings.refuse(place, f"needs a direction that no other record has. {remedy}")
