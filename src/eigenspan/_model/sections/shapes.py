"""Section properties from dimensions. Depth lies along local z, and width along local y.

The formulas take numbers or arrays, and are sums of positive terms, so thin walls lose no digits.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


class SectionProperties(NamedTuple):
    """About the centroid, in axes along the width (y) and the depth (z)."""

    A: Any
    Iy: Any
    Iz: Any
    J: Any
    shear_area_y: Any
    shear_area_z: Any
    top: Any  # from the centroid to the furthest fibre along +z
    side: Any  # and along +y
    Iw: Any = 0.0  # about the shear centre; zero for a solid or closed section
    centre_y: Any = 0.0  # this and the next place the shear centre
    centre_z: Any = 0.0
    Iyz: Any = 0.0  # ∫ y z dA

    def turned(self) -> "SectionProperties":
        """By a quarter turn, which takes +y to +z. Its `side` is then not needed."""
        area, iy, iz, torsion, shear_y, shear_z, _, side, warping, y, z, product = self
        return SectionProperties(
            area, iz, iy, torsion, shear_z, shear_y, side, math.nan, warping, -z, y, -product
        )

    def principal(self) -> tuple["SectionProperties", float]:
        """In the nearest principal axes, and their angle from y towards z. Numbers only."""
        if not self.Iyz:
            return self, 0.0
        excess = self.Iy - self.Iz  # equal legs have none, and then y is made the major axis
        angle = 0.5 * math.atan2(-2.0 * self.Iyz * (1.0 if excess >= 0.0 else -1.0), abs(excess))
        cos, sin, shift = math.cos(angle), math.sin(angle), -self.Iyz * math.tan(angle)
        return self._replace(
            Iy=self.Iy + shift,
            Iz=self.Iz - shift,
            centre_y=cos * self.centre_y + sin * self.centre_z,
            centre_z=cos * self.centre_z - sin * self.centre_y,
            Iyz=0.0,
        ), angle


def _rectangle(width: Any, depth: Any) -> SectionProperties:
    area, long, short = width * depth, np.maximum(width, depth), np.minimum(width, depth)
    # Saint-Venant's series in tanh(nπ long/2 short)/n⁵, as its limit less a quickly fading part.
    fading = np.exp(-math.pi * long / short)
    series = 1.0045237627951396 - sum(2 * fading**n / (1 + fading**n) / n**5 for n in (1, 3, 5, 7))
    torsion = long * short**3 * (1 / 3 - 64 / math.pi**5 * short / long * series)
    shear = 5 / 6 * area
    return SectionProperties(
        area,
        area * depth**2 / 12,
        area * width**2 / 12,
        torsion,
        shear,
        shear,
        depth / 2,
        width / 2,
    )


def _tube(diameter: Any, thickness: Any) -> SectionProperties:
    bore = diameter - 2 * thickness
    area = math.pi * thickness * (diameter - thickness)
    second_moment = area * (diameter**2 + bore**2) / 16
    ratio = (bore / diameter) ** 2
    shear = area * 6 * (1 + ratio) ** 2 / (7 * (1 + ratio) ** 2 + 20 * ratio)  # Cowper's, at ν = 0
    return SectionProperties(
        area,
        second_moment,
        second_moment,
        2 * second_moment,
        shear,
        shear,
        diameter / 2,
        diameter / 2,
    )


def _circle(diameter: Any) -> SectionProperties:
    return _tube(diameter, diameter / 2)


def _flanged(width: Any, depth: Any, flange: Any, web: Any) -> Any:
    """The second moment of two flanges and the web between them."""
    flanges = width * flange * ((depth - flange) ** 2 / 2 + flange**2 / 6)
    return flanges + web * (depth - 2 * flange) ** 3 / 12


def _box(width: Any, depth: Any, thickness: Any) -> SectionProperties:
    across, down = width - thickness, depth - thickness
    return SectionProperties(
        2 * thickness * (across + down),
        _flanged(width, depth, thickness, 2 * thickness),
        _flanged(depth, width, thickness, 2 * thickness),
        2 * thickness * (across * down) ** 2 / (across + down),  # Bredt's thin wall
        2 * thickness * across,
        2 * thickness * down,
        depth / 2,
        width / 2,
    )


def _i(width: Any, depth: Any, flange_thickness: Any, web_thickness: Any) -> SectionProperties:
    flanges, web = 2 * width * flange_thickness, (depth - 2 * flange_thickness) * web_thickness
    return SectionProperties(
        flanges + web,
        _flanged(width, depth, flange_thickness, web_thickness),
        (flanges * width**2 + web * web_thickness**2) / 12,
        (flanges * flange_thickness**2 + web * web_thickness**2) / 3,
        5 / 6 * flanges,
        depth * web_thickness,
        depth / 2,
        width / 2,
        flanges * width**2 * (depth - flange_thickness) ** 2 / 48,
    )


def _channel(
    width: Any, depth: Any, flange_thickness: Any, web_thickness: Any
) -> SectionProperties:
    """Its flanges point toward +y. Warping is by thin-walled theory, on the walls' middle lines."""
    flanges, web = 2 * width * flange_thickness, (depth - 2 * flange_thickness) * web_thickness
    area, apart = flanges + web, (width - web_thickness) / 2
    reach, lever = width - web_thickness / 2, depth - flange_thickness
    flange_line, web_line = reach * flange_thickness, lever * web_thickness
    behind_web = 3 * reach * flange_line / (6 * flange_line + web_line)
    return SectionProperties(
        area,
        _flanged(width, depth, flange_thickness, web_thickness),
        (flanges * width**2 + web * web_thickness**2) / 12 + flanges * web / area * apart**2,
        (flanges * flange_thickness**2 + web * web_thickness**2) / 3,
        5 / 6 * flanges,
        depth * web_thickness,
        depth / 2,
        width / 2 + web / area * apart,
        behind_web * reach * lever**2 * (3 * flange_line + 2 * web_line) / 36,
        centre_y=-(behind_web + flanges / area * apart),
    )


