"""A row of the catalogue, and the files of other packages that rows are read from."""

from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from eigenspan._model.sections.shapes import SectionProperties

INCH, MILLIMETRE = 0.0254, 0.001
POUND_PER_FOOT = 0.45359237 / 0.3048
_POWERS = (2, 4, 4, 4, 2, 2, 1, 1, 6, 1, 1, 4)


class Row(NamedTuple):
    name: str
    standard: str
    geometry: SectionProperties  # in SI
    other_names: tuple[str, ...] = ()
    density: float | None = None  # where it is not its material's
    computed: SectionProperties | None = None  # from dimensions, where `geometry` is from a table


def in_si(geometry, unit):
    return SectionProperties(
        *(value * unit**power for value, power in zip(geometry, _POWERS, strict=True))
    )


def folder_of(package):
    """Without importing it, so that its own requirements need not be installed."""
    return Path(find_spec(package).submodule_search_locations[0])
