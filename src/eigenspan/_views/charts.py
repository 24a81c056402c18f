"""Charts of results against frequency, load, phase or a parameter."""

import math
from collections.abc import Iterator
from itertools import cycle, product
from typing import Any

import numpy as np

from eigenspan._analysis.design.screening import Screening
from eigenspan._analysis.design.sensitivity import Sensitivities
from eigenspan._analysis.modes.bands import Bands
from eigenspan._analysis.modes.result import Modes
from eigenspan._analysis.requests import whole_number
from eigenspan._analysis.response import probes
from eigenspan._analysis.response.harmonic import Response
from eigenspan._analysis.response.response_spectrum import SpectrumResponse, spectrum_at
from eigenspan._analysis.stability.load_curve import LoadCurve
from eigenspan._arrays import Floats
from eigenspan._errors import ModelError
from eigenspan._quantities import Display
from eigenspan._sweeps.result import Sweep
from eigenspan._views.canvas import (
    BLUE,
    GREEN,
    GREY,
    INK,
    PALETTE,
    VERMILION,
    Canvas,
    Figure,
    label,
    listed,
)

_FREQUENCY = "Frequency (Hz)"
_DASHES = ("solid", "dash", "dot", "dashdot")
_MOST_CURVES = 8


def titled(title: str, what: str) -> str:
    return f"{title}: {what}" if title else what.capitalize()


def curve_styles() -> Iterator[tuple[str, str]]:
    return zip(cycle(PALETTE), cycle(_DASHES), strict=False)


def _bars(canvas: Canvas, x: Any, y: Any, colour: str, name: str, **style: Any) -> None:
    canvas.add(
        {
            "type": "bar",
            "x": x,
            "y": y,
            "marker": {"color": colour},
            "name": label(name),
            "showlegend": bool(name),
            **style,
        }
    )


def effective_mass(modes: Modes) -> Figure:
    canvas = Canvas(titled(modes._model.title, "effective mass"), panel_height=280)
    x, y = canvas.panel("Mode", "Share of the total: each mode, and running (%)")
    x["dtick"], y["range"] = math.ceil(len(modes) / 20), [0, 102]
    shown = [
        name
        for name in modes._model.directions
        if name not in ("rx", "ry") and (name != "rz" or "uz" in modes._model.directions)
    ]
    for direction, (colour, dash) in zip(shown, curve_styles(), strict=False):
        running = 100.0 * modes.cumulative_mass_share[direction]
        _bars(
            canvas, modes.number.tolist(), listed(np.diff(running, prepend=0.0)), colour, direction
        )
        canvas.curve(modes.number, running, colour, dash=dash)
    return canvas.figure


def load_curve(curve: LoadCurve, _: Display) -> Figure:
    canvas = Canvas(titled(curve._title, f"buckles at a factor of {curve.buckling_factor:.4g}"))
    canvas.panel("Load factor", _FREQUENCY)[1]["rangemode"] = "tozero"
    for number, (hertz, (colour, dash)) in enumerate(
        zip(curve.frequency.T, curve_styles(), strict=False), 1
    ):
        canvas.curve(curve.factors, hertz, colour, f"mode {number}", dash=dash)
    canvas.band(curve.buckling_factor, curve.buckling_factor, INK)
    return canvas.figure


def pass_bands(bands: Bands, _: Display) -> Figure:
    canvas = Canvas(titled(bands._title, "pass bands (shaded)"))
    x, y = canvas.panel("Phase shift between bays (deg)", _FREQUENCY)
    x["dtick"], y["rangemode"] = 30, "tozero"
    order = np.argsort(bands.phase)
    for hertz in bands.frequency.T:
        canvas.curve(np.degrees(bands.phase[order]), hertz[order], BLUE)
    for lower, upper in bands.pass_bands.tolist():
        canvas.band(lower, upper, GREEN, "y")
    return canvas.figure


