"""The solver's compiled loops. The kernel cache is named after the files in this folder."""
