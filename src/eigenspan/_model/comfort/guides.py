"""The constants of each guide to comfort, and where they were found.

None was read in the guide itself. Each has the secondary sources that agree on it: one that has
fewer than two is unconfirmed.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

SCIA, NEY, APE = "SCIA's Sétra tutorial", "NEY-DPI Footbridge-Vibrations", "apeGmsh"
SDK, ALPACA, ROBOT = "StructuralDesignKit_Holz", "Alpaca4d", "runs of Autodesk Robot"
DYNSYS, DINPASS, DYNAPP, NOTES = "DynSys", "Dinpass", "dynAPP", "course notes"
NSC = "New Steel Construction, June 2007"
CODE, MORE_CODE = "open code", "other open code"


class Constant(NamedTuple):
    value: Any  # in SI
    sources: tuple[str, ...] = ()
    is_replaced: bool = False

    @property
    def provenance(self) -> str:
        if self.is_replaced:
            return "given in this check"
        doubt = "unconfirmed: " * (len(self.sources) < 2)
        return doubt + ("; ".join(self.sources) or "no source was found")


def _from(value: Any, *sources: str) -> Constant:
    return Constant(value, sources)


TITLES = {
    "hivoss": "HiVoSS",
    "setra": "Sétra",
    "ccip-016": "CCIP-016",
    "p354": "SCI P354",
    "dg11": "AISC Design Guide 11",
}
MEANINGS = {
    "vertical_forces": "One walker's vertical force, by harmonic",
    "longitudinal_forces": "The same, along the deck",
    "lateral_forces": "The same, across the deck",
    "vertical_corners": "ψ is zero, full, full and zero here; for longitudinal modes too",
    "lateral_corners": "The same, for lateral modes",
    "plateaus": "The full ψ, by harmonic",
    "sparse_factor": "n′ = this × √(ζ n), in a sparse crowd",
    "dense_factor": "n′ = this × √n, in a dense crowd",
    "dense_from": "A crowd is dense from here",
    "walker_mass": "Of one person",
    "vertical_limits": "Maximum, medium and minimum comfort",
    "horizontal_limits": "The same, for lateral and longitudinal motion",
    "lock_in_force": "k, a walker's lateral force per velocity",
    "lock_in_band": "Lateral modes that can lock in",
    "lock_in_acceleration": "The most that a lateral mode in that band may have",
    "load_factors": "a in α = a + b f, by harmonic, with f the harmonic's frequency in Hz",
    "load_slopes": "b in the same",
    "most_load_factor": "The greatest α",
    "load_decay": "α is multiplied by exp(-this × f)",
    "modal_phase": "Whether modes are added with their phases",
    "resonant_modes_to": "The highest mode in the resonant response",
    "transient_reach": "The highest mode in the transient, over the fundamental",
    "impulse": "c in I = c × pace^p / f^q, in N s",
    "impulse_powers": "p and q in the same",
    "impulse_weight": "I is multiplied by the walker's weight over this",
    "base_acceleration": "The RMS of a response factor of 1",
    "base_velocity": "The same, unless base_acceleration / 2πf₁ is more",
    "weighting_frequencies": "Corners of the weighting W, straight on logarithmic scales",
    "weighting_factors": "W at those corners",
    "stride": "The length of a step",
    "cycles_factor": "N = this × harmonic × path / stride",
    "speed_terms": "Walking speed in m/s: the factors on pace², pace and 1",
    "speed_paces": "Beyond these paces the speed does not change",
    "build_up_ratios": "Damping ratios at the corners of ρ",
    "build_up_factors": "ρ at those corners",
    "harmonic_tops": "The highest frequency of the resonant response; then of harmonics 5, 6, ...",
}
_CROWD = {
    "sparse_factor": _from(10.8, SCIA, NEY),
    "dense_factor": _from(1.85, SCIA, NEY),
    "dense_from": _from(1.0, SCIA, NEY),
    "walker_mass": _from(70.0, SCIA, NEY),
    "vertical_limits": _from([0.5, 1.0, 2.5], SCIA, CODE),
    "lock_in_force": _from(300.0, DYNSYS, NOTES),
}
_WG = {
    "weighting_frequencies": _from([1.0, 4.0, 8.0, 80.0], SDK, ALPACA),
    "weighting_factors": _from([0.5, 1.0, 1.0, 0.1], SDK, ALPACA),
}
_FOOTFALL = {
    "impulse_powers": _from([1.43, 1.3], SDK, ALPACA),
    "base_acceleration": _from(0.005, SDK, ALPACA),
}
_CONSTANTS: dict[str, dict[str, Constant]] = {
    "hivoss": {
        "vertical_forces": _from([280.0, 280.0], SCIA, NEY),
        "longitudinal_forces": _from([140.0, 140.0], SCIA, NEY),
        "lateral_forces": _from([35.0], SCIA, NEY),
        "vertical_corners": _from([1.25, 1.7, 2.1, 2.3, 2.5, 3.4, 4.2, 4.6], CODE, MORE_CODE),
        "lateral_corners": _from([0.5, 0.7, 1.0, 1.2], DYNSYS, CODE),
        "plateaus": _from([1.0, 0.25], CODE, MORE_CODE),
        **_CROWD,
        "horizontal_limits": _from([0.1, 0.3, 0.8]),
        "lock_in_band": _from([0.5, 1.2], CODE),
    },
    "setra": {
        "vertical_forces": _from([280.0, 70.0], SCIA, DINPASS),
        "longitudinal_forces": _from([140.0, 35.0], SCIA),
        "lateral_forces": _from([35.0, 7.0], SCIA, NEY),
        "vertical_corners": _from([1.0, 1.7, 2.1, 2.6, 2.6, 3.4, 4.2, 5.0], SCIA, DINPASS),
        "lateral_corners": _from([0.3, 0.5, 1.1, 1.3, 1.3, 1.7, 2.1, 2.5], NEY, DINPASS),
        "plateaus": _from([1.0, 1.0], SCIA, DINPASS),
        **_CROWD,
        "horizontal_limits": _from([0.15, 0.3, 0.8]),
        "lock_in_band": _from([0.3, 1.3], NOTES),
        "lock_in_acceleration": _from(0.1, NOTES),
    },
    "ccip-016": {
        "load_factors": _from([-0.41 * 0.95, 0.069, 0.033, 0.013], SDK, ROBOT),
        "load_slopes": _from([0.41, 0.0056, 0.0064, 0.0065], SDK, ROBOT),
        "most_load_factor": _from(0.56, SDK, CODE),
        "resonant_modes_to": _from(15.0, SDK, CODE),
        "stride": _from(0.7, CODE),
        "cycles_factor": _from(0.55, SDK, CODE),
        "transient_reach": _from(2.0, CODE),
        "impulse": _from(54.0, ROBOT, CODE),
        **_FOOTFALL,
        "base_velocity": _from(1e-4, APE, SDK),
        # Its base curve of peaks is 0.0141/√f, then 0.0071, then 2.82e-4 πf.
        "weighting_frequencies": _from([1.0, 3.944, 8.014, 80.0], APE, CODE),
        "weighting_factors": _from([0.5015, 0.9959, 0.9959, 0.09977], APE, CODE),
    },
    "p354": {
        "load_factors": _from([-0.436 * 0.95, 0.006 * 12.3, 0.007 * 5.2, 0.007 * 2], SDK, ALPACA),
        "load_slopes": _from([0.436, 0.006, 0.007, 0.007], SDK, ALPACA),
        "modal_phase": _from(True, ALPACA),
        "resonant_modes_to": _from(12.0, ALPACA),
        "speed_terms": _from([1.67, -4.83, 4.5], SDK),
        "speed_paces": _from([1.7, 2.4], SDK),
        "transient_reach": _from(2.0, ALPACA),
        "impulse": _from(60.0, SDK, ALPACA),
        "impulse_weight": _from(700.0, SDK, ALPACA),
        **_FOOTFALL,
        "weighting_frequencies": _from([1.0, 2.0, 5.0, 16.0, 160.0], SDK, ALPACA),
        "weighting_factors": _from([0.4, 0.4, 1.0, 1.0, 0.1], SDK, ALPACA),
    },
    "dg11": {
        "load_factors": _from([0.09], APE, CODE),
        "load_decay": _from(0.075, APE, CODE),
        "build_up_ratios": _from([0.0, 0.01, 0.03], APE, CODE),
        "build_up_factors": _from([0.25, 0.75, 1.0], APE, CODE),
        "resonant_modes_to": _from(20.0, APE),
        "harmonic_tops": _from([9.0, 11.0, 13.2, 15.4, 17.6, 20.0], APE),
        "impulse": _from(1.0, APE),
        "impulse_weight": _from(17.8, APE),
        **_FOOTFALL,
        **_WG,
    },
}
# P354 changes these with the use. A stair has no transient, and no walking speed.
_ON_STAIRS = {
    "load_factors": _from([1.1, 0.22], ALPACA),
    "load_slopes": _from([0.0, 0.0], ALPACA),
    "resonant_modes_to": _from(14.0, ALPACA),
}
_NOT_ON_STAIRS = ("impulse", "speed", "transient")
STAIRS = ("stair", "light stair")

# What stands in for a key that a check leaves out.
TRAFFIC = {
    "hivoss": {
        "TC1": _from(15.0, NEY),  # people on the whole deck; the rest are per m²
        "TC2": _from(0.2, NEY, CODE),
        "TC3": _from(0.5, NEY, CODE),
        "TC4": _from(1.0, NEY, CODE),
        "TC5": _from(1.5, CODE, MORE_CODE),
    },
    "setra": {"III": _from(0.5, SCIA), "II": _from(0.8, SCIA), "I": _from(1.0, SCIA, DINPASS)},
}
JOGGING = 1.9, 3.5  # Hz; HiVoSS's jogger has no force outside these
COMFORT = ("maximum", "medium", "minimum")
PACES = {
    "ccip-016": _from([1.0, 2.8], APE),
    "p354": _from([1.8, 2.2], ALPACA, APE, NSC),
    "dg11": _from([1.6, 2.2], CODE, MORE_CODE),
    "stair": _from([1.2, 4.5], APE, ALPACA),
}
WEIGHTS = {
    "ccip-016": _from(700.0, CODE),
    "p354": _from(746.0, SDK, ALPACA),
    "dg11": _from(168.0 * 4.4482216152605, APE),
}
FACTOR_LIMITS = {
    "office": _from(4.0, DYNAPP),
    "home": _from(2.0, DYNAPP, ALPACA),
    "hospital": _from(1.0, DYNAPP, ALPACA),
    "ward": _from(2.0, ALPACA),
    "mall": _from(4.0, ALPACA),
    "workshop": _from(8.0, DYNAPP),
    "stair": _from(24.0, ALPACA),
    "light stair": _from(32.0, ALPACA),
}
P354_OFFICE = _from(8.0, ALPACA, CODE)
DG11_LIMITS = {  # shares of gravity
    "office": _from(0.005, APE, CODE),
    "home": _from(0.005, APE, CODE),
    "mall": _from(0.015, APE, CODE),
}
BRIDGE_DAMPING = {
    "steel footbridge": _from(0.004, NOTES),
    "composite footbridge": _from(0.006, SCIA, NOTES),
    "prestressed footbridge": _from(0.01, NOTES),
    "concrete footbridge": _from(0.013, NOTES),
    "timber footbridge": _from(0.01, NEY, NOTES),
}
DAMPING = BRIDGE_DAMPING | {
    "welded steel": _from(0.005, ALPACA, "a copy of SCI's note AD 330"),
    "bare floor": _from(0.011, ALPACA),
    "furnished floor": _from(0.03, ALPACA, CODE),
    "partitioned floor": _from(0.045, ALPACA, CODE),
}
# Design Guide 11 adds up the structure's 1%, 1% for a ceiling and ducts, 0.5% for an office's
# fittings and 2% for partitions. It gives a mall 2% in all.
_DG11_DAMPING = {
    "bare floor": _from(0.01, CODE, MORE_CODE),
    "furnished floor": _from(0.025, CODE, MORE_CODE),
    "partitioned floor": _from(0.045, CODE, MORE_CODE),
}
_DG11_MALL_DAMPING = _from(0.02, CODE, MORE_CODE)
DAMPING_NOTES = {
    "concrete footbridge": "PD 6688-2 has 0.8%, which gives 28% more in a sparse crowd."
}


def method_of(keys: Mapping[str, Any]) -> str:
    """Empty for a check of frequency alone."""
    return str(keys.get("crowd") or keys.get("footfall", ""))


def name_of(keys: Mapping[str, Any]) -> str:
    return str(keys.get("name") or TITLES[method_of(keys)])


def usual_pace(keys: Mapping[str, Any]) -> Constant:
    return PACES["stair" if keys.get("use") in STAIRS else keys["footfall"]]


def customary_fastest_pace(keys: Mapping[str, Any]) -> Constant | None:
    """Give the pace in Hz that is often the top in practice, if that is under the one built in."""
    if keys["footfall"] == "ccip-016":
        return _from(2.5, CODE, MORE_CODE)
    if keys["footfall"] == "p354" and keys.get("use") in ("home", "hospital"):
        return _from(1.8, CODE)
    return None


def usual_damping(keys: Mapping[str, Any]) -> Constant | None:
    """Give the damping ratio of a check's `construction`, by its own guide."""
    construction = keys.get("construction", "")
    if keys.get("footfall") != "dg11" or construction not in _DG11_DAMPING:
        return DAMPING.get(construction)
    if keys.get("use") == "mall" and construction != "bare floor":
        return _DG11_MALL_DAMPING
    return _DG11_DAMPING[construction]


