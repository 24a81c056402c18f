"""Gauss points that integrate products of an element's states to rounding.

Panels follow the waves, and are halved towards the ends where a boundary layer is thinner still.
"""

import math
from typing import NamedTuple

import numpy as np

from eigenspan._arrays import Floats, Integers
from eigenspan._compiled.jit import allocating_kernel, inner
from eigenspan._elements.kinds import WIDEST, wave_scales
from eigenspan._elements.record import UNIFORM, Record, Trial

ORDER = 12
_PANEL_PHASE = 4.4  # radians, over which that many points integrate the product of two waves
_LAYER = 28.0  # decay lengths, beyond which a boundary layer is under 1e-12
# By order, then points or weights.
_GAUSS = np.zeros((ORDER + 1, 2, ORDER))
for _order in (6, 8, 10, ORDER):
    _GAUSS[_order, :, :_order] = np.polynomial.legendre.leggauss(_order)


class Rule(NamedTuple):
    """Even panels fill a zone at each end, or else the whole element."""

    order: int  # points in a panel
    even: int  # panels in the two zones together
    graded: int  # times that each end panel is halved
    zone: float  # the length of each in ξ
    repeats: int  # whole wavelengths between the zones; the middle one stands for them all
    wave: float  # the rate of oscillation along ξ


@inner
def full_rule(element: Record, trial: Trial, typical: Floats) -> Rule:
    """For any two states at about this trial, under any load. `typical` is working space."""
    wave, decay, _ = wave_scales(element, trial, typical)
    return _zoned(1.0, 0, wave, decay) if element.length > 0.0 else Rule(1, 1, 0, 1.0, 0, 0.0)


@inner
def _zoned(zone: float, repeats: int, wave: float, decay: float) -> Rule:
    even = max(int(np.ceil(2.0 * zone * wave / _PANEL_PHASE)), 1)
    thinner = max(2.0 * zone * decay / (even * _PANEL_PHASE), 1.0)
    if repeats or (even == 1 and thinner > 1.0):
        even += even % 2
    return Rule(ORDER, even, int(np.ceil(math.log(thinner) / math.log(2.0))), zone, repeats, wave)


@inner
def lean_rule(element: Record, trial: Trial, typical: Floats) -> Rule:
    """For one free state times itself, or times a straight line: its cost does not grow with ω."""
    wave, decay, is_sine = wave_scales(element, trial, typical)
    if element.length == 0.0:
        return Rule(1, 1, 0, 1.0, 0, 0.0)
    if is_sine:
        spare = (1.0 - (_LAYER / decay if decay > 0.0 else 0.0)) * wave / math.pi
        if spare >= 3.0:
            repeats = 2 * int(0.5 * (spare - 1.0)) + 1  # odd, so that one is in the middle
            return _zoned(1.0 - repeats * math.pi / wave, repeats, wave, decay)
    rate = max(wave, decay)
    if element.profile == UNIFORM and rate <= 1.8:  # each order's error stays under 1e-13
        return Rule(6 if rate <= 0.1 else 8 if rate <= 0.7 else 10, 1, 0, 1.0, 0, wave)
    return _zoned(1.0, 0, wave, decay)


@inner
def point_count(rule: Rule) -> int:
    return rule.order * (rule.even + 2 * rule.graded + (2 if rule.repeats else 0))


@inner
def _from_end(rule: Rule, edge: int) -> float:
    """The distance in ξ of a panel's edge, counted from the nearer end."""
    steps = edge - rule.graded
    panels = steps + 0.0 if steps > 0 else 0.5 ** (1 - steps) if edge else 0.0
    return 2.0 * rule.zone * panels / rule.even


@inner
def place_points(rule: Rule, length: float, xi: Floats, weight: Floats) -> None:
    """Fill in the points, ascending, and the length that each stands for: 1 at a point element."""
    if length == 0.0:
        xi[0], weight[0] = 0.0, 1.0
        return
    panels = point_count(rule) // rule.order
    for panel in range((panels + 1) // 2):  # and its mirror image
        left, right, times = _from_end(rule, panel) - 1.0, _from_end(rule, panel + 1) - 1.0, 1
        if rule.repeats and 2 * panel + 2 == panels:
            left, right, times = -math.pi / rule.wave, 0.0, rule.repeats
        half = 0.5 * (right - left)
        for point in range(rule.order):
            at = panel * rule.order + point
            mirrored = panels * rule.order - 1 - at
            xi[at] = left + half * (_GAUSS[rule.order, 0, point] + 1.0)
            xi[mirrored] = -xi[at]
            weight[at] = 0.5 * length * times * half * _GAUSS[rule.order, 1, point]
            weight[mirrored] = weight[at]


@allocating_kernel
def all_points(elements: Record, trial: Trial) -> tuple[Integers, Floats, Floats]:
    """The element, ξ and weight of every point of the full rule."""
    typical, total = np.zeros(WIDEST), 0
    for e in range(len(elements)):
        total += point_count(full_rule(elements[e], trial, typical))
    owner, xi, weight, at = np.zeros(total, np.int64), np.zeros(total), np.zeros(total), 0
    for e in range(len(elements)):
        rule = full_rule(elements[e], trial, typical)
        place_points(rule, elements[e].length, xi[at:], weight[at:])
        for _ in range(point_count(rule)):
            owner[at] = e
            at += 1
    return owner, xi, weight
