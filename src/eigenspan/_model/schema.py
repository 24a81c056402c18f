"""The keys that every kind of model shares."""

from typing import Annotated, Required

from pydantic import with_config
from typing_extensions import TypedDict

from eigenspan._model.comfort import guides
from eigenspan._model.reading import units
from eigenspan._model.reading.fields import (
    STRICT_KEYS,
    Date,
    Flag,
    Quantity,
    Reading,
    Text,
    Whole,
    Word,
)
from eigenspan._model.reading.numbers import split_number
from eigenspan._model.reading.plausible import Plausible
from eigenspan._model.reading.relations import (
    AlongLine,
    Carried,
    OfMachine,
    RefersTo,
    SegmentLength,
)
from eigenspan._model.sections import materials
from eigenspan._model.sections.shapes import SHAPES
from eigenspan._quantities import FOOTFALL, SECTION_SIZE, SPEED, VELOCITY

Name = Annotated[str, Text()]
Length = Annotated[float, Quantity(units.LENGTH)]
SectionSize = Annotated[float, Quantity(units.LENGTH, shown_as=SECTION_SIZE)]
Position = Annotated[float, Quantity(units.LENGTH, "any")]
Area = Annotated[float, Quantity(units.AREA)]
ShearArea = Annotated[float, Quantity(units.AREA, "not negative")]
SecondMoment = Annotated[float, Quantity(units.SECOND_MOMENT, "not negative")]
Rigidity = Annotated[float, Quantity(units.RIGIDITY, "not negative")]
MassPerArea = Annotated[float, Quantity(units.MASS_PER_AREA, "not negative")]
Modulus = Annotated[float, Quantity(units.MODULUS)]
Mass = Annotated[float, Quantity(units.MASS, "not negative")]
MassPerLength = Annotated[float, Quantity(units.MASS_PER_LENGTH, "not negative")]
RotaryInertia = Annotated[float, Quantity(units.ROTARY_INERTIA, "not negative")]
Force = Annotated[float, Quantity(units.FORCE, "any")]
Moment = Annotated[float, Quantity(units.MOMENT, "any")]
ForcePerLength = Annotated[float, Quantity(units.FORCE_PER_LENGTH, "any")]
Stiffness = Annotated[float, Quantity(units.STIFFNESS, "not negative")]
RotationalStiffness = Annotated[float, Quantity(units.ROTATIONAL_STIFFNESS, "not negative")]
Foundation = Annotated[float, Quantity(units.FOUNDATION, "not negative")]
Number = Annotated[float, Quantity(units.RATIO, "any")]

Dashpot = Annotated[float, Quantity(units.DASHPOT, "not negative")]
RotationalDashpot = Annotated[float, Quantity(units.ROTATIONAL_DASHPOT, "not negative")]
Unbalance = Annotated[float, Quantity(units.UNBALANCE)]
Angle = Annotated[float, Quantity(units.ANGLE, "any")]
Frequency = Annotated[float, Quantity(units.FREQUENCY)]
Share = Annotated[float, Quantity(units.RATIO, "not negative")]
Switch = Annotated[bool, Flag()]
Count = Annotated[int, Whole()]
Factor = Annotated[float, Quantity(units.RATIO)]
Time = Annotated[float, Quantity(units.TIME, "not negative")]
Duration = Annotated[float, Quantity(units.TIME)]
Speed = Annotated[float, Quantity(units.SPEED, shown_as=SPEED)]
Acceleration = Annotated[float, Quantity(units.ACCELERATION)]
Density = Annotated[float, Quantity(units.DENSITY, "not negative")]
Clearance = Annotated[float, Quantity(units.LENGTH, "not negative", SECTION_SIZE)]
Material = Annotated[str, Word(*materials.MATERIALS, synonyms=materials.SYNONYMS)]

