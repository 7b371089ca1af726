"""pandas numbers rows from 0, and a model from 1.

A whole numbering moves up by one. A filtered or sorted one must move with it, but looks just like
labels that the user chose, so the whole ones in the same request decide.
"""

from dataclasses import dataclass
from typing import Any


class NumberingInDoubt(Exception):
    """Its argument is the pointer of the whole numbering."""


def is_numbering(index: Any) -> bool:
    """Whether it may be pandas' own numbering, perhaps filtered or sorted since."""
    return index.nlevels == 1 and index.name is None and index.dtype.kind in "iu"


def counts_from_zero(index: Any) -> bool:
    return is_numbering(index) and index.tolist() == list(range(len(index)))


@dataclass(frozen=True)
class Axis:
    """The rows or the columns of a Series or a DataFrame."""

    table: Any
    pointer: str
    is_columns: bool = False
    has_names: bool = False  # so its numbers count only under `param t by row`

    @property
    def index(self) -> Any:
        return self.table.columns if self.is_columns else self.table.index


def _named_columns(table: Any) -> dict[object, Any]:
    return {table.name: table} if table.ndim == 1 else dict(table.items())


def _is_cut_from(part: Axis, whole: Axis) -> bool:
    """Whether they agree in a column on the rows that they share, or are a head and its tail."""
    if part.is_columns or whole.is_columns or part.index.nlevels > 1:
        return False
    shared = part.table[part.index < len(whole.index)]
    ours, theirs = _named_columns(shared), _named_columns(whole.table.iloc[shared.index])
    if len(shared) == 0:
        return list(ours) == list(theirs)
    return any(name in theirs and column.equals(theirs[name]) for name, column in ours.items())


def _follows_a_whole(axis: Axis, labels: set[int], wholes: list[Axis]) -> bool:
    doubts, counts_from_one = [], False
    for whole in wholes:
        count = len(whole.index)
        may_pair = axis.table.ndim == 1 or axis.is_columns == whole.is_columns
        if not may_pair or not 0 <= min(labels) <= count:
            continue
        if len(labels) == count and (min(labels), max(labels)) == (1, count):
            counts_from_one = True
        elif (len(labels) == count == max(labels) + 1) or _is_cut_from(axis, whole):
            return True
        elif max(labels) < count and not whole.has_names:
            doubts.append(whole.pointer)
    if doubts and not counts_from_one:
        raise NumberingInDoubt(doubts[0])
    return False


def labels_of(axis: Axis, wholes: list[Axis]) -> list[Any]:
    """As the model counts. `wholes` are the axes in the request that count from 0."""
    index = axis.index
    if counts_from_zero(index):
        return list(range(1, len(index) + 1))
    levels = [index.get_level_values(k) for k in range(index.nlevels)]
    for k, level in enumerate(levels):
        if len(level) and is_numbering(level) and _follows_a_whole(axis, set(level), wholes):
            levels[k] = level + 1
    return list(zip(*levels, strict=True) if index.nlevels > 1 else levels[0].tolist())
