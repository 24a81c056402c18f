"""Models and spectra as spreadsheets and CSV."""