def _tee(width: Any, depth: Any, flange_thickness: Any, web_thickness: Any) -> SectionProperties:
    """Its flange is on top. The walls meet at the shear centre, so warp only across themselves."""
    stem = depth - flange_thickness
    flange, web = width * flange_thickness, stem * web_thickness
    area = flange + web
    to_flange = web / area * depth / 2
    return SectionProperties(
        area,
        (flange * flange_thickness**2 + web * stem**2) / 12 + flange * web / area * depth**2 / 4,
        (flange * width**2 + web * web_thickness**2) / 12,
        (flange * flange_thickness**2 + web * web_thickness**2) / 3,
        5 / 6 * flange,
        5 / 6 * depth * web_thickness,
        to_flange + flange_thickness / 2,
        width / 2,
        flange**3 / 144 + ((depth - flange_thickness / 2) * web_thickness) ** 3 / 36,
        centre_z=to_flange,
    )


def _angle(width: Any, depth: Any, thickness: Any) -> SectionProperties:
    """It stands as the letter L. Its shear centre is where the legs' middle lines meet."""
    # Each sum is written alike for both legs, so that equal legs give Iy = Iz to the last digit.
    area = thickness * (width + depth - thickness)

    def second_moment(along: Any, across: Any) -> Any:
        leg, rest = along * thickness, (across - thickness) * thickness
        own = (leg * along**2 + rest * thickness**2) / 12
        return own + leg * rest / area * (along - thickness) ** 2 / 4

    to_upright = width * thickness * (width - thickness) / (2 * area)
    to_foot = depth * thickness * (depth - thickness) / (2 * area)
    return SectionProperties(
        area,
        second_moment(depth, width),
        second_moment(width, depth),
        area * thickness**2 / 3,
        5 / 6 * width * thickness,
        5 / 6 * depth * thickness,
        depth - thickness / 2 - to_foot,
        width - thickness / 2 - to_upright,
        thickness**3 * ((width - thickness / 2) ** 3 + (depth - thickness / 2) ** 3) / 36,
        -to_upright,
        -to_foot,
        -area * to_upright * to_foot,
    )


class Shape(NamedTuple):
    geometry: Callable[..., SectionProperties]
    dimensions: tuple[str, ...]
    limits: tuple[tuple[str, float, str], ...] = ()  # a dimension is under this share of another


SHAPES = {
    "rectangle": Shape(_rectangle, ("width", "depth")),
    "circle": Shape(_circle, ("diameter",)),
    "tube": Shape(_tube, ("diameter", "thickness"), (("thickness", 0.5, "diameter"),)),
    "box": Shape(
        _box,
        ("width", "depth", "thickness"),
        (("thickness", 0.5, "width"), ("thickness", 0.5, "depth")),
    ),
    "i": Shape(
        _i,
        ("width", "depth", "flange_thickness", "web_thickness"),
        (("flange_thickness", 0.5, "depth"), ("web_thickness", 1.0, "width")),
    ),
    "channel": Shape(
        _channel,
        ("width", "depth", "flange_thickness", "web_thickness"),
        (("flange_thickness", 0.5, "depth"), ("web_thickness", 1.0, "width")),
    ),
    "tee": Shape(
        _tee,
        ("width", "depth", "flange_thickness", "web_thickness"),
        (("flange_thickness", 1.0, "depth"), ("web_thickness", 1.0, "width")),
    ),
    "angle": Shape(
        _angle,
        ("width", "depth", "thickness"),
        (("thickness", 1.0, "width"), ("thickness", 1.0, "depth")),
    ),
}
DIMENSIONS = frozenset(name for shape in SHAPES.values() for name in shape.dimensions)
