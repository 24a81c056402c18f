"""The benchmark models, as descriptions for `eigenspan.from_dict`."""


def girder(spans):
    """A continuous steel girder whose spans vary between 20 m and 30 m."""
    segments, supports = [], [{"x": 0.0, "type": "pinned"}]
    for span in range(spans):
        length = 20.0 + 7 * span % 11
        segments.append({"length": length, "E": 210e9, "I": 0.05, "mass_per_length": 4000.0})
        supports.append({"x": supports[-1]["x"] + length, "type": "pinned"})
    return {"kind": "beam", "segments": segments, "supports": supports}
