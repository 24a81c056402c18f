"""The same models in OpenSeesPy: elasticBeamColumn elements with consistent mass."""

import numpy as np
import openseespy.opensees as ops


def _girder(model, elements):
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.node(1, 0.0, 0.0)
    ops.fix(1, 1, 1, 0)
    node, start = 1, 0.0
    for span in model["segments"]:
        section = (1.0, span["E"], span["I"], 1, "-mass", span["mass_per_length"], "-cMass")
        for step in range(1, elements + 1):
            node += 1
            ops.node(node, start + span["length"] * step / elements, 0.0)
            ops.fix(node, 1, int(step == elements), 0)  # bending alone, as in a beam model
            ops.element("elasticBeamColumn", node, node - 1, node, *section)
        start += span["length"]
    ops.system("BandSPD")


def omega(model, modes, elements):
    """Circular frequencies, with each member divided into that many elements."""
    ops.wipe()
    _girder(model, elements)
    ops.numberer("RCM")
    return np.sqrt(ops.eigen(modes))
