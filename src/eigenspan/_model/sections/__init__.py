"""Materials, shapes and the catalogue, and the rigidities that they give."""
