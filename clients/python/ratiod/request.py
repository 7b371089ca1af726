"""The body that the program and the daemon both read."""

import gzip
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypedDict

from ratiod.data import plain
from ratiod.errors import ModelError
from ratiod.packed import dumps

Model = str | bytes | os.PathLike[str] | Mapping[str, Any]
Data = Mapping[str, Any]
Encoding = str | Mapping[str, str] | None


class Options(TypedDict, total=False):
    """The solver's options. None leaves one at its default."""

    method: str | None
    abs_gap: float | None
    rel_gap: float | None
    time_limit: float | None
    node_limit: int | None
    memory_limit: int | str | None
    threads: int | None
    solutions: int | None
    within: float | str | None
    ranges: str | Iterable[str] | None
    start: Mapping[str, float] | Iterable[float] | None


def _text_of(content: bytes, file: str | None, encoding: str) -> str:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        detail = "This is a workbook. Save the sheet as CSV, or read it with pandas.read_excel."
        raise ModelError({"detail": detail, "file": file})
    try:
        text = content.decode(encoding)
    except LookupError:
        raise ModelError({"detail": f'There is no encoding "{encoding}".'}) from None
    except UnicodeDecodeError as error:
        before, byte = error.object[: error.start].decode(encoding), error.object[error.start]
    else:
        if "\0" not in text:
            return text
        before, byte = text.partition("\0")[0], 0
    lines = f"{before}.".splitlines()
    detail = (
        f"The byte 0x{byte:02X} here is not {encoding} text. Save the file as UTF-8, or name its "
        'encoding, as in encoding="windows-1252", or encoding={"assets": "utf-16"} for one table.'
    )
    raise ModelError({"detail": detail, "file": file, "line": len(lines), "column": len(lines[-1])})


def _encodings(encoding: Encoding, names: list[str]) -> dict[str, str]:
    if not isinstance(encoding, Mapping):
        return dict.fromkeys(names, encoding or "UTF-8")
    for name in encoding.keys() - names:
        detail = f'An encoding is given for "{name}", which is neither "model" nor a file in data.'
        raise ModelError({"detail": detail})
    return {name: encoding.get(name, "UTF-8") for name in names}


def _file(path: os.PathLike[str], encoding: str) -> dict[str, str]:
    file = os.fspath(path)
    content = Path(file).read_bytes()
    if file.endswith(".gz"):  # the suffix before it may tell the format
        content, file = gzip.decompress(content), file.removesuffix(".gz")
    return {"file": file, "text": _text_of(content, file, encoding)}


def _model_fields(model: Model, encoding: str) -> dict[str, Any]:
    if isinstance(model, os.PathLike):
        read = _file(model, encoding)
        return {"model": read["text"], "file": read["file"]}
    if isinstance(model, bytes):
        return {"model": _text_of(model, None, encoding)}
    if isinstance(model, str) and len(model.split()) == 1 and os.path.isfile(model):
        detail = f"A string is the model itself. For the file, pass pathlib.Path({model!r})."
        raise ModelError({"detail": detail})
    return {"model": model}


def envelope(
    model: Model,
    data: Data | None,
    format: str | None,
    encoding: Encoding,
    options: Mapping[str, Any],
) -> dict[str, Any]:
    """Data that is a path is a CSV or JSON file."""
    paths = {name: v for name, v in (data or {}).items() if isinstance(v, os.PathLike)}
    encodings = _encodings(encoding, ["model", *paths])
    tables = {name: _file(path, encodings[name]) for name, path in paths.items()}
    values = {name: value for name, value in (data or {}).items() if name not in tables}
    if not isinstance(options.get("ranges"), str | None):
        options = {**options, "ranges": ", ".join(options["ranges"])}
    fields = {
        "format": format,
        "data": values,
        "tables": tables,
        "options": {k: v for k, v in options.items() if v is not None},
    }
    given = {name: value for name, value in fields.items() if value}
    return _model_fields(model, encodings["model"]) | given


def batch(
    model: Model,
    data: Data | None,
    format: str | None,
    encoding: Encoding,
    sweep: Data | None,
    cases: Iterable[Data] | None,
    keywords: Mapping[str, Any],
) -> dict[str, Any]:
    """A keyword that is not a solver's option is a name to sweep."""
    options = {k: v for k, v in keywords.items() if k in Options.__annotations__}
    swept = {**(sweep or {}), **{k: v for k, v in keywords.items() if k not in options}}
    if not swept and cases is None:
        raise TypeError("Give values to sweep, as in cap=[0.1, 0.2], or a list of cases.")
    body = envelope(model, data, format, encoding, options)
    if swept:
        body["sweep"] = {
            name: values.to_numpy() if hasattr(values, "to_numpy") else values
            for name, values in swept.items()
        }
    if cases is not None:
        as_records = getattr(cases, "to_dict", None)
        body["cases"] = as_records("records") if as_records else list(cases)
    return body


def encode(body: Mapping[str, Any]) -> bytes:
    return dumps(plain(body))
