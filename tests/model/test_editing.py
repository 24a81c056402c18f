"""Setting a value to itself changes nothing, and an edit changes only what it names."""

import copy
import tomllib

import numpy as np
import pytest
from helpers import EXAMPLES, IPE, ROOT, close, pinned

import eigenspan as es
from eigenspan._app import documents
from eigenspan._app.edits import NAME, Edit, apply
from eigenspan._app.sheets import columns_of
from eigenspan._model.editing.editor import Editor
from eigenspan._model.kinds import schema_of
from eigenspan._model.parameters import every_parameter
from eigenspan._model.reading.relations import RefersTo
from eigenspan._model.reading.validation import quantities_in
from eigenspan._quantities import Display

SLAB = {"width": 2.25, "thickness": 0.13, "material": "concrete", "density": 2500}
SAMPLES = sorted((ROOT / "tests" / "data" / "format-1").glob("*/*.toml"))


def editor_of(model):
    description = model.to_dict()
    return Editor(description, schema_of(model.kind, description))


def typed(description, sheet, row, key, text, warnings=None):
    """Type into a cell of the app."""
    paths = [column.path for column in columns_of(documents.schema_of(description))[sheet]]
    column = NAME if key is None else paths.index((key,))
    edit = Edit(action="set", sheet=sheet, row=row, columns=[column], text=text)
    return apply(edit, copy.deepcopy(description), Display(), warnings)


def both_ways(model, sheet, row, key, value):
    """Make one edit from Python and in the app, which must agree."""
    edited = model.with_values({f"{sheet}[{row + 1}].{key}": value})
    assert es.from_dict(typed(model.to_dict(), sheet, row, key, str(value))) == edited
    return edited


@pytest.mark.slow
@pytest.mark.parametrize("path", [*SAMPLES, *EXAMPLES.glob("*.toml")], ids=lambda path: path.stem)
def test_setting_any_value_to_itself_changes_nothing(path):
    model = es.load(path)
    for parameter in every_parameter(model._model)[:60]:
        assert model.with_values({parameter.name: model.value(parameter.name)}) == model
    # The editor is held to the same without that shortcut.
    editor = editor_of(model)
    values = list(quantities_in(editor.description, editor.schema))
    texts = [(found.place, None, found.value) for found in editor.declared(RefersTo)]
    for place, _, value in (*values[:300], *texts):
        editor.set_values({place: value})
    assert (editor.description, editor.doubts, editor.stranded) == (model.to_dict(), [], ())


# Sections.


@pytest.mark.parametrize("rolled", ["IPE 300", "IPE 450"])
@pytest.mark.parametrize(
    ("named", "own"),
    [
        ({"slab": SLAB}, {}),
        ({"slab": SLAB}, {"slab": {"width": 1.0, "material": "C50/60"}}),
        ({"material": "aluminium", "axis": "minor", "axial_force": -1e3, "foundation": 1e4}, {}),
        ({"E": 1e11, "added_mass_per_area": 300, "tributary_width": 3}, {"material": "steel"}),
        ({"material": "aluminium", "added_mass_per_length": 90}, {"E": 8e10}),
        ({"mass_per_length": 800}, {}),
    ],
)
def test_a_span_keeps_all_but_its_profile(named, own, rolled):
    def beam(base):
        return pinned(9, {"section": "s", **own}, sections={"s": {"section": base, **named}})

    edited = both_ways(beam("IPE 300"), "segments", 0, "section", rolled)
    assert edited._model.sections == beam(rolled)._model.sections


