"""Indexed names, such as w[AAPL] or x[a,2]. A key with a comma or a bracket is a JSON string."""

import json
import re
from collections.abc import Mapping
from typing import Any

_KEY = re.compile(r'("(?:[^"\\]|\\.)*"|[^,"]*),')
_WHOLE = re.compile(r"0|-?[1-9][0-9]*")


def _key(text: str) -> str | int:
    if text.startswith('"'):
        return str(json.loads(text))
    return int(text) if _WHOLE.fullmatch(text) else text


def gather(values: Mapping[str, float], stem: str) -> dict[Any, float]:
    """The members of one indexed name, by key, or by a tuple of keys if they have several."""
    members: dict[Any, float] = {}
    opening = f"{stem}["
    for name, value in values.items():
        if not (name.startswith(opening) and name.endswith("]")):
            continue
        inside = name[len(opening) : -1]
        if inside.isalnum():
            members[_key(inside)] = value
        else:
            keys = tuple(_key(text) for text in _KEY.findall(f"{inside},"))
            members[keys[0] if len(keys) == 1 else keys] = value
    return members
