"""The keys that a member has by way of a named section, the catalogue and a material."""

from collections.abc import Mapping
from typing import Any

from eigenspan._model.sections import catalogue
from eigenspan._model.sections.rigidities import layered

WITH_A_SECTION = ("segments", "members", "panels", "beams")  # the tables whose rows inherit


def inherited_keys(description: Mapping[str, Any], keys: Mapping[str, Any]) -> dict[str, Any]:
    """Section keys, with what they take from a named section, the catalogue and a material."""
    layers, name = [keys], keys.get("section")
    named = description.get("sections", {})
    if name in named and named[name] is not keys:
        layers.insert(0, named[name])
        name = named[name].get("section")
    if name and (entry := catalogue.find(name)):
        layers.insert(0, entry.keys())
    return layered(*layers)
