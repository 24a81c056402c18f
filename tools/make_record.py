"""Write the examples' made-up ground record: seeded noise, filtered and given an envelope."""

from pathlib import Path

import numpy as np
from scipy import signal

TARGET = Path(__file__).parent.parent / "examples/made-up-record.csv"


def made_up_record(duration, step, peak=0.25):
    """In g. The ground rings at 2.5 Hz with 60% damping, as in Kanai and Tajimi's model."""
    time, ground = step * np.arange(round(duration / step) + 1), 2.0 * np.pi * 2.5
    noise = np.random.default_rng(1940).standard_normal(len(time))
    noise *= np.minimum(8.0 * time / duration, 1.0) ** 2 * np.exp(
        np.minimum(3.0 - 7.0 * time / duration, 0.0)
    )
    soil = signal.bilinear([1.2 * ground, ground**2], [1.0, 1.2 * ground, ground**2], 1.0 / step)
    values = signal.lfilter(
        *signal.butter(3, 0.2, "highpass", fs=1.0 / step), signal.lfilter(*soil, noise)
    )
    return time, peak * values / np.abs(values).max()


if __name__ == "__main__":
    rows = (
        f"{time:.2f},{value:.5f}\n" for time, value in zip(*made_up_record(12.0, 0.02), strict=True)
    )
    TARGET.write_text("time (s),acceleration (g)\n" + "".join(rows), "utf-8")
