"""Random models against the 600-bit references: `python tests/stress.py [COUNT] [FIRST SEED]`.

The test suite runs a sample of the same models.
"""

import contextlib
import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from helpers import solved_or_buckled
from random_models import random_beam, random_frame, random_plate
from reference.beams import beam_count
from reference.frames import frame_count
from reference.plates import plate_count

import eigenspan as es

KINDS = ("beam", "frame", "beam", "frame", "plate")


def is_almost_a_mechanism(model):
    with contextlib.suppress(es.ModelError):
        return any("almost a mechanism" in text for text in es.from_dict(model).modes(1).warnings)
    return False


def outcome(seed):
    kind, spread = KINDS[seed % len(KINDS)], 1 + seed % 3
    if kind == "plate":
        model = random_plate(seed, spread)

        def count(modes):
            return plate_count(model, modes.half_waves.max() + 3 if modes else 30)
    else:
        model = (random_beam if kind == "beam" else random_frame)(seed, spread)

        def count(_):
            return (beam_count if kind == "beam" else frame_count)(model)

    warnings.simplefilter("ignore", es.ModelWarning)
    try:
        if is_almost_a_mechanism(model):
            return kind, "warned of"
        if (modes := solved_or_buckled(model, count, tolerance=1e-10)) is None:
            return kind, "buckled"
        assert np.isfinite(modes.normalised("peak").modal_mass).all()
        assert all(share[-1] < 1 + 1e-9 for share in modes.cumulative_mass_share.values())
    except Exception as error:
        print(f"seed {seed}, {kind}: {error!r}"[:300], flush=True)
        return kind, "MISSED"
    return kind, "agreed"


if __name__ == "__main__":
    count, first = map(int, [*sys.argv[1:], *("3000", "1000")[len(sys.argv) - 1 :]])
    with ProcessPoolExecutor() as pool:
        tally = Counter(pool.map(outcome, range(first, first + count), chunksize=5))
    for (kind, result), number in sorted(tally.items()):
        print(f"{kind}s {result}: {number}")
    sys.exit(any(result == "MISSED" for _, result in tally))
