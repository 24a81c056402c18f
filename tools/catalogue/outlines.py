"""Properties from dimensions, with fillets, by the formulas that section tables use."""

import math

import numpy as np

from eigenspan._model.sections.shapes import SHAPES, SectionProperties


def _rounded(*corners):
    """The outline through corners (y, z, radius), anticlockwise."""
    points, places = [], [complex(y, z) for y, z, _ in corners]
    for i, (here, (*_, radius)) in enumerate(zip(places, corners, strict=True)):
        arriving, leaving = here - places[i - 1], places[(i + 1) % len(places)] - here
        turn, heading = np.angle(leaving / arriving), arriving / abs(arriving)
        start = here - heading * radius * math.tan(abs(turn) / 2)
        inward = 1j * heading * math.copysign(radius, turn)
        points.extend(start + inward - inward * np.exp(1j * np.linspace(0.0, turn, 200)))
    return np.array(points)


def _moments(outline):
    """A, the centroid's y and z, and Iy, Iz and Iyz about it."""

    def crossed(a):
        return (a.conjugate() * np.roll(a, -1)).imag

    area = crossed(outline).sum() / 2
    centroid = ((outline + np.roll(outline, -1)) * crossed(outline)).sum() / (6 * area)
    y, z, cross = (outline - centroid).real, (outline - centroid).imag, crossed(outline - centroid)

    def product(a, b):
        next_a, next_b = np.roll(a, -1), np.roll(b, -1)
        return ((2 * a * b + a * next_b + next_a * b + 2 * next_a * next_b) * cross).sum() / 24

    return area, centroid.real, centroid.imag, product(z, z), product(y, y), product(y, z)


def _tee_junction(tw, tf, r, short_form):
    """What a T adds to its plates' J, by El Darwish and Johnston."""
    web, root = tw / tf, r / tf
    share = -0.042 + 0.2204 * web + 0.1355 * root - 0.0865 * web * root - 0.0725 * web**2
    circle = ((r + tw / 2) ** 2 + (r + tf) ** 2 - r**2) / (2 * r + tf)
    return (web * (0.145 + 0.1 * root) if short_form else share) * circle**4


def _corner_junction(tw, tf, r):
    """And what an L adds."""
    web, root = tw / tf, r / tf
    share = -0.0908 + 0.2621 * web + 0.1231 * root - 0.0752 * web * root - 0.0945 * web**2
    return share * (2 * (3 * r + tw + tf - math.sqrt(2 * (2 * r + tw) * (2 * r + tf)))) ** 4


def _half_tee(h, b, tw, tf, r):
    return [(tw / 2, 0, 0), (tw / 2, h - tf, r), (b / 2, h - tf, 0), (b / 2, h, 0)]


def tee(h, b, tw, tf, r, short_form=False):
    half = _half_tee(h, b, tw, tf, r)
    area, _, z, iy, iz, _ = _moments(_rounded(*half, *((-y, z, r) for y, z, r in half[::-1])))
    torsion = (b - 0.63 * tf) * tf**3 / 3 + (h - tf) * tw**3 / 3
    torsion += _tee_junction(tw, tf, r, short_form)
    square = SHAPES["tee"].geometry(b, h, tf, tw)
    return square._replace(A=area, Iy=iy, Iz=iz, J=torsion, top=h - z, centre_z=h - z - tf / 2)


def rolled_i(h, b, tw, tf, r, short_form=False):
    """Continental tables use a short form for J, and British and American ones do not."""
    half = tee(h / 2, b, tw, tf, r, short_form)
    return SectionProperties(
        2 * half.A,
        2 * (half.Iy + half.A * (h / 2 - half.top) ** 2),
        2 * half.Iz,
        2 * half.J,
        5 / 3 * b * tf,
        h * tw,
        h / 2,
        b / 2,
        half.Iz * (h - tf) ** 2 / 2,
    )


def channel_outline(h, b, tw, tf, r, toe=0.0, slope=0.0, gauge=0.0):
    """A sloping flange is tf thick at `gauge` from its tip."""
    tip, root = tf - slope * gauge, tf + slope * (b - tw - gauge)
    lower = [(0, 0, 0), (b, 0, 0), (b, tip, toe), (tw, root, r)]
    return _rounded(*lower, *((y, h - z, r) for y, z, r in lower[::-1]))


def channel(h, b, tw, tf, r, **taper):
    area, y, _, iy, iz, _ = _moments(channel_outline(h, b, tw, tf, r, **taper))
    plates = 2 / 3 * (b - 0.63 * tf) * tf**3 + (h - 2 * tf) * tw**3 / 3
    to_web, lever = y - tw / 2, (h - tf) ** 2 / 4
    return SectionProperties(
        area,
        iy,
        iz,
        plates + 2 * _corner_junction(tw, tf, r),
        5 / 3 * b * tf,
        h * tw,
        h / 2,
        b - y,
        lever * (iz - area * to_web**2 * (lever * area / iy - 1)),
        -to_web * (1 + lever * area / iy),
    )


def angle_outline(h, b, t, r, toe):
    return _rounded((0, 0, 0), (b, 0, 0), (b, t, toe), (t, t, r), (t, h, toe), (0, h, 0))


def angle(h, b, t, r, toe):
    area, y, z, iy, iz, product = _moments(angle_outline(h, b, t, r, toe))
    if h == b:  # not merely to rounding, or the principal axes could swap
        y, iz = z, iy
    torsion = (h + b - 1.63 * t) * t**3 / 3 + _corner_junction(t, t, r)
    return (
        SHAPES["angle"]
        .geometry(b, h, t)
        ._replace(
            A=area,
            Iy=iy,
            Iz=iz,
            J=torsion,
            top=h - z,
            side=b - y,
            centre_y=t / 2 - y,
            centre_z=t / 2 - z,
            Iyz=product,
        )
    )


def hollow(h, b, t, outer, inner):
    """A rectangular one, with these radii at its corners. J is by EN 10210-2."""

    def solid(h, b, r):
        return np.array(_moments(_rounded((0, 0, r), (b, 0, r), (b, h, r), (0, h, r))))

    area, _, _, iy, iz, _ = solid(h, b, outer) - solid(h - 2 * t, b - 2 * t, inner)
    radius = (outer + inner) / 2
    perimeter = 2 * (h + b - 2 * t) - 2 * radius * (4 - math.pi)
    enclosed = (h - t) * (b - t) - radius**2 * (4 - math.pi)
    torsion = t**3 * perimeter / 3 + 4 * enclosed**2 * t / perimeter
    square = SHAPES["box"].geometry(b, h, t)
    return square._replace(A=area, Iy=iy, Iz=iy if h == b else iz, J=torsion)


def by_finite_elements(outline):
    """J, Iw and the distance from centroid to shear centre, with no assumption of thin walls."""
    from sectionproperties.analysis import Section
    from sectionproperties.pre import Geometry
    from shapely import Polygon

    polygon = Polygon(np.c_[outline.real, outline.imag].round(6)).simplify(0.02)
    section = Section(Geometry(polygon).create_mesh(polygon.area / 150))
    section.calculate_geometric_properties()
    section.calculate_warping_properties()
    return section.get_j(), section.get_gamma(), math.dist(section.get_sc_t(), section.get_c())
