"""The report and the app, in headless Chromium."""

import shutil
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import pytest
from helpers import EXAMPLES, IPE, MARKUP, changed, close, pinned, unavailable
from playwright.sync_api import expect, sync_playwright

import eigenspan as es

pytestmark = pytest.mark.xdist_group("browser")
expect.set_options(timeout=90_000)  # the first solve may have to compile

CANTILEVER = """# Kept as typed.
kind = "beam"
segments = [{ length = "5 m", E = "210 GPa", I = "8356 cm4", mass_per_length = 42.2 }]
supports = [{ x = 0, type = "fixed" }]
"""


def first_mode(length):
    hertz = 1.875104068711961**2 / (2 * np.pi * length**2) * np.sqrt(210e9 * 8.356e-5 / 42.2)
    return f"{hertz:#.7g}"


@contextmanager
def serving(*arguments):
    command = [sys.executable, "-m", "eigenspan", "app", "--port", "0", "--no-browser", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as server:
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
    file.write_text(CANTILEVER)
    with serving(file) as address:
        yield address


@pytest.fixture
def page(browser, address):
    """Any console error, or request for anything but the app or a file, fails the test."""
    faults, ours = [], (address, "file:", "blob:", "data:")

    def gate(route):
        if route.request.url.startswith(ours):
            return route.continue_()
        faults.append(route.request.url)
        return route.abort()

    context = browser.new_context(viewport={"width": 1300, "height": 1000})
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


def test_editing_a_span_gives_its_frequency_and_survives_a_reload(app):
    app.get_by_label("segments 1 length").fill("7")
    expect(app.locator("#modes")).to_contain_text(first_mode(7))
    app.reload()
    expect(app.locator("#modes")).to_contain_text(first_mode(7))
    expect(app.get_by_label("segments 1 length")).to_have_value("7")


def test_an_error_shows_beside_its_field_and_keeps_the_picture(app):
    field = app.get_by_label("segments 1 E", exact=True)
    field.fill("210 kg")
    for _ in ("as typed", "after a reload"):
        expect(field).to_have_attribute("aria-invalid", "true")
        expect(field.locator("..")).to_contain_text("210 kg")
        expect(app.locator("#modes")).to_contain_text(first_mode(5))
        expect(app.locator("#shape .scatterlayer path").first).to_be_attached()
        app.reload()
    field.fill("210 GPa")
    expect(app.locator("#stale")).to_be_hidden()


def test_text_and_tables_follow_each_other(app):
    app.click("#as-text")
    expect(app.locator("#text")).to_have_value(CANTILEVER)
    app.fill("#text", CANTILEVER + "[")
    expect(app.locator("#problems")).to_contain_text("TOML")
    app.fill("#text", CANTILEVER.replace("5 m", "3 m"))
    expect(app.locator("#modes")).to_contain_text(first_mode(3))
    app.click("#as-tables")
    expect(app.get_by_label("segments 1 length")).to_have_value("3 m")


def test_a_bare_number_is_in_the_units_on_show(app):
    app.select_option("#units", "us")
    expect(app.locator("#drawing")).to_contain_text("x (ft)")
    app.get_by_label("segments 1 length").fill("20")
    expect(app.locator("#modes")).to_contain_text(first_mode(20 * 0.3048))


@pytest.mark.parametrize("ending", ["toml", "xlsx"])
def test_a_downloaded_model_opens_again(app, ending, tmp_path):
    app.get_by_label("segments 1 length").fill("6 m")
    expect(app.locator("#modes")).to_contain_text(first_mode(6))
    app.select_option("#ending", ending)
    path = download(app, "#save-model", tmp_path)
    close(es.load(path).modes(1).frequency, [float(first_mode(6))], 1e-6)
    app.get_by_label("segments 1 length").fill("2 m")
    expect(app.locator("#modes")).to_contain_text(first_mode(2))
    app.set_input_files("#file", path)
    expect(app.locator("#modes")).to_contain_text(first_mode(6))


def test_markup_in_a_title_stays_text_in_the_app_and_its_report(app, tmp_path):
    app.get_by_label("title", exact=True).fill(MARKUP)
    expect(app.locator("#drawing .gtitle")).to_have_text(MARKUP)
    app.goto(download(app, "#save-report", tmp_path).as_uri())
    expect(app.locator("h1")).to_have_text(MARKUP)
    expect(app.locator("img")).to_have_count(0)


def test_a_mass_is_added_by_keyboard_at_a_narrow_width(app):
    app.set_viewport_size({"width": 360, "height": 700})
    app.get_by_label("Add a row to masses").press("Enter")
    for text in ("5", "100"):
        app.keyboard.type(text)
        app.keyboard.press("Tab")
    model = es.Beam(
        segments=[{"length": 5, **IPE}],
        supports=[{"x": 0, "type": "fixed"}],
        masses=[{"x": 5, "mass": 100}],
    )
    expect(app.locator("#modes")).to_contain_text(f"{model.modes(1).frequency[0]:#.7g}")
    app.wait_for_function("() => document.documentElement.scrollWidth <= 360")


@pytest.mark.parametrize("name", ["portal", "grillage", "deck-slab"])
def test_examples_of_each_kind_load_and_can_be_undone(app, name):
    app.select_option("#examples", f"{name}.toml")
    app.click("#load-example")
    hertz = es.load(EXAMPLES / f"{name}.toml").modes(1).frequency[0]
    expect(app.locator("#modes")).to_contain_text(f"{hertz:#.7g}")
    app.click("#undo")
    expect(app.locator("#modes")).to_contain_text(first_mode(5))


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
