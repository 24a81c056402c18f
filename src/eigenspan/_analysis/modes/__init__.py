"""Natural modes, and the pass bands of endless frames."""
