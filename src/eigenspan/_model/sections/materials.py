"""Named materials, with nominal design values. NOTICE says where the grades' values were read."""

from typing import TypeAlias

Material: TypeAlias = dict[str, float]

# Steels: EN 1993-1-1 and -1-4. Aluminium: EN 1999-1-1. Concrete: the secant modulus of C30/37 in
# EN 1992-1-1, reinforced. Timber: mean values for C24 in EN 338 and GL24h in EN 14080.
GENERAL: dict[str, Material] = {
    "steel": {"E": 210e9, "nu": 0.3, "density": 7850.0},
    "stainless-steel": {"E": 200e9, "nu": 0.3, "density": 7900.0},
    "aluminium": {"E": 70e9, "nu": 0.3, "density": 2700.0},
    "concrete": {"E": 33e9, "nu": 0.2, "density": 2500.0},
    "timber": {"E": 11e9, "G": 0.69e9, "density": 420.0},
    "glulam": {"E": 11.5e9, "G": 0.65e9, "density": 420.0},
}
AMERICAN_STEEL: Material = {**GENERAL["steel"], "E": 199.948e9}  # 29,000 ksi

_EN_STEELS = ("S235", "S275", "S355", "S420", "S450", "S460")
_EN_QUALITIES = ("JR", "J0", "J2", "K2", "N", "NL", "M", "ML")
_ASTM_GRADES = {
    "A36": (),
    "A53": ("B",),
    "A500": ("B", "C"),
    "A501": ("A", "B"),
    "A529": ("50", "55"),
    "A572": ("42", "50", "55", "60", "65"),
    "A588": (),
    "A709": ("36", "50", "50W"),
    "A913": ("50", "60", "65", "70"),
    "A992": ("50",),
    "A1085": (),
}
_CONCRETES = (
    *((12, 15), (16, 20), (20, 25), (25, 30), (30, 37), (35, 45), (40, 50)),
    *((45, 55), (50, 60), (55, 67), (60, 75), (70, 85), (80, 95), (90, 105)),
)
# Mean E along the grain and mean G in MPa, and mean density: EN 338:2016 and EN 14080:2013.
_TIMBERS = {
    "C14": (7000, 440, 350),
    "C16": (8000, 500, 370),
    "C18": (9000, 560, 380),
    "C20": (9500, 590, 400),
    "C22": (10000, 630, 410),
    "C24": (11000, 690, 420),
    "C27": (11500, 720, 430),
    "C30": (12000, 750, 460),
    "C35": (13000, 810, 470),
    "C40": (14000, 880, 480),
    "C45": (15000, 940, 490),
    "C50": (16000, 1000, 520),
    "D18": (9500, 590, 570),
    "D24": (10000, 630, 580),
    "D27": (10500, 660, 610),
    "D30": (11000, 690, 640),
    "D35": (12000, 750, 650),
    "D40": (13000, 810, 660),
    "D45": (13500, 840, 700),
    "D50": (14000, 880, 740),
    "D55": (15500, 970, 790),
    "D60": (17000, 1060, 840),
    "D65": (18500, 1160, 900),
    "D70": (20000, 1250, 960),
    "D75": (22000, 1380, 1020),
    "D80": (24000, 1500, 1080),
    "GL20h": (8400, 650, 370),
    "GL22h": (10500, 650, 410),
    "GL24h": (11500, 650, 420),
    "GL26h": (12100, 650, 445),
    "GL28h": (12600, 650, 460),
    "GL30h": (13600, 650, 480),
    "GL32h": (14200, 650, 490),
    "GL20c": (10400, 650, 390),
    "GL22c": (10400, 650, 390),
    "GL24c": (11000, 650, 400),
    "GL26c": (12000, 650, 420),
    "GL28c": (12500, 650, 420),
    "GL30c": (13000, 650, 430),
    "GL32c": (13500, 650, 440),
}


def _concrete(cylinder_strength: float) -> Material:
    """With Ecm of EN 1992-1-1, to the whole GPa as its Table 3.1 prints it."""
    return {**GENERAL["concrete"], "E": 1e9 * round(22 * ((cylinder_strength + 8) / 10) ** 0.3)}


MATERIALS: dict[str, Material] = {
    **GENERAL,
    **dict.fromkeys(_EN_STEELS, GENERAL["steel"]),
    **dict.fromkeys(_ASTM_GRADES, AMERICAN_STEEL),
    **{f"C{cylinder}/{cube}": _concrete(cylinder) for cylinder, cube in _CONCRETES},
    **{
        name: {"E": 1e6 * modulus, "G": 1e6 * shear, "density": float(density)}
        for name, (modulus, shear, density) in _TIMBERS.items()
    },
}
# Timber classes that are named as people name a concrete.
LIKE_CONCRETE = {f"C{low}": f"C{low}/{cube}" for low, cube in _CONCRETES if f"C{low}" in _TIMBERS}
MATERIALS |= {f"timber {name}": MATERIALS[name] for name in LIKE_CONCRETE}
SYNONYMS = {
    "aluminum": "aluminium",
    **{
        f"{steel}{gap}{quality}{hollow}": steel
        for steel in _EN_STEELS
        for quality in _EN_QUALITIES
        for gap in ("", " ")
        for hollow in ("", "H")
    },
    **{f"ASTM {steel}": steel for steel in _ASTM_GRADES},
    **{
        f"{steel}{joint}{grade}": steel
        for steel, grades in _ASTM_GRADES.items()
        for grade in grades
        for joint in ("-", " Gr", " Gr ", " Gr.", " Gr. ", " Grade ")
    },
    **{
        f"{name[0]} {name[1:]}": name
        for name in MATERIALS
        if name[0] in "SCD" and name[1].isdigit()
    },
    **{
        f"{steel}{quality}+{state}": steel
        for steel in _EN_STEELS
        for quality in _EN_QUALITIES[:4]
        for state in ("N", "M", "AR")
    },
    **{f"C{low}": f"C{low}/{cube}" for low, cube in _CONCRETES if f"C{low}" not in _TIMBERS},
    **dict.fromkeys(("stainless", "304", "304L"), "stainless-steel"),
    **{f"GL {name[2:]}": name for name in _TIMBERS if name.startswith("GL")},
}


def is_concrete(name: str | None, modulus: float | None) -> bool:
    """Tell whether a material is a concrete whose own modulus, in Pa, has not been replaced."""
    if name is None or (name != "concrete" and "/" not in name):
        return False
    return modulus in (None, MATERIALS[name]["E"])
