"""Trains over a beam as a script would run them: SciPy's `lfilter` for each train, speed and mode.

It has eigenspan's modes, 20 samples to the shortest period, and 101 points along the deck.
"""

import numpy as np
from scipy import signal

from eigenspan._model.trains import trains_of


def greatest(bridge, speeds):
    """By train and speed, the deck's greatest acceleration and deflection."""
    modes, ratio = bridge.modes(below=30.0), bridge.to_dict()["damping"]["ratio"]
    x, step, found = np.linspace(0.0, bridge.length, 401), 0.05 / modes.frequency[-1], []
    shapes = modes.deflection(x)
    filters = [
        signal.cont2discrete(
            ([[0, 0, 1], [1, 0, 0]], [1, 2 * ratio * omega, omega**2]), step, "foh"
        )
        for omega in modes.omega
    ]
    for _, positions, forces in trains_of(bridge.to_dict()):
        for speed in speeds:
            front = np.arange(0.0, positions[-1] + bridge.length + speed, speed * step)
            places, both = front - positions[:, None], np.empty((2, len(front), len(shapes)))
            for mode, (shape, (tops, bottom, _)) in enumerate(zip(shapes, filters, strict=True)):
                load = -forces @ np.interp(places, x, shape, 0.0, 0.0)
                both[:, :, mode] = [signal.lfilter(top, bottom, load) for top in tops]
            found.append(np.abs(both @ shapes[:, ::4]).max(axis=(1, 2))[::-1])
    return np.reshape(found, (-1, len(speeds), 2))
