"""Ground records as they are downloaded, and tables of a load in time."""

import math
import re
import unicodedata
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from eigenspan._arrays import Floats
from eigenspan._errors import ModelError, Problem, problems_of, shown
from eigenspan._files.disk import decode, read_bytes
from eigenspan._model.reading import units
from eigenspan._model.timing import MOST_SAMPLES
from eigenspan._quantities import Remark

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?"
_ONE_NUMBER = re.compile(_NUMBER)
_NO_VALUE = re.compile(r"[-+]?(?:nan|inf(?:inity)?)|n/a|#[A-Z/0]+[!?]?", re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"(?<=[\d.])(?=-)")  # fixed widths leave no room before a minus
_PEER_COUNTS = (
    re.compile(rf"NPTS\s*=\s*(\d+)\s*,?\s*DT\s*=\s*({_NUMBER})", re.IGNORECASE),
    re.compile(rf"^\s*(\d+)[\s,]+({_NUMBER})\s+NPTS\s*,\s*DT", re.IGNORECASE),
)
_ACCELERATION = (
    r"[cm]?m/s(?:ec)?(?:\^?2|²|\*\*2|/s(?:ec)?)|(?:in|ft)/s(?:ec)?(?:\^?2|²|/s(?:ec)?)|gal|%g|mg|g"
)
_UNIT_IN_TEXT = re.compile(
    rf"(?:[(\[,_]|\bin|\bunits?\s*(?:of|[:=])?|\bacc\w*)\s*({_ACCELERATION})(?![\w/])",
    re.IGNORECASE,
)
_STEP_IN_TEXT = re.compile(
    rf"\b(?:dt|time step)\s*[=:]\s*({_NUMBER})(?:\s*/\s*([1-9]\d*))?\s*(ms)?", re.IGNORECASE
)
_MILLISECONDS = re.compile(r"\bt(?:ime)?\s*[(\[_]\s*ms\b", re.IGNORECASE)
_NOT_ACCELERATION = re.compile(r"\b(vel(?:ocity)?|dis(?:p|placement)?)\b", re.IGNORECASE)
_HEAD = 100  # lines
_EVEN = 1e-9  # of the duration


class Samples(NamedTuple):
    values: Floats
    times: Floats | None = None
    step: float | None = None
    unit: str = ""
    stated: int | None = None  # as its header has it
    peak: float | None = None  # the same


def _numbers(line: str) -> list[float] | None:
    if (
        ";" in line
        or ("\t" in line.strip() and "." not in line)
        or re.fullmatch(r"[^.]*\d,\d+\s+\S*\d[^.]*", line)
    ):
        line = line.replace(",", ".")
    words = _RUN_TOGETHER.sub(" ", re.sub(r'[,;"]', " ", line.replace("−", "-"))).split()
    if all(len(word) < 60 and _ONE_NUMBER.fullmatch(word) for word in words):
        return [float(word.lower().replace("d", "e")) for word in words]
    return None


def _rows(lines: list[str], first: int) -> list[tuple[int, list[float]]]:
    """With their line numbers."""
    rows, count = [], 0
    for number, line in enumerate(lines[first:], first + 1):
        if (row := _numbers(line)) is None or not all(map(math.isfinite, row)):
            raise ModelError(f"line {number}: {shown(line.strip())} is not numbers. Correct it.")
        rows += [(number, row)] * bool(row)
        if (count := count + len(row)) > 2 * MOST_SAMPLES:
            break
    return rows


def _flat(lines: list[str], first: int) -> Floats:
    return np.array([value for _, row in _rows(lines, first) for value in row])


def _require_acceleration(kind: str) -> None:
    if (other := _NOT_ACCELERATION.search(kind)) and "acc" not in kind.lower():
        raise ModelError(f"holds {shown(other[1])}, and not acceleration. Download that instead.")


