"""Sweeps."""

import csv
import math
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest
from helpers import Listener, close, optional, pinned, refusal, wait_until
from scipy import stats

from eigenspan._progress import listening
from eigenspan._sweeps import running

FIRST = math.pi / 2
E = "segments[1].E"


class Interrupter(Listener):
    def __init__(self, after, action):
        self.after, self.action = after, action

    def advanced(self, task, done, total):
        if done >= self.after and self.action:
            action, self.action = self.action, None
            action()


def test_a_grid_with_a_failing_case(run):
    pinned().save("beam.toml")
    run(
        "sweep",
        "beam.toml",
        "--grid",
        f"{E}=-1 Pa,4 Pa",
        "--grid",
        "segments[1].length=1:2m:3",
        "-n",
        2,
        "-o",
        "out.csv",
    )
    rows = list(csv.DictReader(Path("out.csv").read_text("utf-8").splitlines()))
    assert [bool(row["error"]) for row in rows] == [True] * 3 + [False] * 3
    close([float(row["f2_hz"]) for row in rows[3:]], 8 * FIRST / np.array([1, 1.5, 2]) ** 2)
    assert sorted(path.name for path in Path().iterdir()) == ["beam.toml", "out.csv"]


@pytest.mark.slow
def test_tables_of_cases(tmp_path):
    (path := tmp_path / "cases.csv").write_text(
        "segments[1].section;segments[1].length [mm]\nIPE 300;6000,5\nHEB 200;4000\n", "utf-8"
    )
    model = pinned(1.0, {"section": "IPE 80"})
    found = model.sweep(cases=path, n=1)
    close(found.frequency[1], pinned(4.0, {"section": "HEB200"}).modes(1).frequency)
    table = found.to_dataframe()
    close(model.sweep(cases=table[list(found.values)], n=1).frequency, found.frequency)
    found.save(tmp_path / "out.parquet")
    assert optional("pandas").read_parquet(tmp_path / "out.parquet").equals(table)


@pytest.mark.slow
def test_monte_carlo_against_the_exact_distribution():
    found = pinned().sweep(random={E: "lognormal(1, 20 %)"}, samples=4000, seed=7, n=1)
    law = stats.lognorm(math.sqrt(math.log(1.04)) / 2, scale=FIRST / 1.04**0.25)
    close(found.percentiles([5, 50, 95])[:, 0], law.ppf([0.05, 0.5, 0.95]), 0.01)
    assert found.chance((1.4, 1.6), 1) == pytest.approx(law.cdf(1.6) - law.cdf(1.4), abs=0.02)
    refusal(lambda: found.chance((5, 7)), "more modes")
    again = pinned().sweep(random={E: "lognormal(1, 20 %)"}, samples=4000, seed=7, n=1, workers=2)
    assert np.array_equal(again.frequency, found.frequency)
    refusal(lambda: pinned().sweep(random={E: "uniform(2, 1)"}), "low, high")


@pytest.mark.slow
def test_an_interrupted_sweep_resumes(tmp_path, monkeypatch):
    path, grid = tmp_path / "out.csv", {E: np.arange(1, 3001)}

    def stop():
        raise KeyboardInterrupt

    with listening(Interrupter(100, stop)), pytest.raises(KeyboardInterrupt):
        pinned().sweep(grid, n=1, path=path, workers=1)
    journal = tmp_path / "out.csv.partial.csv"
    done = len(journal.read_text("utf-8").splitlines()) - 2
    journal.write_bytes(journal.read_bytes()[:-9])
    refusal(lambda: pinned().sweep(grid, n=2, path=path), "different sweep")
    solved, solve = [], running._solve_case
    monkeypatch.setattr(
        running, "_solve_case", lambda *arguments: solved.append(1) or solve(*arguments)
    )
    close(pinned().sweep(grid, n=1, path=path, workers=1).frequency[:, 0], FIRST * np.sqrt(grid[E]))
    assert len(solved) == 3000 - done


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.slow
def test_a_killed_sweep_resumes_with_no_row_lost_or_doubled(run):
    pinned().save("beam.toml")
    arguments = [
        "sweep",
        "beam.toml",
        "--grid",
        f"{E}=1:20000:20000",
        "-n",
        "1",
        "--workers",
        "2",
        "-o",
        "out.csv",
    ]
    journal, deadline = Path("out.csv.partial.csv"), time.monotonic() + 120
    with subprocess.Popen(
        [sys.executable, "-m", "eigenspan", *arguments], stderr=subprocess.DEVNULL
    ) as process:
        while not (journal.exists() and journal.stat().st_size > 5000):
            assert time.monotonic() < deadline
            time.sleep(0.01)
        descendants = psutil.Process(process.pid).children(recursive=True)
        process.kill()
    assert len(descendants) >= 2
    wait_until(lambda: all(has_ended(descendant) for descendant in descendants))
    assert not Path("out.csv").exists()
    run(*arguments)
    table = np.loadtxt("out.csv", delimiter=",", skiprows=1, usecols=(0, 2), encoding="utf-8")
    close(table, np.transpose([np.arange(1, 20001), FIRST * np.sqrt(np.arange(1, 20001))]))


@pytest.mark.exhaustive
@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
def test_a_dask_cluster_that_loses_a_worker(run):
    distributed = optional("distributed")
    grid = {E: np.arange(1, 4001)}
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
        "silence_logs": 60,
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        victim = cluster.workers[0].pid
        killer = Interrupter(500, lambda: os.kill(victim, getattr(signal, "SIGKILL", 9)))
        with listening(killer):
            found = pinned().sweep(grid, n=2, client=client)
        assert killer.action is None
        assert victim not in client.run(os.getpid).values()
        pinned().save("beam.toml")
        listed = run.json(
            "sweep",
            "beam.toml",
            "--grid",
            f"{E}=1:9:9",
            "--scheduler",
            cluster.scheduler_address,
            "--band",
            1,
            2,
        )
    assert np.array_equal(found.frequency, pinned().sweep(grid, n=2, workers=1).frequency)
    close(listed["band"][0]["chance"], 1 / 9)
