"""A frame's keys, geometry, joints, links and loads."""