def _peer(lines: list[str], at: int, counts: re.Match[str]) -> Samples:
    kind = next(
        (line for line in lines[:at] if re.search("TIME (SERIES|HISTORY)", line.upper())), ""
    )
    _require_acceleration(kind)
    unit = _UNIT_IN_TEXT.search(kind or " ".join(lines[:at]))
    return Samples(
        _flat(lines, at + 1), None, float(counts[2]), unit[1] if unit else "", int(counts[1])
    )


def _esm(lines: list[str]) -> Samples:
    first = next(
        (at for at, line in enumerate(lines) if line.strip() and ":" not in line), len(lines)
    )
    header = {
        key.strip(): value.strip()
        for key, _, value in (line.partition(":") for line in lines[:first])
    }
    _require_acceleration(header.get("DATA_TYPE", ""))

    def number(key: str) -> float | None:
        return float(text) if _ONE_NUMBER.fullmatch(text := header.get(key, "")) else None

    count, step, peak = map(number, ("NDATA", "SAMPLING_INTERVAL_S", "PGA_CM/S^2"))
    unit = header.get("UNITS", "")
    peak = peak if unit.lower().startswith("cm") else None
    return Samples(
        _flat(lines, first), None, step, unit, None if count is None else int(count), peak
    )


def _is_damaged_row(line: str, width: int) -> bool:
    """Whether the line above the values is one of them, and no heading."""
    cells = [cell.strip(' "') for cell in re.split(r"[,;\t]", line)]
    cells = line.split() if len(cells) < width else cells
    is_value = (_ONE_NUMBER.fullmatch(cell) or _NO_VALUE.fullmatch(cell) for cell in cells)
    return len(cells) == width and any(is_value)


def _columns(lines: list[str]) -> Samples:
    first = next((at for at, line in enumerate(lines) if _numbers(line)), len(lines))
    head, rows = " ".join(lines[:first])[:5000], _rows(lines, first)
    width = len(rows[0][1]) if rows else 1
    if first and _is_damaged_row(lines[first - 1], width):
        _rows(lines, first - 1)  # to refuse it
    for number, row in rows:
        if len(row) != width or width > 2:
            raise ModelError(
                f"line {number}: has {len(row)} numbers. Give one column of values, or two: time "
                "and value."
            )
    table = np.reshape([row for _, row in rows], (-1, width))
    unit, step = _UNIT_IN_TEXT.search(head), _STEP_IN_TEXT.search(head)
    _require_acceleration(head)
    times = table[:, 0] * (1e-3 if _MILLISECONDS.search(head) else 1.0) if width == 2 else None
    if times is not None and len(falls := np.flatnonzero(np.diff(times, prepend=0.0) < 0.0)):
        raise ModelError(
            f"line {rows[falls[0]][0]}: the time {times[falls[0]]:g} goes backward. Put times in "
            "the first column, rising from zero or later, and write decimals with a point."
        )
    stated = float(step[1]) / float(step[2] or 1) * (1e-3 if step[3] else 1.0) if step else None
    return Samples(table[:, -1], times, stated, unit[1] if unit else "")


def _samples(path: Path, messages: list[str]) -> Samples:
    text = decode(read_bytes(path).replace(b"\r\r\n", b"\n"), messages)
    lines = unicodedata.normalize("NFKC", text).split("\n")
    if max(map(len, lines)) > 100_000:
        raise ModelError("has a very long line. Give one column of values, or two.")
    for at, line in enumerate(lines[:_HEAD]):
        for pattern in _PEER_COUNTS:
            if counts := pattern.search(line):
                return _peer(lines, at, counts)
    is_esm = any(line.startswith("SAMPLING_INTERVAL_S") for line in lines[:_HEAD])
    return _esm(lines) if is_esm else _columns(lines)


