"""PyCBA, which solves continuous beams alone."""

import pycba

SETTINGS = ("default",)


def omega(model, modes, elements, setting):
    spans = model["segments"]
    beam = pycba.BeamAnalysis(
        [span["length"] for span in spans],
        [span["E"] * span["I"] for span in spans],
        [-1, 0] * (len(spans) + 1),
    )
    return beam.modal([span["mass_per_length"] for span in spans], modes, elements).omega
