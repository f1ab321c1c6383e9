"""JSON Lines: one object a line."""

from collections.abc import Mapping
from json.encoder import encode_basestring, encode_basestring_ascii


def json_text(text: str) -> str:
    """Text as a JSON string, in which no reader can find a line break."""
    return (encode_basestring if text.isprintable() else encode_basestring_ascii)(text)


def json_line(members: Mapping[str, str]) -> str:
    """One object as a line. The values are JSON already, so numbers keep all their digits."""
    return "{" + ", ".join(f'"{name}": {value}' for name, value in members.items()) + "}\n"