def _checked(path: Path, messages: list[str]) -> Samples:
    found = _samples(path, messages)
    if not 2 <= len(found.values) <= MOST_SAMPLES:
        raise ModelError(
            f"must hold from 2 to {MOST_SAMPLES:,} values. Check that it is the right file."
        )
    if found.stated not in (None, len(found.values)):
        messages.append(
            f"{path.name} has {len(found.values):,} values, but its header says {found.stated:,}. "
            "All are used; check that the file is whole."
        )
    peak = np.abs(found.values).max()
    if found.peak is not None and abs(peak - abs(found.peak)) > 0.01 * peak:
        messages.append(f"{path.name} peaks at {peak:.4g}, but its header says {found.peak:.4g}.")
    return found


def size_of(unit: str) -> float:
    spelt = re.sub(r"/s(ec)?/s(ec)?$", "/s2", unit.lower().replace("**", "^"))
    try:
        return units.conversion(spelt, units.ACCELERATION)[0]
    except ValueError as error:
        raise ModelError(f"The unit {shown(unit)} {error}") from None


def _timing(
    found: Samples, step: float | None, usual_step: float | None, messages: list[str]
) -> dict[str, Any]:
    own = found.step
    times = found.times
    if times is not None and np.all(np.diff(times) == 1.0):  # no record has a step of a second
        if not (own or step):
            raise ModelError("has sample numbers in its first column, and no times. Give its step.")
    elif times is not None:
        step = step or own
        own = float(times[-1]) / (len(times) - 1)
        if np.abs(times - own * np.arange(len(times))).max() > _EVEN * times[-1]:
            if step is not None and step != found.step:
                raise ModelError("has its own times, so it takes no step. Leave that out.")
            return {"times": times.tolist()}
    if own and step and abs(step - own) > 1e-6 * own:
        raise ModelError(f"has a step of {own:g} s, and not {step:g} s. Leave that out.")
    if not (own or step or usual_step):
        raise ModelError("has one column, and does not say its time step. Give its step, in s.")
    if not (own or step):
        messages.append(
            Remark(f"The record has no times, so its step is taken as {usual_step:g} s.")
        )
    return {"step": own or step or usual_step}


def read_record(
    path: Path,
    messages: list[str],
    unit: str | None = None,
    step: float | None = None,
    usual_step: float | None = None,
) -> dict[str, Any]:
    """The keys of a record, in SI. `usual_step` serves only if nothing else gives one."""
    try:
        found = _checked(path, messages)
        if not (found.unit or unit):
            raise ModelError('does not say its unit. Give the unit, such as "g" or "cm/s2".')
        size = size_of(found.unit or str(unit))
        if unit and not math.isclose(size_of(unit), size):
            raise ModelError(f"is in {found.unit}, and not {shown(unit)}. Leave the unit out.")
        timing = _timing(found, step, usual_step, messages)
    except ModelError as error:
        raise ModelError(problems_of(error), str(path)) from None
    return {**timing, "accelerations": (size * found.values).tolist()}


def _read_factors(path: Path, messages: list[str]) -> dict[str, Any]:
    try:
        found = _checked(path, messages)
        if found.times is None:
            raise ModelError("needs two columns: the time in s, and the load's factor.")
    except ModelError as error:
        raise ModelError(problems_of(error), str(path)) from None
    return {"times": found.times.tolist(), "factors": found.values.tolist()}


def with_tables_read(
    description: dict[str, Any], folder: Path | None, source: str | None, messages: list[str]
) -> dict[str, Any]:
    """With the values of records and timed loads in place of the names of their files."""

    def read(name: str, number: int, keys: dict[str, Any]) -> dict[str, Any]:
        if "file" not in keys:
            return keys
        if folder is None:
            message = f"{shown(keys['file'])} cannot be read here. Put its values in the model."
            raise ModelError([Problem((name, number, "file"), message)], source)
        path, rest = (
            folder / keys["file"],
            {k: v for k, v in keys.items() if k not in ("file", "unit", "step")},
        )
        if name == "timed_loads":
            return rest | _read_factors(path, messages)
        return rest | read_record(path, messages, keys.get("unit"), keys.get("step"))

    return description | {
        name: [read(name, number, keys) for number, keys in enumerate(description[name])]
        for name in ("records", "timed_loads")
        if name in description
    }
