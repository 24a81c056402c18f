"""The models that users hold: thin fronts that import each analysis when it is first asked for."""
