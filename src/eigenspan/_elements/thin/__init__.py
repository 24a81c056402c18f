"""The thin-walled member: twist with restrained warping, and the bending that is coupled to it."""