NodeName = Annotated[Name, RefersTo("nodes")]
JoinedNode = Annotated[Name, RefersTo("nodes", least=2)]  # one of several that an item joins
MemberName = Annotated[Name, RefersTo("members")]
SectionName = Annotated[Name, RefersTo("sections")]
MassNumber = Annotated[Count, RefersTo("masses")]
LinePosition = Annotated[Position, AlongLine()]
MachineUnbalance = Annotated[Unbalance, OfMachine()]
CARRIED, _OF_MATERIAL = Carried(), Carried(is_material=True)

KIND = Word("beam", "frame", "plate")
TRANSLATION = Word("ux", "uy", "uz")
COMBINATION = Word("cqc", "srss")
THEORY = Word("euler-bernoulli", "timoshenko")
ON_A_DECK = ("lateral", "longitudinal")

# Plausible ranges that several keys share.
_DAMPING = Plausible(5e-4, 0.15, 'A bare damping ratio is a share of 1: for 0.5% write "0.5 %".')
_IN_METRES = 'A bare number is in metres: write units, such as "3000 mm".'
_IN_KILOGRAMS = 'A bare number is a mass in kg: for a load, write a unit such as "kN/m2" or "kN/m".'
_WALKING = Plausible(0.1, 100.0)  # Hz
_STRUCTURAL = Plausible(0.0, 20_000.0)  # Hz
_COMFORT = Plausible(0.01, 10.0)  # m/s²
PER_AREA = Plausible(0.0, 2_500.0, _IN_KILOGRAMS)
_PER_LENGTH = Plausible(0.0, 2e5, _IN_KILOGRAMS)
SLAB_THICKNESS, SLAB_MODULUS = Plausible(0.0, 2.0), Plausible(0.0, 250e9)
SPAN = Plausible(0.0, 2_500.0, _IN_METRES)

SegmentLengthKey = Annotated[Length, SPAN, SegmentLength()]
_Footfall = Annotated[
    float, Quantity(units.FORCE, "not negative", FOOTFALL), Plausible(1.0, 3_000.0)
]
_Weight = Annotated[float, Quantity(units.FORCE, shown_as=FOOTFALL)]
_CrowdDensity = Annotated[
    float,
    Quantity(units.CROWD_DENSITY),
    Plausible(0.01, 6.0, 'A bare number is in people per m²: write units, such as "0.05 /ft2".'),
]
_TrainSpeed = Annotated[
    Speed, Plausible(0.0, 139.0, 'A bare speed is in m/s: write a unit, such as "300 km/h".')
]
_MachineSpeed = Annotated[
    Frequency,
    Plausible(0.0, 400.0, 'A bare speed is in Hz. If this is not, write it as "1480 rpm".'),
]
_FOOTFALL_SYNONYMS = {"ccip": "ccip-016", "sci p354": "p354", "aisc": "dg11", "aisc dg11": "dg11"}
_USE_SYNONYMS = {"residential": "home", "stairs": "stair", "operating theatre": "hospital"}


class _ResponseFactor(Quantity):
    def in_si(self, value: object, reading: Reading) -> float:
        if isinstance(value, str) and split_number(value)[1]:
            raise ValueError(
                "is no response factor. Give a plain number, or an acceleration_limit."
            )
        return super().in_si(value, reading)


@with_config(STRICT_KEYS)
class MaterialKeys(TypedDict, total=False):
    material: Annotated[Material, _OF_MATERIAL]
    E: Annotated[Modulus, _OF_MATERIAL]
    nu: Annotated[Number, _OF_MATERIAL]
    density: Annotated[Density, _OF_MATERIAL]


@with_config(STRICT_KEYS)
class SlabKeys(TypedDict, total=False):
    width: Annotated[SectionSize, Plausible(0.0, 30.0, _IN_METRES), CARRIED]
    thickness: Annotated[SectionSize, SLAB_THICKNESS, CARRIED]
    material: Annotated[Material, CARRIED]
    E: Annotated[Modulus, SLAB_MODULUS, CARRIED]
    density: Annotated[Density, CARRIED]
    above: Annotated[Clearance, CARRIED]
    rib_height: Annotated[Clearance, Plausible(0.0, 0.6), CARRIED]