def test_tune_offers_a_section_that_reaches_its_target_with_the_slab():
    joist = {"section": "IPE 300", "slab": SLAB}
    beam = pinned(9, {"section": "joist"}, sections={"joist": joist})
    chosen = beam.tune("segments[1].section", "8 Hz", family="IPE").section
    assert beam.with_values({"sections.joist.section": chosen}).modes(1).frequency[0] >= 8


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ({**IPE, "mass_per_length": 400}, "IPE 400", "keeps the old mass_per_length"),
        ({"shape": "circle", "diameter": 0.3, "material": "timber"}, "IPE 400", "no metal"),
        ({"section": "IPE 300", "I": 2e-4}, "IPE 400", "drops the I"),
        ({"section": "IPE 300", "slab": {**SLAB, "above": 0.25}}, "IPE 200", "rib_height"),
        ({"section": "IPE 300", "slab": SLAB}, "bare", "drops its slab"),
        ({"section": "IPE 300", "added_mass_per_length": 350}, "bare", "drops its added_mass"),
        (IPE, "IPE 400", None),
    ],
)
def test_what_may_not_suit_the_new_section_is_doubted(old, new, words):
    beam = pinned(6, {"section": "s"}, sections={"s": old, "bare": {"section": "IPE 400"}})
    in_app = []
    typed(beam.to_dict(), "segments", 0, "section", new, in_app)
    edited = beam.with_values({"segments[1].section": new})
    in_python = [warning for warning in edited.warnings if warning not in beam.warnings]
    for warnings in (in_app, in_python):
        assert [words in warning for warning in warnings] == ([True] if words else [])


# Machines and lengths.


def machine_beam():
    return pinned(
        8,
        masses=[{"x": 3, "mass": 5}, {"x": 3, "mass": 600}, {"x": 5, "mass": 90, "stiffness": 1e5}],
        harmonic_loads=[
            {"x": 3, "unbalance": 0.02},
            {"x": 3, "force": 9},
            {"x": 5, "unbalance": 1},
        ],
    )


@pytest.mark.parametrize(
    ("mass", "key", "value", "places"),
    [
        (1, "x", 4, [4, 3, 5]),
        (1, "after", 1, [8, 3, 5]),
        (0, "x", 4, [3, 3, 5]),
        (2, "x", 6, [3, 3, 5]),
    ],
)
def test_an_unbalance_moves_with_its_machine_alone(mass, key, value, places):
    loads = both_ways(machine_beam(), "masses", mass, key, value).to_dict()["harmonic_loads"]
    assert [load["x"] for load in loads] == places


def test_a_position_that_is_named_wins_and_a_frames_machine_takes_its_unbalance():
    moved = machine_beam().with_values({"masses[2].x": 4, "harmonic_loads[1].x": 2})
    assert moved.value("harmonic_loads[1].x") == 2
    frame = seeded_frame(0)
    load = {"node": "n1", "unbalance": 1, "directions": ["uy"]}
    frame |= {"masses": [{"node": "n1", "mass": 500}], "harmonic_loads": [load]}
    moved = both_ways(es.from_dict(frame), "masses", 0, "node", "n2")
    assert moved.to_dict()["harmonic_loads"][0]["node"] == "n2"


@pytest.mark.parametrize("seed", range(8))
def test_a_new_length_leaves_each_point_where_it_was_on_its_own_segment(seed):
    random = np.random.default_rng(seed)
    lengths, segments = random.integers(6, 12, 4), random.integers(4, size=5)
    inside, longer = random.integers(1, 5, 5), int(random.integers(4))

    def beam(lengths):
        starts = np.cumsum([0, *lengths]).tolist()
        x = [starts[segment] + int(along) for segment, along in zip(segments, inside, strict=True)]
        return es.Beam(
            segments=[{"length": int(length), **IPE} for length in lengths],
            supports=[{"x": start, "type": "pinned"} for start in starts],
            masses=[{"x": x[0], "mass": 99}, {"after": 2, "mass": 9}],
            harmonic_loads=[{"x": x[1], "force": 1}, {"start": x[2], "force_per_length": 1}],
            checks=[{"footfall": "p354", "at": {"x": x[3]}, "walker": {"x": x[4]}}],
        )

    new = lengths + (np.arange(4) == longer) * random.choice([-1, 3])
    assert both_ways(beam(lengths), "segments", longer, "length", int(new[longer])) == beam(new)


def test_a_point_that_a_shorter_segment_leaves_behind_is_doubted():
    spans = es.from_template("machine", spans="7, 6, 5", position=12)
    assert "masses[1]: would be off" in spans.with_values({"segments[2].length": 4}).warnings[0]
    both = {"segments[2].length": 4, "masses[1].x": 9, "harmonic_loads[1].x": 9}
    assert spans.with_values(both).warnings == ()
    assert spans.with_values({"segments[2].length": 4, "masses[1].x": 9}).warnings == ()


