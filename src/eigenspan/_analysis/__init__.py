"""The questions that can be asked of a model, each with its result type."""
