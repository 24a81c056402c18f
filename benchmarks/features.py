"""What each capability costs beside its baseline: `python benchmarks/features.py [NAME ...]`."""

import os
import sys
import warnings

from timing import best_time, duration

import eigenspan as es


def warping():
    """Ten modes with their masses. The baseline has no Iw, and so no estimate of it either."""
    for name in ("HEB 300", "UPN 200", "L 150x90x10"):
        for bays, storeys in ((1, 1), (6, 12)):
            member = {"section": name}
            plan = {"bays": [4.0] * bays, "bays_y": [3.0] * bays, "storeys": [3.0] * storeys}
            frame = es.Frame.regular(column=member, girder=member, **plan).to_dict()
            bare = {key: {**keys, "Iw": 0.0} for key, keys in frame["sections"].items()}
            models = frame | {"warping": True}, frame | {"warping": False, "sections": bare}
            yield (
                f"{len(frame['members']):,} members of {name} with warping, and without",
                *(lambda one=one: es.from_dict(one).modes(10).effective_mass for one in models),
            )


FEATURES = {feature.__name__: feature for feature in (warping,)}

if __name__ == "__main__":
    warnings.simplefilter("ignore", es.ModelWarning)
    os.environ["EIGENSPAN_COMPILE"] = "always"
    print("| Work, and its baseline | Time | Baseline | Ratio |\n|---|---|---|---|")
    for name in sys.argv[1:] or FEATURES:
        for title, *both in FEATURES[name]():
            both[0]()  # loads its kernels
            ours, theirs = (best_time(work, 1.0)[0] for work in both)
            print(
                f"| {title} | {duration(ours)} | {duration(theirs)} | {ours / theirs:.2g} |",
                flush=True,
            )
