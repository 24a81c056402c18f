"""The verdict of one check, which every command, page and report shows in the same words."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, Literal, TypeAlias

from eigenspan._errors import listing
from eigenspan._quantities import Message
from eigenspan._tables import Table

Outcome: TypeAlias = Literal["passes", "fails", "out of range"]

_BEST_FIRST: tuple[Outcome, ...] = ("passes", "out of range", "fails")


@dataclass(frozen=True)
class Verdict:
    """The answer to one check.

    `outcome` is "passes", "fails" or "out of range". The last means that the method does not
    cover this case, and it is not a pass. `name` is the check's, `reason` says what decided it, and
    `assumptions` are those on which it rests.
    """

    name: str
    outcome: Outcome
    reason: str
    assumptions: tuple[str, ...]

    @property
    def passed(self) -> bool:
        """Whether the outcome is "passes"."""
        return self.outcome == "passes"


def judged(
    name: str,
    reason: str,
    assumptions: Sequence[str],
    *,
    is_within_limit: bool,
    out_of_range: Sequence[str] = (),
) -> Verdict:
    """Decide a verdict. `out_of_range` has a sentence for each way in which the method is exceeded.

    A response over its limit is a failure even outside the method's range.
    """
    outcome: Outcome = "passes"
    if not is_within_limit:
        outcome = "fails"
    elif out_of_range:
        outcome = "out of range"
    for sentence in out_of_range:
        reason = Message(reason, " ", sentence)
    return Verdict(name, outcome, reason, tuple(assumptions))


def worst_outcome(verdicts: Iterable[Verdict]) -> Outcome:
    return max((verdict.outcome for verdict in verdicts), key=_BEST_FIRST.index)


def outcome_in_words(outcome: str) -> str:
    """Put anything but a pass in capitals, so that it stands out in a table."""
    return outcome if outcome == "passes" else outcome.upper()


def shortcomings(verdicts: Sequence[Verdict]) -> str:
    """Complete a sentence about the model, as in "fails walking". It is empty if all pass."""
    failed = [verdict.name for verdict in verdicts if verdict.outcome == "fails"]
    uncovered = [verdict.name for verdict in verdicts if verdict.outcome == "out of range"]
    clauses = []
    if failed:
        clauses.append(f"fails {listing(failed)}")
    if uncovered:
        clauses.append(f"is out of range for {listing(uncovered)}")
    return ", and ".join(clauses)


def by_assumptions(verdicts: Iterable[Verdict]) -> Iterator[list[Verdict]]:
    """Group the neighbours that rest on the same assumptions, so that those are shown once."""
    for _, group in groupby(verdicts, key=lambda verdict: verdict.assumptions):
        yield list(group)


def assumption_notes(verdicts: Iterable[Verdict]) -> list[str]:
    """List the assumptions as lines to put under a table."""
    notes = []
    for group in by_assumptions(verdicts):
        if group[0].assumptions:
            notes.append(f"Assumptions of {listing((verdict.name for verdict in group), 4)}:")
            notes += [Message("- ", assumption) for assumption in group[0].assumptions]
    return notes


def verdict_table(verdicts: Sequence[Verdict], title: str = "Verdicts") -> Table:
    headings = [("name", "Check", ""), ("outcome", "Verdict", ""), ("reason", "Reason", "")]
    rows = [
        (verdict.name, outcome_in_words(verdict.outcome), verdict.reason) for verdict in verdicts
    ]
    return Table.of_rows(title, headings, rows)._replace(notes=assumption_notes(verdicts))


def verdict_records(verdicts: Iterable[Verdict | None]) -> list[dict[str, Any]]:
    """Give the verdicts as JSON has them. None stands for a check with no limit."""
    return [
        {
            "name": verdict.name,
            "outcome": verdict.outcome,
            "passed": verdict.passed,
            "reason": str(verdict.reason),
            "assumptions": [str(assumption) for assumption in verdict.assumptions],
        }
        for verdict in verdicts
        if verdict is not None
    ]
