"""Response to harmonic loads and to response spectra."""
