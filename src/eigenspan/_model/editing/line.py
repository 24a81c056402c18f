"""Change a beam's or a plate's segments, so that what stands on each stays on it."""

from collections.abc import Container, Mapping

from eigenspan._errors import ModelError, Place, Problem
from eigenspan._model.editing.draft import Draft
from eigenspan._model.editing.references import remove
from eigenspan._model.line import SAME_POINT, running_totals
from eigenspan._model.reading.relations import AlongLine, EndOfSegment, SegmentLength


def is_line_table(draft: Draft, table: str) -> bool:
    """Tell whether a table lists the segments or panels of a line."""
    return draft.declaration((table, 0, "length"), SegmentLength) is not None


class LineLayout:
    """Where a line's segments end, and where all on it stands, in m. Each edit makes a new one."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self.table = next(key for key in ("segments", "panels") if is_line_table(draft, key))
        segments = range(len(draft.description.get(self.table, ())))
        self._lengths = [draft.read((self.table, at, "length")) or 0.0 for at in segments]
        self.ends = running_totals(self._lengths)
        self.tolerance = SAME_POINT * self.ends[-1]
        self._by_distance: dict[Place, float] = {}
        self._by_count: dict[Place, int] = {}
        for place, *_ in draft.declared(AlongLine):
            if (x := draft.read(place)) is not None:
                self._by_distance[place] = x
        for place, *_ in draft.declared(EndOfSegment):
            if (count := draft.read(place)) is not None and count < len(self.ends):
                self._by_count[place] = count
        self.points = self._by_distance | {at: self.ends[n] for at, n in self._by_count.items()}

    def position_of(self, item: Place) -> float | None:
        """Give that of a support, a mass or a load, which may be placed by `x` or by `after`."""
        return self.points.get((*item, "x"), self.points.get((*item, "after")))

    def _supports_at(self, end: int) -> list[Place]:
        return [
            place
            for place, x in self.points.items()
            if place[0] == "supports" and abs(x - self.ends[end]) <= self.tolerance
        ]

    def _shift(self, changes: Mapping[int, float]) -> None:
        """Move what is at or beyond the end of each segment by that segment's change in length."""
        for place, x in self._by_distance.items():
            passed = (at for at in changes if x > self.ends[at + 1] - self.tolerance)
            if shift := sum(changes[segment] for segment in passed):
                self._draft.put_quantity(place, x + shift)

    def follow_lengths(
        self, lengths: Mapping[int, float], placed: Container[Place]
    ) -> list[Problem]:
        """Move the points for these new lengths, by segment, and list any that are left behind.

        Points in `placed` are being given new positions anyway.
        """
        changes = {
            at: new - self._lengths[at] for at, new in lengths.items() if new and self._lengths[at]
        }
        self._shift(changes)
        stranded = []
        for segment, change in changes.items():
            end = self.ends[segment + 1]
            for place, x in self._by_distance.items():
                if end + change + self.tolerance < x < end - self.tolerance and place not in placed:
                    reason = "would be off its segment, which is now shorter. Move or remove it."
                    stranded.append(Problem(place[:2], reason))
        return stranded

    def support_new_segment(self) -> None:
        """Prepare for a further segment.

        After a continuous beam it is a further span. After any other, the end support moves.
        """
        count = len(self._lengths)
        if count and all(map(self._supports_at, range(count + 1))):
            kind = "roller" if self.table == "segments" else "pinned"
            self._draft.append("supports", {"after": count + 1, "type": kind})
        elif count and self._supports_at(0):
            for place in self._supports_at(count):
                self._draft.put(place, None)
                self._draft.put((*place[:2], "after"), count + 1)

    def remove_segment(self, segment: int) -> None:
        """Remove it. Its two ends become one, which keeps one support."""
        at_start, at_end = self._supports_at(segment), self._supports_at(segment + 1)
        is_first, is_last = segment == 0, segment + 1 == len(self._lengths)
        for place, x in self.points.items():
            is_after_start = is_first or x > self.ends[segment] + self.tolerance
            is_before_end = is_last or x < self.ends[segment + 1] - self.tolerance
            if is_after_start and is_before_end and place not in at_start + at_end:
                reason = "would have no span. Move or remove it first."
                raise ModelError([Problem(place[:2], reason)])
        self._shift({segment: -self._lengths[segment]})
        for place, count in self._by_count.items():
            if count > segment:
                self._draft.put(place, count - 1)
        if at_start:
            for place in sorted(at_end, reverse=True):
                self._draft.delete(place[:2])
        remove(self._draft, self.table, segment)