@pytest.mark.parametrize("key", ["length", "Length", "LENGTH"])
def test_the_app_reads_units_as_a_model_does(key):
    description = {
        "kind": "beam",
        "units": {key: "ft"},
        "segments": [{"length": 20, "section": "W18x35"}, {"length": "20", "section": "W18x35"}],
        "supports": [{"after": "0", "type": "fixed"}, {"x": 20, "type": "pinned"}],
        "masses": [{"x": 30, "mass": "1 t"}],
    }
    edited = es.from_dict(typed(description, "segments", 0, "length", "25 ft"))
    close([edited.value("masses[1].x"), edited.value("supports[2].x")], [35 * 0.3048, 25 * 0.3048])


def test_only_a_column_that_comes_to_lean_has_its_axes_written_down():
    building = es.load(EXAMPLES / "building.toml")
    node = list(building.to_dict()["nodes"])[-1]
    x = building.value(f"nodes.{node}.x")
    before = building.to_dict()["members"]
    after = building.with_values({f"nodes.{node}.x": x + 0.3}).to_dict()["members"]
    (changed,) = (new for old, new in zip(before, after, strict=True) if old != new)
    assert node in changed["nodes"]
    assert changed["z_axis"] == [1, 0, 0]


# References.


def seeded_frame(seed):
    """A row of members whose loads, each of its own size, refer to them in every way."""
    random = np.random.default_rng(seed)
    names = [None, "beam", None, "2", None, None]
    members = [
        {"nodes": [f"n{at}", f"n{at + 1}"], "section": "s", "added_mass_per_length": at + 1}
        | ({"name": name} if name else {})
        for at, name in enumerate(names)
    ]
    ways = ["1", "beam", "3", "2", "04", "n4-n5", 6, "n2-n3"]
    return {
        "kind": "frame",
        "nodes": {f"n{at}": [3 * at, 0] for at in range(7)},
        "sections": {"s": {"section": "IPE 300"}},
        "members": members,
        "supports": [{"node": f"n{at}", "type": "fixed"} for at in range(7)],
        "masses": [{"node": f"n{at}", "mass": 10 + at, "stiffness": 1e4} for at in (5, 1, 3, 2)],
        "loads": [{"member": ways[at], "wy": -1 - int(at)} for at in random.permutation(8)],
        "harmonic_loads": [
            {"on_mass": int(at) + 1, "fy": 1 + int(at)} for at in random.permutation(4)
        ],
        "checks": [{"footfall": "p354", "members": [3, 5, "beam"], "at": {"member": 5, "x": 1}}],
    }


def meaning(description):
    """What each load and check acts on, with members and masses known by their sizes."""
    model = es.from_dict(description)
    read, find = model.to_dict(), model._model.geometry.member

    def member(name):
        return ("member", read["members"][find(name)]["added_mass_per_length"])

    pairs = {(load["wy"], member(load["member"])) for load in read.get("loads", ())}
    for load in read.get("harmonic_loads", ()):
        pairs.add((load["fy"], ("mass", read["masses"][load["on_mass"] - 1]["mass"])))
    (check,) = read["checks"]
    pairs |= {("walked on", member(name)) for name in check["members"]}
    if "at" in check:
        pairs.add(("at", member(check["at"]["member"])))
    items = {("member", keys["added_mass_per_length"]) for keys in read["members"]}
    return pairs, items | {("mass", keys["mass"]) for keys in read["masses"]}


@pytest.mark.parametrize("seed", range(30))
def test_references_follow_their_items_through_any_edits(seed):
    random, description = np.random.default_rng(seed), seeded_frame(seed)
    for step in range(3):
        before, _ = meaning(description)
        sheet = str(random.choice(["members", "masses", "nodes"]))
        rows = list(description[sheet]) if sheet == "nodes" else range(len(description[sheet]))
        row = rows[int(random.integers(len(rows)))]
        if step == 1 or sheet == "masses":
            edit = Edit(action="remove", sheet=sheet, row=row)
            description = apply(edit, description, Display())
            reached = {node for keys in description["members"] for node in keys["nodes"]}
            for node in description["nodes"].keys() - reached:
                edit = Edit(action="remove", sheet="nodes", row=node)
                description = apply(edit, description, Display())
        else:
            name = "name" if sheet == "members" else None
            description = typed(description, sheet, row, name, str(5 - step))
        after, items = meaning(description)
        assert after == {(what, item) for what, item in before if item in items}


