"""Writes data as YAML in which every name and value stays what it is."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ._errors import BadInput


def quoted(text: str) -> str:
    if re.search("[\ud800-\udfff]", text):
        raise BadInput(f"{text!r} is not valid Unicode; decode it with its own encoding")
    return '"' + re.sub(r'[^ -~]|["\\]', lambda letter: f"\\U{ord(letter[0]):08x}", text) + '"'


def written(data: object) -> str:
    if isinstance(data, str):
        # Without the tag, "1..3" would be a range.
        return f"!!str {quoted(data)}"
    if isinstance(data, list):
        return "[" + ", ".join(map(written, data)) + "]"
    if isinstance(data, Mapping):
        # Without the question mark, a key could not be longer than 1,024 letters.
        return "{" + ", ".join(f"? {quoted(key)}: {written(data[key])}" for key in data) + "}"
    return str(data).lower()


def document(sections: Mapping[str, object]) -> str:
    lines = []
    for key, section in sections.items():
        if isinstance(section, Mapping):
            lines.append(f"{key}:")
            lines += (f"  ? {quoted(name)}\n  : {written(section[name])}" for name in section)
        else:
            lines.append(f"{key}: {written(section)}")
    return "\n".join(lines) + "\n"
