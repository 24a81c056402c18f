"""Every way of asking whether a model passes gives the same verdicts."""

import csv
import html
import math
import re
import shutil

import numpy as np
import pytest
from helpers import ROOT, changed, pinned

import eigenspan as es
from eigenspan._app.answers import Solution
from eigenspan._quantities import Display


def span(random, hertz, length, mass, **keys):
    """A simple span whose first frequency, length and mass are drawn from these ranges."""
    hertz, length, mass = (random.uniform(*ends) for ends in (hertz, length, mass))
    rigidity = mass * (2 * hertz * length**2 / math.pi) ** 2
    return pinned(length, {"EI": rigidity, "mass_per_length": mass}, **keys)


def floor(random):
    guide = str(random.choice(["p354", "ccip-016", "dg11"]))
    bay = es.from_template(
        "floor-bay",
        section=str(random.choice(["IPE 220", "IPE 270", "IPE 500"])),
        span=round(random.uniform(11, 13), 1),
        beams=6,
        slab=int(random.integers(130, 180)),
        guide=guide,
        use="workshop",
    )
    return changed(bay, checks=[*bay.to_dict()["checks"], {"avoid": [3.4, 3.5]}])


def footbridge(random):
    crowd = {"crowd": "hivoss", "width": 3, "construction": "composite footbridge"}
    crowd["density"] = float(random.choice([0.2, 0.5, 1.8]))
    return span(random, (1.6, 6), (25, 45), (1500, 4000), checks=[crowd, {"minimum": 2.2}])


def railway_bridge(random):
    choices = [{}, {"speed": 70}, {"speed": 60, "speed_to": 75}]
    speeds = choices[random.choice(3, p=[0.2, 0.4, 0.4])]
    return span(
        random,
        (3, 8),
        (12, 22),
        (4_000, 14_000),
        damping={"ratio": 0.015},
        trains=[{"name": "HSLM-A1"}],
        crossing=speeds,
        checks=[{"minimum": 3.5}] * int(random.integers(2)),
    )


def seeded(seed):
    return (floor, footbridge, railway_bridge)[seed % 3](np.random.default_rng(seed))


def seeds(usual, most):
    """The later ones are run in CI alone."""
    more = (pytest.param(seed, marks=pytest.mark.exhaustive) for seed in range(usual, most))
    return [*range(usual), *more]


def in_report(path):
    summary = path.read_text("utf-8").partition("<h2>Verdicts")[2].partition("</section>")[0]
    pairs = re.findall(r"<b>(.+?): (.+?)\.</b>", summary)
    return [(html.unescape(name), word.lower()) for word, name in pairs], html.unescape(summary)


def outcomes(records):
    return [(record["name"], record["outcome"]) for record in records]


@pytest.mark.slow
def test_the_seeded_models_have_every_outcome():
    for kind in range(3):
        checked = [seeded(seed).check() for seed in range(kind, 18, 3)]
        found = {verdict.outcome for result in checked for verdict in result.verdicts}
        assert found == {"passes", "fails", "out of range"}


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(6, 18))
def test_check_the_report_the_app_and_each_command_agree(seed, run, tmp_path):
    model = seeded(seed)
    model.save("model.toml")
    checked, description = model.check(), model.to_dict()
    wanted = [(verdict.name, verdict.outcome) for verdict in checked.verdicts]
    assumptions = [text for verdict in checked.verdicts for text in verdict.assumptions]
    assert checked.passed == all(outcome == "passes" for _, outcome in wanted)

    status = int(not checked.passed)
    assert outcomes(run.json("check", "model.toml", status=status)["verdicts"]) == wanted
    run("report", "model.toml", "-o", "report.html", "-n", "1")
    reported, first_page = in_report(tmp_path / "report.html")
    assert reported == wanted
    in_app = Solution(model, 1, Display()).answer(1, with_energy=False)["verdicts"]
    assert outcomes(in_app) == wanted
    swept = model.sweep({"title": ["again"]}, n=1)
    worst = max((outcome for _, outcome in wanted), key=["passes", "out of range", "fails"].index)
    assert swept.outcomes == (worst,)

    for text in (first_page, checked.to_text(), swept.to_text()):
        assert all(assumption in text for assumption in assumptions)
    assert {text for line in in_app for text in line.get("assumptions", ())} == set(assumptions)

    own = checked.verdicts[-1]
    command = (
        "footfall" if model.kind == "plate" else "crossing" if "trains" in description else "crowd"
    )
    if command == "crossing" and not description["crossing"]:
        assert "need" in run(command, "model.toml", status=2).stderr
        assert own.outcome == "out of range"
        return
    (record,) = run.json(command, "model.toml", status=int(not own.passed))["verdicts"]
    assert (record["outcome"], record["reason"]) == (own.outcome, own.reason)
    printed = run(command, "model.toml", status=int(not own.passed)).stdout
    assert all(assumption in printed for assumption in own.assumptions)


