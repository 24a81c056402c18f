"""Solve the published cases that ship with the package, and compare."""

import math
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import resources
from typing import Any, NamedTuple

import numpy as np

from eigenspan._analysis.requests import Request
from eigenspan._analysis.result import Result
from eigenspan._api.loading import from_content
from eigenspan._tables import Column, Table, records

CASES = resources.files("eigenspan.classical") / "cases"


class _Row(NamedTuple):
    case: str
    mode: int
    quantity: str
    published: float
    computed: float
    difference: float  # from the published value, relative
    verdict: str


@dataclass(frozen=True, repr=False, eq=False)
class Verification(Result):
    """Published values beside computed ones."""

    _rows: tuple[_Row, ...]
    _notes: tuple[str, ...]
    _messages: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return all(row.verdict != "MISS" for row in self._rows)

    def to_dict(self) -> dict[str, Any]:
        return {
            "passed": self.passed,
            "values": records(self._summary()),
            "notes": list(self._notes),
        }

    def _summary(self) -> Table:
        styles = ("", "d", "", "g", ".6g", "+z.2%", "")
        fields = zip(_Row._fields, zip(*self._rows, strict=True), styles, strict=True)
        columns = [Column(key, key.capitalize(), values, style) for key, values, style in fields]
        misses = sum(row.verdict == "MISS" for row in self._rows)
        return Table(
            "",
            columns,
            [*self._notes, f"{len(self._rows) - misses} of {len(self._rows)} values hold."],
        )


def _compare(case: dict[str, Any]) -> Iterator[_Row]:
    model = from_content((CASES / case["file"]).read_bytes(), case["file"], None)
    numbers = case.get("modes", range(1, len(case["published"]) + 1))
    modes = model._find_modes(Request(max(numbers)))
    values = {"Hz": modes.frequency, "omega": modes.omega, "lambda": np.sqrt(modes.omega)}[
        case["quantity"]
    ]
    targets = case.get("corrected", case["published"])
    for number, published, target in zip(numbers, case["published"], targets, strict=True):
        computed = float(values[number - 1])
        holds = abs(computed / target - 1.0) <= case["tolerance"]
        is_wrong = "corrected" in case and not math.isnan(published)
        verdict = "MISS" if not holds else "paper wrong" if is_wrong else "agrees"
        yield _Row(
            case["name"],
            number,
            case["quantity"],
            published,
            computed,
            computed / published - 1.0,
            verdict,
        )


def verify() -> Verification:
    """Solve the papers' worked examples, the thesis's measured beams, and NAFEMS and Leissa cases.

    Returns:
        Each published value beside ours, and whether all `passed`.

    Example:
        >>> classical.verify().passed
        True
    """
    cases = tomllib.loads((CASES / "index.toml").read_text("utf-8"))["cases"]
    rows = tuple(row for case in cases for row in _compare(case))
    return Verification(
        rows, tuple(f"{case['name']}: {case['note']}" for case in cases if "note" in case)
    )
