"""eigenspan beside finite-element programs: `python benchmarks/compare.py [MODEL ...]`.

Every time runs from the model's description to its frequencies. Needs the `peers` extra and Linux.
"""

import argparse
import functools
import os
import warnings

import numpy as np
from models import WORKLOADS
from peers import cholmod_fe, opensees, pycba_beam, pynite_fe, scipy_fe
from threadpoolctl import threadpool_limits
from timing import best_time, duration, in_child

import eigenspan as es

PEERS = {
    "OpenSeesPy": opensees,
    "Pynite": pynite_fe,
    "PyCBA": pycba_beam,
    "SciPy": scipy_fe,
    "CHOLMOD": cholmod_fe,
}
TARGETS = (1e-3, 1e-6)
SPARSE_ONLY = ("space-varied", "space-12x12x36")  # and to the first target alone


def worst_error(omega, exact):
    return float(np.abs(omega / exact - 1.0).max())


def coarsest_meshes(model, exact, targets):
    """For each target, the fewest elements to a member that reach it, by the sparse baseline.

    All the peers use the same element. If a finer mesh is no better, this is the best one tried.
    """

    @functools.cache
    def error(elements):
        with threadpool_limits(1):
            return worst_error(cholmod_fe.omega(model, len(exact), elements, "sparse"), exact)

    members = len(model.get("segments") or model["members"])
    fine = len(exact) // members + 2
    for target in targets:
        coarse = fine - 1
        while error(fine) > target and error(2 * fine) < error(fine):
            coarse, fine = fine, 2 * fine
        while error(fine) <= target and fine - coarse > 1:
            middle = (coarse + fine) // 2
            coarse, fine = (middle, fine) if error(middle) > target else (coarse, middle)
        yield fine


def peer_result(peer, settings, model, exact, elements, limit):
    """(seconds, error, setting) with its best solver and number of threads, or why it has none."""

    def attempt(setting, threads, seconds):
        def timed():
            with threadpool_limits(threads):
                taken, omega = best_time(lambda: peer.omega(model, len(exact), elements, setting))
            return taken, worst_error(omega, exact), setting

        return in_child(timed, seconds)

    results, reasons = [], []
    for setting in settings:
        found = attempt(setting, 1, min([limit, *(2.5 + 1.2 * done[0] for done in results)]))
        (reasons if isinstance(found, str) else results).append(found)
        if not results and str(found).startswith("over"):
            break  # the first setting is the likeliest to finish
    if not results:
        return reasons[0]
    best = min(results)
    threaded = attempt(best[2], None, 2.5 + 1.2 * best[0])
    return best if isinstance(threaded, str) else min(best, threaded)


def cell(found, ours, target):
    if isinstance(found, str):
        return found
    seconds, error = found
    ratio = f"{seconds / ours:,.{0 if seconds > 10 * ours else 1}f}×"
    return f"{duration(seconds)} ({ratio}{f', error {error:.0e}' * (error > 1.05 * target)})"


def compare(name, limit):
    """Prints the model's rows, and gives our time with each peer's (seconds, error) pairs."""
    model, modes = WORKLOADS[name]

    def solve():
        return es.from_dict(model).modes(modes).omega

    solve()  # loads the compiled kernels
    ours, exact = best_time(solve, 4.0)
    settings = {title: peer.SETTINGS for title, peer in PEERS.items()}  # fewer on the finer mesh
    targets = TARGETS if name not in SPARSE_ONLY else TARGETS[:1]
    if name in SPARSE_ONLY:
        settings |= {"OpenSeesPy": (), "Pynite": ()}
    points, rows = {peer: [] for peer in PEERS}, []
    for target, elements in zip(targets, list(coarsest_meshes(model, exact, targets)), strict=True):
        cells = []
        for title, peer in PEERS.items():
            if peer is pycba_beam and model["kind"] != "beam":
                cells.append("beams only")
            elif not settings[title]:
                cells.append("not tried")
            elif isinstance(
                found := peer_result(peer, settings[title], model, exact, elements, limit), str
            ):
                cells.append(found)
                settings[title] = ()
            else:
                settings[title] = dict.fromkeys((peer.SETTINGS[0], found[2]))
                cells.append(found[:2])
                points[title].append(found[:2])
            ours = min(ours, best_time(solve, 0.5)[0])  # beside each peer, as the machine drifts
        rows.append((target, elements, cells))
    for target, elements, cells in rows:
        row = f"{name} | {modes} | {duration(ours)} | {target:.0e} | {elements}"
        print(f"| {row} | {' | '.join(cell(found, ours, target) for found in cells)} |", flush=True)
    return ours, points


def draw(results, path):
    from matplotlib.figure import Figure

    figure = Figure((9.0, 2.9 * ((len(results) + 2) // 3)), layout="constrained")
    styles = (
        ("#D55E00", "s"),
        ("#CC79A7", "^"),
        ("#E69F00", "D"),
        ("#009E73", "o"),
        ("#555555", "v"),
    )
    for index, (name, (ours, points)) in enumerate(results.items()):
        axes = figure.add_subplot((len(results) + 2) // 3, 3, index + 1, title=name)
        for (title, pairs), (colour, marker) in zip(points.items(), styles, strict=True):
            axes.loglog(*np.reshape(pairs, (-1, 2)).T, color=colour, marker=marker, label=title)
        axes.loglog(ours, 1e-10, "*", color="#0072B2", ms=13, label="eigenspan (its bound)")
        axes.set(xlabel="Time (s)", ylabel="Worst relative error", ylim=(1e-11, 1e-2))
        axes.set_xticks([], minor=True)
        axes.grid(color="#e4e7eb")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=6)
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "models", nargs="*", default=list(WORKLOADS)[:-1], help=", ".join(WORKLOADS)
    )
    parser.add_argument("--limit", type=float, default=15.0, help="seconds for a peer's solve")
    parser.add_argument("--plot", help="a picture of error against time to write")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", es.ModelWarning)
    os.environ["EIGENSPAN_COMPILE"] = "always"
    print(f"| Model | Modes | eigenspan | Target | Elements | {' | '.join(PEERS)} |")
    print("|---" * (5 + len(PEERS)) + "|")
    results = {name: compare(name, arguments.limit) for name in arguments.models}
    if arguments.plot:
        draw(
            {name: found for name, found in results.items() if name not in SPARSE_ONLY},
            arguments.plot,
        )


if __name__ == "__main__":
    main()
