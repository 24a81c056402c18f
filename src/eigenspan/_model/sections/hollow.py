"""Hot-finished hollow sections from the millimetres in their names, by EN 10210-2."""

import math

from eigenspan._model.sections.shapes import SHAPES, SectionProperties

# Anything but a usual wall and outline is more likely a slip than a product.
_WALLS = frozenset(
    (2.6, 2.9, 3, 3.2, 3.6, 4, 4.5, 5, 5.6, 6, 6.3, 7.1, 8, 8.8, 10, 11, 12.5, 14.2, 16, 17.5, 20)
)
_SIDES = range(30, 810, 10)
_DIAMETERS = frozenset(
    (
        *(21.3, 26.9, 33.7, 42.4, 48.3, 60.3, 76.1, 88.9, 101.6, 114.3, 139.7, 168.3, 177.8),
        *(193.7, 219.1, 244.5, 273, 323.9, 355.6, 406.4, 457, 508),
    )
)
_STOCKIEST, _THINNEST = 4.5, 100.0  # an outside size over the wall


def _rounded_solid(depth: float, width: float, radius: float) -> tuple[float, float]:
    """The area of a rectangle with round corners, and its second moment in depth."""
    corner = (1 - math.pi / 4) * radius**2
    arm = depth / 2 - (10 - 3 * math.pi) / (12 - 3 * math.pi) * radius
    own = (1 / 3 - math.pi / 16 - 1 / (36 - 9 * math.pi)) * radius**4
    return depth * width - 4 * corner, depth**3 * width / 12 - 4 * (own + corner * arm**2)


def rectangular(depth: float, width: float, wall: float) -> SectionProperties:
    """Its corners have radii of 1.5 walls outside, and 1 inside."""

    def hollowed(along: float, across: float) -> tuple[float, float]:
        outside = _rounded_solid(along, across, 1.5 * wall)
        inside = _rounded_solid(along - 2 * wall, across - 2 * wall, wall)
        return outside[0] - inside[0], outside[1] - inside[1]

    (area, major), (_, minor), radius = hollowed(depth, width), hollowed(width, depth), 1.25 * wall
    perimeter = 2 * (depth + width - 2 * wall) - 2 * radius * (4 - math.pi)
    enclosed = (depth - wall) * (width - wall) - radius**2 * (4 - math.pi)
    torsion = wall**3 * perimeter / 3 + 4 * enclosed**2 * wall / perimeter
    square = SHAPES["box"].geometry(width, depth, wall)
    return square._replace(A=area, Iy=major, Iz=minor, J=torsion)


def hot_finished(series: str, sizes: list[float]) -> SectionProperties | None:
    """An SHS, RHS or CHS, if those could be the sizes of one."""
    if len(sizes) != (2 if series == "CHS" else 3):
        return None
    (*outside, wall), metres = sizes, [size / 1000.0 for size in sizes]
    if wall not in _WALLS or not all(_STOCKIEST <= size / wall <= _THINNEST for size in outside):
        return None
    if series == "CHS":
        return SHAPES["tube"].geometry(*metres) if outside[0] in _DIAMETERS else None
    depth, width = outside
    is_in_order = depth == width or (series == "RHS" and depth > width)
    return rectangular(*metres) if is_in_order and depth in _SIDES and width in _SIDES else None
