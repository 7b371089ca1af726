"""Python's values as a model's data. numpy, SciPy and pandas are never imported here."""

import datetime
import functools
import math
import numbers
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Set
from decimal import Decimal
from typing import Any

from ratiod import packed
from ratiod.errors import ModelError
from ratiod.numbering import Axis, NumberingInDoubt, counts_from_zero, is_numbering, labels_of

_MOST_DENSE_CELLS = 25_000_000
_SPARSE_FIELDS = ("/A", "/Q", "/left", "/right")
_DATA_POINTER = re.compile(r"/(data/|cases/[^/]*/|sweep/[^/]*/)")


class _Row(dict[str, Any]):
    """One that is in JSON's terms already."""


def _refuse(pointer: str, detail: str) -> ModelError:
    return ModelError({"detail": detail, "pointer": pointer})


def _is(value: object, module: str, name: str) -> bool:
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(value, kind)


def _is_missing(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return value is None or (pandas is not None and (value is pandas.NA or value is pandas.NaT))


def _is_ready(value: object) -> bool:
    return type(value) in (_Row, str, int) or (type(value) is float and math.isfinite(value))


def _step(pointer: str, key: object) -> str:
    return f"{pointer}/{str(key).replace('~', '~0').replace('/', '~1')}"


def _date(value: datetime.date | datetime.time) -> str:
    return value.isoformat().removesuffix("T00:00:00")


def _whole_days(index: Any) -> list[str] | None:
    """As `_date` gives them, without an object for each."""
    if not _is(index, "pandas", "DatetimeIndex") or index.tz is not None:
        return None
    times = index.to_numpy()
    days = times.astype("datetime64[D]")
    return days.astype(str).tolist() if (days == times).all() else None


def _may_pack(array: Any, pointer: str) -> bool:
    """One with a gap is written out, so that an error can point to the cell."""
    if array.ndim != 2 or array.size < packed.FEWEST_CELLS or array.dtype != "float64":
        return False
    numpy = sys.modules["numpy"]
    is_whole = not _is(array, "numpy.ma", "MaskedArray") and numpy.isfinite(array).all()
    return bool(is_whole and _DATA_POINTER.match(pointer))


def _is_pandas_table(value: object) -> bool:
    return _is(value, "pandas", "DataFrame") or _is(value, "pandas", "Series")


def _is_table_of_names(table: Any) -> bool:
    """Whether a first column of text keys its rows, in place of pandas' numbers."""
    if table.ndim == 1 or table.empty or not is_numbering(table.index):
        return False
    return isinstance(_Conversion([]).cells(table.iloc[:1, 0].to_numpy(), "")[0], str)


def _wholes(value: object, pointer: str) -> Iterator[Axis]:
    """The axes within the value that are renumbered from 1."""
    if _is_pandas_table(value):
        table: Any = value
        axes = [Axis(table, pointer, has_names=_is_table_of_names(table))]
        axes += [Axis(table, pointer, is_columns=True)] * (table.ndim - 1)
        yield from (axis for axis in axes if len(axis.index) and counts_from_zero(axis.index))
    elif isinstance(value, Mapping | list | tuple):
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            if not isinstance(item, float | int | str):
                yield from _wholes(item, _step(pointer, key))


def _words(text: object) -> str:
    """As headings match: in any letter case, and with _ for a space."""
    return " " + " ".join(re.findall(r"[^\W_]+", str(text).casefold())) + " "


def _as_records(table: Any, keying: str) -> Any:
    """With the columns that `param T by <keying>` looks for, or None if its index serves."""
    headings = _words(keying)
    columns = list(table.columns) if table.ndim == 2 else []
    levels = [name for name in table.index.names if name is not None and name not in columns]
    named = [name for name in levels if _words(name) in headings]
    if named or any(_words(name) in headings for name in columns):
        levels = named
    elif not levels or headings.startswith(" row "):
        return None
    frame = table.to_frame(table.name or "value") if table.ndim == 1 else table
    return (frame.reset_index(levels) if levels else frame).reset_index(drop=True)


class _Conversion:
    def __init__(self, wholes: list[Axis], model: object = "") -> None:
        self.wholes = wholes
        self.model = model

    @functools.cached_property
    def keyings(self) -> dict[str, str]:
        """What follows each "T by" in the model."""
        return dict(re.findall(r"(?i)(?:\bparam|,)\s*(\w+)\s+by\b(?=([^\n;#]*))", str(self.model)))

    def table(self, table: Any, pointer: str) -> Any:
        """An object has no name for its keys, so those that the model names go as columns."""
        keying = self.keyings.get(pointer.rpartition("/")[2])
        records = _as_records(table, keying) if keying else None
        if records is not None:
            return self.frame(records, pointer)
        if table.ndim == 2:
            return self.frame(table, pointer)
        cells = self.cells(table.to_numpy(), pointer)
        return self.keyed(zip(self.labels(Axis(table, pointer)), cells, strict=True), pointer)

    def key(self, key: object, pointer: str) -> str:
        if type(key) is str:
            return key
        value = self.plain(key, pointer)
        if isinstance(value, str):
            return value
        if not isinstance(value, int | float):
            raise _refuse(pointer, f"A key must be text, a number or a date, not {key!r}.")
        return str(int(value) if value == int(value) else value)

    def keyed(self, pairs: Iterable[tuple[object, object]], pointer: str) -> dict[str, Any]:
        """A tuple as a key nests, so that {("a", "b"): 1} is read as x["a", "b"]."""
        whole: dict[str, Any] = {}
        nests = {id(whole)}
        for key, value in pairs:
            if type(key) is str and key not in whole and _is_ready(value):
                whole[key] = value
                continue
            level, place = whole, pointer
            *outer, last = (
                self.key(k, pointer) for k in (key if isinstance(key, tuple) and key else [key])
            )
            for name in outer:
                if name not in level:
                    level[name] = {}
                    nests.add(id(level[name]))
                level, place = level[name], _step(place, name)
                if id(level) not in nests:
                    break
            if id(level) not in nests or last in level:
                raise _refuse(pointer, f"The key {key!r} is given twice.")
            level[last] = value if _is_ready(value) else self.plain(value, _step(place, last))
        return whole

    def labels(self, axis: Axis) -> list[Any]:
        if days := _whole_days(axis.index):
            return days
        try:
            return labels_of(axis, self.wholes)
        except NumberingInDoubt as doubt:
            side = "columns" if axis.is_columns else "index"
            raise _refuse(
                axis.pointer,
                f"The numbers of its {side} may be pandas' own, filtered from those of {doubt}, "
                "which the model counts from 1. If so, add 1 to them. Either way, name them to "
                f'have them taken as they are, as with .rename_axis({side}="id").',
            ) from None

    def cell(self, value: object, pointer: str) -> Any:
        """A column that the model never reads must not stop it, so any object goes as its text."""
        try:
            return self.plain(value, pointer)
        except ModelError:
            return str(value)

    def cells(self, column: Any, pointer: str) -> list[Any]:
        if column.dtype.kind in "biufMm":
            return list(self.array(column, pointer))
        return [value if type(value) is str else self.cell(value, pointer) for value in column]

    def packed_frame(self, frame: Any, headings: list[str], pointer: str) -> _Row | None:
        if frame.size < packed.FEWEST_CELLS or frame.index.nlevels + frame.columns.nlevels > 2:
            return None
        if any(kind != "float64" for kind in set(frame.dtypes.tolist())):
            return None
        cells = frame.to_numpy()
        if not _may_pack(cells, pointer):
            return None
        if counts_from_zero(frame.index):
            return _Row(packed.pack(cells, len(cells), headings))
        labels = self.labels(Axis(frame, pointer))
        if any(isinstance(label, tuple) for label in labels):
            return None
        keys = [self.key(label, pointer) for label in labels]
        return _Row(packed.pack(cells, keys, headings)) if len(set(keys)) == len(keys) else None

    def frame(self, frame: Any, pointer: str) -> Any:
        """Keyed by its index; if that is only a numbering, it is a table like a CSV file."""
        headings = self.labels(Axis(frame, pointer, is_columns=True))
        if frame.columns.nlevels == 1:
            headings = [self.key(heading, pointer) for heading in headings]
        if len(set(headings)) < len(headings):
            raise _refuse(pointer, "Two columns have the same heading.")
        if whole := self.packed_frame(frame, headings, pointer):
            return whole
        columns = [self.cells(column.to_numpy(), pointer) for _, column in frame.items()]
        pairs = (zip(headings, row, strict=True) for row in zip(*columns, strict=True))
        rows = [
            _Row(row if frame.columns.nlevels == 1 else self.keyed(row, pointer)) for row in pairs
        ]
        if counts_from_zero(frame.index) or _is_table_of_names(frame):
            return rows
        return self.keyed(zip(self.labels(Axis(frame, pointer)), rows, strict=True), pointer)

    def array(self, array: Any, pointer: str) -> Any:
        """A float32 goes by its shortest digits, so that its 0.1 stays one tenth."""
        kind = array.dtype.kind
        if kind == "f" and array.dtype.itemsize != 8:
            array = array.astype(str).astype(float)
        elif kind == "M":
            array = array.astype("datetime64[s]")
        elif kind == "m":
            in_months = array.dtype.str.endswith(("[Y]", "[M]", "m8"))  # or with no unit
            array = array.astype(str if in_months else "timedelta64[us]")
        if _may_pack(array, pointer):
            return _Row(packed.pack(array, *array.shape))
        if array.dtype.names and array.ndim == 1:
            records = [dict(zip(array.dtype.names, row, strict=True)) for row in array]
            return self.plain(records, pointer)
        if kind in "biu" or (kind == "f" and sys.modules["numpy"].isfinite(array).all()):
            return array.tolist()
        return self.plain(array.tolist(), pointer)

    def sparse(self, matrix: Any, pointer: str) -> Any:
        """A JSON problem has a form for it, but data has none."""
        if pointer.startswith(("/model/constraints", "/model/objective")) and (
            pointer.endswith(_SPARSE_FIELDS) and matrix.ndim == 2 and min(matrix.shape) > 0
        ):
            entries, (height, width) = matrix.tocoo(), matrix.shape
            return {  # a zero in the last corner keeps the shape
                "rows": [*entries.row.tolist(), height - 1],
                "cols": [*entries.col.tolist(), width - 1],
                "values": [*self.array(entries.data, pointer), 0],
            }
        if math.prod(matrix.shape) > _MOST_DENSE_CELLS:
            raise _refuse(
                pointer,
                "As data, a sparse matrix is written out whole, and this one passes the limit of "
                f"{_MOST_DENSE_CELLS:,} cells. Give its entries as a table of row, column and "
                "value.",
            )
        return self.array(matrix.toarray(), pointer)

    def plain(self, value: Any, pointer: str) -> Any:
        if isinstance(value, float):
            return (
                float(value) if math.isfinite(value) else None if math.isnan(value) else str(value)
            )
        if isinstance(value, str | int):
            return value
        if _is_missing(value):
            return None
        if _is(value, "numpy", "ndarray") or _is(value, "numpy", "generic"):
            return self.array(value, pointer)
        if _is_pandas_table(value):
            return self.table(value, pointer)
        if hasattr(value, "tocoo"):
            return self.sparse(value, pointer)
        if isinstance(value, numbers.Real | Decimal):
            return self.plain(float(value), pointer)
        if isinstance(value, datetime.date | datetime.time):
            return _date(value)
        if isinstance(value, datetime.timedelta):  # never a number: only the user knows the unit
            return str(datetime.timedelta(value.days, value.seconds, value.microseconds))
        if _is(value, "pandas", "Period") or _is(value, "pandas", "Interval"):
            return str(value)
        if isinstance(value, Mapping):
            return self.keyed(value.items(), pointer)
        if isinstance(value, Set) and not isinstance(value, type({}.keys())):
            raise _refuse(
                pointer, "A set has no order, so it cannot be indexed. Give a list or a dict."
            )
        if isinstance(value, Iterable) and not isinstance(value, bytes | bytearray):
            return [self.plain(item, f"{pointer}/{k}") for k, item in enumerate(value)]
        raise _refuse(pointer, f"A {type(value).__name__} cannot be data.")


def plain(request: Mapping[str, Any]) -> dict[str, Any]:
    """A request in JSON's terms. NaN is null, and an infinity is the text "inf" or "-inf"."""
    try:
        wholes = list(_wholes(request, "")) if "pandas" in sys.modules else []
        return _Conversion(wholes, request.get("model", "")).keyed(request.items(), "")
    except RecursionError:
        raise _refuse("", "A value holds itself, or is nested too deeply to be data.") from None
