"""JSON Lines: one object a line."""

import json
from collections.abc import Mapping


def json_text(text: str) -> str:
    """Text as a JSON string, in which no reader can find a line break."""
    return json.dumps(text, ensure_ascii=not text.isprintable())


def json_line(members: Mapping[str, str]) -> str:
    """One object as a line. The values are JSON already, so numbers keep all their digits."""
    return "{" + ", ".join(f'"{name}": {value}' for name, value in members.items()) + "}\n"
