"""Puts each kind of model in the solver's form: elements on freedoms."""
