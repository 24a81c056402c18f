"""How time and memory grow, other analyses, and start-up: `python benchmarks/scaling.py`."""

import os
import resource
import subprocess
import sys
import tempfile
import time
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
        "segments[1].length": np.linspace(15, 30, 400),
        "segments[2].E": np.linspace(1e11, 3e11, 250),
    }
    return lambda: lambda: es.from_dict(girder(5)).sweep(grid, n=5, workers=workers)


CASES = {
    "Girder of 1,000 spans, 20 modes": modes_of(girder, 1000),
    "Girder of 10,000 spans, 20 modes": modes_of(girder, 10_000),
    "Plane frame 10×30 (630 members), 20 modes": modes_of(plane_frame, 10, 30),
    "Plane frame 30×100 (6,100 members), 20 modes": modes_of(plane_frame, 30, 100),
    "Space frame 6×6×12 (1,596 members), 20 modes": modes_of(space_frame, 6, 12),
    "Space frame 12×12×36 (17,316 members), 20 modes": modes_of(space_frame, 12, 36),
    "Plate of ten panels, 20 modes": modes_of(plate, 10),
    "Tapered tower, 10 modes": modes_of(tower, n=10),
    "Response of a five-span girder at 1,000 frequencies": response,
    "100,000 variants of a five-span girder, 5 modes, one worker": sweep(1),
    "The same, two workers": sweep(2),
}


def run_case(name):
    warnings.simplefilter("ignore", es.ModelWarning)
    es.from_dict(plane_frame(8, 8)).modes(2)  # loads the kernels and SciPy
    seconds, _ = best_time(CASES[name](), 6.0)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"| {name} | {duration(seconds)} | {megabytes:,.0f} MB |")


def start_up():
    command = [sys.executable, "-m", "eigenspan"]
    modes = [*command, "modes", EXAMPLES / "footbridge.toml"]
    with tempfile.TemporaryDirectory() as cache:
        options = {"env": os.environ | {"NUMBA_CACHE_DIR": cache}, "capture_output": True}
        start = time.perf_counter()
        subprocess.run(modes, check=True, **options)
        print(f"| The first run, which compiles | {duration(time.perf_counter() - start)} | |")
        for name, words in ("`eigenspan modes`", modes), ("`--help`", [*command, "--help"]):
            seconds, _ = best_time(lambda w=words: subprocess.run(w, check=True, **options), 5.0)
            print(f"| {name}, as a whole process | {duration(seconds)} | |")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        run_case(sys.argv[1])
    else:
        print("| Work | Time | Peak memory |\n|---|---|---|", flush=True)
        for case in CASES:  # a process each, so that each has its own peak
            subprocess.run([sys.executable, __file__, case], check=True)
        start_up()