class ProfileKeys(MaterialKeys, total=False):
    section: SectionName
    G: Annotated[Modulus, _OF_MATERIAL]
    A: Area
    EA: Annotated[float, Quantity(units.FORCE)]
    shape: Annotated[str, Word(*SHAPES)]
    axis: Annotated[
        str, Word("major", "minor", synonyms={"strong": "major", "weak": "minor"}), CARRIED
    ]
    width: SectionSize
    depth: SectionSize
    diameter: SectionSize
    thickness: SectionSize
    flange_thickness: SectionSize
    web_thickness: SectionSize
    mass_per_length: Annotated[MassPerLength, _PER_LENGTH]
    added_mass_per_length: Annotated[MassPerLength, _PER_LENGTH, CARRIED]
    added_mass_per_area: Annotated[MassPerArea, PER_AREA, CARRIED]
    tributary_width: Annotated[float, Quantity(units.LENGTH, "not negative"), CARRIED]
    slab: SlabKeys


class BarKeys(ProfileKeys, total=False):
    axial_force: Annotated[Force, CARRIED]
    foundation: Annotated[Foundation, CARRIED]
    has_rotary_inertia: Annotated[Switch, CARRIED]


class PlaneBendingKeys(TypedDict, total=False):
    I: SecondMoment  # noqa: E741
    EI: Rigidity
    shear_area: ShearArea


class PlaneSectionKeys(BarKeys, PlaneBendingKeys, total=False):
    pass


class SpaceSectionKeys(BarKeys, total=False):
    Iy: SecondMoment
    Iz: SecondMoment
    J: SecondMoment
    EIy: Rigidity
    EIz: Rigidity
    GJ: Rigidity
    Iw: Annotated[float, Quantity(units.WARPING_CONSTANT, "not negative")]
    shear_centre: list[Annotated[float, Quantity(units.LENGTH, "any", SECTION_SIZE)]]
    shear_area_y: ShearArea
    shear_area_z: ShearArea
    torsional_inertia: Annotated[float, Quantity(units.LINE_ROTARY_INERTIA, "not negative")]
    foundation_y: Annotated[Foundation, CARRIED]
    foundation_z: Annotated[Foundation, CARRIED]


class SectionChoice(TypedDict, total=False):
    end_section: SectionName


SECTION_KEYS = (PlaneSectionKeys.__optional_keys__ | SpaceSectionKeys.__optional_keys__) - {
    "section"
}


@with_config(STRICT_KEYS)
class Keys(TypedDict):
    """A table that refuses unknown keys."""


class DampingKeys(Keys, total=False):
    loss_factor: Annotated[Share, Plausible(1e-3, 0.3, 'For 1% write "1 %".')]
    ratio: Annotated[Share, _DAMPING]
    ratios: list[Annotated[Share, _DAMPING]]
    rayleigh: list[Annotated[Frequency, Plausible(0.05, 2_000.0)]]


class GroundMotionKeys(Keys, total=False):
    direction: Annotated[str, TRANSLATION]
    displacement: Annotated[float, Quantity(units.LENGTH, "any", SECTION_SIZE)]
    acceleration: Annotated[float, Quantity(units.ACCELERATION, "any")]
    phase: Angle


class SpectrumKeys(Keys, total=False):
    direction: Annotated[str, TRANSLATION]
    periods: list[Annotated[float, Quantity(units.TIME, "not negative")]]
    accelerations: list[Annotated[float, Quantity(units.ACCELERATION, "not negative")]]
    file: Name
    unit: Name
    column: Name
    combination: Annotated[str, COMBINATION]
    damping_ratio: Share
    mass_share: Share
    directions: list[Annotated[str, TRANSLATION]]
    direction_combination: Annotated[str, Word("srss", "100/30", synonyms={"100-30": "100/30"})]
    code: Annotated[str, Word("en1998-1", "asce7-16", synonyms={"ec8": "en1998-1"})]
    type: Count
    ground: Annotated[str, Word(*"ABCDE")]
    ag: Acceleration
    soil_factor: Factor
    corner_periods: list[Duration]
    lower_bound: Share
    sds: Acceleration
    sd1: Acceleration
    tl: Duration
    behaviour_factor: Factor


