"""The report and the app, in headless Chromium."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import pypdf
import pytest
from helpers import EXAMPLES, IPE, MARKUP, changed, close, pinned, unavailable
from playwright.sync_api import expect, sync_playwright

import eigenspan as es

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]
expect.set_options(timeout=60_000)

CANTILEVER = """# Kept as typed.
kind = "beam"
segments = [{ length = "5 m", E = "210 GPa", I = "8356 cm4", mass_per_length = 42.2 }]
supports = [{ x = 0, type = "fixed" }]
"""


FIXED = [{"x": 0, "type": "fixed"}]


def first_mode(length):
    hertz = 1.875104068711961**2 / (2 * np.pi * length**2) * np.sqrt(210e9 * 8.356e-5 / 42.2)
    return f"{hertz:#.5g}"


@contextmanager
def serving(*arguments):
    command = [sys.executable, "-m", "eigenspan", "app", "--port", "0", "--no-browser", *arguments]
    settings = os.environ | {"NUMBA_DISABLE_JIT": "1"}  # so that no page waits for the compiler
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, env=settings
    ) as server:
        try:
            yield next(word for word in server.stdout.readline().decode().split() if "//" in word)
        finally:
            server.terminate()


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "google-chrome", "chrome"))), None)
    if program is None:
        unavailable("No Chromium is on the PATH.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program, args=["--enable-unsafe-swiftshader"]
        )


@pytest.fixture(scope="module")
def address(browser, tmp_path_factory):
    file = tmp_path_factory.mktemp("app") / "cantilever.toml"
    file.write_text(CANTILEVER, "utf-8")
    with serving(file) as address:
        yield address


@pytest.fixture
def page(browser, address, bare_address):
    """Any console error, or request for anything but the app or a file, fails the test."""
    faults, ours = [], (address, bare_address, "file:", "blob:", "data:")

    def gate(route):
        if route.request.url.startswith(ours):
            return route.continue_()
        faults.append(route.request.url)
        return route.abort()

    context = browser.new_context(viewport={"width": 1280, "height": 720})
    context.route("**/*", gate)
    page = context.new_page()
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    yield page
    assert page.evaluate("window.ran") is None
    context.close()
    assert faults == []


@pytest.fixture
def app(page, address):
    page.goto(address)
    expect(page.locator("#modes")).to_contain_text(first_mode(5))
    return page


def download(page, button, folder):
    with page.expect_download() as started:
        page.click(button)
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def enter(page, label, text):
    field = page.get_by_label(label, exact=True)
    field.fill(text)
    field.press("Enter")


def place_of(page, part):
    script = """(name) => {
        const { viewer } = document.getElementById("drawing");
        const found = viewer.scene?.parts.find((part) => part.name === name);
        return found && viewer.placeOf(found);
    }"""
    x, y, _ = page.wait_for_function(script, arg=part).json_value()
    return {"x": x, "y": y}


def expect_first_mode(page, model):
    expect(page.locator("#modes tr").nth(1)).to_contain_text(f"{model.modes(1).frequency[0]:#.5g}")


@pytest.fixture(scope="module")
def bare_address(browser):
    with serving() as address:
        yield address


@pytest.fixture
def start(page, bare_address):
    """The first screen, of an app that was given no file."""
    page.goto(bare_address)
    return page


def test_the_floor_beam_reaches_a_verdict_in_seven_steps(start):
    start.select_option("#units", "us")
    start.get_by_role("button", name="Floor beam").click()
    start.get_by_label("Section").fill("W18x35")
    start.get_by_label("Spans").fill("30, 25")
    start.get_by_label("Floor load").fill("60")
    start.get_by_label("Width of floor").fill("10")
    start.get_by_role("button", name="Solve it").click()
    beam = es.Beam(
        theory="timoshenko",
        segments=[
            {"length": span, "section": "W18x35", "added_mass_per_length": "600 lb/ft"}
            for span in ("30 ft", "25 ft")
        ],
        supports=[{"after": at, "type": "pinned"} for at in range(3)],
    )
    walking = beam.footfall("dg11", use="office", construction="furnished floor")
    expect(start.locator("#verdicts")).to_contain_text(f"Fails: walking. {walking._headline()[0]}")
    expect_first_mode(start, beam)
    for part in ("#verdicts", "#drawing", "#modes tr >> nth=3", "#doubts"):
        expect(start.locator(part)).to_be_in_viewport(ratio=1)


def test_the_braced_frame_reaches_its_periods_in_ten_steps(start):
    start.get_by_role("button", name="Regular frame").click()
    start.get_by_label("Bay widths (").fill("5, 7")
    start.get_by_label("Storey heights").fill("4")
    start.get_by_label("Columns").fill("HEB 200")
    start.get_by_label("Beams").fill("IPE 300")
    start.get_by_label("Load on each beam").fill("900")
    start.get_by_role("button", name="Solve it").click()
    start.get_by_role("button", name="Add brace").click()
    start.click("#drawing", position=place_of(start, "Node 0-0"))
    start.click("#drawing", position=place_of(start, "Node 1-1"))
    pins = {"start_releases": ["rz"], "end_releases": ["rz"]}
    frame = es.Frame.regular(
        [5, 7],
        [4],
        column={"section": "HEB 200"},
        girder={"section": "IPE 300", "added_mass_per_length": 900},
        members=[{"nodes": ["0-0", "1-1"], "section": "SHS 100x100x5", **pins}],
    )
    expect(start.locator("#modes")).to_contain_text(f"{frame.modes(1).period[0]:#.4g}")


def test_a_footbridge_that_fails_gets_a_damper_and_passes(start, tmp_path):
    start.get_by_role("button", name="Footbridge").click()
    start.get_by_role("button", name="Solve it").click()
    expect(start.locator("#verdicts")).to_contain_text("Fails: crowd")
    start.get_by_role("button", name="Add tuned mass dampers").click()
    expect(start.locator("#verdicts")).to_contain_text("Passes: crowd")
    assert es.load(download(start, "#save-model", tmp_path)).check().passed
    start.click("#tab-comfort")
    expect(start.locator("#view .js-plotly-plot")).to_be_visible()
    start.click("#undo")
    expect(start.locator("#view")).to_contain_text("FAILS")


def test_parts_are_named_picked_and_joined_by_pointer_and_by_keyboard(start):
    start.get_by_role("button", name="Truss").click()
    start.get_by_role("button", name="Solve it").click()
    start.hover("#drawing", position=place_of(start, "Member t3-t4"))
    expect(start.locator("#pointed")).to_have_text("Member t3-t4, section top")
    start.click("#drawing", position=place_of(start, "Member t3-t4"))
    expect(start.locator('#tables tr[aria-current="true"] input').nth(1)).to_have_value("t3, t4")
    enter(start, "Selected Sections top Section", "SHS 200x200x8")
    truss = es.from_template("truss").with_values({"sections.top.section": "SHS 200x200x8"})
    expect_first_mode(start, truss)
    start.get_by_label("Supports 2 Node", exact=True).focus()
    start.wait_for_function(
        "() => document.getElementById('drawing').viewer.marked[0]?.name === 'Node b8'"
    )
    start.get_by_role("button", name="Add member").press("Enter")
    for key in ("ArrowRight", "Enter", "ArrowRight", "ArrowRight", "Enter"):
        start.keyboard.press(key)
    expect(start.get_by_label("Members 32 Nodes", exact=True)).to_have_value("b0, b2")
    expect(start.locator("#selected h2")).to_have_text("Member b0-b2")
    start.get_by_label("Remove the selected part").click()
    expect(start.get_by_label("Members 32 Nodes", exact=True)).to_have_count(0)
    expect(start.locator("#selected")).to_have_count(0)
    start.get_by_label("Show mode 3").click()
    expect(start.locator("#caption")).to_contain_text("Mode 3")


def test_edits_can_be_undone_and_redone_and_outlast_a_reload(app):
    for length in (7, 8):
        enter(app, "Spans 1 Length", str(length))
        expect(app.locator("#modes")).to_contain_text(first_mode(length))
    for key, length in (("Control+z", 7), ("Control+z", 5), ("Control+y", 7)):
        app.keyboard.press(key)
        expect(app.locator("#modes")).to_contain_text(first_mode(length))
        expect(app.get_by_label("Spans 1 Length")).to_have_value(str(length))
    app.reload()
    expect(app.locator("#modes")).to_contain_text(first_mode(7))


def test_rows_are_pasted_from_a_spreadsheet(app):
    app.get_by_label("Add a row to Masses").click()
    app.context.grant_permissions(["clipboard-read", "clipboard-write"])
    app.evaluate("(text) => navigator.clipboard.writeText(text)", "2\t40\r\n4\t60\r\n5\t10\r\n")
    app.get_by_label("Masses 1 Position").press("Control+v")
    masses = [{"x": x, "mass": mass} for x, mass in ((2, 40), (4, 60), (5, 10))]
    expect_first_mode(app, es.Beam(segments=[{"length": 5, **IPE}], supports=FIXED, masses=masses))


def test_an_error_shows_beside_its_field_and_the_model_still_downloads(app, tmp_path):
    field = app.get_by_label("Spans 1 Modulus E")
    enter(app, "Spans 1 Modulus E", "210 kg")
    expect(field).to_have_attribute("aria-invalid", "true")
    expect(field.locator("..")).to_contain_text("210 kg")
    expect(app.locator("#verdicts")).to_contain_text("last answer")
    assert download(app, "#save-model", tmp_path).read_text("utf-8") == CANTILEVER.replace(
        "GPa", "kg"
    )
    enter(app, "Spans 1 Modulus E", "210")
    expect(app.locator("#verdicts")).not_to_contain_text("error")


def test_a_faulty_file_shows_nothing_of_the_model_before_it(app, tmp_path):
    (tmp_path / "faulty.toml").write_text('kind = "beam"\nsegments = [{ length = 6 }]', "utf-8")
    app.set_input_files("#file", tmp_path / "faulty.toml")
    expect(app.locator("#problems")).to_contain_text("Spans 1: needs E")
    expect(app.locator("#modes")).to_be_empty()
    expect(app.locator("#doubts")).not_to_contain_text("no doubt")


def test_text_and_tables_follow_each_other(app):
    app.click("#tab-text")
    expect(app.locator("#text")).to_have_value(CANTILEVER)
    app.fill("#text", CANTILEVER + "[")
    expect(app.locator("#problems")).to_contain_text("TOML")
    app.fill("#text", CANTILEVER.replace("5 m", "3 m"))
    expect(app.locator("#modes")).to_contain_text(first_mode(3))
    app.click("#tab-tables")
    app.select_option("#units", "us")
    expect(app.get_by_label("Spans 1 Length")).to_have_value("9.84252")
    enter(app, "Spans 1 Length", "20")
    expect(app.locator("#modes")).to_contain_text(first_mode(20 * 0.3048))


def test_a_downloaded_workbook_opens_again(app, tmp_path):
    app.select_option("#ending", "xlsx")
    path = download(app, "#save-model", tmp_path)
    close(es.load(path).modes(1).frequency, [float(first_mode(5))], 1e-4)
    enter(app, "Spans 1 Length", "2")
    expect(app.locator("#modes")).to_contain_text(first_mode(2))
    app.set_input_files("#file", path)
    expect(app.locator("#modes")).to_contain_text(first_mode(5))


def test_markup_in_a_title_stays_text_in_the_app_and_its_report(app, tmp_path):
    for key in ("Title", "Author"):
        enter(app, key, MARKUP)
    expect(app.locator("#caption")).to_contain_text(MARKUP)
    app.click("#tab-changes")
    expect(app.locator("#view .js-plotly-plot")).to_be_visible()
    app.goto(download(app, "#save-report", tmp_path).as_uri())
    expect(app.locator("h1")).to_have_text(MARKUP)
    expect(app.locator(".signed")).to_contain_text(MARKUP)
    expect(app.locator("img")).to_have_count(0)


def test_a_mass_is_added_by_keyboard_at_a_narrow_width(app):
    app.set_viewport_size({"width": 360, "height": 700})
    app.get_by_label("Add a row to Masses").press("Enter")
    expect(app.get_by_label("Masses 1 Position")).to_be_focused()
    for text in ("5", "120"):
        app.keyboard.type(text)
        app.keyboard.press("Tab")
    masses = [{"x": 5, "mass": 120}]
    expect_first_mode(app, es.Beam(segments=[{"length": 5, **IPE}], supports=FIXED, masses=masses))
    app.wait_for_function("() => document.documentElement.scrollWidth <= 360")
    is_labelled = "(all) => all.every((one) => one.ariaLabel || one.labels.length)"
    assert app.locator("input, select, textarea").evaluate_all(is_labelled)


@pytest.mark.exhaustive
def test_a_long_list_is_edited_a_page_at_a_time(app, tmp_path):
    frame = es.from_template("regular-frame", bays=[6] * 12, storeys=[3.5] * 14)
    frame.save(tmp_path / "tall.json")
    app.set_input_files("#file", tmp_path / "tall.json")
    expect_first_mode(app, frame)
    app.get_by_label("Previous rows of Members").click()
    app.get_by_label("Remove Members 350").click()
    expect_first_mode(app, changed(frame, members=frame.to_dict()["members"][:-1]))


def test_an_example_opens_with_its_record_and_is_undone(app):
    app.click("#new")
    app.select_option("#examples", "building-in-an-earthquake.toml")
    app.click("#load-example")
    expect_first_mode(app, es.load(EXAMPLES / "building-in-an-earthquake.toml"))
    app.click("#undo")
    expect(app.locator("#modes")).to_contain_text(first_mode(5))


@pytest.mark.parametrize("name", ["office-floor", "truss-footbridge"])
def test_the_report_has_its_answers_on_a_first_page_and_its_input_last(page, name, tmp_path):
    model = changed(es.load(EXAMPLES / f"{name}.toml"), project="Depot", checker="AB")
    model.report(tmp_path / "report.html", n=8)
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".js-plotly-plot").last).to_be_attached()
    page.pdf(path=tmp_path / "report.pdf", format="Letter")
    texts = [
        " ".join(one.extract_text().split())
        for one in pypdf.PdfReader(tmp_path / "report.pdf").pages
    ]
    for words in (
        "Depot",
        "Verdicts",
        f"{model.modes(1).frequency[0]:#.4g}",
        "The structure",
        "Warnings",
    ):
        assert words in texts[0]
    assert "Natural modes" in texts[1]
    assert all(f"Page {number} of {len(texts)}" in text for number, text in enumerate(texts, 1))
    expect(page.locator("h2").last).to_have_text("Input")
    heights = page.evaluate(
        "[...document.querySelectorAll('figure')].map((one) => one.offsetHeight)"
    )
    assert 0.75 * max(heights) < 9.8 * 96  # as printed, so that a page holds each whole


def test_the_report_moves_on_screen_and_stands_still_on_paper(page, tmp_path):
    section = {**IPE, "axial_force": "-100 kN"}
    model = pinned(8.0, section, harmonic_loads=[{"x": 3, "force": 1e3}], damping={"ratio": 0.02})
    changed(model, title="Floor").report(tmp_path / "report.html", n=3)
    page.goto((tmp_path / "report.html").as_uri())
    for words in ("is 3, and 3 are listed", "337.6 kg", "Buckling", "Harmonic response", "SHA-256"):
        expect(page.locator("body")).to_contain_text(words)
    page.locator(".screen-only").scroll_into_view_if_needed()
    curve = page.locator(".screen-only .scatterlayer path.js-line").last
    expect(curve).not_to_have_attribute("d", curve.get_attribute("d"))
    page.emulate_media(media="print")
    expect(page.locator(".screen-only")).to_be_hidden()
    expect(page.locator(".js-plotly-plot").last).to_be_visible()
