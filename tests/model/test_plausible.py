"""A slip in any quantity that feeds a verdict is questioned, and a sound model stays quiet."""

import copy
import typing

import pytest
from helpers import EXAMPLES

import eigenspan as es
from eigenspan._io.templates import TEMPLATES
from eigenspan._model import schema
from eigenspan._model.comfort import guides
from eigenspan._model.reading.declarations import declaration_of
from eigenspan._model.reading.fields import Quantity
from eigenspan._model.reading.plausible import Plausible
from eigenspan._model.reading.validation import field_of, keys_of

SPAN = {
    "kind": "beam",
    "segments": [{"length": 20, "EI": 2e10, "mass_per_length": 20_000}],
    "supports": [{"after": end, "type": "pinned"} for end in (0, 1)],
}
RAILWAY = {
    **SPAN,
    "damping": {"ratio": 0.01},
    "trains": [{"positions": [0, 3, 14], "forces": [170e3] * 3}],
    "crossing": {"speed": "160 km/h", "speed_to": "420 km/h"},
}
WALKING = {"footfall": "p354", "construction": "furnished floor"}
CROWD = {"crowd": "hivoss", "width": 3, "traffic": "TC2", "damping_ratio": 0.004}


def warnings_of(description, **keys):
    return es.from_dict({**copy.deepcopy(description), **keys}).warnings


@pytest.mark.parametrize(
    ("keys", "place", "remedy"),
    [
        ({"damping": {"ratio": 0.5}}, "damping.ratio", '"0.5 %"'),
        ({"damping": {"ratios": [0.01, 0.5, 0.7]}}, "damping.ratios[2]", '"0.5 %"'),
        ({"damping": {"ratio": "0.01 %"}}, "damping.ratio", "very low"),
        ({"crossing": {"speed": 160}}, "crossing.speed", "km/h"),
        ({"crossing": {"speed": 40, "speed_to": 300}}, "crossing.speed_to", "km/h"),
        ({"crossing": {"speed": 40, "limit": 350}}, "crossing.limit", "m/s2"),
        ({"trains": [{"positions": [0, 3], "forces": [170, 170]}]}, "trains[1].forces[1]", "kN"),
        ({"trains": [{"positions": [0, 3000], "forces": [1e5] * 2}]}, "trains[1].positions", "mm"),
        (
            {"trains": [{"positions": [0, 3, 3], "forces": [1e5] * 3}]},
            "trains[1].positions",
            "gaps",
        ),
        ({"checks": [{"speed": 1480}]}, "checks[1].speed", "rpm"),
        ({"checks": [{"speed": 25, "margin": 0.2}]}, "checks[1].margin", "percentage"),
        ({"checks": [{**WALKING, "acceleration_limit": 0.5}]}, "checks[1].accel", "%g"),
        ({"checks": [{**WALKING, "weight": 76}]}, "checks[1].weight", "kg"),
        ({"checks": [{**CROWD, "width": 3000}]}, "checks[1].width", "mm"),
        ({"checks": [{**CROWD, "damping_ratio": 0.4}]}, "checks[1].damping_ratio", "%"),
        ({"checks": [{**CROWD, "constants": {"vertical_forces": [0.28, 0.28]}}]}, "checks[1]", "N"),
    ],
)
def test_a_slip_gets_one_warning_with_its_place_and_remedy(keys, place, remedy):
    (warning,) = warnings_of(RAILWAY, **keys)
    assert warning.startswith(place)
    assert remedy in warning


def test_a_slip_in_a_request_is_questioned_like_one_in_a_file():
    with pytest.warns(es.ModelWarning, match="damping.ratio: 0.5 is very high"):
        es.from_dict({**SPAN, "damping": {"ratio": 0.5}}).crossing([(0, "170 kN")], "250 km/h")


def test_sound_models_stay_quiet():
    assert warnings_of(RAILWAY) == ()
    assert warnings_of(SPAN, checks=[{"speed": "18000 rpm"}]) == ()
    assert warnings_of(SPAN, checks=[{**CROWD, "acceleration_limit": 0.5}]) == ()
    assert warnings_of(SPAN, damping={"ratio": 0.5}) == ()  # with no verdict to spoil
    models = [*map(es.load, EXAMPLES.glob("*.toml"))]
    models += [es.from_template(name, units=units) for name in TEMPLATES for units in ("si", "us")]
    assert [warning for model in models for warning in model.warnings] == []


@pytest.mark.parametrize("method", guides.TITLES)
def test_the_guides_own_constants_are_plausible(method):
    check = {**CROWD, "crowd": method, "traffic": next(iter(guides.TRAFFIC.get(method, "-")))}
    if method not in guides.TRAFFIC:
        check = {**WALKING, "footfall": method}
    constants = {name: one.value for name, one in guides.usual_constants(check).items()}
    assert warnings_of(SPAN, checks=[{**check, "constants": constants}]) == ()


def test_every_quantity_of_a_check_a_train_or_damping_has_a_range():
    tables = "DampingKeys TrainKeys CrossingKeys ConstantKeys CrowdKeys FootfallKeys CheckKeys"
    unranged = set()
    for table in tables.split():
        for key, hint in keys_of(getattr(schema, table)).items():
            leaf = typing.get_args(hint)[0] if typing.get_origin(hint) is list else hint
            if isinstance(field_of(leaf), Quantity) and not declaration_of(leaf, Plausible):
                unranged.add(key)
    assert unranged == {"harmonics"}  # a count, which is refused unless it is from 1 to 100