class RecordKeys(Keys, total=False):
    direction: Annotated[str, TRANSLATION]
    file: Name
    unit: Name
    scale: Number
    step: Duration
    times: list[Time]
    accelerations: list[Annotated[float, Quantity(units.ACCELERATION, "any")]]


class TimingKeys(Keys, total=False):
    times: list[Time]
    factors: list[Number]
    file: Name
    released: Switch


class TrainKeys(Keys, total=False):
    name: Name
    positions: list[Annotated[float, Quantity(units.LENGTH, "not negative"), SPAN]]
    forces: list[
        Annotated[
            Force, Plausible(500.0, 5e6, 'A bare force is in N: write a unit, such as "170 kN".')
        ]
    ]


class CrossingKeys(Keys, total=False):
    speed: _TrainSpeed
    speed_to: _TrainSpeed
    path: list[MemberName]
    limit: Annotated[Acceleration, _COMFORT]


class ConstantKeys(Keys, total=False):
    vertical_forces: list[_Footfall]
    longitudinal_forces: list[_Footfall]
    lateral_forces: list[_Footfall]
    vertical_corners: list[Annotated[Frequency, _WALKING]]
    lateral_corners: list[Annotated[Frequency, _WALKING]]
    plateaus: list[Annotated[Share, Plausible(0.01, 1.0)]]
    sparse_factor: Annotated[Factor, Plausible(1.0, 100.0)]
    dense_factor: Annotated[Factor, Plausible(0.2, 20.0)]
    dense_from: _CrowdDensity
    walker_mass: Annotated[Mass, Plausible(30.0, 150.0)]
    vertical_limits: list[Annotated[Acceleration, _COMFORT]]
    horizontal_limits: list[Annotated[Acceleration, _COMFORT]]
    lock_in_force: Annotated[float, Quantity(units.DASHPOT), Plausible(30.0, 3_000.0)]
    lock_in_band: list[Annotated[Frequency, _WALKING]]
    lock_in_acceleration: Annotated[Acceleration, Plausible(0.01, 1.0)]
    load_factors: list[Annotated[Number, Plausible(0.0, 3.0)]]
    load_slopes: list[Annotated[Number, Plausible(0.0, 3.0)]]
    most_load_factor: Annotated[Factor, Plausible(0.05, 3.0)]
    load_decay: Annotated[Share, Plausible(0.0, 1.0)]
    modal_phase: Switch
    resonant_modes_to: Annotated[Frequency, Plausible(4.0, 200.0)]
    transient_reach: Annotated[Factor, Plausible(0.0, 20.0)]
    impulse: Annotated[Factor, Plausible(0.1, 600.0)]
    impulse_powers: list[Annotated[Factor, Plausible(0.5, 3.0)]]
    impulse_weight: Annotated[_Weight, Plausible(1.0, 1_500.0)]
    base_acceleration: Annotated[Acceleration, Plausible(5e-4, 0.05)]
    base_velocity: Annotated[float, Quantity(units.SPEED, shown_as=VELOCITY), Plausible(1e-6, 1e-3)]
    weighting_frequencies: list[Annotated[Frequency, Plausible(0.1, 1_000.0)]]
    weighting_factors: list[Annotated[Factor, Plausible(0.005, 2.0)]]
    stride: Annotated[Length, Plausible(0.2, 2.0)]
    cycles_factor: Annotated[Factor, Plausible(0.1, 10.0)]
    speed_terms: list[Annotated[Number, Plausible(0.0, 10.0)]]
    speed_paces: list[Annotated[Frequency, Plausible(0.5, 5.0)]]
    build_up_ratios: list[Annotated[Share, _DAMPING]]
    build_up_factors: list[Annotated[Factor, Plausible(0.05, 1.0)]]
    harmonic_tops: list[Annotated[Frequency, Plausible(4.0, 100.0)]]


