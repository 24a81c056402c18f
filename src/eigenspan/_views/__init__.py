"""Plots and the report. Figures are plain Plotly dictionaries, which the app sends as they are."""
