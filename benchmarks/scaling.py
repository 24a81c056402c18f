"""How time and memory grow: `python benchmarks/scaling.py`."""

import os
import resource
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
from models import girder, plane_frame, plate, space_frame
from timing import best_time, duration

import eigenspan as es

EXAMPLES = Path(__file__).parent.parent / "examples"


def modes_of(build, *sizes, n=20):
    def prepare():
        model = build(*sizes)
        return lambda: es.from_dict(model).modes(n).omega

    return prepare


def tower():
    return es.load(EXAMPLES / "wind-turbine-tower.toml").to_dict()


def response():
    model = girder(5) | {"harmonic_loads": [{"x": 9.0, "force": 1e3}]}
    model["damping"] = {"loss_factor": 0.02}
    return lambda: es.from_dict(model).harmonic(np.linspace(1, 30, 1000)).displacement(9.0)


def sweep(workers):
    grid = {
        "segments[1].length": np.linspace(15, 30, 80),
        "segments[2].E": np.linspace(1e11, 3e11, 250),
    }
    return lambda: lambda: es.from_dict(girder(5)).sweep(grid, n=5, workers=workers)


CASES = {
    "Girder of 1,000 spans, 20 modes": modes_of(girder, 1000),
    "Girder of 10,000 spans, 20 modes": modes_of(girder, 10_000),
    "Plane frame 30×100 (6,100 members), 20 modes": modes_of(plane_frame, 30, 100),
    "Space frame 6×6×12 (1,596 members), 100 modes": modes_of(space_frame, 6, 12, n=100),
    "The same, 1,000 modes": modes_of(space_frame, 6, 12, n=1000),
    "Plate of ten panels, 20 modes": modes_of(plate, 10),
    "Tapered tower, 10 modes": modes_of(tower, n=10),
    "Response of a five-span girder at 1,000 frequencies": response,
    "20,000 variants of a five-span girder, 5 modes, one worker": sweep(1),
    "The same, two workers": sweep(2),
}


def run_case(name):
    warnings.simplefilter("ignore", es.ModelWarning)
    os.environ["EIGENSPAN_COMPILE"] = "always"
    es.from_dict(plane_frame(8, 8)).modes(2)  # loads the kernels and SciPy
    seconds, _ = best_time(CASES[name](), 2.0)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"| {name} | {duration(seconds)} | {megabytes:,.0f} MB |")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        run_case(sys.argv[1])
    else:
        print("| Work | Time | Peak memory |\n|---|---|---|", flush=True)
        for case in CASES:  # a process each, so that each has its own peak
            subprocess.run([sys.executable, __file__, case], check=True)
