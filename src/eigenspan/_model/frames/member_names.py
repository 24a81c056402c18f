"""How a member is named: by its `name`, by its nodes as "start-end", or by its number from 1."""

from collections.abc import Iterable, Mapping
from typing import Any

from eigenspan._errors import suggestion

NAMING_KEYS = ("name", "nodes")  # those from which a member's name is made
_SHARED = -1  # stands for a name that several members have


class MemberNames:
    """Turns the text that names a member into its place in the list, and back."""

    def __init__(self, members: Iterable[Mapping[str, Any]]) -> None:
        self.names: list[str] = [keys.get("name") or "-".join(keys["nodes"]) for keys in members]
        self.by_name: dict[str, int] = {}
        for member, name in enumerate(self.names):
            self.by_name[name] = _SHARED if name in self.by_name else member

    def number_of(self, member: int) -> str:
        """Give its number from 1, with zeros in front if that is another member's name."""
        number = str(member + 1)
        while number in self.by_name:
            number = f"0{number}"
        return number

    def reference(self, member: int) -> str:
        """Give text that `find` reads as this member: its name if that is its alone."""
        name = self.names[member]
        return name if self.by_name[name] == member else self.number_of(member)

    def find(self, text: str) -> int:
        """Find a member by its name, or else its number. Errors continue a sentence."""
        if self.by_name.get(text) == _SHARED:
            raise ValueError("fits several members. Give them names, or use a number.")
        if text in self.by_name:
            return self.by_name[text]
        if text.isdecimal() and len(text) < 10 and 1 <= int(text) <= len(self.names):
            return int(text) - 1
        raise ValueError(f"is not a member. {suggestion(text, self.names[:2000], 8)}")