def response(
    found: Response,
    display: Display,
    *places: str | float,
    quantity: str = "displacement",
    relative: bool = False,
) -> Figure:
    model, order = found._model, np.argsort(found.frequency)
    hertz = found.frequency[order]
    asked = probes.probes_at(found, places, quantity, relative=relative, with_isolators=False)
    asked = asked if places else probes.in_words(asked, found, display)
    values = [one.values(found)[order] / display.unit(one.unit)[1] for one in asked]
    natural = found._natural_frequencies()
    units = ", ".join(dict.fromkeys(display.unit(one.unit)[0] for one in asked))
    canvas = Canvas(
        titled(model.title, "response (dotted: natural frequencies)"),
        2,
        1,
        290,
    )
    for is_phase in (False, True):
        x, y = canvas.panel(_FREQUENCY, "Phase (deg)" if is_phase else f"Amplitude ({units})")
        x.update({"matches": "x"} if is_phase else {"range": [float(hertz[0]), float(hertz[-1])]})
        top = math.log10(max(np.abs(one).max() for one in values) or 1.0)
        floor = max(math.log10(min(np.abs(one).min() for one in values) or 1e-300), top - 5.0)
        y.update(
            {"range": [-190, 190], "dtick": 90}
            if is_phase
            else {
                "type": "log",
                "range": [floor - 0.1, top + 0.2],
                "dtick": 1 if top - floor > 1.5 else None,
            }
        )
        for one, complex_values, (colour, dash) in zip(asked, values, curve_styles(), strict=False):
            drawn = (
                np.degrees(np.angle(complex_values + 0.0)) if is_phase else np.abs(complex_values)
            )
            jumps = np.flatnonzero(is_phase & (np.abs(np.diff(drawn)) > 270.0)) + 1
            name = "" if is_phase else one.name
            canvas.curve(
                np.insert(hertz, jumps, np.nan),
                np.insert(drawn, jumps, np.nan),
                colour,
                name,
                dash=dash,
            )
        for one in natural[(natural >= hertz[0]) & (natural <= hertz[-1])][:200].tolist():
            canvas.band(one, one, GREY)
    return canvas.figure


def screening(found: Screening, _: Display) -> Figure:
    if not found.bands and not found.assessments:
        raise ModelError("Trains alone have no chart of checks. Plot the model's crossing instead.")
    title = "Resonance screening (shaded: bands to avoid)" if found.bands else "Comfort"
    panels = bool(found.bands) + bool(found.assessments)
    canvas = Canvas(title, panels, panel_height=110 * panels + 12 * len(found.assessments))
    if found.bands:
        _bands_to_avoid(canvas, found)
    if found.assessments:
        canvas.panel("Share of the limit of comfort (%)", "")[1]["automargin"] = True
        names = [label(f"{n}. {one.name}") for n, one in enumerate(found.assessments, 1)]
        used = [100.0 * (one.utilisation or 0.0) for one in found.assessments]
        _bars(canvas, used[::-1], names[::-1], BLUE, "", orientation="h")
        canvas.band(100.0, 100.0, INK)
    return canvas.figure


def _bands_to_avoid(canvas: Canvas, found: Screening) -> None:
    x, y = canvas.panel(_FREQUENCY, "")
    clashing = sorted({clash.frequency for clashes in found._known_clashes() for clash in clashes})
    clear = [hertz for hertz in found._screened.frequencies if hertz not in clashing]
    x["range"] = [
        0.0,
        1.08 * max(*found._screened.frequencies, *(band.upper for band in found.bands)),
    ]
    y.update(visible=False, range=[-1, 1])
    for band in found.bands:
        canvas.band(band.lower, band.upper, VERMILION if band.clashes else GREY)
    names = [label(f"{band.name} {band.direction}".strip()) for band in found.bands]
    middles = [0.5 * (band.lower + band.upper) for band in found.bands]
    canvas.curve(
        middles,
        [0.7 - 1.4 * (index % 2) for index in range(len(names))],
        INK,
        mode="text",
        text=names,
    )
    canvas.dots(clear, [0] * len(clear), BLUE, "mode" * bool(clear))
    canvas.dots(clashing, [0] * len(clashing), VERMILION, "clash" * bool(clashing), "x", 12)


def sensitivities(found: Sensitivities, display: Display, mode: int = 1) -> Figure:
    """Places are set apart from sizes, since a percent of a coordinate means nothing."""
    index = whole_number("mode", mode, len(found.frequency)) - 1
    unit, size = display.unit("m")
    per_length = 100.0 * size / (2.0 * np.pi * found.frequency[index] or np.inf)
    groups = {
        "Percent of frequency, for 1% more of the value": {
            name: rates[index]
            for name, rates in found.relative.items()
            if name not in found._positions
        },
        f"Percent of frequency, for a move of 1 {unit}": {
            name: per_length * found.derivative[name][index]
            for name in sorted(found._positions & {*found.relative})
        },
    }
    ranked = {
        title: sorted(rates.items(), key=lambda item: abs(item[1]))[-most:]
        for (title, rates), most in zip(groups.items(), (10, 6), strict=True)
        if rates
    }
    height = 22 * max(map(len, ranked.values())) + (100 if len(ranked) > 1 else 40)
    canvas = Canvas(titled(found._title, f"what moves mode {mode}"), len(ranked), 1, height)
    for title, rows in ranked.items():
        canvas.panel(title, "")[1]["automargin"] = True
        names = [label(name) for name, _ in rows]
        _bars(canvas, listed([rate for _, rate in rows]), names, BLUE, "", orientation="h")
    return canvas.figure


