"""What a solve or a sweep found."""

import difflib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, overload

from ratiod.display import Rows, html_table, text_table
from ratiod.names import gather
from ratiod.packed import unpack

if TYPE_CHECKING:
    import pandas

_SUMMARY = ("status", "objective", "bound", "gap", "seconds", "nodes")


class Result:
    """The result's fields are attributes. `result["w"]` is a variable or a `let`, by name."""

    status: str
    message: str
    method: str
    objective: float | None
    bound: float | None
    gap: float | None
    relative_gap: float | None
    max_violation: float | None
    nodes: int
    seconds: float
    solution: dict[str, float] | None
    values: dict[str, float]
    warnings: list[dict[str, Any]]
    conflict: list[dict[str, Any]]
    ratios: list[dict[str, Any]]
    binding: list[dict[str, Any]]
    binding_bounds: list[dict[str, Any]]
    witness: dict[str, float] | None
    duals: dict[str, float] | None
    reduced_costs: dict[str, float] | None
    alternatives: list[dict[str, Any]]
    ranges: dict[str, dict[str, float | None]]

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._fields = dict(fields)
        self.solution = self.witness = self.relative_gap = None
        self.duals = self.reduced_costs = None
        self.alternatives, self.ranges = [], {}
        self.values, self.warnings, self.conflict = {}, [], []
        self.ratios, self.binding, self.binding_bounds = [], [], []
        for name, value in fields.items():
            if value is not None or name not in vars(self):
                setattr(self, name, value)

    def to_dict(self) -> dict[str, Any]:
        """The result as the JSON has it."""
        return dict(self._fields)

    def _named(self) -> dict[str, float]:
        return self.values | (self.solution or {})

    def __getitem__(self, name: str) -> Any:
        """A number; or for an indexed name, a dict by key, or by a tuple of keys."""
        if self.solution is None:
            raise KeyError(f"There is no solution: the status is {self.status}.")
        for named in (self.solution, self.values):
            if name in named:
                return named[name]
        if members := gather(self._named(), name):
            return members
        nearest = difflib.get_close_matches(name, {known.split("[")[0] for known in self._named()})
        hint = f" The nearest is {nearest[0]!r}." if nearest else ""
        raise KeyError(f"There is no variable {name!r}.{hint}")

    def __iter__(self) -> Iterator[str]:
        """The names that can be looked up, with an indexed one once."""
        return iter(dict.fromkeys(name.split("[")[0] for name in self._named()))

    def __contains__(self, name: str) -> bool:
        return name in self._named() or bool(gather(self._named(), name))

    def _tables(self) -> list[Rows]:
        summary: list[Sequence[object]] = [(name, self._fields.get(name)) for name in _SUMMARY]
        if self.status != "optimal":
            summary.append(("message", self.message))
        remarks = [("warning", each["message"]) for each in self.warnings]
        remarks += [("conflict", each["label"]) for each in self.conflict]
        ranges = [(name, "from", r["lower"], "to", r["upper"]) for name, r in self.ranges.items()]
        others = [("alternative", each["objective"]) for each in self.alternatives]
        tables: list[Rows] = [summary, remarks, list(self._named().items()), ranges, others]
        return [rows for rows in tables if rows]

    def __repr__(self) -> str:
        return "\n\n".join(map(text_table, self._tables()))

    def _repr_html_(self) -> str:
        return "".join(map(html_table, self._tables()))


class _Unpacking:
    """A field whose large matrices are written out only when it is first read."""

    def __set__(self, case: object, sent: dict[str, Any]) -> None:
        vars(case)["_sent"] = sent

    def __get__(self, case: object, _: object = None) -> Any:
        if case is None:
            return self
        if "_sent" in vars(case):
            vars(case)["case"] = unpack(vars(case).pop("_sent"))
        return vars(case)["case"]


@dataclass(frozen=True)
class Case:
    """One case of a sweep. It has no result if it failed, or was cancelled before it started."""

    case: dict[str, Any]
    state: str
    result: Result | None
    error: str | None = None
    job: str | None = None


Case.case = _Unpacking()  # type: ignore[assignment]


def _add_columns(row: dict[str, Any], group: str, values: Mapping[str, Any]) -> None:
    """A name that is taken, such as a variable called "gap", gets its group in front."""
    for name, value in values.items():
        while name in row or name in (*_SUMMARY, "state", "message"):
            name = f"{group}.{name}"
        row[name] = value


def _record(case: Case) -> dict[str, Any]:
    row: dict[str, Any] = {}
    _add_columns(row, "case", case.case)
    row["state"] = case.state
    row |= {name: getattr(case.result, name, None) for name in _SUMMARY}
    row["message"] = case.result.message if case.result else case.error
    if case.result:
        _add_columns(row, "values", case.result.values)
        _add_columns(row, "solution", case.result.solution or {})
        for name, ends in case.result.ranges.items():
            _add_columns(row, "ranges", {f"{name}.{end}": at for end, at in ends.items()})
    return row


class Sweep(Sequence[Case]):
    """The cases, in order."""

    def __init__(self, rows: Sequence[Mapping[str, Any]]) -> None:
        self._cases = [
            Case(
                case=row.get("case") or {},
                state=row["state"],
                result=Result(row["result"]) if row.get("result") else None,
                error=row.get("error"),
                job=row.get("job"),
            )
            for row in rows
        ]

    def __len__(self) -> int:
        return len(self._cases)

    @overload
    def __getitem__(self, index: int) -> Case: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Case]: ...
    def __getitem__(self, index: int | slice) -> Case | Sequence[Case]:
        return self._cases[index]

    def to_records(self) -> list[dict[str, Any]]:
        """A flat dict for each case: its data, the outcome, the `let`s and the variables."""
        return [_record(case) for case in self._cases]

    def to_frame(self) -> "pandas.DataFrame":
        """The same as a table. This alone needs pandas."""
        import pandas

        return pandas.DataFrame(self.to_records())

    def _table(self) -> tuple[Rows, list[str]]:
        names = list(dict.fromkeys(name for case in self._cases for name in case.case))
        rows = [
            [each.case.get(name) for name in names]
            + [getattr(each.result, "status", each.state)]
            + [getattr(each.result, name, None) for name in ("objective", "bound")]
            for each in self._cases
        ]
        return rows, [*names, "status", "objective", "bound"]

    def __repr__(self) -> str:
        return text_table(*self._table())

    def _repr_html_(self) -> str:
        return html_table(*self._table())
