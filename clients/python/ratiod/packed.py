"""A large matrix goes as its doubles in base64. Printing its digits would outlast most solves."""

import base64
import json
import struct
import uuid
from typing import Any

FEWEST_CELLS = 1000
_CELLS = "$float64"

Side = int | list[str]


def pack(array: Any, rows: Side, columns: Side) -> dict[str, Any]:
    text = base64.b64encode(array.astype("<f8", copy=False).tobytes())
    return {_CELLS: text, "rows": rows, "columns": columns}


def dumps(value: Any) -> bytes:
    """As JSON. Base64 needs no escapes, so it is put in afterwards, in the place of a mark."""
    mark, texts = uuid.uuid4().hex, []

    def set_aside(text: bytes) -> str:
        texts.append(text)
        return mark

    whole = json.dumps(value, separators=(",", ":"), allow_nan=False, default=set_aside).encode()
    pairs = zip(whole.split(mark.encode()), [*texts, b""], strict=True)
    return b"".join(part for pair in pairs for part in pair)


def _along(side: Side, items: Any) -> Any:
    return dict(zip(side, items, strict=True)) if isinstance(side, list) else list(items)


def unpack(value: Any) -> Any:
    """With each packed matrix in it as nested lists or dicts."""
    if isinstance(value, list):
        return [unpack(item) for item in value]
    if not isinstance(value, dict):
        return value
    if value.keys() != {_CELLS, "rows", "columns"}:
        return {key: unpack(item) for key, item in value.items()}
    columns = value["columns"]
    width = len(columns) if isinstance(columns, list) else int(columns)
    rows = struct.iter_unpack(f"<{width}d", base64.b64decode(value[_CELLS]))
    return _along(value["rows"], (_along(columns, row) for row in rows))