def dynamic_modulus(method: str, strength: float, density: float) -> float:
    """Give the modulus in Pa that a guide takes for normal concrete under footfall.

    `strength` is of a cylinder, in Pa, and `density` is in kg/m³. Design Guide 11 has 1.35 Ec, with
    Ec = w^1.5 √fc in ksi and lb/ft³. P354 has 38 GPa, which stands for CCIP-016 too.
    """
    if method != "dg11":
        return 38e9
    ksi, pounds_per_cubic_foot = 6.894757e6, 16.018463
    static = ksi * (density / pounds_per_cubic_foot) ** 1.5 * math.sqrt(strength / ksi)
    return float(1.35 * static)


def usual_constants(keys: Mapping[str, Any]) -> dict[str, Constant]:
    method, use = method_of(keys), keys.get("use")
    usual = _CONSTANTS[method]
    if method == "p354" and use in STAIRS:
        kept = {name: one for name, one in usual.items() if not name.startswith(_NOT_ON_STAIRS)}
        return kept | _ON_STAIRS
    return usual | (_WG if use == "hospital" else {})


def constants_of(keys: Mapping[str, Any]) -> dict[str, Constant]:
    given = keys.get("constants", {}).items()
    return usual_constants(keys) | {name: Constant(one, is_replaced=True) for name, one in given}