def test_a_twin_member_and_a_new_name_from_python_leave_loads_where_they_were():
    description = seeded_frame(1)
    before, _ = meaning(description)
    twin = apply(Edit(action="member", nodes=["n4", "n5"], row=0), description, Display())
    assert meaning(twin)[0] == before
    renamed = es.from_dict(description).with_values({"members[2].name": "3"})
    assert meaning(renamed.to_dict())[0] == before


def test_a_section_is_not_removed_or_shadowed_while_it_is_in_use():
    description = seeded_frame(0)
    with pytest.raises(es.ModelError, match=r"section of members\[1\]"):
        apply(Edit(action="remove", sheet="sections", row="s"), description, Display())
    description["members"][0]["section"] = "IPE 200"
    with pytest.raises(es.ModelError, match="would take the place"):
        typed(description, "sections", "s", None, "IPE 200")


@pytest.mark.parametrize("new", ["top", "top left"])
@pytest.mark.parametrize(("sheet", "old"), [("nodes", "a"), ("nodes", "b"), ("sections", "s")])
@pytest.mark.parametrize(
    "nodes",
    [
        "nodes.a = [0, 0]  # foot\nnodes.b = [0, 3]\n",
        '"nodes"."a" = [0, 0]  # foot\nnodes . b = [0, 3]\n',
        "nodes = { a = [0, 0], b = [0, 3] }  # foot\n",
    ],
)
def test_an_item_is_renamed_however_it_is_written(nodes, sheet, old, new):
    text = (
        f'kind = "frame"\n{nodes}sections.s.section = "IPE 300"\nsections.s.axis = "minor"\n'
        'members = [{ nodes = ["a", "b"], section = "s" }]\n'
        'supports = [{ node = "a", type = "fixed" }]\n'
    )
    renamed = documents.rewritten(text, typed(documents.parsed(text), sheet, old, None, new))
    assert new in tomllib.loads(renamed)[sheet]
    assert "# foot" in renamed
    assert es.from_dict(tomllib.loads(renamed)).total_mass == pytest.approx(3 * 42.25, rel=1e-3)
    if nodes.startswith("nodes"):
        assert "# foot" in renamed.splitlines()[1]


def light_and_heavy():
    sections = {
        "light": {"section": "IPE 360", "E": 2.1e11, "added_mass_per_length": 100},
        "heavy": {"section": "IPE 400", "added_mass_per_length": 900},
    }
    return pinned(8, {"section": "light"}, sections=sections)


@pytest.mark.parametrize(
    "other", [{"sections.light.added_mass_per_length": 900}, {"segments[1].material": "aluminium"}]
)
def test_a_new_section_swallows_no_edit_that_comes_with_it(other):
    beam, section = light_and_heavy(), {"segments[1].section": "IPE 400"}
    in_turn = beam.with_values(other).with_values(section)
    assert beam.with_values(section | other) == beam.with_values(other | section) == in_turn


def test_a_kept_load_does_not_hide_the_next_sections_in_silence():
    rolled = light_and_heavy().with_values({"segments[1].section": "IPE 400"})
    (warning,) = rolled.with_values({"segments[1].section": "heavy"}).warnings
    assert "added_mass_per_length" in warning
    assert "will not be that of 'heavy'" in warning


def test_a_check_that_loses_a_member_says_so():
    warnings = []
    apply(Edit(action="remove", sheet="members", row=4), seeded_frame(0), Display(), warnings)
    assert len(warnings) == 2
    assert all("Checks 1" in warning and "members[5]" in warning for warning in warnings)


@pytest.mark.parametrize("between", ["IPE 400", ""])
def test_a_kept_slab_does_not_stay_on_a_bare_section_in_silence(between):
    sections = {"composite": {"section": "IPE 360", "slab": SLAB}, "bare": {"section": "IPE 360"}}
    description = pinned(9, {"section": "composite"}, sections=sections).to_dict()
    warnings = []
    typed(
        typed(description, "segments", 0, "section", between),
        "segments",
        0,
        "section",
        "bare",
        warnings,
    )
    assert "its slab will not be that of 'bare'" in warnings[0]
