"""What a key can declare in the schema about its ties to the rest of a model.

The editor reads these, so that a new key needs no work there.
"""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class RefersTo:
    """The value names or numbers an item of another table, and follows that item.

    If the item is removed, so is the table that holds the key. From a list of such values only the
    one entry is dropped, unless that leaves fewer than `least`.
    """

    table: Literal["nodes", "members", "masses", "sections"]
    least: int = 0


@dataclass(frozen=True)
class SegmentLength:
    """The value is the length of one of the segments or panels that make up a line."""


@dataclass(frozen=True)
class AlongLine:
    """The value is a distance along a beam or a plate, and stays on its own segment."""


@dataclass(frozen=True)
class EndOfSegment:
    """The value counts the segments before a point."""


@dataclass(frozen=True)
class Replaces:
    """The key says what another key says, in another way, so giving it removes that one."""

    key: str


@dataclass(frozen=True)
class OfMachine:
    """The load comes from the machine that stands where it acts, and so moves with that mass."""


@dataclass(frozen=True)
class Carried:
    """The key of a section is not about its profile, so it stays when the profile is changed."""

    is_material: bool = False