def spectrum(found: SpectrumResponse, display: Display) -> Figure:
    canvas = Canvas(titled(found._model.title, "response spectrum"), panel_height=280)
    reach = max(4.0, 1.1 * found.period.max(initial=0.0))
    periods = found._keys.get("periods") or np.union1d(
        found.period, reach * np.linspace(0.0, 1.0, 200) ** 2
    )
    title, values = display.axis(
        "Spectral acceleration", "m/s2", spectrum_at(found._keys, np.array(periods))
    )
    canvas.panel("Period (s)", title)[1]["rangemode"] = "tozero"
    canvas.curve(periods, values, BLUE)
    canvas.dots(
        found.period, found.spectral_acceleration / display.unit("m/s2")[1], VERMILION, "modes used"
    )
    return canvas.figure


def sweep(found: Sweep, display: Display, mode: int | None = None) -> Figure:
    """A design chart: frequency against the first parameter. Random samples give histograms."""
    count = found.frequency.shape[1]
    modes = (
        range(min(count, len(PALETTE))) if mode is None else [whole_number("mode", mode, count) - 1]
    )
    if found._is_random:
        canvas = Canvas(titled(found._title, f"{len(found):,} samples"))
        canvas.panel(_FREQUENCY, "Share of the samples (%)")
        for index, colour in zip(modes, PALETTE, strict=False):
            hertz = found.frequency[:, index]
            counts, edges = np.histogram(hertz[~np.isnan(hertz)], 40)
            canvas.curve(
                np.repeat(edges, 2),
                np.pad(np.repeat(100.0 * counts / len(hertz), 2), 1),
                colour,
                f"mode {index + 1}",
            )
        return canvas.figure
    (name, unit), *others = found._parameters
    values = found.values[name]
    is_text = values.dtype.kind == "U"
    title, x = (
        (name, np.array([*map(label, values.tolist())]))
        if is_text
        else display.axis(name, unit, values)
    )
    groups: dict[tuple[Any, ...], list[int]] = {}
    for case in range(len(x)) if is_text else np.argsort(x, kind="stable").tolist():
        groups.setdefault(found._rows[case][1:], []).append(case)
    modes = modes[:1] if others else modes
    what = f"mode {modes[0] + 1}" if len(modes) == 1 else "design chart"
    panels = {_FREQUENCY: {f"mode {index + 1}": found.frequency[:, index] for index in modes}}
    panels |= {
        f"{name}: share of its limit (%)": {"": 100.0 * used}
        for name, used in found.utilisation.items()
    }
    canvas = Canvas(titled(found._title, what), len(panels), 1, 380 if len(panels) == 1 else 280)
    is_scatter = len(groups) > _MOST_CURVES
    for top, curves in panels.items():
        canvas.panel(title, top)
        styles = curve_styles()
        for (name, y), (key, cases) in product(
            curves.items(), ({(): list(range(len(x)))} if is_scatter else groups).items()
        ):
            words = [
                f"{n} = {v if isinstance(v, str) else display.quantity(v, u)}"
                for (n, u), v in zip(others, key, strict=False)
            ]
            colour, dash = next(styles)
            style = (
                {"mode": "markers", "marker": {"size": 4, "color": colour}} if is_scatter else {}
            )
            canvas.curve(
                [], y[cases], colour, name and (", ".join(words) or name), dash=dash, **style
            )
            canvas.figure["data"][-1]["x"] = x[cases].tolist()
        if top != _FREQUENCY:
            canvas.band(100.0, 100.0, INK, "y")
    return canvas.figure


def residual_curve(
    method: str, hertz: Floats, residual: Floats, found: Floats, missed: Floats
) -> Figure:
    """The residual spans many orders of magnitude, so it is compressed beyond its typical size."""
    finite = np.abs(residual[np.isfinite(residual)])
    typical = float(np.percentile(finite, 30)) if len(finite) else 1.0
    drawn = np.arcsinh(residual / (typical or 1.0))
    cells = np.searchsorted(hertz, np.concatenate((found, missed)))
    poles = np.setdiff1d(np.flatnonzero(drawn[:-1] * drawn[1:] < 0.0) + 1, cells)
    canvas = Canvas(f"Residual of the {method} method")
    canvas.panel(_FREQUENCY, f"asinh(residual / {typical:.3g})")
    canvas.band(0.0, 0.0, INK, "y")
    canvas.curve(np.insert(hertz, poles, np.nan), np.insert(drawn, poles, np.nan), BLUE)
    canvas.dots(found, 0.0 * found, GREEN, "root" * bool(len(found)))
    canvas.dots(missed, 0.0 * missed, VERMILION, "mode missed" * bool(len(missed)), "x", 11)
    return canvas.figure
