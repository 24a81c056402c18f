"""Named materials, with nominal design values."""

# Steels: EN 1993-1-1 and -1-4. Aluminium: EN 1999-1-1. Concrete: the secant modulus of C30/37 in
# EN 1992-1-1, reinforced. Timber: mean values for C24 in EN 338 and GL24h in EN 14080.
MATERIALS: dict[str, dict[str, float]] = {
    "steel": {"E": 210e9, "nu": 0.3, "density": 7850.0},
    "stainless-steel": {"E": 200e9, "nu": 0.3, "density": 7900.0},
    "aluminium": {"E": 70e9, "nu": 0.3, "density": 2700.0},
    "concrete": {"E": 33e9, "nu": 0.2, "density": 2500.0},
    "timber": {"E": 11e9, "G": 0.69e9, "density": 420.0},
    "glulam": {"E": 11.5e9, "G": 0.65e9, "density": 420.0},
}
SYNONYMS = {"aluminum": "aluminium"}