class PlaceKeys(Keys, total=False):
    node: NodeName
    member: MemberName
    x: LinePosition
    y: Position


class ComfortKeys(Keys, total=False):
    members: list[MemberName]
    construction: Annotated[str, Word(*guides.DAMPING)]
    damping_ratio: Annotated[Factor, _DAMPING]
    constants: ConstantKeys


class CrowdKeys(ComfortKeys, total=False):
    crowd: Annotated[str, Word("hivoss", "setra", synonyms={"sétra": "setra"})]
    width: Annotated[Length, Plausible(0.3, 60.0, f"Give the walkway's. {_IN_METRES}")]
    traffic: Annotated[str, Word(*guides.TRAFFIC["hivoss"], *guides.TRAFFIC["setra"], "IV")]
    density: _CrowdDensity
    crowd_mass: Switch
    comfort: Annotated[str, Word(*guides.COMFORT, synonyms={"mean": "medium"})]
    acceleration_limit: Annotated[Acceleration, Plausible(0.01, 4.0)]
    horizontal_limit: Annotated[Acceleration, Plausible(0.01, 2.0)]


class FootfallKeys(ComfortKeys, total=False):
    footfall: Annotated[str, Word("ccip-016", "p354", "dg11", synonyms=_FOOTFALL_SYNONYMS)]
    use: Annotated[str, Word(*guides.FACTOR_LIMITS, synonyms=_USE_SYNONYMS)]
    limit: Annotated[float, _ResponseFactor(units.RATIO), Plausible(0.01, 130.0)]
    acceleration_limit: Annotated[
        Acceleration,
        Plausible(1e-4, 0.495, 'A bare limit is in m/s2: write a unit, such as "0.5 %g".'),
    ]
    at: PlaceKeys
    walker: PlaceKeys
    pace: list[Annotated[Frequency, Plausible(0.5, 5.0, "A pace is in steps a second.")]]
    weight: Annotated[
        _Weight,
        Plausible(300.0, 1_500.0, 'It is no adult\'s weight. A bare one is in N: write "76 kg".'),
    ]
    steps: Count
    path_length: Annotated[Length, Plausible(1.0, 500.0)]


# Both give `acceleration_limit` the same type, but each has its own plausible range.
class CheckKeys(CrowdKeys, FootfallKeys, total=False):
    name: Name
    speed: _MachineSpeed
    speed_to: _MachineSpeed
    margin: Annotated[
        float,
        Quantity(units.PERCENT, "not negative"),
        Plausible(1.0, 100.0, "It is a percentage: for a fifth, give 20."),
    ]
    harmonics: Annotated[float, Quantity(units.RATIO)]
    avoid: list[Annotated[float, Quantity(units.FREQUENCY, "not negative"), _STRUCTURAL]]
    minimum: Annotated[Frequency, _STRUCTURAL]
    direction: Annotated[str, Word(*TRANSLATION.words, "vertical", "horizontal", *ON_A_DECK)]


class ShakenKeys(TypedDict, total=False):
    ground_motion: GroundMotionKeys
    response_spectrum: SpectrumKeys
    records: list[RecordKeys]
    trains: list[TrainKeys]
    crossing: CrossingKeys


@with_config(STRICT_KEYS)
class ModelKeys(TypedDict, total=False):
    format: Annotated[float, Quantity(units.RATIO)]
    kind: Required[Annotated[str, KIND]]
    title: Name
    project: Name
    author: Name
    checker: Name
    date: Annotated[str, Date()]
    units: dict[Name, Name]
    theory: Annotated[str, THEORY]
    damping: DampingKeys
    checks: list[CheckKeys]