def assert_passes_on_its_own(tuned):
    """By each analysis itself, and by the plain rule of 3 Hz for a floor."""
    model, description = tuned.model, tuned.model.to_dict()
    assert all(verdict.passed for verdict in tuned.verdicts)
    if model.kind == "plate":
        assert model.modes(1).frequency[0] >= 3
        assert model.footfall().utilisation <= 1
    elif "trains" in description:
        history = model.crossing(speed=description["crossing"]["speed"])
        middle = 0.5 * model.length
        assert np.abs(history.acceleration(middle)).max() <= 3.5 * 1.01
    else:
        assert model.crowd().utilisation <= 1
        assert description["checks"][0]["density"] <= 1.5


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(5, 12))
def test_tune_never_offers_a_model_that_fails_or_is_out_of_range(seed):
    model = seeded(seed)
    description = model.to_dict()
    if model.kind == "plate":
        assert_passes_on_its_own(model.tune("sections.joist.section", family="IPE"))
        assert_passes_on_its_own(model.tune("width", within=(7, 14)))
        return
    has_no_speed = description.get("crossing") == {}
    if has_no_speed or any(check.get("density", 0) > 1.5 for check in description["checks"]):
        with pytest.raises(es.ModelError, match=r"None of \d+ values"):
            model.tune("segments[1].EI")
    else:
        assert_passes_on_its_own(model.tune("segments[1].EI"))


def resonant_span(**keys):
    """At 101.8 m/s its coaches of 18 m meet its first mode, at 5.654 Hz."""
    section = {"EI": 1.189e10, "mass_per_length": 14_000}
    railway = {"trains": [{"name": "HSLM-A1"}], "crossing": {"speed": 101.8}}
    return pinned(16, section, damping={"ratio": 0.01}, **railway | keys)


@pytest.mark.slow
def test_a_target_that_fails_the_checks_is_not_offered_in_silence():
    with pytest.warns(es.ModelWarning, match="reaches the target, but it fails deck acceleration"):
        tuned = resonant_span().tune("segments[1].EI", 5.66)
    assert "FAILS" in tuned.to_text()


@pytest.mark.slow
def test_a_long_step_does_not_hide_the_peak():
    assert resonant_span().crossing(step=1 / 5.654).verdict == resonant_span().crossing().verdict


@pytest.mark.slow
def test_a_band_alone_says_what_it_left_out_and_csv_shows_the_trains(run):
    alone = resonant_span().check(minimum=3)
    assert [verdict.name for verdict in alone.verdicts] == ["minimum"]
    assert "own checks and trains" in alone.remarks[0]
    resonant_span(checks=[{"minimum": 3}]).save("span.toml")
    assert "deck acceleration,FAILS" in run("check", "span.toml", "--csv", status=1).stdout


@pytest.mark.slow
def test_a_report_whose_check_cannot_be_run_says_so_first(tmp_path):
    pinned(8, {"section": "IPE 300"}, checks=[{"footfall": "p354", "use": "office"}]).report(
        tmp_path / "report.html", 1
    )
    assert "NO VERDICT" in in_report(tmp_path / "report.html")[1]


@pytest.mark.slow
def test_a_released_journal_keeps_its_frequencies_and_gains_verdicts(tmp_path):
    """The release that wrote it passed the floor of its first row, which is under 3 Hz."""
    folder = ROOT / "tests" / "data" / "format-1" / "sweep-comfort"
    journal = shutil.copy(folder / "result.csv.partial.csv", tmp_path)
    with open(journal, encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert float(rows[0]["utilisation1"]) < 1
    model = es.load(folder / "model.toml")
    found = model.sweep({"segments[1].EI": [1e9, 4e9, 8e9]}, n=1, path=tmp_path / "result.csv")
    assert found.frequency[:2, 0].tolist() == [float(row["f1_hz"]) for row in rows]
    assert found.outcomes == ("out of range", "passes", "passes")


@pytest.mark.slow
def test_a_train_with_no_load_gives_no_pass():
    weightless = resonant_span(trains=[{"positions": [0, 3], "forces": [0, 0]}])
    assert weightless.check().verdicts[0].outcome == "out of range"
