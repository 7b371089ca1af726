"""A large matrix goes as its doubles in base64. Printing its digits would outlast most solves."""

import base64
import struct
from typing import Any

FEWEST_CELLS = 1000
_CELLS = "$float64"

Side = int | list[str]


def pack(array: Any, rows: Side, columns: Side) -> dict[str, Any]:
    text = base64.b64encode(array.astype("<f8", copy=False).tobytes()).decode()
    return {_CELLS: text, "rows": rows, "columns": columns}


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
