"""Each kind of model with its structure. Analyses ask these, and never the kind itself."""
